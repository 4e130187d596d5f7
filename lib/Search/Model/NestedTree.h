//===- NestedTree.h - A tree whose loops close below its root ---*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_MODEL_NESTEDTREE_H
#define TNC_LIB_SEARCH_MODEL_NESTEDTREE_H

#include "Model/FixedTree.h"

namespace tnc::search {

/// The exact sizes, costs and memory of a nested plan.
class NestedTree {
public:
  /// `plan` has the steps of `tree`. Both must outlive this.
  NestedTree(const FixedTree &tree, const Plan &plan);

  const SliceShape &shape() const { return slice; }
  /// The elements of `tensor` that are kept between its step and its user.
  double storedSize(uint32_t tensor) const { return storedSizes[tensor]; }
  bool slices(uint32_t step, IndexId index) const;
  /// The index of a loop that none of its steps involves, or `none`.
  IndexId findIdleLoop() const;

  /// Of `PlanCost`, the members that do not come from the flat plan.
  PlanCost evaluate() const;
  double peakBytes() const;
  double predictSeconds(const Machine &machine) const;

private:
  /// The inside of one loop. The first is outside them all.
  struct Body {
    uint32_t parent = none;
    IndexId index = none;
    uint32_t depth = 0;
    /// The tensor after which it closes.
    uint32_t top = none;
  };

  /// When each step runs in one pass through the loops, and each body's first
  /// and last step.
  struct Timeline {
    std::vector<uint32_t> steps;
    std::vector<std::pair<uint32_t, uint32_t>> bodies;
  };

  void placeSteps();
  uint32_t addBody(uint32_t parent, IndexId index, uint32_t top, double trips);
  void measure(uint32_t tensor);
  llvm::ArrayRef<IndexId> loopsOf(uint32_t step) const {
    return plan.loops[step - tree.leafCount()];
  }
  /// The body that encloses `body` at `depth`.
  uint32_t enclosing(uint32_t body, uint32_t depth) const;
  /// The elements of `tensor` that one pass of `body` sees.
  double sizeIn(uint32_t tensor, uint32_t body) const;
  /// The innermost body of its user whose index `tensor` has, if it is stored
  /// further out. A slice of it is taken there.
  uint32_t findSelection(uint32_t tensor) const;
  bool closes(uint32_t step) const { return homes[step] != slice.levels[step]; }
  Timeline getTimeline() const;

  const FixedTree &tree;
  const Plan &plan;
  std::vector<Body> bodies;
  SliceShape slice;
  /// Per tensor, the body that both its step and its user are in, and its size
  /// there.
  std::vector<uint32_t> homes;
  std::vector<double> storedSizes;
};

/// A nested plan with its steps in low-memory order.
Plan scheduleNested(const Problem &problem, const Plan &plan);

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_MODEL_NESTEDTREE_H
