//===- FixedTree.cpp - One contraction tree under any slices --------------===//

#include "Model/FixedTree.h"

#include "Model/TreeOrder.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

#include <numeric>

namespace tnc::search {

FixedTree::FixedTree(const Problem &problem, std::vector<Step> steps)
    : network(&problem), tree(std::move(steps)),
      lifetimes(computeLifetimes(problem, tree)), parents(tensorCount(), none),
      involvement(problem.extents.size()), extentBits(indexBits(problem)),
      isWhole(markWholeIndices(problem)), pickCounts(tensorCount()) {
  endLifetimesOfPicks();
  const std::vector<uint32_t> uses = countUses(problem);
  for (uint32_t tensor : llvm::seq(leafCount(), tensorCount())) {
    for (uint32_t operand : operands(tensor)) {
      parents[operand] = tensor;
      for (IndexId index : indices(operand)) {
        std::vector<uint32_t> &involved = involvement[index];
        if (uses[index] > 1 && (involved.empty() || involved.back() != tensor))
          involved.push_back(tensor);
      }
    }
  }
  for (IndexId index : problem.picked)
    std::erase_if(involvement[index],
                  [&](uint32_t tensor) { return isPerRow(tensor); });
}

/// A tensor that is made for each row has no picked index left.
void FixedTree::endLifetimesOfPicks() {
  if (network->picked.empty())
    return;
  for (IndexId index : network->picked)
    for (uint32_t tensor : lifetime(index))
      ++pickCounts[tensor];
  for (IndexId index : network->picked)
    std::erase_if(lifetimes.tensorsOf[index],
                  [&](uint32_t tensor) { return isPerRow(tensor); });
  const std::vector<bool> isPicked = markIndices(*network, network->picked);
  for (auto [tensor, carried] : llvm::enumerate(lifetimes.tensorIndices))
    if (isPerRow(tensor))
      std::erase_if(carried, [&](IndexId index) { return isPicked[index]; });
}

std::vector<uint32_t> FixedTree::levels(llvm::ArrayRef<IndexId> slices) const {
  std::vector<uint32_t> result(tensorCount());
  for (auto [loop, index] : llvm::enumerate(slices))
    for (uint32_t tensor : lifetime(index))
      result[tensor] = loop + 1;
  for (uint32_t tensor : llvm::seq(leafCount(), tensorCount())) {
    auto [lhs, rhs] = operands(tensor);
    result[tensor] = isPerRow(tensor) ? slices.size() + 1
                                      : std::max(result[lhs], result[rhs]);
  }
  return result;
}

SliceShape FixedTree::shape(llvm::ArrayRef<IndexId> slices) const {
  SliceShape shape{.sizes = std::vector<double>(tensorCount(), 1),
                   .costs = std::vector<double>(leafCount(), 0),
                   .levels = levels(slices),
                   .runs = {1}};
  shape.costs.resize(tensorCount(), 1);
  std::vector<double> extents(network->extents.begin(), network->extents.end());
  for (IndexId index : slices) {
    shape.runs.push_back(saturate(shape.runs.back() * extents[index]));
    extents[index] = 1;
  }
  shape.slices = shape.runs.back();
  shape.runs.push_back(saturate(shape.slices * network->rows));
  for (auto [index, extent] : llvm::enumerate(extents)) {
    for (uint32_t tensor : lifetime(index))
      shape.sizes[tensor] = saturate(shape.sizes[tensor] * extent);
    for (uint32_t tensor : stepsWith(index))
      shape.costs[tensor] = saturate(shape.costs[tensor] * extent);
  }
  shape.readSizes = shape.sizes;
  for (auto [tensor, size] : llvm::enumerate(shape.readSizes))
    if (isPicked(tensor))
      size /= std::exp2(picks(tensor));
  return shape;
}

std::vector<uint32_t> FixedTree::lowMemoryOrder(const SliceShape &shape) const {
  // Only operands made in the same pass of the same loop are transient.
  auto isTransient = [&](uint32_t tensor) {
    return tensor >= leafCount() && parent(tensor) != none &&
           shape.levels[parent(tensor)] == shape.levels[tensor];
  };
  // Of two subtrees, the one that frees more after its peak goes first.
  std::vector<double> peaks(tensorCount());
  std::vector<double> held(tensorCount());
  auto freed = [&](uint32_t tensor) { return peaks[tensor] - held[tensor]; };
  auto sortedOperands = [&](uint32_t tensor) {
    auto [lhs, rhs] = operands(tensor);
    return freed(lhs) >= freed(rhs) ? Step{lhs, rhs} : Step{rhs, lhs};
  };

  std::vector<std::pair<uint32_t, double>> roots;
  for (uint32_t tensor : llvm::seq(leafCount(), tensorCount())) {
    auto [first, second] = sortedOperands(tensor);
    double peak = std::max({peaks[first], held[first] + peaks[second],
                            held[first] + held[second] + shape.sizes[tensor]});
    if (isTransient(tensor)) {
      peaks[tensor] = peak;
      held[tensor] = shape.sizes[tensor];
    } else {
      roots.emplace_back(tensor, peak - shape.sizes[tensor]);
    }
  }
  llvm::sort(roots, [&](auto a, auto b) {
    return std::tuple(shape.levels[a.first], -a.second, a.first) <
           std::tuple(shape.levels[b.first], -b.second, b.first);
  });

  // A pre-order from the last root is the wanted post-order, reversed.
  std::vector<uint32_t> order;
  std::vector<uint32_t> pending;
  llvm::append_range(pending, llvm::make_first_range(roots));
  while (!pending.empty()) {
    order.push_back(pending.back());
    pending.pop_back();
    for (uint32_t operand : sortedOperands(order.back()))
      if (isTransient(operand))
        pending.push_back(operand);
  }
  std::ranges::reverse(order);
  return order;
}

double FixedTree::peakBytesIn(llvm::ArrayRef<uint32_t> order,
                              const SliceShape &shape) const {
  double alive = 0;
  double peak = 0;
  for (uint32_t tensor : order) {
    alive += shape.sizes[tensor];
    peak = std::max(peak, alive);
    // An operand from an outer loop is needed again in the next pass.
    for (uint32_t operand : operands(tensor))
      if (operand >= leafCount() &&
          shape.levels[operand] == shape.levels[tensor])
        alive -= shape.sizes[operand];
  }
  return saturate(peak * getElementBytes(network->scalarType));
}

double FixedTree::leastPeakBytes(const SliceShape &shape) const {
  return peakBytesIn(lowMemoryOrder(shape), shape);
}

double FixedTree::peakBytes(const SliceShape &shape) const {
  std::vector<uint32_t> order(tree.size());
  std::iota(order.begin(), order.end(), leafCount());
  llvm::sort(order, [&](uint32_t a, uint32_t b) {
    return std::pair(shape.levels[a], a) < std::pair(shape.levels[b], b);
  });
  return peakBytesIn(order, shape);
}

Plan FixedTree::schedule(std::vector<IndexId> slices) const {
  std::vector<Step> ordered =
      stepsInOrder(lowMemoryOrder(shape(slices)),
                   [&](uint32_t tensor) { return operands(tensor); });
  return {std::move(ordered), std::move(slices)};
}

} // namespace tnc::search
