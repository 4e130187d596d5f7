//===- TreeOp.cpp - Building and checking a contraction tree --------------===//

#include "Verifiers.h"

#include "llvm/ADT/DenseSet.h"

using namespace mlir;
using namespace mlir::tn;

LogicalResult FlatPlanAttr::verify(function_ref<InFlightDiagnostic()> emitError,
                                   DenseI32ArrayAttr steps,
                                   IndexListAttr /*slicing*/) {
  ArrayRef<int32_t> operands = steps.asArrayRef();
  size_t leaves = operands.size() / 2 + 1;
  std::vector<bool> isUsed(operands.size() + 1);
  bool isTree = operands.size() % 2 == 0;
  for (auto [at, operand] : llvm::enumerate(operands)) {
    isTree = isTree && static_cast<size_t>(operand) < leaves + at / 2 &&
             !isUsed[operand];
    if (isTree)
      isUsed[operand] = true;
  }
  if (!isTree)
    return emitError() << "'steps' must use each tensor but the last once, "
                          "and only after it is defined";
  return success();
}

void tn::replaceWithTree(Operation *op, TreeSketch sketch) {
  OpBuilder builder(op);
  Location loc = op->getLoc();
  NamedTensorType type = typeOf(op->getResult(0));
  SmallVector<Value> &tensors = sketch.leaves;
  // With no step to do it, a lone tensor is brought into shape beforehand.
  if (sketch.steps.empty() && tensors.front().getType() != type) {
    tensors.front() = ReduceOp::create(builder, loc, type, tensors.front());
    sketch.slicing = intersect(sketch.slicing, type.getIndices());
  }
  auto tree = TreeOp::create(builder, loc, type, sketch.slicing);
  if (sketch.flat)
    tree->setAttr(FlatPlanAttr::attrName, sketch.flat);
  builder.createBlock(&tree.getRegion());
  for (auto [step, stepType] : llvm::zip_equal(sketch.steps, sketch.types))
    tensors.push_back(ContractOp::create(builder, loc, stepType,
                                         tensors[step[0]], tensors[step[1]]));
  for (auto [step, loops] : llvm::zip(*tree.getBody(), sketch.loops))
    step.setAttr(TreeOp::loopsAttrName, builder.getAttr<IndexListAttr>(loops));
  YieldOp::create(builder, loc, tensors.back());
  op->replaceAllUsesWith(tree);
  op->erase();
}

static LogicalResult verifyOutermostLoops(TreeOp tree, ContractOp step) {
  PickOp pick = PickOp::after(tree);
  // The pick comes later, so it has not been verified.
  bool isPerRow =
      pick && pick.getIndicesAttr() &&
      intersect(pick.getIndices(), indicesOf(step)).size() > pick.getShared();
  if ((isPerRow || isa<YieldOp>(*step->user_begin())) &&
      TreeOp::getLoopsOf(step).getValue() != tree.getSlicing())
    return step.emitOpError(
        "must be in the loops of its tree's 'slicing', and in no others");
  return success();
}

/// A loop over an index that none of its steps has would multiply the result.
static LogicalResult verifyLoops(TreeOp tree) {
  // For each step, those of its loops that have met their index so far.
  DenseMap<Operation *, Indices> met;
  for (ContractOp step : tree.getOps<ContractOp>()) {
    if (failed(verifyOutermostLoops(tree, step)))
      return failure();
    Operation *user = *step->user_begin();
    ArrayRef<IndexAttr> loops = TreeOp::getLoopsOf(step).getValue();
    ArrayRef<IndexAttr> shared;
    if (isa<ContractOp>(user))
      shared = {loops.begin(),
                std::ranges::mismatch(loops, TreeOp::getLoopsOf(user)).in1};
    Indices own = unite(met.lookup(step), step.getInvolvedIndices());
    if (Indices idle = subtract(loops.drop_front(shared.size()), own);
        !idle.empty())
      return step.emitOpError()
             << "closes a loop over " << idle.front().getName()
             << ", which none of the steps in it has";
    met[user] = unite(met.lookup(user), intersect(shared, own));
  }
  return success();
}

LogicalResult TreeOp::verifyRegions() {
  if (failed(verifyYields(*this, getBody())))
    return failure();
  if (getYieldedValue(getBody()).getType() != getType())
    return emitOpError("must yield its result type");

  // An index that is summed while another leaf still has it would be summed a
  // second time, or reach the result.
  DenseSet<IndexAttr> finished(llvm::from_range, getType().getIndices());
  size_t steps = 0;
  for (Operation &op : getBody()->without_terminator()) {
    auto step = dyn_cast<ContractOp>(op);
    if (!step)
      return op.emitOpError("cannot be part of a 'tn.tree'");
    if (!step->hasOneUse())
      return step.emitOpError("must be used exactly once in a tree");
    if (isNested() != (getLoopsOf(step) != nullptr))
      return step.emitOpError("must have 'tn.loops' if any step of its tree "
                              "has them, and else not");
    for (IndexAttr index :
         subtract(step.getInvolvedIndices(), step.getType().getIndices()))
      if (!finished.insert(index).second)
        return step.emitOpError() << "sums index " << index.getName()
                                  << " apart from the rest of the tree";
    ++steps;
  }

  FlatPlanAttr flat = getFlatPlan();
  if (flat && (!isNested() || flat.getSteps().asArrayRef().size() != 2 * steps))
    return emitOpError("can have a 'tn.flat' only if it is nested, and only "
                       "one of as many steps");
  for (IndexAttr index :
       unite(getSlicing(), flat ? flat.getSlicing().getValue() : getSlicing()))
    if (!finished.contains(index))
      return emitOpError() << "slices index " << index.getName()
                           << ", which is on no leaf";
  return isNested() ? verifyLoops(*this) : success();
}
