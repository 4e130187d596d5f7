//===- Scopes.cpp - From a nesting to each part's trips and memory --------===//

#include "Anneal/SearchTree.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

#include <numeric>

namespace tnc::search {

void SearchTree::assignParts() {
  for (Node &node : now.nodes)
    node.part = none;
  for (auto [part, cut] : llvm::enumerate(now.nesting.parts)) {
    now.scopes[part].top = cut.top;
    now.nodes[cut.top].part = part;
  }
  for (uint32_t node : llvm::reverse(innerNodes())) {
    const uint32_t part = now.nodes[node].part;
    for (uint32_t operand : now.nodes[node].operands) {
      if (uint32_t &own = now.nodes[operand].part; own == none)
        own = part;
      else
        now.scopes[own].parent = part;
    }
  }
}

void SearchTree::spreadLoops() {
  const auto cuts = llvm::seq<uint32_t>(1, now.scopes.size());
  const std::vector<Word> whole(words, ~Word{0});
  std::array<double, maxParts> excess{};
  for (uint32_t cut : cuts)
    excess[cut] = widened(sizesOf(indices(now.scopes[cut].top), whole)).size /
                  now.nesting.parts[cut].limit;

  now.members.clear();
  double outerTrips = 1;
  for (Nesting::Loop &loop : now.nesting.loops) {
    PartSet users = 0, carriers = 0;
    for (uint32_t leaf : bits->leavesWith(loop.bit))
      users |= onlyPart(now.nodes[leaf].part);
    for (uint32_t cut : cuts) {
      if (hasBit(indices(now.scopes[cut].top), loop.bit)) {
        carriers |= onlyPart(cut);
        users |= onlyPart(now.scopes[cut].parent);
      }
    }
    PartSet members = loop.parts & users;
    // The outermost loops are around everything, to divide the job into units.
    if (outerTrips < leastSlices) {
      outerTrips *= bits->extentOf(loop.bit);
      members = loop.parts = allParts;
    }
    for (PartSet before = 0; before != members;) {
      before = members;
      for (uint32_t cut : cuts) {
        const PartSet sides = onlyPart(cut) | onlyPart(now.scopes[cut].parent);
        if (excess[cut] > 1 + bitTolerance && (members & sides) != 0)
          members |= sides;
      }
    }
    for (uint32_t cut : cuts)
      if (hasPart(members & carriers, cut))
        excess[cut] /= bits->extentOf(loop.bit);
    now.members.push_back(members);
  }
}

std::array<uint32_t, maxParts> SearchTree::sharedLevels(uint32_t part) const {
  std::array<uint32_t, maxParts> levels{};
  PartSet agreeing = allParts;
  uint32_t level = 0;
  auto leave = [&](PartSet parts) {
    forEachBit(parts, 0, [&](uint32_t other) { levels[other] = level; });
    agreeing &= ~parts;
  };
  for (auto [rank, members] : llvm::enumerate(now.members)) {
    const bool isInside = hasPart(members, part);
    leave(agreeing & (isInside ? ~members : members));
    level = isInside ? rank + 1 : level;
  }
  leave(agreeing);
  return levels;
}

void SearchTree::fillScope(uint32_t part) {
  Scope &scope = now.scopes[part];
  scope.sharedLevel = part == 0 ? 0 : sharedLevels(part)[scope.parent];
  scope.unsliced.assign(words, ~Word{0});
  scope.unshared = scope.unsliced;
  scope.runs.assign(1, 1);
  double rows = bits->problem().rows;
  for (auto [rank, loop] : llvm::enumerate(now.nesting.loops)) {
    scope.runs.push_back(scope.runs.back());
    if (!hasPart(now.members[rank], part))
      continue;
    flipBit(scope.unsliced.data(), loop.bit);
    if (rank < scope.sharedLevel)
      flipBit(scope.unshared.data(), loop.bit);
    scope.runs.back() = std::min(scope.runs.back() * bits->extentOf(loop.bit),
                                 BitNetwork::maxSize);
    rows /= bits->isPicked(loop.bit) ? 2 : 1;
  }
  const double slices = scope.runs.back();
  scope.rowRuns = slices * rows;
  if (part == 0)
    now.slices = slices;
  const double reuseWeight = aim.reuseWeight();
  for (double &count : scope.runs)
    count = (reuseWeight * count) + ((1 - reuseWeight) * slices);
}

void SearchTree::readTop(Scope &scope) {
  TensorSizes &read = now.nodes[scope.top].value;
  if (scope.top == root()) {
    read = scope.made;
    return;
  }
  const Word *set = indices(scope.top);
  scope.storedSize = widened(sizesOf(set, scope.unshared)).size;
  read = sizesOf(set, now.scopes[scope.parent].unsliced);
  // It is kept anyway. Only a slice that is taken from it adds to that.
  if (widened(read).size == scope.storedSize)
    read.held = 0;
  read.level = std::min(scope.made.level, scope.sharedLevel);
  for (uint32_t rank :
       llvm::seq<uint32_t>(scope.sharedLevel, now.members.size()))
    if (hasPart(now.members[rank], scope.parent) &&
        hasBit(set, now.nesting.loops[rank].bit))
      read.level = rank + 1;
}

void SearchTree::assignLevels() {
  for (Node &leaf : llvm::MutableArrayRef(now.nodes).take_front(leafCount()))
    leaf.value.level = 0;
  for (auto [rank, loop] : llvm::enumerate(now.nesting.loops))
    for (uint32_t leaf : bits->leavesWith(loop.bit))
      if (hasPart(now.members[rank], now.nodes[leaf].part))
        now.nodes[leaf].value.level = rank + 1;
  for (uint32_t node : innerNodes()) {
    Node &self = now.nodes[node];
    self.value.level = std::max(now.nodes[self.operands[0]].value.level,
                                now.nodes[self.operands[1]].value.level);
    if (Scope &scope = now.scopes[self.part]; scope.top == node) {
      scope.made.level = self.value.level;
      readTop(scope);
    }
  }
}

/// A tensor that waits outside a loop takes memory from all parts inside it.
void SearchTree::shareMemory() {
  // Per part and level, the elements that wait further out.
  const size_t stride = now.members.size() + 2;
  std::vector<double> waiting(now.scopes.size() * stride);
  for (uint32_t node : llvm::seq(leafCount(), root())) {
    const TensorSizes &own = now.nodes[node].value;
    const uint32_t user = now.nodes[node].parent;
    if (isPerRow(made(user)) ? !isPerRow(own) : own.level != made(user).level)
      waiting[(now.nodes[user].part * stride) + own.level + 1] +=
          widened(own).held;
  }
  for (auto row = waiting.begin(); row != waiting.end(); row += stride)
    std::partial_sum(row, row + stride, row);

  for (auto [part, scope] : llvm::enumerate(now.scopes)) {
    std::array<uint32_t, maxParts> levels = sharedLevels(part);
    levels[part] = stride - 1;
    double kept = 0;
    for (auto [other, cut] : llvm::enumerate(now.scopes)) {
      kept += waiting[(other * stride) + levels[other]];
      if (other != 0 &&
          std::max(levels[other], levels[cut.parent]) > cut.sharedLevel)
        kept += cut.storedSize;
    }
    // Branches that wait for their step are not tracked, and get a margin. The
    // floor keeps the penalty finite where the kept tensors alone are too many.
    constexpr double usableShare = 0.95;
    constexpr double leastShare = 0.125;
    scope.perRoom = 1 / std::max({(usableShare * maxElements) - kept,
                                  leastShare * maxElements, 1.0});
    const double excess = kept / ((usableShare - leastShare) * maxElements);
    scope.excess = aim.closesLoops ? std::max(excess, 1.0) : 1;
    if (scope.excess > 1) {
      for (double &count : scope.runs)
        count *= excess * hardness;
      scope.rowRuns *= excess * hardness;
    }
  }
}

void SearchTree::priceCuts() {
  now.cutEnergy = 0;
  if (!prices)
    return;
  for (const Scope &scope : llvm::drop_begin(now.scopes)) {
    if (scope.made.level > scope.sharedLevel)
      now.cutEnergy += scope.runs[scope.made.level] *
                       prices->getSliceMoveSeconds(widened(scope.made).size);
    if (const TensorSizes &read = now.nodes[scope.top].value; read.held > 0)
      now.cutEnergy += now.scopes[scope.parent].runs[read.level] *
                       prices->getSliceMoveSeconds(widened(read).size);
  }
}

} // namespace tnc::search
