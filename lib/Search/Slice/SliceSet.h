//===- SliceSet.h - Slices of a fixed tree, with running costs --*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_SLICE_SLICESET_H
#define TNC_LIB_SEARCH_SLICE_SLICESET_H

#include "Model/FixedTree.h"

namespace tnc::search {

/// Adding or removing an index takes time in proportion to its lifetime.
class SliceSet {
public:
  SliceSet(const FixedTree &tree, llvm::ArrayRef<IndexId> slices);

  void add(IndexId index);
  void remove(IndexId index);

  const FixedTree &tree() const { return *fixed; }
  const std::vector<IndexId> &indices() const { return slices; }
  /// Whether slicing `index` would change anything.
  bool canAdd(IndexId index) const {
    return !sliced[index] && fixed->bits(index) > 0 && fixed->canSlice(index);
  }
  /// log2 of the number of slices.
  double countBits() const { return sliceBits; }
  /// log2 of the elements of `tensor` in one slice.
  double sizeBits(uint32_t tensor) const { return sizes[tensor]; }
  double width() const;

  /// The cost of all slices: equation 2 of the paper.
  double cost() const;
  /// The factor by which adding `index` would raise `cost`.
  double overheadOf(IndexId index) const;

private:
  void shift(IndexId index, bool slicing);

  const FixedTree *fixed;
  std::vector<IndexId> slices;
  std::vector<bool> sliced;
  double sliceBits = 0;
  /// Per tensor, in one slice.
  std::vector<double> sizes;
  std::vector<double> costs;
  double sliceCost = 0;
};

/// The slices that `Bounds::minSlices` can ask of `problem`, in bits.
double leastSliceBits(const Problem &problem, const Bounds &bounds);

bool meetsBounds(const Problem &problem, const PlanCost &cost,
                 const Bounds &bounds);

/// Whether the loops `slices` meet `bounds` with the steps in low-memory order.
bool meetsBounds(const FixedTree &tree, llvm::ArrayRef<IndexId> slices,
                 const Bounds &bounds);

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_SLICE_SLICESET_H
