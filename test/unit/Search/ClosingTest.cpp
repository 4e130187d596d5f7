//===- ClosingTest.cpp - Plans whose loops close below the root -----------===//

#include "Problems.h"

#include "tnc/Search/Lifetime.h"

#include "gmock/gmock.h"

#include <set>

namespace tnc::search::test {
namespace {

/// Two rings of four tensors, joined by index 8. Ring r has indices 4r to 4r+3.
Problem twoRings() {
  return {.inputs = {{0, 1},
                     {1, 2},
                     {2, 3},
                     {3, 0, 8},
                     {8, 4, 5},
                     {5, 6},
                     {6, 7},
                     {7, 4}},
          .extents = std::vector<int64_t>(9, 4)};
}

/// A loop around each ring, one after the other.
Plan loopEachRing() {
  return {.steps = chainTree(twoRings()),
          .slices = {4},
          .loops = {{0}, {0}, {0}, {4}, {4}, {4}, {4}}};
}

std::string describeFault(const Problem &problem, const Plan &plan) {
  return llvm::toString(checkLoops(problem, plan));
}

/// From the definition: a step's indices and its loops, each counted once.
double recountNested(const Problem &problem, const Plan &plan) {
  const auto indices = computeLifetimes(problem, plan.steps).tensorIndices;
  std::vector<unsigned> uses(problem.extents.size());
  for (const std::vector<IndexId> &list : problem.inputs)
    for (IndexId index : list)
      ++uses[index];
  for (IndexId index : problem.output)
    ++uses[index];
  double total = 0;
  for (size_t s = 0; s < plan.steps.size(); ++s) {
    std::set<IndexId> all(plan.loops[s].begin(), plan.loops[s].end());
    for (uint32_t operand : plan.steps[s])
      for (IndexId index : indices[operand])
        if (uses[index] > 1)
          all.insert(index);
    double cost = 1;
    for (IndexId index : all)
      cost *= static_cast<double>(problem.extents[index]);
    total += cost;
  }
  return total;
}

Options closing(uint64_t seed = 0) {
  return {.objective = Objective::Flops, .seed = seed, .closesLoops = true};
}

TEST(Closing, AddsTheTripsOfLoopsThatFollowEachOther) {
  const PlanCost cost = evaluate(twoRings(), loopEachRing());
  EXPECT_EQ(cost.executedCost, (6 * 64) + 16);
  EXPECT_EQ(cost.slices, 4);
  // The first ring's sum, one slice of it, and the vector that makes that.
  EXPECT_EQ(cost.peakBytes, 3 * 4 * sizeof(std::complex<float>));
}

TEST(Closing, RefusesLoopsThatWouldChangeTheValue) {
  EXPECT_EQ(describeFault(twoRings(), loopEachRing()), "");
  Plan idle = loopEachRing();
  idle.loops[1] = {0, 5};
  EXPECT_THAT(describeFault(twoRings(), idle), testing::HasSubstr("none of"));
  Plan twice = loopEachRing();
  twice.loops[1] = {0, 0};
  EXPECT_THAT(describeFault(twoRings(), twice),
              testing::HasSubstr("two loops"));
  Plan open = loopEachRing();
  open.slices = {};
  EXPECT_THAT(describeFault(twoRings(), open), testing::HasSubstr("outermost"));
}

TEST(Closing, BeatsTheFlatPlanAndKeepsItForExport) {
  // A tensor fits between two columns, but not within one.
  Problem problem = latticeProblem(5, 16);
  std::ranges::fill(problem.extents, 4);
  const Bounds bounds{.width = 10};
  const Plan plan = planFully(problem, bounds, closing());
  ASSERT_TRUE(plan.isNested());
  const PlanCost flat = recount(problem, {plan.flat->steps, plan.flat->slices});
  EXPECT_LE(flat.width, 10);
  EXPECT_EQ(evaluate(problem, plan).cost, flat.cost);
  EXPECT_LT(recountNested(problem, plan), flat.executedCost / 2);
}

TEST(Closing, MeetsEveryBoundWithValidLoops) {
  Generator generator(5);
  unsigned nested = 0;
  for (uint64_t trial = 0; trial < 24; ++trial) {
    const Problem problem = trial % 2 ? circuitProblem(8, 30, generator)
                                      : irregularProblem(24, generator);
    Bounds bounds{4.0 + (trial % 3), 1024.0 * (1 + (trial % 4)), 1 + trial};
    Plan plan = planFully(problem, bounds, closing(trial));
    nested += plan.isNested();
    // The second time under bounds that the plan was not made for.
    for (unsigned round = 0; round < 2 && plan.isNested(); ++round) {
      ASSERT_TRUE(isWellFormed(problem, plan));
      ASSERT_EQ(describeFault(problem, plan), "");
      const PlanCost cost = evaluate(problem, plan);
      EXPECT_DOUBLE_EQ(cost.executedCost, recountNested(problem, plan));
      EXPECT_LE(cost.width, *bounds.width + 1e-9);
      EXPECT_LE(cost.peakBytes, *bounds.bytes);
      EXPECT_GE(cost.slices, bounds.minSlices);
      bounds.bytes = std::max(0.8 * cost.peakBytes, 512.0);
      plan = unwrap(findSlices(problem, plan, bounds));
    }
  }
  EXPECT_GE(nested, 6U);
}

TEST(Closing, SumsSlicesBeforeTheRowsOfAList) {
  Generator generator(3);
  Problem problem = circuitProblem(12, 50, generator);
  for (unsigned qubit = 0; qubit < 12; ++qubit) {
    problem.picked.push_back(problem.inputs.back().front());
    problem.inputs.pop_back();
  }
  problem.output = problem.picked;
  problem.rows = 40;
  problem.sharedPicks = 5;
  const Plan plan = planFully(problem, {.width = 8}, closing());
  ASSERT_TRUE(plan.isNested());
  EXPECT_EQ(describeFault(problem, plan), "");
  EXPECT_LT(
      evaluate(problem, plan).executedCost,
      evaluate(problem, {plan.flat->steps, plan.flat->slices}).executedCost /
          1.5);
}

TEST(Closing, GivesOnePlanPerSeedOnAnyThreads) {
  Options options = closing();
  const Plan alone = planFully(latticeProblem(6, 8), {.width = 4}, options);
  options.threads = 3;
  EXPECT_TRUE(alone.isNested());
  EXPECT_EQ(planFully(latticeProblem(6, 8), {.width = 4}, options).loops,
            alone.loops);
}

} // namespace
} // namespace tnc::search::test
