//===- PlanTest.cpp - Costs, lifetimes and the time model -----------------===//

#include "Problems.h"

#include "tnc/Search/Lifetime.h"
#include "tnc/Search/TimeModel.h"

#include <gmock/gmock.h>

namespace tnc::search::test {
namespace {

using testing::AnyOf;
using testing::ElementsAre;

/// A(a,b) B(b,c) C(c,d,e) -> (a,d), where e is on C alone.
Problem matrixChain() {
  return {{{0, 1}, {1, 2}, {2, 3, 4}}, {0, 3}, {2, 3, 5, 7, 11}};
}

TEST(Evaluate, CountsAMatrixChainByHand) {
  const PlanCost cost = evaluate(matrixChain(), {{{0, 1}, {3, 2}}, {3}});
  EXPECT_EQ(cost.unslicedCost, (2 * 3 * 5) + (2 * 5 * 7));
  EXPECT_EQ(cost.cost, 7 * ((2 * 3 * 5) + (2 * 5)));
  EXPECT_EQ(cost.executedCost, cost.unslicedCost);
  EXPECT_EQ(cost.slices, 7);
  EXPECT_EQ(cost.width, std::log2(5 * 11));
  EXPECT_EQ(cost.peakBytes, 8 * ((2 * 5) + 2));
}

TEST(Evaluate, AgreesWithARecount) {
  Generator generator(1);
  for (unsigned trial = 0; trial < 500; ++trial) {
    SCOPED_TRACE(trial);
    const Problem problem = irregularProblem(1 + (trial % 12), generator);
    Plan plan{randomTree(problem, generator)};
    for (IndexId index = 0; index < problem.extents.size(); ++index)
      if (generator() % 4 == 0)
        plan.slices.push_back(index);
    std::ranges::shuffle(plan.slices, generator);

    const PlanCost actual = evaluate(problem, plan);
    const PlanCost expected = recount(problem, plan);
    for (auto field :
         {&PlanCost::cost, &PlanCost::unslicedCost, &PlanCost::executedCost,
          &PlanCost::width, &PlanCost::slices, &PlanCost::peakBytes})
      EXPECT_EQ(actual.*field, expected.*field);
  }
}

TEST(Evaluate, SaturatesInsteadOfOverflowing) {
  Generator generator(2);
  const Problem problem = latticeProblem(60, 60);
  const Plan plan{randomTree(problem, generator)};
  const PlanCost cost = evaluate(problem, plan);
  for (double value : {cost.cost, cost.executedCost, cost.peakBytes,
                       predictSeconds(problem, plan, {})}) {
    EXPECT_TRUE(std::isfinite(value));
    EXPECT_GT(value, 1e200);
  }
}

TEST(Lifetimes, FollowEachIndexFromItsLeavesToItsSum) {
  const Lifetimes lifetimes = computeLifetimes(matrixChain(), {{0, 1}, {3, 2}});
  EXPECT_THAT(lifetimes.tensorIndices[3], ElementsAre(0, 2));
  EXPECT_THAT(lifetimes.tensorIndices[4], ElementsAre(0, 3));
  EXPECT_THAT(lifetimes.tensorsOf,
              ElementsAre(ElementsAre(0, 3, 4), ElementsAre(0, 1),
                          ElementsAre(1, 2, 3), ElementsAre(2, 4),
                          ElementsAre(2)));
}

TEST(Lifetimes, StemLeavesOutTheCheapBranch) {
  // Three pairs of vectors; the second and third are costly.
  const Problem problem{{{0}, {0}, {1}, {1}, {2}, {2}}, {}, {2, 100, 100}};
  const std::vector<Step> steps{{0, 1}, {2, 3}, {4, 5}, {6, 7}, {9, 8}};
  EXPECT_THAT(computeLifetimes(problem, steps).stem,
              ElementsAre(AnyOf(2, 3), 7, 9, 8, AnyOf(4, 5)));
}

/// Two-qubit gates on a state of 24 qubits, the g-th on qubits `firstQubit(g)`
/// and the next.
Problem gatesOnAState(unsigned (*firstQubit)(unsigned)) {
  Problem problem;
  for (IndexId wire = 0; wire < 24; ++wire)
    problem.output.push_back(wire);
  problem.inputs = {problem.output};
  IndexId next = 24;
  for (unsigned gate = 0; gate < 24; ++gate, next += 2) {
    IndexId *wires = &problem.output[firstQubit(gate)];
    problem.inputs.push_back({std::exchange(wires[0], next), next,
                              std::exchange(wires[1], next + 1), next + 1});
  }
  problem.extents.assign(next, 2);
  return problem;
}

TEST(TimeModel, RewardsStepsThatShareATile) {
  const Problem near = gatesOnAState([](unsigned gate) { return gate % 6; });
  const Problem far =
      gatesOnAState([](unsigned gate) { return 2 * gate % 24; });
  const Plan plan{chainTree(near)};
  ASSERT_EQ(evaluate(near, plan).cost, evaluate(far, plan).cost);
  EXPECT_LT(predictSeconds(near, plan, {}), predictSeconds(far, plan, {}));
}

TEST(TimeModel, PutsALargeProductNearThePeak) {
  const Problem problem{{{0, 1}, {1, 2}}, {0, 2}, {8192, 8192, 8192}};
  const Machine machine;
  const double atPeak =
      8 * std::pow(8192, 3) / (machine.flopsPerCore * machine.cores);
  const double seconds = predictSeconds(problem, {{{0, 1}}}, machine);
  EXPECT_GT(seconds, atPeak);
  EXPECT_LT(seconds, 3 * atPeak);
}

} // namespace
} // namespace tnc::search::test
