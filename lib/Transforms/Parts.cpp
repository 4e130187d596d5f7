//===- Parts.cpp - Tensors that are cut up or put together ----------------===//

#include "Parts.h"

using namespace mlir;
using namespace mlir::tn;

/// Empty unless `op` is a selection or a pick.
static Indices getFixedIndices(Operation *op) {
  if (auto pick = dyn_cast<PickOp>(op))
    return Indices(pick.getIndices());
  auto select = dyn_cast<SelectOp>(op);
  return select ? select.getFixedIndices() : Indices();
}

Value tn::getMovedTensor(Value tensor) {
  Operation *op = tensor.getDefiningOp();
  if (auto loop = dyn_cast<InnerLoopOp>(op))
    return getYieldedValue(loop.getBody());
  return isa<SelectOp, PickOp>(op) ? op->getOperand(0) : nullptr;
}

FuseOp tn::getProducingGroup(Value tensor) {
  while (Value moved = getMovedTensor(tensor))
    tensor = moved;
  return tensor.getDefiningOp<FuseOp>();
}

Indices tn::getIndicesFixedLater(Value tensor) {
  Indices fixed;
  while (tensor.hasOneUse()) {
    Operation *user = *tensor.user_begin();
    if (isa<YieldOp>(user))
      user = user->getParentOp();
    if (!isa<SelectOp, PickOp, InnerLoopOp>(user))
      break;
    llvm::append_range(fixed, getFixedIndices(user));
    tensor = user->getResult(0);
  }
  return fixed;
}

static bool canWriteAnyLayout(Value tensor) {
  Operation *op = tensor.getDefiningOp();
  if (!isa<InnerLoopOp>(op))
    return isa<ContractOp, ReduceOp, PackOp, SelectOp, PickOp, FuseOp>(op);
  Value part = getMovedTensor(tensor);
  return part.hasOneUse() && canWriteAnyLayout(part);
}

bool tn::hasFreeLayout(Value tensor) {
  return canWriteAnyLayout(tensor) && !leavesItsBlock(tensor);
}

std::optional<Indices> tn::getProducedLanes(Value tensor) {
  FuseOp producer = getProducingGroup(tensor);
  if (!producer)
    return std::nullopt;
  ArrayRef<IndexAttr> lanes = producer.getLanes();
  return subtract(lanes, indicesOf(tensor)).empty() ? Indices(lanes)
                                                    : Indices();
}

NamedTensorType tn::withLanes(NamedTensorType type, ArrayRef<IndexAttr> lanes) {
  return type.withIndices(subtract(type.getIndices(), lanes), lanes);
}

NamedTensorType tn::stackTiles(ArrayRef<IndexAttr> outer,
                               NamedTensorType tile) {
  return withLanes(tile.withIndices(unite(outer, tile.getIndices())),
                   tile.getLanes());
}

static void passLayoutBack(Value tensor, NamedTensorType type) {
  tensor.setType(type);
  Operation *op = tensor.getDefiningOp();
  if (auto loop = dyn_cast<InnerLoopOp>(op))
    passLayoutBack(getMovedTensor(tensor), type.without(loop.getIndex()));
  else if (Value whole = getMovedTensor(tensor);
           whole && whole.hasOneUse() && hasFreeLayout(whole))
    passLayoutBack(whole, stackTiles(getFixedIndices(op), type));
}

void tn::setLayout(Value tensor, NamedTensorType type) {
  // Shorter pieces would not move at the speed of memory.
  constexpr double minRunBytes = 4096;
  Indices stacked;
  for (Value each = tensor; each; each = getMovedTensor(each))
    if (auto loop = each.getDefiningOp<InnerLoopOp>())
      stacked.push_back(loop.getIndex());
  if (type.getRunBytes(stacked) < minRunBytes)
    type = stackTiles(intersect(type.getIndices(), stacked), type);
  passLayoutBack(tensor, type);
}
