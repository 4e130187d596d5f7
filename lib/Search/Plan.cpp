//===- Plan.cpp - The cost of a plan --------------------------------------===//

#include "tnc/Search/Plan.h"

#include "FixedTree.h"
#include "Quantities.h"

#include "llvm/ADT/STLExtras.h"

namespace tnc::search {

PlanCost FixedTree::evaluate(llvm::ArrayRef<IndexId> slices) const {
  const SliceShape slice = shape(slices);
  PlanCost total{.slices = slice.runs.back(), .peakBytes = peakBytes(slice)};
  for (auto [cost, level] : llvm::zip_equal(slice.costs, slice.levels)) {
    total.cost = saturate(total.cost + (cost * total.slices));
    total.executedCost =
        saturate(total.executedCost + (cost * slice.runs[level]));
  }
  for (double cost : shape({}).costs)
    total.unslicedCost = saturate(total.unslicedCost + cost);
  total.width = std::log2(*llvm::max_element(slice.sizes));
  return total;
}

PlanCost evaluate(const Problem &problem, const Plan &plan) {
  return FixedTree(problem, plan.steps).evaluate(plan.slices);
}

} // namespace tnc::search
