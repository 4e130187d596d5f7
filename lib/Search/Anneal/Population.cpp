//===- Population.cpp - Successive halving over annealed trees ------------===//
//
// A cooling rarely changes where a tree cuts the network, and that decides how
// well it can be sliced. Short coolings already tell good cuts from bad ones.
//
//===----------------------------------------------------------------------===//

#include "Anneal/Annealer.h"
#include "Anneal/Strategies.h"
#include "Start/Cuts.h"
#include "Start/Greedy.h"

#include "llvm/Support/MathExtras.h"

namespace tnc::search {
namespace {

/// The sweeps of a fresh tree's cooling, per tensor.
constexpr double freshSweepsPerTensor = 5;
/// Loops that close take this many times longer to settle.
constexpr double nestedPatience = 16;
/// The range that a reheated tree starts from.
constexpr double hottestReheat = 0.8, hottestNestedReheat = 2;
constexpr double coolestReheat = 6;
constexpr double coolestPolish = 16;
/// The share of reheated trees that are cut anew first.
constexpr double recutShare = 0.2;

/// A tree that costs this many times the best will not catch up, and slicing it
/// would take longer than its cooling.
constexpr double hopelessFactor = 0x1p64;

/// A cost over that without slices.
constexpr double highOverhead = 12;

constexpr unsigned maxStages = 6;
/// Each stage has this many times fewer coolings, down to `leastStageShare` of
/// those of the first.
constexpr double stageShrink = 1.6;
constexpr double leastStageShare = 0.25;
constexpr double maxFreshTrees = 4096;
/// A round spends this multiple of all before it. The first rounds find out how
/// long the job is, and give an interrupted search something to return.
constexpr double roundGrowth = 24;

enum class StageKind : uint8_t {
  /// Adds new trees to the members.
  Sow,
  /// Keeps the best members, and replaces each by a reheated child that is
  /// better.
  Breed,
  /// The same with fewer members, which are hardly heated.
  Polish
};

class Population {
public:
  Population(Campaign &campaign, const BitNetwork &network, bool sows,
             const Plan *seed)
      : campaign(campaign), network(network), sows(sows), seed(seed),
        problem(campaign.problem()), tensors(network.leafCount()),
        sweepMoves(tensors * moveWeight(network, campaign.goal())),
        members{campaign.best()} {}

  void evolve() {
    const double leastRound = 60 * sweepMoves;
    const double firstRound = 2000 * sweepMoves;
    while (campaign.movesLeft() > leastRound) {
      const double wanted =
          std::max(firstRound, roundGrowth * campaign.movesSpent());
      // Leave the last round the largest, and not a remnant.
      const double left = campaign.movesLeft();
      round(left < 2 * wanted ? left : std::min(wanted, left / 8));
    }
  }

private:
  void round(double moves) {
    const double freshMoves =
        freshSweepsPerTensor * tensors * sweepMoves *
        (campaign.goal().closesLoops ? nestedPatience : 1);
    // Where moves are scarce, a few long coolings beat many short ones.
    const unsigned stages =
        std::clamp<double>(2 + std::log(moves / freshMoves), 2, maxStages);
    double count = std::min(moves / stages / freshMoves, maxFreshTrees);
    const double leastCount = std::max(count * leastStageShare, 2.0);
    const double end = campaign.movesSpent() + moves;
    for (unsigned stage = 0; stage < stages; ++stage, count /= stageShrink) {
      const double left =
          std::min(end - campaign.movesSpent(), campaign.movesLeft());
      if (left <= 0)
        break;
      // Sowing needs the given tree and one start of each kind.
      const size_t pairs = std::max(count, stage == 0 ? 4 : leastCount) / 2;
      const size_t tasks = campaign.fillThreads(2 * pairs);
      const StageKind kind = stage == 0 && sows    ? StageKind::Sow
                             : stage + 1 == stages ? StageKind::Polish
                                                   : StageKind::Breed;
      runStage(kind, tasks, left / (stages - stage) / tasks);
    }
  }

