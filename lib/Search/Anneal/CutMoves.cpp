//===- CutMoves.cpp - Changing where loops close --------------------------===//

#include "Anneal/Moves.h"

#include "llvm/ADT/STLExtras.h"

namespace tnc::search {
namespace {

/// A cut is tried only with this share of the energy on each side of it.
constexpr double leastSideShare = 0.003;
constexpr unsigned maxShift = 4;

class CutChanger {
public:
  explicit CutChanger(LoopTrial &trial)
      : trial(trial), tree(trial.tree), random(trial.random) {}

  void run() && {
    add();
    for (auto change :
         {&CutChanger::shift, &CutChanger::resize, &CutChanger::remove})
      if (tree.nesting().parts.size() > 1)
        (this->*change)();
  }

private:
  uint32_t anyCut() {
    return 1 + random.below(tree.nesting().parts.size() - 1);
  }
  bool canCut(uint32_t node) const {
    return node >= tree.leafCount() && !tree.isTop(node) &&
           !tree.isPerRow(tree[node].value);
  }

  /// A node that divides the energy of its part, or `none`.
  uint32_t chooseCut() {
    std::vector<double> below(tree.root() + 1);
    for (uint32_t node : tree.innerNodes()) {
      below[node] += tree[node].energy;
      if (!tree.isTop(node))
        below[tree[node].parent] += below[node];
    }
    const double least = leastSideShare * tree.energy();
    std::vector<uint32_t> choices;
    for (auto [node, energy] : llvm::enumerate(below))
      if (std::min(energy, below[tree.scopeOf(node).top] - energy) > least &&
          canCut(node))
        choices.push_back(node);
    return choices.empty() ? none : random.pick(choices);
  }

  /// Makes the loops of `parts` that `node` lacks the innermost, from a random
  /// one on. Only one side of a cut there needs them.
  void sinkOneSidedLoops(Nesting &nesting, uint32_t node, PartSet parts) {
    const size_t count = nesting.loops.size();
    const size_t first = std::min(random.below(count), random.below(count));
    std::stable_partition(nesting.loops.begin() + first, nesting.loops.end(),
                          [&](Nesting::Loop loop) {
                            return (loop.parts & parts) == 0 ||
                                   hasBit(tree.indices(node), loop.bit);
                          });
  }

  void add() {
    const uint32_t part = tree.nesting().parts.size();
    if (part == maxParts || tree.nesting().loops.empty())
      return;
    const uint32_t node = chooseCut();
    if (node == none)
      return;
    Nesting nesting = trial.begin();
    const double size = SearchTree::widened(tree[node].value).size;
    nesting.parts.push_back(
        {node, std::min(size * (1 << random.below(4)), tree.maxStoredSize())});
    for (Nesting::Loop &loop : nesting.loops) {
      loop.parts &= ~onlyPart(part);
      if (hasPart(loop.parts, tree[node].part))
        loop.parts |= onlyPart(part);
    }
    if (random.below(2) == 0)
      sinkOneSidedLoops(nesting, node, onlyPart(part));
    trial.set(std::move(nesting));
    trial.settle();
  }

  void shift() {
    const uint32_t part = anyCut();
    uint32_t node = tree.nesting().parts[part].top;
    const bool isUp = random.below(2) == 0;
    for (unsigned steps = 1 + random.below(maxShift); steps > 0; --steps) {
      auto [lhs, rhs] = tree[node].operands;
      node = isUp                                          ? tree[node].parent
             : tree[lhs].value.size > tree[rhs].value.size ? lhs
                                                           : rhs;
      if (!canCut(node))
        return;
    }
    Nesting nesting = trial.begin();
    nesting.parts[part].top = node;
    if (!nesting.loops.empty() && random.below(2) == 0)
      sinkOneSidedLoops(nesting, node,
                        onlyPart(part) |
                            onlyPart(tree.state().scopes[part].parent));
    trial.set(std::move(nesting));
    trial.settle();
  }

  void resize() {
    const uint32_t part = anyCut();
    const double limit =
        tree.state().scopes[part].storedSize * (random.below(2) == 0 ? 2 : 0.5);
    if (limit > tree.maxStoredSize())
      return;
    Nesting nesting = trial.begin();
    nesting.parts[part].limit = limit;
    trial.set(std::move(nesting));
    trial.settle();
  }

  void remove() {
    const uint32_t part = anyCut();
    const PartSet parent = onlyPart(tree.state().scopes[part].parent);
    Nesting nesting = trial.begin();
    nesting.parts.erase(nesting.parts.begin() + part);
    for (Nesting::Loop &loop : nesting.loops) {
      const PartSet merged =
          loop.parts | (hasPart(loop.parts, part) ? parent : 0);
      const PartSet earlier = onlyPart(part) - 1;
      loop.parts = (merged & earlier) | ((merged >> 1) & ~earlier);
    }
    trial.set(std::move(nesting));
    trial.settle();
  }

  LoopTrial &trial;
  const SearchTree &tree;
  Random &random;
};

} // namespace

void changeCuts(LoopTrial &trial) { CutChanger(trial).run(); }

} // namespace tnc::search
