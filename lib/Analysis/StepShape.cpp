//===- StepShape.cpp - A contraction as a batched matrix product ----------===//

#include "tnc/Analysis/StepShape.h"

#include <map>

using namespace mlir;
using namespace mlir::tn;

/// Every column of a block needs a general register for its offset.
static constexpr int64_t maxBlockColumns = 7;
static constexpr int64_t maxBlockRows = 8;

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

/// Moves a block of at most `limit` positions out of `indices`, from the
/// innermost if it can.
static Indices takeBlock(Indices &indices, int64_t limit) {
  Indices block = intersect(
      indices, pickLargestVolume(Indices(llvm::reverse(indices)), limit));
  indices = subtract(indices, block);
  return block;
}

static Indices join(std::initializer_list<ArrayRef<IndexAttr>> parts) {
  Indices joined;
  for (ArrayRef<IndexAttr> part : parts)
    llvm::append_range(joined, part);
  return joined;
}

StepShape::StepShape(ContractOp step, const tnc::Machine &machine)
    : lanes(cast<FuseOp>(step->getParentOp()).getLanes()) {
  ArrayRef<IndexAttr> lhs = indicesOf(step.getLhs());
  ArrayRef<IndexAttr> rhs = indicesOf(step.getRhs());
  NamedTensorType type = step.getType();
  Indices kept = subtract(type.getIndices(), lanes);
  batch = intersect(intersect(kept, lhs), rhs);
  rows = subtract(kept, rhs);
  columns = subtract(kept, lhs);
  depth = subtract(lhs, type.getIndices());
  rhsHasLanes = !intersect(lanes, rhs).empty();

  // Two thirds of the registers accumulate; the rest hold operands.
  int64_t blockSize = machine.vectorRegisters * 2 / 3 / type.getParts();
  blockColumns = takeBlock(columns, std::min(blockSize, maxBlockColumns));
  blockRows = takeBlock(
      rows, std::min(blockSize / getCount(blockColumns), maxBlockRows));

  lhsType = type.withIndices(join({batch, rows, blockRows, depth}), lanes);
  rhsType = type.withIndices(join({batch, columns, depth, blockColumns}),
                             rhsHasLanes ? lanes : Indices());
}
