//===- Annealer.cpp - One cooling of a tree and its slices ----------------===//

#include "Anneal/Annealer.h"

#include "Anneal/Moves.h"

namespace tnc::search {
namespace {

/// A cooling has two legs. The first shapes the tree; the second freezes it,
/// enforces the bounds and solves small subtrees.
constexpr double shapingShare = 0.8;
constexpr double shapedBeta = 8;
constexpr double frozenBeta = 100;
constexpr double shapedHardness = 1.5;

/// Loops are judged by the energy of the whole tree, which a change moves by a
/// smaller factor than a rotation does its two steps.
constexpr double loopBetaFactor = 4;
constexpr unsigned sweepsPerLoopChange = 12;
/// Cuts gain a few per cent each, and only with the right order of loops. So
/// they get more tries, and colder ones.
constexpr double cutBetaFactor = 10;
constexpr unsigned triesWithCuts = 6;
/// Idle cuts are welcome at first, since a change of loops may give them a use.
constexpr double cutHandicap = 0.001;
/// Work, as a multiple of that of the rotations.
constexpr double slideShare = 1;
constexpr double solveShare = 0.5;

double interpolate(double from, double to, double fraction) {
  return from * std::pow(to / from, fraction);
}

void changeNesting(LoopTrial &trial, double beta, bool cuts) {
  trial.beta = beta * (cuts ? cutBetaFactor : loopBetaFactor);
  if (!cuts)
    return changeLoops(trial);
  for (unsigned attempt = 0; attempt < triesWithCuts; ++attempt) {
    changeLoops(trial);
    changeCuts(trial);
  }
}

/// A flat plan can be given more slices afterwards, but a nested one cannot.
void enforceBounds(LoopTrial &trial) {
  constexpr double overwhelmingHardness = 1e9;
  constexpr unsigned maxRounds = 16;
  auto breaksBounds = [&] {
    return std::ranges::any_of(
        trial.tree.state().scopes,
        [](const SearchTree::Scope &scope) { return scope.excess > 1; });
  };
  trial.tree.setHardness(overwhelmingHardness);
  for (unsigned round = 0; round < maxRounds && breaksBounds(); ++round)
    changeNesting(trial, frozenBeta, /*cuts=*/true);
}

} // namespace

double moveWeight(const BitNetwork &network, const Goal &goal) {
  const double pricing = goal.objective == Objective::Time ? 24 : 12;
  return (network.wordCount() + pricing) / 24;
}

void anneal(SearchTree &tree, const Cooling &cooling, Effort effort,
            Random &random) {
  const double weight = moveWeight(tree.network(), tree.goal());
  LoopTrial trial(tree, cooling.beta, random);
  double slideCredit = 0;
  double solveCredit = 0;
  auto useCredit = [](double &credit, auto move) {
    double work = 0;
    while (work < credit)
      work += move();
    credit -= work;
    return work;
  };

  for (uint64_t sweep = 0; !effort.isSpent(); ++sweep) {
    const double shaped = std::min(1.0, effort.fraction() / shapingShare);
    const double frozen =
        std::max(0.0, (effort.fraction() - shapingShare) / (1 - shapingShare));
    const double beta =
        interpolate(interpolate(cooling.beta,
                                std::max(shapedBeta, 2 * cooling.beta), shaped),
                    frozenBeta, frozen);

    double work = cooling.changesTree ? rotateAll(tree, beta, random) : 0;
    slideCredit += slideShare * work;
    solveCredit += frozen > 0 ? solveShare * work : 0;
    work += useCredit(slideCredit,
                      [&] { return slideSubtree(tree, beta, random); });
    work += useCredit(solveCredit, [&] { return solveSubtree(tree, random); });
    if (sweep % sweepsPerLoopChange == 0) {
      tree.setHardness(interpolate(interpolate(1, shapedHardness, shaped),
                                   finalHardness, frozen));
      trial.cutHandicap = std::lerp(-cutHandicap, cutHandicap, frozen);
      if (cooling.changesLoops)
        changeNesting(trial, beta,
                      tree.goal().closesLoops &&
                          effort.fraction() >= cooling.uncutShare);
      work += 1 + std::exchange(trial.work, 0);
    }
    effort.spend(work * weight);
  }
  if (tree.goal().closesLoops)
    enforceBounds(trial);
  tree.setHardness(finalHardness);
}

} // namespace tnc::search
