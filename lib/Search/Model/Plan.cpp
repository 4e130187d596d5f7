//===- Plan.cpp - The cost of a plan --------------------------------------===//

#include "tnc/Search/Plan.h"

#include "Model/CoarseEstimate.h"
#include "Model/NestedTree.h"

#include "tnc/Search/TimeModel.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

namespace tnc::search {

PlanCost FixedTree::evaluate(llvm::ArrayRef<IndexId> slices) const {
  const SliceShape slice = shape(slices);
  PlanCost total{.slices = slice.slices, .peakBytes = peakBytes(slice)};
  for (auto [tensor, cost, level] :
       llvm::enumerate(slice.costs, slice.levels)) {
    total.cost = saturate(total.cost + (cost * total.slices * rows(tensor)));
    total.executedCost =
        saturate(total.executedCost + (cost * slice.runs[level]));
  }
  const SliceShape whole = shape({});
  for (auto [tensor, cost] : llvm::enumerate(whole.costs))
    total.unslicedCost = saturate(total.unslicedCost + (cost * rows(tensor)));
  total.width = std::log2(*llvm::max_element(slice.sizes));
  return total;
}

double FixedTree::predictSeconds(llvm::ArrayRef<IndexId> slices,
                                 const Machine &machine) const {
  const SliceShape slice = shape(slices);
  return estimateSeconds(*this, slice, leastPeakBytes(slice), machine,
                         [&](uint32_t /*step*/, IndexId index) {
                           return llvm::is_contained(slices, index);
                         });
}

llvm::Error checkLoops(const Problem &problem, const Plan &plan) {
  if (!plan.isNested())
    return llvm::Error::success();
  if (plan.loops.size() != plan.steps.size())
    return llvm::createStringError("each step needs a list of loops");
  const FixedTree tree(problem, plan.steps);
  for (auto [step, loops] : llvm::enumerate(plan.loops)) {
    if (llvm::SmallDenseSet<IndexId>(llvm::from_range, loops).size() <
        loops.size())
      return llvm::createStringError("step %zu is in two loops over one index",
                                     step);
    if ((step + 1 == plan.steps.size() ||
         tree.isPerRow(tree.leafCount() + step)) &&
        loops != plan.slices)
      return llvm::createStringError(
          "step %zu must be in the outermost loops, and in no others", step);
  }
  if (NestedTree(tree, plan).findIdleLoop() != none)
    return llvm::createStringError(
        "a loop is over an index that none of its steps has");
  return llvm::Error::success();
}

PlanCost evaluate(const Problem &problem, const Plan &plan) {
  const FixedTree tree(problem, plan.steps);
  if (!plan.isNested())
    return tree.evaluate(plan.slices);
  PlanCost total = NestedTree(tree, plan).evaluate();
  const PlanCost flat =
      plan.flat
          ? FixedTree(problem, plan.flat->steps).evaluate(plan.flat->slices)
          : tree.evaluate({});
  total.cost = plan.flat ? flat.cost : total.executedCost;
  total.unslicedCost = flat.unslicedCost;
  return total;
}

double predictSeconds(const Problem &problem, const Plan &plan,
                      const Machine &machine) {
  const FixedTree tree(problem, plan.steps);
  return plan.isNested() ? NestedTree(tree, plan).predictSeconds(machine)
                         : tree.predictSeconds(plan.slices, machine);
}

std::vector<double> getTensorBits(const Problem &problem, const Plan &plan) {
  const FixedTree tree(problem, plan.steps);
  std::vector<double> sizes = plan.isNested()
                                  ? NestedTree(tree, plan).shape().sizes
                                  : tree.shape(plan.slices).sizes;
  for (double &size : sizes)
    size = std::log2(size);
  return sizes;
}

} // namespace tnc::search
