//===- SlicingOps.cpp - Loops, and the parts of tensors that they take ----===//

#include "Verifiers.h"

using namespace mlir;
using namespace mlir::tn;

/// A smaller part is rescaled as it is copied, in case it is far below the
/// rest.
static constexpr double minBlockElements = 64;

//===----------------------------------------------------------------------===//
// Loops
//===----------------------------------------------------------------------===//

IndexAttr tn::getLoopIndex(Operation *op) {
  if (auto loop = dyn_cast<SliceLoopOp>(op))
    return loop.getIndex();
  auto loop = dyn_cast<InnerLoopOp>(op);
  return loop ? loop.getIndex() : nullptr;
}

unsigned tn::getLoopDepth(Operation *op) {
  unsigned depth = 0;
  while ((op = op->getParentOp()))
    depth += isa<SliceLoopOp, InnerLoopOp>(op) ? 1 : 0;
  return depth;
}

template <typename Loop>
static LogicalResult verifyLoop(Loop loop) {
  if (loop.getOver().size() != 1)
    return loop.emitOpError("must be over one index");
  if (loop.getBody()->getNumArguments() != 1 ||
      !loop.getBody()->getArgument(0).getType().isIndex())
    return loop.emitOpError("must have one argument, of type index");
  return success();
}

template <typename Loop>
static LogicalResult verifyLoopBody(Loop loop) {
  if (failed(verifyYields(loop, loop.getBody())))
    return failure();
  NamedTensorType expected = loop.getType().without(loop.getIndex());
  if (getYieldedValue(loop.getBody()).getType() != expected)
    return loop.emitOpError() << "must yield " << expected;
  return success();
}

LogicalResult SliceLoopOp::verify() {
  if (failed(verifyLoop(*this)))
    return failure();
  if (getPerRow() && (llvm::any_of(*getBody(),
                                   [](Operation &op) {
                                     return isa<SliceLoopOp, InnerLoopOp>(op);
                                   }) ||
                      !getBody()->getArgument(0).use_empty() ||
                      getType().contains(getIndex())))
    return emitOpError(
        "is per row, so it must be innermost and make no use of its index");
  if (getQubit() &&
      (getPerRow() || getIndex().getExtent() != 2 ||
       getType().contains(getIndex()) || !isClosedQubit(*this, *getQubit())))
    return emitOpError("can have a 'qubit' only if that is closed, and if its "
                       "index has extent 2 and is not in its result");
  return success();
}

LogicalResult SliceLoopOp::verifyRegions() { return verifyLoopBody(*this); }

LogicalResult InnerLoopOp::verify() {
  if (failed(verifyLoop(*this)))
    return failure();
  for (Operation *outer = (*this)->getParentOp(); outer;
       outer = outer->getParentOp())
    if (getLoopIndex(outer) == getIndex())
      return emitOpError() << "is inside another loop over "
                           << getIndex().getName();
  if (getCompensated() && getType().isWide())
    return emitOpError("cannot compensate a sum of wide elements");
  return success();
}

LogicalResult InnerLoopOp::verifyRegions() { return verifyLoopBody(*this); }

bool InnerLoopOp::closesWithParent() {
  Operation *next = (*this)->getNextNode();
  return isa<InnerLoopOp>((*this)->getParentOp()) && isa<YieldOp>(next) &&
         next->getOperand(0) == getResult();
}

std::vector<InnerLoopOp> InnerLoopOp::getNest() {
  std::vector<InnerLoopOp> nest;
  InnerLoopOp loop = *this;
  do {
    nest.push_back(loop);
    loop =
        dyn_cast_if_present<InnerLoopOp>(loop.getBody()->back().getPrevNode());
  } while (loop && loop.closesWithParent());
  return nest;
}

Value InnerLoopOp::getSlice() {
  return getYieldedValue(getNest().back().getBody());
}

static Indices getIndicesOf(ArrayRef<InnerLoopOp> loops) {
  return llvm::map_to_vector(loops,
                             [](InnerLoopOp loop) { return loop.getIndex(); });
}

