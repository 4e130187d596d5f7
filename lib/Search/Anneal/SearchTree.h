//===- SearchTree.h - A sliced tree under local changes ---------*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_ANNEAL_SEARCHTREE_H
#define TNC_LIB_SEARCH_ANNEAL_SEARCHTREE_H

#include "Anneal/Goal.h"
#include "Anneal/Nesting.h"
#include "Model/Quantities.h"

#include "tnc/Cost/Prices.h"

namespace tnc::search {

/// A tree and its loops, with an energy for each step: what the objective
/// charges for all runs of the step, multiplied by how far it breaks the
/// bounds. Nodes are numbered leaves first and root last.
class SearchTree {
public:
  /// What the energy of a step needs to know of its tensors, in one slice.
  struct TensorSizes {
    double size = 1;
    /// The elements that count towards the peak: none of a leaf's.
    double held = 0;
    uint32_t level = 0;
    /// The picked indices of its leaves, which `size` and `held` leave out.
    PickCounts picks;
  };

  struct Node {
    Step operands{none, none};
    uint32_t parent = none;
    uint32_t part = 0;
    /// As its user reads it.
    TensorSizes value;
    double cost = 0;
    double energy = 0;
  };

  /// A part under its loops. Levels count the loops of all parts.
  struct Scope {
    uint32_t top = 0;
    /// The part that reads the top, and the level up to which the two agree.
    uint32_t parent = 0, sharedLevel = 0;
    /// The indices that its loops leave whole, and that the shared ones do.
    std::vector<Word> unsliced, unshared;
    /// The top as its step makes it, and its elements between the two parts.
    TensorSizes made;
    double storedSize = 0;
    /// The runs that the objective charges: per level, and for each row.
    std::vector<double> runs;
    double rowRuns = 1;
    /// The inverse of the elements that the kept tensors leave to one step.
    double perRoom = 0;
    /// The factor by which it broke the bounds at the last `setNesting`, or 1.
    double excess = 1;
  };

  /// All that `setNesting` changes.
  struct State {
    Nesting nesting;
    /// Per loop, the parts that are in it.
    std::vector<PartSet> members;
    std::vector<Scope> scopes;
    std::vector<Node> nodes;
    double slices = 1;
    /// Of moving slices into and out of the tensors between parts.
    double cutEnergy = 0;
  };

  /// Exchanges an operand of a node with the node's sibling. Doing it twice
  /// restores the tree.
  ///
  ///         parent                 parent
  ///         ╱    ╲                 ╱    ╲
  ///      node    sibling   ->   node    moved
  ///      ╱  ╲                   ╱  ╲
  ///  moved  stays         sibling  stays
  struct Rotation {
    uint32_t node;
    unsigned side;
    TensorSizes value;
    double nodeCost;
    double parentCost;
    double nodeEnergy;
    double parentEnergy;
    /// The energy of the two steps now.
    double before;
    bool isAllowed = true;

    double after() const {
      return isAllowed ? nodeEnergy + parentEnergy : Candidate::never;
    }
  };

  /// The loops that reach the root are to have `leastSlices` trips.
  SearchTree(const BitNetwork &network, const Goal &goal, const Plan &plan,
             double leastSlices = 1);

  Plan plan() const;

