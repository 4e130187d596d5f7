//===- FixedTree.h - One contraction tree under any slices ------*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_MODEL_FIXEDTREE_H
#define TNC_LIB_SEARCH_MODEL_FIXEDTREE_H

#include "Model/Quantities.h"

#include "tnc/Model/Machine.h"
#include "tnc/Search/Lifetime.h"

#include "llvm/ADT/ArrayRef.h"

namespace tnc::search {

/// What one slice of a tree looks like. Vectors are indexed by SSA tensor.
struct SliceShape {
  /// As the tensor's step makes it, and as its user reads it.
  std::vector<double> sizes, readSizes;
  /// Multiply-adds of the step that makes the tensor; 0 for leaves.
  std::vector<double> costs;
  /// The loop body that holds that step. In a flat plan this is the number of
  /// loops around it.
  std::vector<uint32_t> levels;
  /// Per level, how often its steps run. The last is the loop over rows.
  std::vector<double> runs;
  double slices = 1;
};

/// A tree with its lifetimes, which do not depend on the slices.
class FixedTree {
public:
  FixedTree(const Problem &problem, std::vector<Step> steps);

  const Problem &problem() const { return *network; }
  const std::vector<Step> &steps() const { return tree; }
  uint32_t leafCount() const { return tree.size() + 1; }
  uint32_t tensorCount() const { return (2 * tree.size()) + 1; }
  const Step &operands(uint32_t tensor) const {
    return tree[tensor - leafCount()];
  }
  /// The tensor that `tensor` is contracted into, or `none` for the root.
  uint32_t parent(uint32_t tensor) const { return parents[tensor]; }

  llvm::ArrayRef<IndexId> indices(uint32_t tensor) const {
    return lifetimes.tensorIndices[tensor];
  }
  llvm::ArrayRef<uint32_t> lifetime(IndexId index) const {
    return lifetimes.tensorsOf[index];
  }
  /// The tensors whose steps involve `index`.
  llvm::ArrayRef<uint32_t> stepsWith(IndexId index) const {
    return involvement[index];
  }
  llvm::ArrayRef<uint32_t> stem() const { return lifetimes.stem; }
  /// log2 of the extent.
  double bits(IndexId index) const { return extentBits[index]; }
  bool canSlice(IndexId index) const { return !isWhole[index]; }

  /// The picked indices on the leaves below `tensor`.
  uint32_t picks(uint32_t tensor) const { return pickCounts[tensor]; }
  bool isPerRow(uint32_t tensor) const {
    return picks(tensor) > network->sharedPicks;
  }
  /// Whether each row takes its own part of `tensor`, which they all share.
  bool isPicked(uint32_t tensor) const {
    return picks(tensor) != 0 && !isPerRow(tensor) &&
           (parent(tensor) == none || isPerRow(parent(tensor)));
  }
  /// How often a slice makes `tensor`.
  double rows(uint32_t tensor) const {
    return isPerRow(tensor) ? network->rows : 1;
  }

  /// Per tensor, how many of the loops `slices` are around its step.
  std::vector<uint32_t> levels(llvm::ArrayRef<IndexId> slices) const;
  SliceShape shape(llvm::ArrayRef<IndexId> slices) const;

  /// The intermediate tensors, level by level, so that few are alive at once.
  std::vector<uint32_t> lowMemoryOrder(const SliceShape &shape) const;
  /// `PlanCost::peakBytes` if the steps run in their low-memory order.
  double leastPeakBytes(const SliceShape &shape) const;
  /// `PlanCost::peakBytes` if the steps of each level run in the given order.
  double peakBytes(const SliceShape &shape) const;

  /// The cost of these loops with the steps in the given order.
  PlanCost evaluate(llvm::ArrayRef<IndexId> slices) const;
  double predictSeconds(llvm::ArrayRef<IndexId> slices,
                        const Machine &machine) const;

  /// The plan with these loops and its steps in low-memory order.
  Plan schedule(std::vector<IndexId> slices) const;

private:
  void endLifetimesOfPicks();
  double peakBytesIn(llvm::ArrayRef<uint32_t> order,
                     const SliceShape &shape) const;

  const Problem *network;
  std::vector<Step> tree;
  Lifetimes lifetimes;
  std::vector<uint32_t> parents;
  std::vector<std::vector<uint32_t>> involvement;
  std::vector<double> extentBits;
  std::vector<bool> isWhole;
  std::vector<uint32_t> pickCounts;
};

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_MODEL_FIXEDTREE_H
