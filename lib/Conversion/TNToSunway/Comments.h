//===- Comments.h - What the CPEs' file tells its reader --------*- C++ -*-===//

#ifndef TNC_LIB_CONVERSION_TNTOSUNWAY_COMMENTS_H
#define TNC_LIB_CONVERSION_TNTOSUNWAY_COMMENTS_H

#include "GroupPlan.h"

namespace mlir::tn::sunway {

/// Each returns a C comment in short lines.
std::string describeKernel(const GroupPlan &plan, StringRef name);
std::string describeStep(ContractOp step, unsigned number);
std::string describeTrade(const Trade &trade);

} // namespace mlir::tn::sunway

#endif // TNC_LIB_CONVERSION_TNTOSUNWAY_COMMENTS_H