  const BitNetwork &network() const { return *bits; }
  const Goal &goal() const { return aim; }
  uint32_t leafCount() const { return bits->leafCount(); }
  uint32_t root() const { return now.nodes.size() - 1; }
  const Node &operator[](uint32_t node) const { return now.nodes[node]; }
  uint32_t sibling(uint32_t node) const {
    const Step &pair = now.nodes[now.nodes[node].parent].operands;
    return pair[0] ^ pair[1] ^ node;
  }
  /// The inner nodes, each after its operands.
  const std::vector<uint32_t> &innerNodes() const;
  /// The indices of `node`, sliced ones included.
  const Word *indices(uint32_t node) const { return &sets[node * words]; }
  const Scope &scopeOf(uint32_t node) const {
    return now.scopes[now.nodes[node].part];
  }
  bool isTop(uint32_t node) const { return scopeOf(node).top == node; }
  /// The result of `node` as its own step sees it.
  const TensorSizes &made(uint32_t node) const {
    return isTop(node) ? scopeOf(node).made : now.nodes[node].value;
  }
  bool isPerRow(const TensorSizes &value) const {
    return value.picks.all > bits->problem().sharedPicks;
  }
  /// A shared tensor with all values of its unsliced picks.
  static TensorSizes widened(TensorSizes value) {
    const auto factor = static_cast<double>(uint64_t{1} << value.picks.whole);
    return {value.size * factor, value.held * factor, value.level, value.picks};
  }

  const State &state() const { return now; }
  const Nesting &nesting() const { return now.nesting; }
  bool hasTooFewSlices() const { return now.slices < leastSlices; }
  /// The most elements that a tensor between two parts can have.
  double maxStoredSize() const;

  double energy() const;

  static TensorSizes resultOf(const TensorSizes &lhs, const TensorSizes &rhs,
                              double size, PickCounts picks) {
    return {size, size, std::max(lhs.level, rhs.level), picks};
  }

  double energyOf(const Scope &scope, const TensorSizes &lhs,
                  const TensorSizes &rhs, const TensorSizes &result,
                  double cost) const {
    if (result.picks.all != 0) [[unlikely]]
      return energyWithPicks(scope, lhs, rhs, result, cost);
    return energyOfOne(scope, lhs, rhs, result, cost) *
           scope.runs[result.level];
  }

  Rotation rotation(uint32_t node, unsigned side) const;
  void apply(const Rotation &rotation);

  /// Makes `node` the contraction of `operands`, with the indices `set`.
  void relink(uint32_t node, Step operands, const Word *set);
  void setNesting(Nesting nesting);
  /// Goes back to an earlier state of the same tree, and leaves junk in it.
  void restore(State &earlier) { std::swap(now, earlier); }
  /// Sets the extra factor on the energy of a step that breaks the bounds.
  void setHardness(double factor);
  /// Makes that energy grow faster than the excess, from the next change on.
  void steepenPenalty() { isSteep = true; }
  double getHardness() const { return hardness; }

private:
  double energyOfOne(const Scope &scope, const TensorSizes &lhs,
                     const TensorSizes &rhs, const TensorSizes &result,
                     double cost) const {
    const double big = std::max(lhs.size, rhs.size);
    const double small = std::min(lhs.size, rhs.size);
    const double once =
        prices ? prices->getAmortizedSeconds({big, small, result.size, cost})
               : cost;
    const double excess = excessOf(scope, lhs, rhs, result);
    if (excess <= 1)
      return once;
    return once * excess * hardness * (isSteep ? std::sqrt(excess) : 1);
  }
  double energyWithPicks(const Scope &scope, const TensorSizes &lhs,
                         const TensorSizes &rhs, const TensorSizes &result,
                         double cost) const;
  double excessOf(const Scope &scope, const TensorSizes &lhs,
                  const TensorSizes &rhs, const TensorSizes &result) const {
    return std::max(
        std::max({lhs.size - lhs.held, rhs.size - rhs.held, result.size}) *
            perMaxSize,
        (lhs.held + rhs.held + result.held) * scope.perRoom);
  }
  Word *mutableIndices(uint32_t node) { return &sets[node * words]; }
  void fillSets(const std::vector<Step> &steps);
  /// The size and picks of the indices `set`, of which `whole` are not sliced.
  TensorSizes sizesOf(const Word *set, const std::vector<Word> &whole) const;
  void measure(uint32_t node);
  /// Measures the nodes with an index whose slicing differs from `before`.
  void measureChanges(const std::vector<Word> &before);
  void price(uint32_t node);
  double excessOf(uint32_t node) const;