  void runStage(StageKind stage, size_t tasks, double movesEach) {
    const bool fresh = stage == StageKind::Sow;
    if (!fresh) {
      const size_t childrenEach = stage == StageKind::Polish ? 4 : 2;
      members.resize(
          std::min(members.size(), llvm::divideCeil(tasks, childrenEach)));
    }
    const std::vector<Candidate> parents = members;
    const Candidate best = campaign.best();
    // The tree that the search was given always gets a try.
    auto isChild = [&](size_t task) { return !fresh || task == 0; };
    std::vector<Candidate> results(tasks);
    campaign.run(
        std::vector(tasks, movesEach),
        [&](size_t task, Effort effort, Random &random) {
          const Start start =
              isChild(task)
                  ? mutate(parents[task % parents.size()].plan, stage, random)
                  : sprout(task, movesEach, effort, random);
          results[task] = cool(start, best, effort, random);
        },
        [&](size_t task) {
          campaign.offer(results[task]);
          Candidate &parent = members[task % parents.size()];
          if (!isChild(task))
            members.push_back(std::move(results[task]));
          else if (results[task].score < parent.score)
            parent = std::move(results[task]);
        });
    llvm::sort(members, [](const Candidate &a, const Candidate &b) {
      return std::tie(a.score, a.plan.steps, a.plan.slices) <
             std::tie(b.score, b.plan.steps, b.plan.slices);
    });
  }

  struct Start {
    Plan plan;
    double beta;
    double uncutShare = 0;
  };

  /// The kinds of start take turns. The better a kind is on its own, the less
  /// it is heated.
  Start sprout(size_t task, double moves, Effort &effort,
               Random &random) const {
    if (seed)
      return {*seed, random.between(1.5, 3), /*uncutShare=*/0.3};
    const double cutMoves = cutTreeMoves(problem);
    if (task % 8 == 3)
      return {{eliminationTree(problem, random.between(0.05, 1), random)},
              random.between(3, 10)};
    if (task % 2 == 1 && moves > 1.5 * cutMoves) {
      effort.spend(cutMoves);
      return {{cutTree(problem, random)}, random.between(2, 6)};
    }
    const GreedyStyle style{random.between(0.4, 2.5), random.between(0.1, 1)};
    return {{greedyTree(problem, style, random)}, random.between(1.5, 3)};
  }

  Start mutate(Plan plan, StageKind stage, Random &random) const {
    if (stage != StageKind::Breed)
      return {std::move(plan), random.between(coolestReheat, coolestPolish)};
    if (!plan.isNested() && random.uniform() < recutShare)
      plan.steps = recutTree(problem, plan.steps, random);
    return {std::move(plan),
            random.between(campaign.goal().closesLoops ? hottestNestedReheat
                                                       : hottestReheat,
                           coolestReheat)};
  }

  Candidate cool(const Start &start, const Candidate &best, Effort effort,
                 Random &random) const {
    SearchTree tree(network, frugalGoal(best.seconds, random), start.plan,
                    getLeastSlices(problem, campaign.goal(), best.cost));
    // Where loops repeat most steps, a penalty in proportion to the excess is
    // cheaper than they are, and the tree would not adapt to them.
    if (!problem.picked.empty() ||
        (best.cost > highOverhead * best.unslicedCost && random.below(4) != 0))
      tree.steepenPenalty();
    effort.spend(std::min(setupMoves * tensors, effort.movesLeft() / 4));
    anneal(tree, {.beta = start.beta, .uncutShare = start.uncutShare}, effort,
           random);
    return judge(problem, campaign.goal(), tree.plan(),
                 hopelessFactor * best.cost);
  }

  /// First touching its memory can take a short job longer than computing. No
  /// step's energy shows that, so coolings try tighter bounds of their own.
  Goal frugalGoal(double bestSeconds, Random &random) const {
    constexpr double harmlessBytes = 32 << 20;
    Goal goal = campaign.goal();
    if (goal.objective == Objective::Time) {
      const double bytes = random.between(0.1, 1) * bestSeconds /
                           cost::getTable(goal.machine).secondsPerFreshByte;
      goal.bounds.bytes = std::min(goal.bounds.bytes.value_or(hugeCount),
                                   std::max(bytes, harmlessBytes));
    }
    return goal;
  }

  Campaign &campaign;
  const BitNetwork &network;
  bool sows;
  const Plan *seed;
  const Problem &problem;
  double tensors;
  double sweepMoves;
  /// The best first.
  std::vector<Candidate> members;
};

} // namespace

void evolvePopulation(Campaign &campaign, const BitNetwork &network, bool sows,
                      const Plan *seed) {
  Population(campaign, network, sows, seed).evolve();
}

} // namespace tnc::search
