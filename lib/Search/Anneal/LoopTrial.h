//===- LoopTrial.h - Trying other loops on a tree ---------------*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_ANNEAL_LOOPTRIAL_H
#define TNC_LIB_SEARCH_ANNEAL_LOOPTRIAL_H

#include "Anneal/SearchTree.h"
#include "Model/Random.h"

namespace tnc::search {

/// A loop of a flat plan has to save this share to be worth having.
constexpr double loopHandicap = 0.02;

/// Changes a tree's nesting, and judges that by the energy of the whole tree.
class LoopTrial {
public:
  LoopTrial(SearchTree &tree, double beta, Random &random)
      : tree(tree), beta(beta), random(random) {}

  /// Remembers the nesting to go back to, and returns a copy to change.
  Nesting begin() {
    before = tree.state();
    scoreBefore = score();
    return tree.nesting();
  }

  void set(Nesting nesting) {
    tree.setNesting(std::move(nesting));
    work += tree.leafCount() * (tree.nesting().parts.size() > 1 ? 1 : 0.7);
  }

  void undo() { tree.restore(before); }

  /// Keeps the change since `begin` by the Metropolis rule, or undoes it.
  bool settle() {
    if (!tree.hasTooFewSlices() &&
        score() - scoreBefore <= random.exponential() / beta)
      return true;
    undo();
    return false;
  }

  SearchTree &tree;
  double beta;
  Random &random;
  /// The share that a cut has to save.
  double cutHandicap = 0;
  /// In moves.
  double work = 0;

private:
  double score() const {
    const Nesting &nesting = tree.nesting();
    const double energy = std::log(tree.energy());
    if (!tree.goal().closesLoops)
      return energy + (nesting.loops.size() * loopHandicap);
    // Where loops cover parts, one more of them is not twice the slices.
    constexpr double partialLoopHandicap = 0.001;
    // A cheap part that breaks the bounds hardly shows in the energy.
    constexpr double excessHandicap = 0.004;
    double excess = 1;
    for (const SearchTree::Scope &scope : tree.state().scopes)
      excess *= scope.excess;
    return energy + (nesting.loops.size() * partialLoopHandicap) +
           (nesting.parts.size() * cutHandicap) +
           (std::log2(excess) * excessHandicap * tree.getHardness());
  }

  SearchTree::State before;
  double scoreBefore = 0;
};

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_ANNEAL_LOOPTRIAL_H
