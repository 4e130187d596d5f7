//===- CpeFile.h - The C file of the CPEs -----------------------*- C++ -*-===//

#ifndef TNC_LIB_CONVERSION_TNTOSUNWAY_CPEFILE_H
#define TNC_LIB_CONVERSION_TNTOSUNWAY_CPEFILE_H

#include "GroupPlan.h"

#include "llvm/ADT/StringSet.h"

namespace mlir::tn::sunway {

/// Adds the kernel `name`, with its data and the routines that it is the first
/// to call, to the file. `routines` are those that the file has so far.
void addKernel(const GroupPlan &plan, StringRef name, CBuilder &c,
               llvm::StringSet<> &routines);

} // namespace mlir::tn::sunway

#endif // TNC_LIB_CONVERSION_TNTOSUNWAY_CPEFILE_H
