//===- GateChain.h - Steps that evolve a state vector -----------*- C++ -*-===//

#ifndef TNC_LIB_TRANSFORMS_GATECHAIN_H
#define TNC_LIB_TRANSFORMS_GATECHAIN_H

#include "tnc/Dialect/TNOps.h"

namespace mlir::tn {

/// The steps of a program that takes one state through constant gates, and
/// through products with the states of new qubits.
class GateChain {
public:
  /// There is none unless that is all that `program` does, or if the kernel for
  /// gates would have nothing to do.
  static std::optional<GateChain> find(ProgramOp program);

  ArrayRef<Operation *> getSteps() const { return steps; }
  /// As strided steps, once they are laid out.
  double getSeconds(const tnc::Machine &machine) const;
  /// Makes each state a left operand, in the order of the next state.
  void layOut() const;

private:
  /// From last to first.
  SmallVector<Operation *> steps;
  /// The state that each of them starts from.
  SmallVector<NamedTensorType> layouts;
};

} // namespace mlir::tn

#endif // TNC_LIB_TRANSFORMS_GATECHAIN_H
