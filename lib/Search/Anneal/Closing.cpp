//===- Closing.cpp - From a flat plan to loops that close -----------------===//

#include "Anneal/Closing.h"

#include "Anneal/Annealer.h"
#include "Anneal/Strategies.h"
#include "Slice/SliceSet.h"

namespace tnc::search {

/// The factor that closing loops has to save.
constexpr double leastGain = 1.02;

bool mayGainByClosing(const Problem &problem, const Plan &plan,
                      const Bounds &bounds) {
  if (plan.isNested())
    return true;
  // A low overhead says nothing: the tree may have paid for it in other ways.
  return !plan.slices.empty() && plan.steps.size() >= 2 &&
         BitNetwork(problem).isCompact() &&
         !meetsBounds(problem, evaluate(problem, {plan.steps}),
                      {bounds.width, bounds.bytes});
}

/// The best tree if memory were free.
static Plan findUnslicedTree(const BitNetwork &network, const Options &options,
                             double share, std::vector<Step> steps) {
  const Problem &problem = network.problem();
  const Goal goal{Objective::Flops, options.machine};
  Campaign campaign(problem, goal, options, share,
                    judge(problem, goal, {std::move(steps)}));
  evolvePopulation(campaign, network, /*sows=*/true);
  return campaign.best().plan;
}

Candidate closeLoops(const Problem &problem, Goal goal, const Options &options,
                     double share, Candidate start) {
  const BitNetwork network(problem);
  // The slices of a flat list distort its tree beyond repair.
  const double seedShare =
      problem.picked.empty() || start.plan.isNested() ? 0 : 0.15;
  std::optional<Plan> seed;
  if (seedShare > 0)
    seed = findUnslicedTree(network, getPart(options, 0, seedShare),
                            share * seedShare, start.plan.steps);

  goal.closesLoops = true;
  const Candidate rival = judge(problem, goal, start.plan);
  const Options rest = getPart(options, seedShare, 1);
  Campaign campaign(problem, goal, rest, share, rival);
  evolvePopulation(campaign, network, /*sows=*/seed.has_value(),
                   seed ? &*seed : nullptr);
  const Candidate &best = campaign.best();
  if (start.plan.isNested() ||
      (best.plan.isNested() ? leastGain * best.score < rival.score
                            : goal.objective == Objective::Time))
    return best;
  return start;
}

Candidate tightenLoops(const Problem &problem, const Plan &plan,
                       const Bounds &bounds) {
  constexpr unsigned tries = 4;
  constexpr double movesPerTensor = 1500, beta = 10;
  const BitNetwork network(problem);
  if (!network.isCompact())
    return {};
  const Goal goal{
      .objective = Objective::Flops, .bounds = bounds, .closesLoops = true};
  const double leastSlices = std::max(evaluate(problem, plan).slices / 2,
                                      getLeastSlices(problem, goal, 0));
  Random random(0);
  Candidate best;
  for (unsigned attempt = 0; attempt < tries; ++attempt) {
    SearchTree tree(network, goal, plan, leastSlices);
    tree.steepenPenalty();
    anneal(tree, {.beta = beta, .changesTree = false},
           Effort({}, movesPerTensor * network.leafCount(), Effort::unlimited),
           random);
    if (Candidate result = judge(problem, goal, tree.plan());
        result.isRunnable && result.score < best.score)
      best = std::move(result);
  }
  return best;
}

} // namespace tnc::search
