//===- TreeMoves.cpp - Rotations, and chains of them ----------------------===//

#include "Anneal/Moves.h"

#include "llvm/ADT/SmallVector.h"

namespace tnc::search {
namespace {

/// Draws the factor by which a move may raise the energy.
class Tolerance {
public:
  explicit Tolerance(double beta) : scale(1 / (4 * beta)) {}

  /// exp(x / beta) for an exponential x, near enough, from the top of `draw`.
  double operator()(uint64_t draw) const {
    const double root = 1 + (quantiles[draw >> (64 - quantileBits)] * scale);
    return (root * root) * (root * root);
  }

private:
  static constexpr unsigned quantileBits = 11;
  using Table = std::array<float, 1 << quantileBits>;

  static const Table &exponentialQuantiles() {
    static const Table table = [] {
      Table values;
      for (size_t i = 0; i < values.size(); ++i)
        values[i] = static_cast<float>(-std::log((i + 0.5) / values.size()));
      return values;
    }();
    return table;
  }

  const Table &quantiles = exponentialQuantiles();
  double scale;
};

/// One of the unsliced indices of `node`, or `none`.
Bit pickIndex(const SearchTree &tree, uint32_t node, Random &random) {
  llvm::SmallVector<Bit, 64> bits;
  for (uint32_t w = 0; w < tree.network().wordCount(); ++w)
    forEachBit(tree.indices(node)[w] & tree.scopeOf(node).unsliced[w], w,
               [&](Bit bit) { bits.push_back(bit); });
  return bits.empty() ? none : bits[random.below(bits.size())];
}

using Turn = std::pair<uint32_t, unsigned>;

/// The rotation that takes `node` one place further along the lifetime of
/// `bit`: up until a branch has the index, across, then down that branch.
std::optional<Turn> turnAlong(const SearchTree &tree, uint32_t node, Bit bit) {
  auto carries = [&](uint32_t other) {
    return hasBit(tree.indices(other), bit);
  };
  if (uint32_t sibling = tree.sibling(node); carries(sibling)) {
    if (sibling < tree.leafCount())
      return std::nullopt;
    return Turn(sibling, carries(tree[sibling].operands[0]) ? 1 : 0);
  }
  const uint32_t parent = tree[node].parent;
  if (parent == tree.root())
    return std::nullopt;
  const unsigned side = tree[parent].operands[1] == node ? 1 : 0;
  return Turn(parent, carries(tree.sibling(parent)) ? 1 - side : side);
}

} // namespace

double rotateAll(SearchTree &tree, double beta, Random &random) {
  const Tolerance tolerance(beta);
  for (uint32_t node = tree.leafCount(), end = tree.root(); node < end;
       ++node) {
    const uint64_t draw = random.next();
    const SearchTree::Rotation rotation = tree.rotation(node, draw & 1);
    if (rotation.after() <= rotation.before * tolerance(draw))
      tree.apply(rotation);
  }
  return tree.leafCount();
}

double slideSubtree(SearchTree &tree, double beta, Random &random) {
  constexpr double hopelessRise = 20;
  const uint32_t node = random.below(tree.root());
  const Bit bit = pickIndex(tree, node, random);
  if (bit == none)
    return 1;

  const Tolerance tolerance(beta);
  llvm::SmallVector<Turn, 64> turns;
  double rise = 1;
  double bestRise = 1 / tolerance(random.next());
  size_t bestLength = 0;
  while (std::optional<Turn> turn = turnAlong(tree, node, bit)) {
    const SearchTree::Rotation rotation =
        tree.rotation(turn->first, turn->second);
    rise *= rotation.after() / rotation.before;
    if (rise > hopelessRise)
      break;
    tree.apply(rotation);
    turns.push_back(*turn);
    if (double noisy = rise / tolerance(random.next()); noisy < bestRise) {
      bestRise = noisy;
      bestLength = turns.size();
    }
  }
  // Each turn is rated, made, and most often undone.
  const double work = 3.0 * (turns.size() + 1);
  for (; turns.size() > bestLength; turns.pop_back())
    tree.apply(tree.rotation(turns.back().first, turns.back().second));
  return work;
}

} // namespace tnc::search
