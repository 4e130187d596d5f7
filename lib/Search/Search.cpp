//===- Search.cpp - Finding trees, alone and with their slices ------------===//

#include "tnc/Search/Search.h"

#include "Anneal/Closing.h"
#include "Anneal/Strategies.h"
#include "Model/Quantities.h"
#include "Slice/SliceSet.h"
#include "Slice/Slicing.h"
#include "Start/Cuts.h"
#include "Start/Elimination.h"
#include "Start/Greedy.h"

namespace tnc::search {
namespace {

/// `findTree`'s share of the default effort. `annealPlan` starts afresh too,
/// and is the one whose slices are kept.
constexpr double treeShare = 0.05;
/// The share that a job gets whose tree takes too many slices.
constexpr double retryShare = 0.04;

/// A job of more multiply-adds runs for minutes on a few cores. Its time is
/// mostly decided by where its tree cuts the network, which is a matter of how
/// many coolings are tried. Those by flops are cheaper and find the same cuts,
/// so they lead whatever the objective.
constexpr double longJobCost = 1e12;
/// The effort that then tunes the plan for time, as a share of theirs.
constexpr double tuningShare = 0.25;

/// The share of the effort that closes the loops of the best flat plan. A list
/// gains far more by that, and little by a good flat plan.
double getClosingShare(const Problem &problem) {
  return problem.picked.empty() ? 0.3 : 0.8;
}

Goal getLeadingGoal(const Options &options, double cost) {
  return {cost < longJobCost ? options.objective : Objective::Flops,
          options.machine};
}

/// A tree that takes next to no time to build, and its cost without slices.
struct QuickTree {
  Plan plan;
  double cost;
};

/// The trees that every search has, however short, the cheapest first. Greedy
/// pairing alone can be hundreds of bits too wide where indices are on many
/// tensors.
std::vector<QuickTree> buildQuickTrees(const Problem &problem, uint64_t seed) {
  // No slicing could make a wider tree runnable.
  constexpr double maxUsefulBits = 128;
  // Such a tree is contracted sooner than an elimination order is found.
  constexpr double trivialCostPerTensor = 1e4;
  std::vector<QuickTree> trees;
  auto add = [&](std::vector<Step> steps) {
    Plan plan{std::move(steps)};
    const double cost = evaluate(problem, plan).cost;
    trees.insert(std::ranges::upper_bound(trees, cost, {}, &QuickTree::cost),
                 {std::move(plan), cost});
  };
  auto maxBits = [&] {
    return std::min(std::log2(trees.front().cost), maxUsefulBits);
  };
  Random random(seed);
  add(greedyTree(problem, {}, random));
  if (auto steps = sequentialTree(problem, maxBits()))
    add(std::move(*steps));
  if (trees.front().cost < trivialCostPerTensor * problem.inputs.size())
    return trees;
  for (EliminationRule rule :
       {EliminationRule::MinDegree, EliminationRule::MinFill})
    if (auto order = eliminationOrder(problem, rule, maxBits()))
      add(treeOfOrder(problem, *order));
  return trees;
}

/// The best of `trees` once they are sliced.
Candidate chooseStart(const Problem &problem, const Goal &goal,
                      llvm::ArrayRef<QuickTree> trees) {
  Candidate best = judge(problem, goal, trees.front().plan);
  for (const QuickTree &tree : trees.drop_front())
    if (tree.cost < best.cost)
      if (Candidate other = judge(problem, goal, tree.plan);
          other.score < best.score)
        best = std::move(other);
  return best;
}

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

Candidate improve(const Problem &problem, const Goal &goal,
                  const Options &options, double share, Candidate start,
                  bool sows = true) {
  Campaign campaign(problem, goal, options, share, std::move(start));
  offerSequential(campaign);
  if (problem.inputs.size() < 2)
    return campaign.best();
  if (const BitNetwork network(problem); network.isCompact()) {
    evolvePopulation(campaign, network, sows);
  } else {
    offerOtherShapes(campaign);
    improveRegions(campaign);
  }
  return campaign.best();
}

/// `options` for what `clock` has left of a search, from a fraction of it on.
Options getRest(const Options &options, double from, const Effort &clock) {
  Options rest = getPart(options, from, 1);
  if (rest.seconds)
    rest.seconds = std::max(clock.secondsLeft(), 0.0);
  return rest;
}

Plan getFlatPlan(const Plan &plan) {
  return plan.flat ? Plan{plan.flat->steps, plan.flat->slices}
                   : Plan{plan.steps, plan.slices};
}

Candidate chooseBetter(const Problem &problem, Goal goal, const Plan &first,
                       const Plan &second) {
  goal.closesLoops = first.isNested() || second.isNested();
  return std::min(judge(problem, goal, first), judge(problem, goal, second),
                  [](auto &a, auto &b) { return a.score < b.score; });
}

/// `plan` with slices that meet the bounds, or else a better start.
Candidate prepareStart(const Problem &problem, const Goal &goal,
                       const Options &options, Plan plan) {
  Candidate best = judge(problem, goal, std::move(plan));
  // Either the tree is hopeless or the bounds are.
  if (!best.isRunnable) {
    std::vector<QuickTree> trees = buildQuickTrees(problem, options.seed);
    Candidate fresh = chooseStart(problem, goal, trees);
    if (fresh.score < best.score ||
        (!best.isFeasible() &&
         trees.front().cost < evaluate(problem, best.plan).cost))
      best = std::move(fresh);
  }
  // A time limit is used in full. The default effort is spent only on a job
  // that a short search shows to be runnable, so that a refusal comes soon.
  if (best.isFeasible() && !best.isRunnable && !options.seconds)
    best = improve(problem, goal, options, retryShare, std::move(best));
  return best;
}

/// A nested candidate has the flat plan that it came from.
Candidate annealFor(const Problem &problem, const Goal &goal,
                    const Options &options, const Plan &plan) {
  const Effort clock(options, Effort::unlimited, options.seconds.value_or(0));
  Candidate best = prepareStart(problem, goal, options, getFlatPlan(plan));
  if (!best.isRunnable && !(best.isFeasible() && options.seconds))
    return best;
  const double closingShare =
      options.closesLoops && mayGainByClosing(problem, best.plan, goal.bounds)
          ? getClosingShare(problem)
          : 0;
  // The default effort for one amplitude is added to that of its flat plan.
  best = improve(problem, goal, getPart(options, 0, 1 - closingShare),
                 problem.picked.empty() ? 1 : 1 - closingShare, best);
  if (!options.closesLoops || best.cost < goal.enoughCost)
    return best;

  const Options rest = getRest(options, 1 - closingShare, clock);
  const FlatPlan flat{best.plan.steps, best.plan.slices};
  if (plan.isNested())
    best = chooseBetter(problem, goal, plan, best.plan);
  if (mayGainByClosing(problem, best.plan, goal.bounds))
    best = closeLoops(problem, goal, rest, getClosingShare(problem), best);
  else if (options.seconds && closingShare > 0)
    return improve(problem, goal, rest, 1, best, /*sows=*/false);
  if (best.plan.isNested())
    best.plan.flat = flat;
  return best;
}

/// Without a time limit, `lead` gives the very plan that it would as the
/// objective, so the result is no worse than that by `goal`.
Candidate leadAndTune(const Problem &problem, Goal lead, const Goal &goal,
                      const Options &options, const Plan &plan) {
  constexpr double turn = 1 / (1 + tuningShare);
  const Effort clock(options, Effort::unlimited, options.seconds.value_or(0));
  lead.enoughCost = longJobCost;
  Candidate led = annealFor(problem, lead, getPart(options, 0, turn), plan);
  if (!led.isFeasible() || (!led.isRunnable && !options.seconds))
    return led;
  const Options rest = getRest(options, turn, clock);
  Candidate best = chooseBetter(problem, goal, led.plan, plan);
  // A job that turns out to be short is searched as such.
  if (!led.plan.isNested() && led.cost < longJobCost)
    return annealFor(problem, goal, rest, best.plan);
  if (!best.plan.isNested())
    return improve(problem, goal, rest, tuningShare, best, /*sows=*/false);
  const std::optional<FlatPlan> flat = best.plan.flat;
  best = closeLoops(problem, goal, rest, tuningShare, best);
  best.plan.flat = best.plan.isNested() ? flat : std::nullopt;
  return best;
}

} // namespace

Plan findTree(const Problem &problem, const Bounds &bounds,
              const Options &options) {
  const std::vector<QuickTree> trees = buildQuickTrees(problem, options.seed);
  // The cheapest unsliced trees slice badly, so the tree is found together with
  // slices, which are then dropped. Regions cannot choose slices, and bounds
  // that cannot be met are for `findSlices` to report.
  Goal goal = getLeadingGoal(options, trees.front().cost);
  if (BitNetwork(problem).isCompact())
    goal.bounds = bounds;
  Candidate start = chooseStart(problem, goal, trees);
  if (!start.isFeasible()) {
    goal.bounds = {};
    start = chooseStart(problem, goal, trees);
  }
  Plan plan = improve(problem, goal, options, treeShare, std::move(start)).plan;
  if (plan.slices.empty())
    return plan;
  return FixedTree(problem, std::move(plan.steps)).schedule({});
}

llvm::Expected<Plan> findSlices(const Problem &problem, Plan plan,
                                const Bounds &bounds) {
  if (!plan.isNested())
    return sliceOrRefuse(problem, std::move(plan), bounds, TreeOrigin::Given);
  if (meetsBounds(problem, evaluate(problem, plan), bounds))
    return plan;
  llvm::Expected<Plan> flat =
      sliceOrRefuse(problem, getFlatPlan(plan), bounds, TreeOrigin::Given);
  if (!flat)
    return flat;
  Candidate nested = tightenLoops(problem, plan, bounds);
  if (nested.cost >= evaluate(problem, *flat).executedCost)
    return flat;
  if (nested.plan.isNested())
    nested.plan.flat = {std::move(flat->steps), std::move(flat->slices)};
  return std::move(nested.plan);
}

llvm::Expected<Plan> annealPlan(const Problem &problem, const Plan &plan,
                                const Bounds &bounds, const Options &options) {
  const Goal goal{options.objective, options.machine, bounds};
  Goal lead = getLeadingGoal(options, evaluate(problem, plan).cost);
  lead.bounds = bounds;
  Candidate best = lead.objective == goal.objective
                       ? annealFor(problem, goal, options, plan)
                       : leadAndTune(problem, lead, goal, options, plan);
  if (best.isRunnable)
    return std::move(best.plan);
  return sliceOrRefuse(problem, std::move(best.plan), bounds,
                       TreeOrigin::Searched);
}

} // namespace tnc::search
