//===- SearchTree.cpp - A sliced tree under local changes -----------------===//

#include "Anneal/SearchTree.h"

#include "Model/TreeOrder.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

namespace tnc::search {

SearchTree::SearchTree(const BitNetwork &network, const Goal &goal,
                       const Plan &plan, double leastSlices)
    : bits(&network), aim(goal), leastSlices(leastSlices),
      words(std::max(network.wordCount(), 1U)),
      maxElements(goal.bounds.bytes.value_or(hugeCount) /
                  getElementBytes(network.problem().scalarType)),
      perMaxSize(goal.bounds.width
                     ? std::exp2(-*goal.bounds.width - bitTolerance)
                     : 0) {
  if (goal.objective == Objective::Time)
    prices.emplace(goal.machine, network.problem().scalarType);
  now.nodes.resize((2 * leafCount()) - 1);
  sets.resize(now.nodes.size() * words);
  for (auto [s, step] : llvm::enumerate(plan.steps)) {
    now.nodes[leafCount() + s].operands = step;
    for (uint32_t operand : step)
      now.nodes[operand].parent = leafCount() + s;
  }
  fillSets(plan.steps);
  setNesting(describeLoops(network, plan));
}

void SearchTree::fillSets(const std::vector<Step> &steps) {
  // Going up, gather the indices below each node. Going down, keep those that
  // the sibling or the parent has.
  for (auto [leaf, input] : llvm::enumerate(bits->problem().inputs))
    bits->fill(mutableIndices(leaf), input);
  for (auto [s, step] : llvm::enumerate(steps))
    for (size_t w = 0; w < words; ++w)
      mutableIndices(leafCount() + s)[w] =
          indices(step[0])[w] | indices(step[1])[w];
  std::fill_n(mutableIndices(root()), words, 0);
  bits->fill(mutableIndices(root()), bits->problem().output);
  for (uint32_t node = root(); node >= leafCount(); --node) {
    Word *lhs = mutableIndices(now.nodes[node].operands[0]);
    Word *rhs = mutableIndices(now.nodes[node].operands[1]);
    for (size_t w = 0; w < words; ++w) {
      const Word needed = (lhs[w] & rhs[w]) | indices(node)[w];
      lhs[w] &= needed;
      rhs[w] &= needed;
    }
  }
}

SearchTree::TensorSizes
SearchTree::sizesOf(const Word *set, const std::vector<Word> &whole) const {
  auto [size] = bits->measure<1>(
      [&](uint32_t w) { return std::array{set[w] & whole[w]}; });
  return {size, size, 0, bits->countPicks(set, set, whole.data())};
}

void SearchTree::measure(uint32_t node) {
  Node &self = now.nodes[node];
  Scope &scope = now.scopes[self.part];
  if (node < leafCount()) {
    const uint32_t level = self.value.level;
    self.value = sizesOf(indices(node), scope.unsliced);
    self.value.held = 0;
    self.value.level = level;
    return;
  }
  const Word *own = indices(node), *mask = scope.unsliced.data();
  auto [size, cost] =
      bits->measure<2>([own, mask, a = indices(self.operands[0]),
                        b = indices(self.operands[1])](uint32_t w) {
        return std::array{own[w] & mask[w], (a[w] | b[w]) & mask[w]};
      });
  TensorSizes &value = node == scope.top ? scope.made : self.value;
  value = {size, size, value.level, bits->countPicks(own, own, mask)};
  self.cost = cost;
}

void SearchTree::price(uint32_t node) {
  Node &self = now.nodes[node];
  self.energy =
      energyOf(scopeOf(node), now.nodes[self.operands[0]].value,
               now.nodes[self.operands[1]].value, made(node), self.cost);
}

const std::vector<uint32_t> &SearchTree::innerNodes() const {
  if (order.empty())
    order = bottomUp(leafCount(),
                     [&](uint32_t node) { return now.nodes[node].operands; });
  return order;
}

Plan SearchTree::plan() const {
  auto getLoops = [&](uint32_t part, uint32_t level) {
    std::vector<IndexId> loops;
    for (uint32_t rank : llvm::seq(level))
      if (hasPart(now.members[rank], part))
        loops.push_back(bits->indexOf(now.nesting.loops[rank].bit));
    return loops;
  };
  Plan plan{
      stepsInOrder(innerNodes(),
                   [&](uint32_t node) { return now.nodes[node].operands; }),
      getLoops(0, now.members.size())};
  if (now.scopes.size() == 1 &&
      llvm::none_of(now.nesting.loops, [&](Nesting::Loop loop) {
        return bits->isPicked(loop.bit);
      }))
    return plan;
  for (uint32_t node : innerNodes())
    plan.loops.push_back(isPerRow(made(node)) ? plan.slices
                                              : getLoops(now.nodes[node].part,
                                                         made(node).level));
  return plan;
}

double SearchTree::maxStoredSize() const {
  return std::min(perMaxSize > 0 ? 1 / perMaxSize : hugeCount, maxElements / 2);
}

double SearchTree::energy() const {
  double total = now.cutEnergy;
  for (const Node &node : llvm::drop_begin(now.nodes, leafCount()))
    total += node.energy;
  return total;
}

double SearchTree::energyWithPicks(const Scope &scope, const TensorSizes &lhs,
                                   const TensorSizes &rhs,
                                   const TensorSizes &result,
                                   double cost) const {
  if (!isPerRow(result)) {
    const TensorSizes wide = widened(result);
    return energyOfOne(scope, widened(lhs), widened(rhs), wide,
                       cost * (wide.size / result.size)) *
           scope.runs[result.level];
  }
  double once = energyOfOne(scope, lhs, rhs, result, cost);
  for (const TensorSizes *operand : {&lhs, &rhs})
    if (prices && operand->picks.all != 0 && !isPerRow(*operand))
      once += prices->getCopySeconds(operand->size);
  return once * scope.rowRuns;
}

double SearchTree::excessOf(uint32_t node) const {
  const TensorSizes &lhs = now.nodes[now.nodes[node].operands[0]].value;
  const TensorSizes &rhs = now.nodes[now.nodes[node].operands[1]].value;
  const TensorSizes &result = made(node);
  if (result.picks.all == 0 || isPerRow(result))
    return excessOf(scopeOf(node), lhs, rhs, result);
  return excessOf(scopeOf(node), widened(lhs), widened(rhs), widened(result));
}

void SearchTree::relink(uint32_t node, Step operands, const Word *set) {
  Node &self = now.nodes[node];
  self.operands = operands;
  order.clear();
  std::copy_n(set, words, mutableIndices(node));
  measure(node);
  Node &lhs = now.nodes[operands[0]];
  Node &rhs = now.nodes[operands[1]];
  lhs.parent = rhs.parent = node;
  if (!isTop(node))
    self.value.level = std::max(lhs.value.level, rhs.value.level);
  price(node);
}

void SearchTree::measureChanges(const std::vector<Word> &before) {
  llvm::SmallVector<Bit> changed;
  for (uint32_t w : llvm::seq<uint32_t>(words)) {
    Word difference = 0;
    for (auto [part, scope] : llvm::enumerate(now.scopes))
      difference |= before[(part * words) + w] ^ scope.unsliced[w];
    forEachBit(difference, w, [&](Bit bit) { changed.push_back(bit); });
  }
  // An index lives on the way up from its leaves.
  std::vector<bool> isMeasured(now.nodes.size());
  for (Bit bit : changed) {
    for (uint32_t node : bits->leavesWith(bit)) {
      for (bool lives = true; lives && node != none;
           node = now.nodes[node].parent) {
        if (!isMeasured[node])
          measure(node);
        isMeasured[node] = true;
        lives = hasBit(indices(node), bit);
      }
    }
  }
}

void SearchTree::setNesting(Nesting nesting) {
  const bool keepsParts = std::ranges::equal(nesting.parts, now.scopes, {},
                                             &Nesting::Part::top, &Scope::top);
  std::vector<Word> before;
  for (const Scope &scope : now.scopes)
    llvm::append_range(before, scope.unsliced);
  now.nesting = std::move(nesting);
  now.scopes.resize(now.nesting.parts.size());
  if (!keepsParts)
    assignParts();
  spreadLoops();
  for (uint32_t part : llvm::seq<uint32_t>(now.scopes.size()))
    fillScope(part);
  if (keepsParts)
    measureChanges(before);
  else
    for (uint32_t node : llvm::seq(root() + 1))
      measure(node);
  assignLevels();
  shareMemory();
  priceCuts();
  for (uint32_t node : llvm::seq(leafCount(), root() + 1)) {
    price(node);
    double &excess = now.scopes[now.nodes[node].part].excess;
    excess = std::max(excess, excessOf(node));
  }
}

void SearchTree::setHardness(double factor) {
  hardness = factor;
  setNesting(now.nesting);
}

} // namespace tnc::search
