//===- LoopMoves.cpp - Changing the slices under a changing tree ----------===//

#include "Anneal/Moves.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVector.h"

namespace tnc::search {
namespace {

/// Steps with less of the energy do not sway the choice of an index.
constexpr double negligibleShare = 1e-4;
/// The tree gets to adapt before more loops than this are added.
constexpr unsigned maxAdditions = 4;
/// The work of rating the indices of one step, in moves.
constexpr double ratingMoves = 6;

class LoopChanger {
public:
  explicit LoopChanger(LoopTrial &trial)
      : trial(trial), tree(trial.tree), random(trial.random) {}

  void run() && {
    for (auto change :
         {&LoopChanger::exchange, &LoopChanger::reorder, &LoopChanger::drop})
      if (!tree.nesting().loops.empty())
        (this->*change)();
    for (unsigned added = 0; added < maxAdditions; ++added)
      if (!add())
        break;
  }

private:
  bool isCut() const { return tree.nesting().parts.size() > 1; }
  uint32_t anyLoop() { return random.below(tree.nesting().loops.size()); }
  /// The inner loops decide how much is reused, and are not shared.
  uint32_t innerLoop() { return std::max(anyLoop(), anyLoop()); }

  /// Either all of `parts`, or one.
  PartSet someOf(PartSet parts) {
    llvm::SmallVector<uint32_t> list;
    for (uint32_t part = 0; part < tree.nesting().parts.size(); ++part)
      if (hasPart(parts, part))
        list.push_back(part);
    return list.size() < 2 || random.below(2) == 0
               ? parts
               : onlyPart(list[random.below(list.size())]);
  }

  /// Some parts stop asking for a loop, and are returned.
  PartSet release(Nesting &nesting, uint32_t position) {
    Nesting::Loop &loop = nesting.loops[position];
    const PartSet members = tree.state().members[position];
    const PartSet parts = someOf(loop.parts & members);
    loop.parts &= members & ~parts;
    if (loop.parts == 0)
      nesting.loops.erase(nesting.loops.begin() + position);
    return parts;
  }

  /// A loop that other parts have already may stay where it is.
  void ask(Nesting &nesting, Nesting::Loop loop, uint32_t position) {
    std::vector<Nesting::Loop> &loops = nesting.loops;
    auto known = std::ranges::find(loops, loop.bit, &Nesting::Loop::bit);
    if (known != loops.end()) {
      loop.parts = known->parts |= loop.parts;
      if (random.below(2) == 0)
        return;
      loops.erase(known);
    }
    loops.insert(loops.begin() + std::min<size_t>(position, loops.size()),
                 loop);
  }

  void exchange() {
    Nesting nesting = trial.begin();
    const uint32_t position = anyLoop();
    const Bit old = nesting.loops[position].bit;
    const PartSet parts = release(nesting, position);
    trial.set(nesting);
    const Bit bit = chooseIndex(parts);
    if (bit == old)
      return trial.undo();
    if (bit != none) {
      ask(nesting, {bit, parts}, position);
      trial.set(std::move(nesting));
    }
    trial.settle();
  }

  void reorder() {
    Nesting nesting = trial.begin();
    const auto from = nesting.loops.begin() + anyLoop();
    const Nesting::Loop loop = *from;
    nesting.loops.erase(from);
    nesting.loops.insert(nesting.loops.begin() + innerLoop(), loop);
    trial.set(std::move(nesting));
    trial.settle();
  }

  void drop() {
    Nesting nesting = trial.begin();
    release(nesting, anyLoop());
    trial.set(std::move(nesting));
    trial.settle();
  }

  bool add() {
    const bool isRequired = tree.hasTooFewSlices();
    PartSet parts = 0;
    for (auto [part, scope] : llvm::enumerate(tree.state().scopes))
      parts |= scope.excess > 1 ? onlyPart(part) : 0;
    parts = isRequired ? allParts : someOf(parts);
    if (parts == 0 || tree.state().slices >= BitNetwork::maxSize)
      return false;
    const Bit bit = chooseIndex(parts);
    if (bit == none)
      return false;
    Nesting nesting = trial.begin();
    const uint32_t innermost = nesting.loops.size();
    ask(nesting, {bit, parts},
        isCut() && random.below(2) == 0 ? innermost
                                        : random.below(innermost + 1));
    trial.set(std::move(nesting));
    return isRequired || trial.settle();
  }

