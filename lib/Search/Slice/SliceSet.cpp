//===- SliceSet.cpp - Slices of a fixed tree, with running costs ----------===//

#include "Slice/SliceSet.h"

#include "Model/Quantities.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

#include <numeric>

namespace tnc::search {

SliceSet::SliceSet(const FixedTree &tree, llvm::ArrayRef<IndexId> slices)
    : fixed(&tree), sliced(tree.problem().extents.size()),
      sizes(tree.tensorCount()), costs(tree.shape({}).costs) {
  for (uint32_t tensor : llvm::seq(tree.tensorCount())) {
    costs[tensor] *= tree.rows(tensor);
    sliceCost += costs[tensor];
    for (IndexId index : tree.indices(tensor))
      sizes[tensor] += tree.bits(index);
  }
  for (IndexId index : slices)
    add(index);
}

void SliceSet::add(IndexId index) {
  slices.push_back(index);
  shift(index, true);
}

void SliceSet::remove(IndexId index) {
  std::erase(slices, index);
  shift(index, false);
}

void SliceSet::shift(IndexId index, bool slicing) {
  sliced[index] = slicing;
  const double bits = slicing ? fixed->bits(index) : -fixed->bits(index);
  sliceBits += bits;
  for (uint32_t tensor : fixed->lifetime(index))
    sizes[tensor] -= bits;
  const double factor = std::exp2(-bits);
  for (uint32_t tensor : fixed->stepsWith(index))
    costs[tensor] *= factor;
  // A running sum would keep the rounding error of its largest value.
  sliceCost = std::reduce(costs.begin(), costs.end());
}

double SliceSet::width() const { return *llvm::max_element(sizes); }

double SliceSet::cost() const {
  return saturate(sliceCost * countOf(sliceBits));
}

double SliceSet::overheadOf(IndexId index) const {
  double covered = 0;
  for (uint32_t tensor : fixed->stepsWith(index))
    covered += costs[tensor];
  const auto extent = static_cast<double>(fixed->problem().extents[index]);
  return covered > 0 ? extent - ((extent - 1) * (covered / sliceCost)) : extent;
}

double leastSliceBits(const Problem &problem, const Bounds &bounds) {
  if (bounds.minSlices <= 1)
    return 0;
  double available = 0;
  const std::vector<bool> isWhole = markWholeIndices(problem);
  for (auto [index, bits, uses] :
       llvm::enumerate(indexBits(problem), countUses(problem)))
    if (uses > 0 && !isWhole[index])
      available += bits;
  return std::min(available, std::log2(static_cast<double>(bounds.minSlices))) -
         bitTolerance;
}

bool meetsBounds(const Problem &problem, const PlanCost &cost,
                 const Bounds &bounds) {
  return std::log2(cost.slices) >= leastSliceBits(problem, bounds) &&
         cost.width <= bounds.width.value_or(hugeCount) + bitTolerance &&
         cost.peakBytes <= bounds.bytes.value_or(hugeCount);
}

bool meetsBounds(const FixedTree &tree, llvm::ArrayRef<IndexId> slices,
                 const Bounds &bounds) {
  const SliceShape shape = tree.shape(slices);
  const double width = std::log2(*llvm::max_element(shape.sizes));
  return std::log2(shape.slices) >= leastSliceBits(tree.problem(), bounds) &&
         (!bounds.width || width <= *bounds.width + bitTolerance) &&
         (!bounds.bytes || tree.leastPeakBytes(shape) <= *bounds.bytes);
}

} // namespace tnc::search
