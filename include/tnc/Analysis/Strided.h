//===- Strided.h - Steps that the runtime's own kernels do ------*- C++ -*-===//

#ifndef TNC_ANALYSIS_STRIDED_H
#define TNC_ANALYSIS_STRIDED_H

#include "tnc/Dialect/TNOps.h"
#include "tnc/strided.h"

namespace mlir::tn {

/// The unit attribute that asks for a strided step.
constexpr llvm::StringLiteral stridedAttrName = "tn.strided";

/// Whether `op` is a contraction or a reduction of tensors that have no lanes
/// and are not wide.
bool canBeStrided(Operation *op);

inline bool isStrided(Operation *op) {
  return op->hasAttr(stridedAttrName) && canBeStrided(op);
}

/// Whether `op` is a strided step whose result can overwrite its left operand.
bool isGateInPlace(Operation *op);

/// Whether a library can run `program` on its caller's arrays: it has no loops,
/// no groups and no padding, and computes from its inputs alone.
bool canRunDirectly(ProgramOp program);

/// The loops of a strided step, on one or two operands.
class StridedLoops {
public:
  StridedLoops(ArrayRef<Type> operands, Type result);
  explicit StridedLoops(Operation *op);

  double getSeconds(const tnc::Machine &machine) const;
  int64_t getScratchBytes() const;
  bool isGate() const;

private:
  tnc_strided_step getStep() const;

  /// The operands, and then the result.
  SmallVector<NamedTensorType, 3> tensors;
  SmallVector<tnc_axis, 16> axes;
};

} // namespace mlir::tn

#endif // TNC_ANALYSIS_STRIDED_H
