//===- SlicingTest.cpp - The slice finder and refiner ---------------------===//

#include "Problems.h"

#include <gmock/gmock.h>

namespace tnc::search::test {
namespace {

using testing::HasSubstr;

/// The lowest cost of any slices that bring `steps` within `width`.
double bruteForceCost(const Problem &problem, const std::vector<Step> &steps,
                      double width) {
  double best = std::numeric_limits<double>::infinity();
  for (uint32_t mask = 0; mask < 1U << problem.extents.size(); ++mask) {
    Plan plan{steps};
    for (IndexId index = 0; index < problem.extents.size(); ++index)
      if ((mask >> index) & 1)
        plan.slices.push_back(index);
    if (const PlanCost cost = evaluate(problem, plan);
        cost.width <= width + 1e-9)
      best = std::min(best, cost.cost);
  }
  return best;
}

Plan findAndRefine(const Problem &problem, std::vector<Step> steps,
                   const Bounds &bounds) {
  return refineSlices(problem,
                      unwrap(findSlices(problem, {std::move(steps)}, bounds)),
                      bounds, {});
}

std::string refusal(const Problem &problem, const Bounds &bounds) {
  return toString(
      findSlices(problem, {chainTree(problem)}, bounds).takeError());
}

TEST(Slicing, RefinerMatchesBruteForceOnSmallTrees) {
  Generator generator(3);
  for (unsigned trial = 0; trial < 30; ++trial) {
    SCOPED_TRACE(trial);
    const Problem problem =
        trial % 3 == 0 ? latticeProblem(3, 3) : irregularProblem(6, generator);
    const std::vector<Step> steps = randomTree(problem, generator);
    const double width =
        std::max(0.0, evaluate(problem, {steps}).width - 1 - (trial % 4));
    const Plan plan = findAndRefine(problem, steps, {width});
    EXPECT_EQ(recount(problem, plan).cost,
              bruteForceCost(problem, steps, width));
  }
}

TEST(Slicing, MeetsEveryBoundAndKeepsTheTree) {
  Generator generator(4);
  for (unsigned trial = 0; trial < 200; ++trial) {
    SCOPED_TRACE(trial);
    const Problem problem = irregularProblem(1 + (trial % 14), generator);
    const Plan tree{randomTree(problem, generator)};
    const PlanCost whole = recount(problem, tree);
    const Bounds bounds{whole.width * static_cast<double>(generator() % 6) / 4,
                        200 + (whole.peakBytes / (1 + (generator() % 30)))};
    const Plan found = unwrap(findSlices(problem, tree, bounds));
    const Plan refined = refineSlices(problem, found, bounds, {});
    for (const Plan &plan : {found, refined}) {
      ASSERT_TRUE(isWellFormed(problem, plan));
      const PlanCost cost = recount(problem, plan);
      EXPECT_LE(cost.width, *bounds.width + 1e-9);
      EXPECT_LE(cost.peakBytes, *bounds.bytes);
      EXPECT_EQ(cost.unslicedCost, whole.unslicedCost);
    }
    EXPECT_LE(recount(problem, refined).cost, recount(problem, found).cost);
  }
}

TEST(Slicing, OrdersLoopsAsWellAsAnyPermutation) {
  Generator generator(5);
  const Problem problem = latticeProblem(4, 4);
  for (unsigned trial = 0; trial < 20; ++trial) {
    const std::vector<Step> steps = randomTree(problem, generator);
    Plan plan =
        findAndRefine(problem, steps, {evaluate(problem, {steps}).width - 3});
    const double chosen = evaluate(problem, plan).executedCost;
    std::ranges::sort(plan.slices);
    do
      ASSERT_LE(chosen, evaluate(problem, plan).executedCost) << trial;
    while (std::ranges::next_permutation(plan.slices).found);
  }
}

TEST(Slicing, PrefersInnerIndicesToOutputs) {
  const Problem problem{{{0, 1}, {1, 2}}, {0, 2}, {4, 4, 4}};
  EXPECT_THAT(findAndRefine(problem, {{0, 1}}, {.minSlices = 4}).slices,
              testing::ElementsAre(1));
}

TEST(Slicing, MakesAsManySlicesAsAskedOrPossible) {
  const Problem problem = latticeProblem(2, 3);
  auto slicesFor = [&](uint64_t least) {
    return evaluate(problem, findAndRefine(problem, chainTree(problem),
                                           {.minSlices = least}))
        .slices;
  };
  EXPECT_EQ(slicesFor(1), 1);
  EXPECT_EQ(slicesFor(5), 8);
  EXPECT_EQ(slicesFor(1000), 128);
}

TEST(Slicing, ExplainsBoundsThatCannotBeMet) {
  EXPECT_THAT(refusal(latticeProblem(3, 3), {.width = -1}),
              HasSubstr("width below 0"));
  EXPECT_THAT(refusal(latticeProblem(3, 3), {.bytes = 4}),
              HasSubstr("however it is sliced"));
  EXPECT_THAT(refusal(latticeProblem(12, 12), {.width = 2}), HasSubstr("2^63"));
}

} // namespace
} // namespace tnc::search::test