  // Crossing.cpp: rotations at the top of a part, which exchange subtrees
  // between two parts.
  bool isTwig(uint32_t node) const;
  Rotation crossing(uint32_t node, unsigned side) const;
  void finishCrossing(const Rotation &rotation);
  void adopt(uint32_t node, uint32_t part);

  // Scopes.cpp: what follows from the nesting.
  void assignParts();
  void spreadLoops();
  void fillScope(uint32_t part);
  /// Per part, the level up to which it is in the same loops as `part`.
  std::array<uint32_t, maxParts> sharedLevels(uint32_t part) const;
  void readTop(Scope &scope);
  void assignLevels();
  void shareMemory();
  void priceCuts();

  const BitNetwork *bits;
  Goal aim;
  double leastSlices;
  size_t words;
  std::vector<Word> sets;
  State now;
  /// Of `innerNodes`. Empty once the tree has changed.
  mutable std::vector<uint32_t> order;

  std::optional<cost::Prices> prices;
  double hardness = 1;
  bool isSteep = false;
  double maxElements;
  /// The inverse of the largest size.
  double perMaxSize;
};

inline SearchTree::Rotation SearchTree::rotation(uint32_t node,
                                                 unsigned side) const {
  const std::vector<Node> &nodes = now.nodes;
  const Node &self = nodes[node];
  const Node &parent = nodes[self.parent];
  if (self.part != parent.part) [[unlikely]]
    return crossing(node, side);
  const Scope &scope = now.scopes[self.part];
  const Word *mask = scope.unsliced.data();
  const uint32_t moved = self.operands[side];
  const uint32_t stays = self.operands[1 - side];
  const uint32_t joins = sibling(node);
  // An index of the new operands survives iff the other two neighbours have it.
  auto [nodeCost, parentCost, size] = bits->measure<3>(
      [a = indices(stays), b = indices(joins), c = indices(moved),
       d = indices(self.parent), mask](uint32_t w) {
        const Word inside = (a[w] | b[w]) & mask[w];
        const Word outside = (c[w] | d[w]) & mask[w];
        return std::array{inside, outside, inside & outside};
      });
  const TensorSizes value =
      resultOf(nodes[stays].value, nodes[joins].value, size,
               bits->countPicks(indices(stays), indices(joins), mask));
  return {
      node,
      side,
      value,
      nodeCost,
      parentCost,
      energyOf(scope, nodes[stays].value, nodes[joins].value, value, nodeCost),
      energyOf(scope, value, nodes[moved].value,
               self.parent == scope.top ? scope.made : parent.value,
               parentCost),
      self.energy + parent.energy};
}

inline void SearchTree::apply(const Rotation &rotation) {
  std::vector<Node> &nodes = now.nodes;
  Node &self = nodes[rotation.node];
  Node &parent = nodes[self.parent];
  uint32_t &upper = parent.operands[parent.operands[0] == rotation.node];
  uint32_t &lower = self.operands[rotation.side];
  std::swap(upper, lower);
  order.clear();
  nodes[upper].parent = self.parent;
  nodes[lower].parent = rotation.node;
  self.value = rotation.value;
  self.cost = rotation.nodeCost;
  self.energy = rotation.nodeEnergy;
  parent.cost = rotation.parentCost;
  parent.energy = rotation.parentEnergy;

  Word *__restrict set = mutableIndices(rotation.node);
  const Word *a = indices(self.operands[0]);
  const Word *b = indices(self.operands[1]);
  const Word *c = indices(upper);
  const Word *d = indices(self.parent);
  for (size_t w = 0, end = words; w < end; ++w)
    set[w] = (a[w] | b[w]) & (c[w] | d[w]);
  if (self.part != parent.part) [[unlikely]]
    finishCrossing(rotation);
}

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_ANNEAL_SEARCHTREE_H