Indices InnerLoopOp::getStackedIndices() {
  return intersect(getIndicesOf(getNest()), getType().getIndices());
}

Indices InnerLoopOp::getSummedIndices() {
  return subtract(getIndicesOf(getNest()), getType().getIndices());
}

//===----------------------------------------------------------------------===//
// SelectOp
//===----------------------------------------------------------------------===//

SliceLoopOp SelectOp::getLoopOf(Value position) {
  auto argument = dyn_cast<BlockArgument>(position);
  return argument ? dyn_cast<SliceLoopOp>(argument.getOwner()->getParentOp())
                  : nullptr;
}

Indices SelectOp::getFixedIndices() {
  return llvm::map_to_vector(getPositions(), [](Value position) {
    return isa<BlockArgument>(position)
               ? getLoopIndex(position.getParentBlock()->getParentOp())
               : nullptr;
  });
}

bool SelectOp::isBlock() {
  // What the user gave may span any range, so its slices are rescaled too.
  return isa_and_present<ContractOp, FuseOp, InnerLoopOp>(
             getSource().getDefiningOp()) &&
         getType().getNumElements() >= minBlockElements &&
         getSource().getType().hasContiguous(getType());
}

bool SelectOp::canBeView() {
  return isBlock() && llvm::all_of((*this)->getUsers(), llvm::IsaPred<FuseOp>);
}

LogicalResult SelectOp::verify() {
  Indices fixed;
  for (IndexAttr index : getFixedIndices()) {
    if (!index)
      return emitOpError("takes only the arguments of slice loops");
    if (!getSource().getType().contains(index) ||
        llvm::is_contained(fixed, index))
      return emitOpError() << "cannot fix index " << index.getName();
    fixed.push_back(index);
  }
  return verifyKeptIndices(*this, fixed);
}

//===----------------------------------------------------------------------===//
// PickOp
//===----------------------------------------------------------------------===//

PickOp PickOp::after(Value tensor) {
  return tensor.hasOneUse() ? dyn_cast<PickOp>(*tensor.user_begin()) : nullptr;
}

bool PickOp::isBlock() {
  return getType().getNumElements() >= minBlockElements &&
         getSource().getType().hasContiguous(getType());
}

LogicalResult PickOp::verify() {
  if (getQubits().size() != getIndices().size() ||
      !llvm::all_of(getQubits(),
                    [&](int32_t qubit) { return isClosedQubit(*this, qubit); }))
    return emitOpError(
        "needs a closed qubit of the program's bitstring for each index");
  // Only the loops of a nested tree can tell rows apart.
  Indices sliced;
  if (auto tree = getSource().getDefiningOp<TreeOp>()) {
    if (!tree.isNested())
      sliced.assign(tree.getSlicing());
    else if (FlatPlanAttr flat = tree.getFlatPlan())
      sliced.assign(flat.getSlicing().getValue());
  }
  for (IndexAttr index : getIndices())
    if (index.getExtent() != 2 || !getSource().getType().contains(index) ||
        llvm::is_contained(sliced, index))
      return emitOpError() << "cannot fix index " << index.getName();
  return verifyKeptIndices(*this, getIndices());
}

//===----------------------------------------------------------------------===//
// Storage
//===----------------------------------------------------------------------===//

Value tn::getViewedTensor(Value tensor) {
  auto select = tensor.getDefiningOp<SelectOp>();
  return select && select.isView() ? select.getSource() : tensor;
}

void tn::walkArena(Operation *root, function_ref<void(StoredOp)> visit) {
  root->walk<WalkOrder::PreOrder>([&](StoredOp op) {
    auto loop = dyn_cast<InnerLoopOp>(*op);
    if (!loop || !loop.closesWithParent())
      visit(op);
    return loop ? WalkResult::advance() : WalkResult::skip();
  });
}

double tn::getStorageBytes(StoredOp op) {
  auto loop = dyn_cast<InnerLoopOp>(*op);
  return typeOf(op->getResult(0)).getNumBytes() *
         (loop && loop.getCompensated() ? 2 : 1);
}
