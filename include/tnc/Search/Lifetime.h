//===- Lifetime.h - Which tensors of a tree carry each index ----*- C++ -*-===//

#ifndef TNC_SEARCH_LIFETIME_H
#define TNC_SEARCH_LIFETIME_H

#include "tnc/Search/Plan.h"

namespace tnc::search {

struct Lifetimes {
  /// Per SSA tensor, leaves included, its unsliced indices in ascending order.
  /// An intermediate carries an index iff a leaf outside its subtree or the
  /// output does. An index of one leaf alone is thus on that leaf only; it is
  /// summed beforehand and counts in the cost of no step.
  std::vector<std::vector<IndexId>> tensorIndices;
  /// Per index, the SSA tensors that carry it, in ascending order.
  std::vector<std::vector<uint32_t>> tensorsOf;
  /// The SSA tensors along the costliest path between two leaves, in order.
  /// Neighbours are operand and result, or the two operands of one step.
  std::vector<uint32_t> stem;
};

/// `steps` is a complete tree over the inputs of `problem`.
Lifetimes computeLifetimes(const Problem &problem,
                           const std::vector<Step> &steps);

} // namespace tnc::search

#endif // TNC_SEARCH_LIFETIME_H
