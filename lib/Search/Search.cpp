//===- Search.cpp - Finding trees, alone and with their slices ------------===//

#include "tnc/Search/Search.h"

#include "Cuts.h"
#include "Greedy.h"
#include "Quantities.h"
#include "Slicing.h"
#include "Strategies.h"

namespace tnc::search {
namespace {

/// `findTree`'s share of the default effort. `annealPlan` starts afresh too,
/// and is the one whose slices are kept.
constexpr double treeShare = 0.05;

/// Offers the order of the inputs, which bounds the cost of a deep circuit.
void offerSequential(Campaign &campaign) {
  constexpr double maxStateBits = 64;
  const double bits = std::min(std::log2(campaign.best().cost), maxStateBits);
  if (auto steps = sequentialTree(campaign.problem(), bits))
    campaign.offer(
        judge(campaign.problem(), campaign.goal(), {std::move(*steps)}));
}

/// Offers trees of shapes that regions could not reach, as far as the job is
/// worth them.
void offerOtherShapes(Campaign &campaign) {
  const Problem &problem = campaign.problem();
  auto offer = [&](double moves, auto build) {
    if (campaign.movesLeft() < 2 * moves)
      return;
    campaign.spend(moves);
    campaign.offer(judge(problem, campaign.goal(), {build()}));
  };
  offer(setupMoves * problem.inputs.size(),
        [&] { return eliminationTree(problem, 0, campaign.random()); });
  offer(cutTreeMoves(problem),
        [&] { return cutTree(problem, campaign.random()); });
}

Plan improve(const Problem &problem, const Goal &goal, const Options &options,
             double share, Candidate start) {
  Campaign campaign(problem, goal, options, share, std::move(start));
  offerSequential(campaign);
  if (problem.inputs.size() < 2)
    return campaign.best().plan;
  if (const BitNetwork network(problem); network.isCompact()) {
    evolvePopulation(campaign, network);
  } else {
    offerOtherShapes(campaign);
    improveRegions(campaign);
  }
  return campaign.best().plan;
}

} // namespace

Plan findTree(const Problem &problem, const Bounds &bounds,
              const Options &options) {
  Random random(options.seed);
  const Plan greedy{greedyTree(problem, {}, random)};
  // The cheapest unsliced trees slice badly, so the tree is found together with
  // slices, which are then dropped. Regions cannot choose slices, and bounds
  // that cannot be met are for `findSlices` to report.
  Goal goal{options.objective, options.machine};
  if (BitNetwork(problem).isCompact())
    goal.bounds = bounds;
  Candidate start = judge(problem, goal, greedy);
  if (!start.isFeasible()) {
    goal.bounds = {};
    start = judge(problem, goal, greedy);
  }
  Plan plan = improve(problem, goal, options, treeShare, std::move(start));
  if (plan.slices.empty())
    return plan;
  return FixedTree(problem, std::move(plan.steps)).schedule({});
}

llvm::Expected<Plan> annealPlan(const Problem &problem, Plan plan,
                                const Bounds &bounds, const Options &options) {
  const Goal goal{options.objective, options.machine, bounds};
  Candidate start = judge(problem, goal, plan);
  // Either the tree is hopeless or the bounds are.
  if (!start.isFeasible()) {
    Options atOnce = options;
    atOnce.seconds = 0;
    start = judge(problem, goal, findTree(problem, bounds, atOnce));
  }
  if (!start.isFeasible())
    return findSlices(problem, std::move(plan), bounds);
  plan = improve(problem, goal, options, 1, std::move(start));
  if (llvm::Error error = checkSliceCount(problem, plan))
    return error;
  return plan;
}

} // namespace tnc::search