  /// Adds to `savings` what halving each index of `node` would save there.
  void addSavings(uint32_t node, std::vector<double> &savings) const {
    const SearchTree::Node &step = tree[node];
    const SearchTree::Scope &scope = tree.scopeOf(node);
    const BitNetwork &network = tree.network();
    auto add = [&](uint32_t w, Word bits, double saving) {
      forEachBit(bits & scope.unsliced[w], w,
                 [&](Bit bit) { savings[bit] += saving; });
    };
    // A loop over any pick halves the rows, whether or not the step has it.
    uint32_t firstWord = 0;
    if (tree.isPerRow(tree.made(node)))
      for (; firstWord < network.pickedWordCount(); ++firstWord)
        add(firstWord, tree.indices(tree.root())[firstWord], step.energy / 2);

    auto halved = [](SearchTree::TensorSizes value, bool carries) {
      const double factor = carries ? 0.5 : 1;
      return SearchTree::TensorSizes{value.size * factor, value.held * factor,
                                     value.level, value.picks};
    };
    const auto [lhs, rhs] = step.operands;
    // An index of a step is on two of its three tensors, or on all.
    for (auto [onLhs, onRhs, onResult] :
         {std::array{true, false, true}, std::array{false, true, true},
          std::array{true, true, false}, std::array{true, true, true}}) {
      const double saving =
          step.energy - tree.energyOf(scope, halved(tree[lhs].value, onLhs),
                                      halved(tree[rhs].value, onRhs),
                                      halved(tree.made(node), onResult),
                                      step.cost / 2);
      for (uint32_t w = firstWord; w < network.wordCount(); ++w) {
        auto select = [&](uint32_t tensor, bool carries) {
          return carries ? tree.indices(tensor)[w] : ~tree.indices(tensor)[w];
        };
        add(w, select(lhs, onLhs) & select(rhs, onRhs) & select(node, onResult),
            saving);
      }
    }
  }

  /// Samples an index that `parts` do not slice, by the energy that is left in
  /// them if they do.
  Bit chooseIndex(PartSet parts) {
    const BitNetwork &network = tree.network();
    double total = 0;
    for (uint32_t node = tree.leafCount(); node <= tree.root(); ++node)
      total += hasPart(parts, tree[node].part) ? tree[node].energy : 0;
    std::vector<double> savings(network.wordCount() * wordBits);
    for (uint32_t node = tree.leafCount(); node <= tree.root(); ++node) {
      if (hasPart(parts, tree[node].part) &&
          tree[node].energy > negligibleShare * total) {
        addSavings(node, savings);
        trial.work += ratingMoves;
      }
    }
    // Loops over picks are cheap at first, and would keep better ones out. So
    // they wait until the tree is cut.
    const uint32_t wholeWords = network.problem().keepsOutputWhole
                                    ? network.wordCount()
                                : isCut() ? 0
                                          : network.pickedWordCount();
    for (uint32_t w = 0; w < wholeWords; ++w)
      forEachBit(tree.indices(tree.root())[w], w,
                 [&](Bit bit) { savings[bit] = 0; });
    double most = 0;
    for (double saving : savings)
      most = std::max(most, saving);
    std::pair<double, Bit> choice{hugeCount, none};
    for (Bit bit = 0; bit < savings.size(); ++bit) {
      if (savings[bit] <= most / 2)
        continue;
      // The slices of an output have to be stacked.
      const bool isOutput =
          hasBit(tree.indices(tree.root()), bit) && !network.isPicked(bit);
      const double left = std::max(1 - (savings[bit] / total), bitTolerance);
      choice =
          std::min(choice, {std::log(left) + (isOutput ? loopHandicap : 0) -
                                (random.gumbel() / trial.beta),
                            bit});
    }
    return choice.second;
  }

  LoopTrial &trial;
  const SearchTree &tree;
  Random &random;
};

} // namespace

void changeLoops(LoopTrial &trial) { LoopChanger(trial).run(); }

} // namespace tnc::search
