//===- ExactSubtree.cpp - Optimal order of a few steps --------------------===//

#include "Anneal/Moves.h"

namespace tnc::search {
namespace {

/// The work grows as 3 to this power.
constexpr size_t maxOperands = 8;

/// A node, with a probability in proportion to the root of its energy.
uint32_t pickCostly(const SearchTree &tree, Random &random) {
  uint32_t choice = tree.root();
  double total = 0;
  for (uint32_t node = tree.leafCount(); node <= tree.root(); ++node) {
    const double weight = std::sqrt(tree[node].energy);
    total += weight;
    if (random.uniform() * total < weight)
      choice = node;
  }
  return choice;
}

/// Dynamic programming over the subsets of the operands of a connected group of
/// steps.
class SubtreeSolver {
public:
  SubtreeSolver(SearchTree &tree, Random &random)
      : tree(tree), words(tree.network().wordCount()) {
    uint32_t top = pickCostly(tree, random);
    scope = &tree.scopeOf(top);
    for (uint32_t up = random.below(maxOperands / 2);
         up > 0 && !tree.isTop(top); --up)
      top = tree[top].parent;
    operands.push_back(top);
    while (operands.size() < maxOperands && expand(random)) {
    }
  }

  double solve() {
    const Subset all = (1U << operands.size()) - 1;
    describeSubsets(all);
    for (Subset subset = 1; subset <= all; ++subset)
      if (!std::has_single_bit(subset))
        split(subset);
    double current = 0;
    for (uint32_t node : steps)
      current += tree[node].energy;
    if (entries[all].energy < current * (1 - bitTolerance))
      rebuild(all);
    return std::pow(3.0, operands.size()) / 6;
  }

private:
  using Subset = uint32_t;

  struct Entry {
    SearchTree::TensorSizes value;
    double energy = 0;
    Subset lhs = 0;
  };

  /// Replaces an operand, preferably a costly one, by its own operands.
  bool expand(Random &random) {
    uint32_t *choice = nullptr;
    double best = -1;
    for (uint32_t &node : operands) {
      const double weight = std::sqrt(tree[node].energy) * random.uniform();
      if (node >= tree.leafCount() && &tree.scopeOf(node) == scope &&
          weight > best) {
        best = weight;
        choice = &node;
      }
    }
    if (!choice)
      return false;
    steps.push_back(*choice);
    auto [lhs, rhs] = tree[*choice].operands;
    *choice = lhs;
    operands.push_back(rhs);
    return true;
  }

  Word *indices(Subset subset) { return sets.data() + (subset * words); }

  void describeSubsets(Subset all) {
    entries.resize(all + 1);
    sets.resize(entries.size() * words);
    for (Subset subset = 1; subset <= all; ++subset) {
      const Word *added = tree.indices(operands[std::countr_zero(subset)]);
      for (size_t w = 0; w < words; ++w)
        indices(subset)[w] = indices(subset & (subset - 1))[w] | added[w];
    }
    const Word *outside = tree.indices(steps.front());
    for (Subset subset = 0; subset <= all / 2; ++subset) {
      Word *own = indices(subset);
      Word *rest = indices(all ^ subset);
      for (size_t w = 0; w < words; ++w) {
        const Word needed = (own[w] & rest[w]) | outside[w];
        own[w] &= needed;
        rest[w] &= needed;
      }
    }
    for (size_t i = 0; i < operands.size(); ++i)
      entries[1U << i].value = tree[operands[i]].value;
  }

  double sizeOfUnion(Subset lhs, Subset rhs) {
    return tree.network().measure<1>(
        [a = indices(lhs), b = indices(rhs), mask = scope->unsliced.data()](
            uint32_t w) { return std::array{(a[w] | b[w]) & mask[w]}; })[0];
  }

  void split(Subset subset) {
    Entry &entry = entries[subset];
    const Subset rest = subset & (subset - 1);
    entry.value = SearchTree::resultOf(
        entries[rest].value, entries[subset ^ rest].value,
        sizeOfUnion(subset, subset),
        tree.network().countPicks(indices(subset), indices(subset),
                                  scope->unsliced.data()));
    entry.energy = std::numeric_limits<double>::infinity();
    for (Subset lhs = rest; lhs != 0; lhs = (lhs - 1) & rest) {
      const Subset rhs = subset ^ lhs;
      double energy = entries[lhs].energy + entries[rhs].energy;
      if (energy >= entry.energy)
        continue;
      energy += tree.energyOf(*scope, entries[lhs].value, entries[rhs].value,
                              entry.value, sizeOfUnion(lhs, rhs));
      if (energy < entry.energy) {
        entry.energy = energy;
        entry.lhs = lhs;
      }
    }
  }

  /// Reuses the nodes of `steps` from the back, so the top keeps its number.
  uint32_t rebuild(Subset subset) {
    if (std::has_single_bit(subset))
      return operands[std::countr_zero(subset)];
    const Subset lhs = entries[subset].lhs;
    const Step pair{rebuild(lhs), rebuild(subset ^ lhs)};
    const uint32_t node = steps.back();
    steps.pop_back();
    tree.relink(node, pair, indices(subset));
    return node;
  }

  SearchTree &tree;
  size_t words;
  /// The steps are all of one part.
  const SearchTree::Scope *scope;
  /// The top first.
  std::vector<uint32_t> steps;
  std::vector<uint32_t> operands;
  std::vector<Entry> entries;
  std::vector<Word> sets;
};

} // namespace

double solveSubtree(SearchTree &tree, Random &random) {
  return SubtreeSolver(tree, random).solve() + (tree.leafCount() / 4.0);
}

} // namespace tnc::search
