//===- Details.h - A plan in the terms of its picture -----------*- C++ -*-===//

#ifndef TNC_LIB_COMPILER_DETAILS_H
#define TNC_LIB_COMPILER_DETAILS_H

#include "tnc/Dialect/TNOps.h"
#include "tnc/Report/PlanDetails.h"

namespace tnc {

/// `finished` is the program of `tree` with its memory planned, or null.
PlanDetails describePlan(mlir::tn::TreeOp tree, mlir::tn::ProgramOp finished);

} // namespace tnc

#endif // TNC_LIB_COMPILER_DETAILS_H
