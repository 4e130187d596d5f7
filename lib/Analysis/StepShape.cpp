//===- StepShape.cpp - A contraction as a batched matrix product ----------===//

#include "tnc/Analysis/StepShape.h"

#include <map>

using namespace mlir;
using namespace mlir::tn;

static constexpr int64_t maxBlockColumns = RegisterBlockAttr::maxColumns;
static constexpr int64_t maxBlockRows = RegisterBlockAttr::maxRows;

Indices tn::pickLargestVolume(ArrayRef<IndexAttr> candidates, int64_t limit) {
  // A knapsack over volumes. The first subset to reach one uses the earliest
  // candidates.
  std::map<int64_t, Indices> subsets = {{1, {}}};
  for (IndexAttr index : candidates) {
    for (auto [volume, subset] : std::map(subsets)) {
      if (index.getExtent() > limit / volume)
        break;
      subset.push_back(index);
      subsets.try_emplace(volume * index.getExtent(), subset);
    }
    if (subsets.contains(limit))
      break;
  }
  return subsets.rbegin()->second;
}

/// The largest block of at most `limit` positions, from the innermost if it
/// can.
static Indices getLargestBlock(ArrayRef<IndexAttr> indices, int64_t limit) {
  return intersect(indices,
                   pickLargestVolume(Indices(llvm::reverse(indices)), limit));
}

/// Moves up to `count` innermost indices, of at most `limit` positions.
static Indices takeInnerBlock(Indices &indices, int64_t limit, size_t count) {
  ArrayRef<IndexAttr> inner = ArrayRef(indices).take_back(count);
  while (getCount(inner) > limit)
    inner = inner.drop_front();
  Indices block(inner);
  indices.pop_back_n(block.size());
  return block;
}

StepShape::StepShape(ContractOp step, const tnc::Machine &machine)
    : lanes(cast<FuseOp>(step->getParentOp()).getLanes()), type(step.getType()),
      // A quarter of the registers hold operands, and the rest accumulate.
      blockSize(machine.vectorRegisters * 3 / 4 / type.getParts()) {
  Indices lhs = subtract(indicesOf(step.getLhs()), lanes);
  Indices rhs = subtract(indicesOf(step.getRhs()), lanes);
  rhsHasLanes = rhs.size() != indicesOf(step.getRhs()).size();
  depth = subtract(lhs, type.getIndices());
  batch = subtract(intersect(lhs, rhs), depth);
  rows = subtract(lhs, rhs);
  columns = subtract(rhs, lhs);

  size_t afterDepth = rhs.size();
  if (!depth.empty())
    afterDepth = llvm::find(llvm::reverse(rhs), depth.back()) - rhs.rbegin();
  auto chosen =
      step->getAttrOfType<RegisterBlockAttr>(RegisterBlockAttr::attrName);
  blockColumns = takeInnerBlock(columns,
                                chosen ? chosen.getColumns()
                                       : std::min(blockSize, maxBlockColumns),
                                afterDepth);
  blockRows = takeInnerBlock(
      rows, chosen ? chosen.getRows() : getMaxBlockRows(blockColumns),
      rows.size());
}

void StepShape::fitToSquare(int64_t side) {
  int64_t limit =
      std::clamp<int64_t>(side * side / getCount(blockColumns), 1, side);
  rows = unite(rows, blockRows);
  blockRows = takeInnerBlock(rows, limit, rows.size());
}

int64_t StepShape::getMaxBlockRows(ArrayRef<IndexAttr> across) const {
  return std::min(blockSize / getCount(across), maxBlockRows);
}

void StepShape::optimizeOrder(NamedTensorType result) {
  batch = intersect(result.getIndices(), batch);
  columns = intersect(result.getIndices(), unite(columns, blockColumns));
  rows = intersect(result.getIndices(), unite(rows, blockRows));
  blockColumns = blockRows = {};
  for (int64_t limit = std::min(blockSize, maxBlockColumns); limit > 0;
       --limit) {
    Indices across = getLargestBlock(columns, limit);
    Indices down = getLargestBlock(rows, getMaxBlockRows(across));
    if (getCount(across) * getCount(down) >
        getCount(blockColumns) * getCount(blockRows))
      std::tie(blockColumns, blockRows) = std::tie(across, down);
  }
  columns = subtract(columns, blockColumns);
  rows = subtract(rows, blockRows);
}

LogicalResult StepShape::followOrder(NamedTensorType lhs) {
  Indices outer = intersect(lhs.getIndices(), unite(rows, blockRows));
  Indices block =
      takeInnerBlock(outer, getMaxBlockRows(blockColumns), outer.size());
  if (getCount(block) < getCount(blockRows))
    return failure();
  std::tie(rows, blockRows) = std::tie(outer, block);
  batch = intersect(lhs.getIndices(), batch);
  depth = intersect(lhs.getIndices(), depth);
  return success();
}

NamedTensorType StepShape::getLhsType() const {
  Indices outer = llvm::to_vector(
      llvm::concat<const IndexAttr>(batch, rows, blockRows, depth));
  return type.withIndices(outer, lanes);
}

NamedTensorType StepShape::getRhsType() const {
  Indices outer = llvm::to_vector(
      llvm::concat<const IndexAttr>(batch, columns, depth, blockColumns));
  return type.withIndices(outer, rhsHasLanes ? lanes : Indices());
}
