//===- Plan.cpp - The cost of a plan --------------------------------------===//

#include "tnc/Search/Plan.h"

#include "FixedTree.h"
#include "Quantities.h"

#include "llvm/ADT/STLExtras.h"

namespace tnc::search {

PlanCost evaluate(const Problem &problem, const Plan &plan) {
  const FixedTree tree(problem, plan.steps);
  const SliceShape shape = tree.shape(plan.slices);
  PlanCost total{.slices = shape.runs.back(),
                 .peakBytes = tree.peakBytes(shape)};
  for (auto [cost, level] : llvm::zip_equal(shape.costs, shape.levels)) {
    total.cost = saturate(total.cost + (cost * total.slices));
    total.executedCost =
        saturate(total.executedCost + (cost * shape.runs[level]));
  }
  for (double cost : tree.shape({}).costs)
    total.unslicedCost = saturate(total.unslicedCost + cost);
  total.width = std::log2(*llvm::max_element(shape.sizes));
  return total;
}

} // namespace tnc::search
