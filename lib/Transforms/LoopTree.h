//===- LoopTree.h - Which loops enclose the steps of a tree -----*- C++ -*-===//

#ifndef TNC_LIB_TRANSFORMS_LOOPTREE_H
#define TNC_LIB_TRANSFORMS_LOOPTREE_H

#include "tnc/Dialect/TNOps.h"

namespace mlir::tn {

/// The loops that a tree stands for, flat or nested. Their bodies are numbered:
/// 0 is outside all loops, the runtime's loops follow from the outside in, then
/// any loop over rows, and then the inner loops.
class LoopTree {
public:
  struct Body {
    unsigned parent = 0;
    /// Of this loop and those around it, outermost first. The loop over rows
    /// adds none.
    Indices indices;
    /// The step after which it closes. Null unless it is an inner loop.
    ContractOp last;
  };

  explicit LoopTree(TreeOp tree);

  ArrayRef<Body> getBodies() const { return bodies; }
  /// The innermost body that reaches the result.
  unsigned getLastStage() const { return lastStage; }
  bool isOverRows(unsigned body) const {
    return pick != nullptr && body == lastStage;
  }
  unsigned getBodyOf(ContractOp step) const { return bodyOfStep.at(step); }

  /// The steps in order of execution within each stage.
  SmallVector<ContractOp> getOrder();

private:
  DenseMap<Value, Indices> listLoops();
  bool isPerRow(ContractOp step);
  unsigned addBody(unsigned parent, IndexAttr index, ContractOp last);

  TreeOp tree;
  PickOp pick;
  SmallVector<Body, 0> bodies;
  unsigned lastStage = 0;
  DenseMap<Operation *, unsigned> bodyOfStep;
};

} // namespace mlir::tn

#endif // TNC_LIB_TRANSFORMS_LOOPTREE_H
