//===- RealTensors.h - Complex tensors that are in fact real ----*- C++ -*-===//

#ifndef TNC_ANALYSIS_REALTENSORS_H
#define TNC_ANALYSIS_REALTENSORS_H

#include "tnc/Dialect/TNOps.h"

#include "llvm/ADT/DenseSet.h"

namespace mlir::tn {

/// Marks a step of a fused group whose kernel leaves out the imaginary parts of
/// the right operand.
constexpr StringLiteral realRhsAttrName = "tn.real_rhs";

/// The tensors of a complex type whose imaginary parts are known to be zero:
/// such constants, and what is computed from them alone.
DenseSet<Value> findRealTensors(ProgramOp program);

} // namespace mlir::tn

#endif // TNC_ANALYSIS_REALTENSORS_H
