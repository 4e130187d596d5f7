//===- Goal.cpp - What makes one plan better than another -----------------===//

#include "Anneal/Goal.h"

#include "Model/NestedTree.h"
#include "Slice/SliceSet.h"
#include "Slice/Slicing.h"

#include "tnc/Cost/Prices.h"

#include "llvm/ADT/STLExtras.h"

namespace tnc::search {
namespace {

Candidate score(const FixedTree &tree, const Goal &goal,
                std::vector<IndexId> loops) {
  const PlanCost total = tree.evaluate(loops);
  const double seconds = tree.predictSeconds(loops, goal.machine);
  const double reuse = goal.reuseWeight();
  double value =
      goal.objective == Objective::Time
          ? seconds
          : (reuse * total.executedCost) + ((1 - reuse) * total.cost);
  // Such a plan cannot be run, but may lead to one that can.
  constexpr double uncountablePenalty = 1e30;
  const bool isRunnable = std::log2(total.slices) < maxSliceBits;
  if (!isRunnable)
    value = saturate(value * uncountablePenalty);
  return {tree.schedule(std::move(loops)),
          value,
          seconds,
          goal.closesLoops ? total.executedCost : total.cost,
          total.unslicedCost,
          isRunnable};
}

Candidate judgeNested(const Problem &problem, const Goal &goal,
                      const Plan &given) {
  Plan plan = scheduleNested(problem, given);
  const FixedTree tree(problem, plan.steps);
  const NestedTree nested(tree, plan);
  const PlanCost total = nested.evaluate();
  if (!meetsBounds(problem, total, goal.bounds) ||
      std::log2(total.slices) >= maxSliceBits)
    return {std::move(plan)};
  const double seconds = nested.predictSeconds(goal.machine);
  return {std::move(plan),
          goal.objective == Objective::Time ? seconds : total.executedCost,
          seconds,
          total.executedCost,
          tree.evaluate({}).unslicedCost,
          true};
}

} // namespace

double getLeastSlices(const Problem &problem, const Goal &goal, double cost) {
  Bounds bounds = goal.bounds;
  if (goal.closesLoops) {
    constexpr double shareOfPeak = 0.5;
    const double seconds =
        cost * cost::getPeakSeconds(goal.machine, problem.scalarType) /
        (goal.machine.cores * shareOfPeak);
    // A unit is what a kill can lose, and what threads and ranks share out.
    constexpr double shortestUnit = 0.01, longestUnit = 3600;
    constexpr double enoughUnits = 64;
    const double unit =
        std::clamp(seconds / enoughUnits, shortestUnit, longestUnit);
    bounds.minSlices =
        std::max<uint64_t>(bounds.minSlices, std::min(seconds / unit, 0x1p48));
  }
  return std::exp2(leastSliceBits(problem, bounds));
}

Candidate judge(const Problem &problem, const Goal &goal, Plan plan,
                double maxCost) {
  if (plan.isNested())
    return judgeNested(problem, goal, plan);
  const FixedTree tree(problem, std::move(plan.steps));
  if (maxCost < Candidate::never &&
      llvm::sum_of(tree.shape({}).costs) > maxCost)
    return {{tree.steps()}};
  auto loops = completeSlices(tree, plan.slices, goal.bounds);
  if (!loops) {
    llvm::consumeError(loops.takeError());
    return {tree.schedule({})};
  }
  Candidate best = score(tree, goal, *loops);
  if (loops->size() < 2)
    return best;
  std::vector<IndexId> reordered = orderLoops(tree, *loops);
  if (reordered != *loops && meetsBounds(tree, reordered, goal.bounds)) {
    Candidate other = score(tree, goal, std::move(reordered));
    if (other.score < best.score)
      return other;
  }
  return best;
}

} // namespace tnc::search
