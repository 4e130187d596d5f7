//===- Crossing.cpp - Rotations across a cut ------------------------------===//
//
// Such a rotation moves two subtrees into other loops. It is judged by its two
// steps like any other, so both subtrees must be too small to matter.
//
//===----------------------------------------------------------------------===//

#include "Anneal/SearchTree.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVector.h"

namespace tnc::search {

bool SearchTree::isTwig(uint32_t node) const {
  constexpr size_t maxNodes = 11;
  llvm::SmallVector<uint32_t, maxNodes + 2> nodes{node};
  for (size_t next = 0; next < nodes.size(); ++next) {
    if (nodes.size() > maxNodes || isTop(nodes[next]))
      return false;
    if (nodes[next] >= leafCount())
      llvm::append_range(nodes, now.nodes[nodes[next]].operands);
  }
  return true;
}

SearchTree::Rotation SearchTree::crossing(uint32_t node, unsigned side) const {
  const Node &self = now.nodes[node];
  const uint32_t moved = self.operands[side];
  const uint32_t stays = self.operands[1 - side];
  const uint32_t joins = sibling(node);
  Rotation rotation{.node = node,
                    .side = side,
                    .before = self.energy + now.nodes[self.parent].energy,
                    .isAllowed = isTwig(moved) && isTwig(joins)};
  if (!rotation.isAllowed)
    return rotation;

  llvm::SmallVector<Word, 64> inside(words), outside(words), set(words);
  for (size_t w = 0; w < words; ++w) {
    inside[w] = indices(stays)[w] | indices(joins)[w];
    outside[w] = indices(moved)[w] | indices(self.parent)[w];
    set[w] = inside[w] & outside[w];
  }
  const Scope &inner = scopeOf(node), &outer = scopeOf(self.parent);
  rotation.value = sizesOf(set.data(), inner.unsliced);
  rotation.value.level = inner.made.level;
  // A cut is never made for each row, and its loops stay as they are.
  if (isPerRow(rotation.value)) {
    rotation.isAllowed = false;
    return rotation;
  }
  const double stored = widened(sizesOf(set.data(), inner.unshared)).size;
  rotation.isAllowed =
      stored <= std::max(inner.storedSize, now.nesting.parts[self.part].limit);

  TensorSizes read = sizesOf(set.data(), outer.unsliced);
  if (widened(read).size == stored)
    read.held = 0;
  rotation.nodeCost = sizesOf(inside.data(), inner.unsliced).size;
  rotation.parentCost = sizesOf(outside.data(), outer.unsliced).size;
  rotation.nodeEnergy = energyOf(inner, now.nodes[stays].value,
                                 sizesOf(indices(joins), inner.unsliced),
                                 rotation.value, rotation.nodeCost);
  rotation.parentEnergy =
      energyOf(outer, read, sizesOf(indices(moved), outer.unsliced),
               made(self.parent), rotation.parentCost);
  return rotation;
}

void SearchTree::adopt(uint32_t node, uint32_t part) {
  now.nodes[node].part = part;
  measure(node);
  if (node < leafCount())
    return;
  for (uint32_t operand : now.nodes[node].operands)
    adopt(operand, part);
  price(node);
}

void SearchTree::finishCrossing(const Rotation &rotation) {
  const Node &self = now.nodes[rotation.node];
  Scope &scope = now.scopes[self.part];
  adopt(self.operands[rotation.side], self.part);
  adopt(sibling(rotation.node), scope.parent);
  scope.made = rotation.value;
  readTop(scope);
}

} // namespace tnc::search
