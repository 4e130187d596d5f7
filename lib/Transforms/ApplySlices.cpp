//===- ApplySlices.cpp - Turn a tree into a nest of slice loops -----------===//

#include "LoopTree.h"
#include "tnc/Analysis/Estimate.h"
#include "tnc/Analysis/TreeModel.h"
#include "tnc/Transforms/Passes.h"

#include "mlir/IR/PatternMatch.h"

namespace mlir::tn {
#define GEN_PASS_DEF_APPLYSLICESPASS
#include "tnc/Generated/Passes.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;

namespace {

/// Builds the loops of one tree. If its result is picked, the loop over rows
/// takes the place of that pick.
class NestBuilder {
public:
  NestBuilder(TreeOp tree, RewriterBase &rewriter);
  /// Replaces the tree, and returns the multiply-adds of each stage.
  SmallVector<double> run();

private:
  /// A value, and the body that defines it.
  struct Placed {
    Value value;
    unsigned body = 0;
  };

  Block *getBlock(unsigned body) { return &loops[body]->getRegion(0).front(); }
  OpBuilder atEnd(unsigned body);
  OpBuilder at(unsigned body, unsigned user);
  void setLoop(unsigned body, Operation *loop);
  void addStageLoop(unsigned body);
  void openInnerLoops(unsigned body);
  Placed closeInnerLoops(ContractOp step, Placed slice);
  Placed getSlice(Value tensor, unsigned user);
  Placed pickRow(Placed tensor);
  Placed getOperand(ContractOp step, Value tensor);
  void addStep(ContractOp step);

  RewriterBase &rewriter;
  TreeOp tree;
  PickOp pick;
  LoopTree nesting;
  ArrayRef<LoopTree::Body> bodies;
  /// Of the whole nest.
  NamedTensorType type;
  /// The loop of each body, once it is made.
  SmallVector<Operation *> loops;
  DenseMap<Value, Placed> steps;
  SmallVector<double> costs;
};

} // namespace

NestBuilder::NestBuilder(TreeOp tree, RewriterBase &rewriter)
    : rewriter(rewriter), tree(tree), pick(PickOp::after(tree)), nesting(tree),
      bodies(nesting.getBodies()), type(pick ? pick.getType() : tree.getType()),
      loops(bodies.size()), costs(nesting.getLastStage() + 1) {}

/// A builder for the end of `body`, which is before any loop of the runtime.
OpBuilder NestBuilder::atEnd(unsigned body) {
  if (body < nesting.getLastStage() && loops[body + 1])
    return OpBuilder(loops[body + 1], rewriter.getListener());
  return body ? OpBuilder::atBlockEnd(getBlock(body), rewriter.getListener())
              : OpBuilder(tree, rewriter.getListener());
}

/// A builder for the last place in `body` from which the end of `user` is seen.
OpBuilder NestBuilder::at(unsigned body, unsigned user) {
  if (user == body)
    return atEnd(body);
  while (bodies[user].parent != body)
    user = bodies[user].parent;
  return OpBuilder(loops[user], rewriter.getListener());
}

void NestBuilder::setLoop(unsigned body, Operation *loop) {
  OpBuilder builder(loop, rewriter.getListener());
  builder.createBlock(&loop->getRegion(0), {}, builder.getIndexType(),
                      loop->getLoc());
  loops[body] = loop;
}

void NestBuilder::addStageLoop(unsigned body) {
  OpBuilder builder = atEnd(body - 1);
  bool perRow = nesting.isOverRows(body);
  auto rows =
      static_cast<int64_t>(tree->getParentOfType<ProgramOp>().getRows());
  IndexAttr index =
      perRow ? builder.getAttr<IndexAttr>(builder.getStringAttr("row"), rows)
             : bodies[body].indices.back();
  auto loop = SliceLoopOp::create(builder, tree.getLoc(),
                                  type.without(bodies[body - 1].indices), index,
                                  perRow);
  if (pick && !perRow)
    for (auto [picked, qubit] : llvm::zip(pick.getIndices(), pick.getQubits()))
      if (picked == index)
        loop.setQubit(qubit);
  if (body > 1)
    YieldOp::create(builder, tree.getLoc(), loop);
  setLoop(body, loop);
}

void NestBuilder::openInnerLoops(unsigned body) {
  if (body == 0 || loops[body])
    return;
  auto [parent, indices, last] = bodies[body];
  openInnerLoops(parent);
  OpBuilder builder = atEnd(parent);
  setLoop(body,
          InnerLoopOp::create(builder, last.getLoc(),
                              last.getType().without(bodies[parent].indices),
                              ArrayRef(indices.back()), /*compensated=*/false,
                              /*offset=*/nullptr));
}

NestBuilder::Placed NestBuilder::closeInnerLoops(ContractOp step,
                                                 Placed slice) {
  while (bodies[slice.body].last == step) {
    OpBuilder builder = atEnd(slice.body);
    YieldOp::create(builder, step.getLoc(), slice.value);
    slice = {loops[slice.body]->getResult(0), bodies[slice.body].parent};
  }
  return slice;
}

/// The current row's part of a tensor that all rows share.
NestBuilder::Placed NestBuilder::pickRow(Placed tensor) {
  Indices indices;
  SmallVector<int32_t> qubits;
  for (auto [index, qubit] :
       llvm::zip_equal(pick.getIndices(), pick.getQubits())) {
    if (typeOf(tensor.value).contains(index)) {
      indices.push_back(index);
      qubits.push_back(qubit);
    }
  }
  OpBuilder builder = atEnd(nesting.getLastStage());
  if (!indices.empty())
    tensor.value = PickOp::create(
        builder, tensor.value.getLoc(), typeOf(tensor.value).without(indices),
        tensor.value, indices, qubits, /*shared=*/0, /*offset=*/nullptr);
  return {tensor.value, nesting.getLastStage()};
}

/// The slice of a step's result or of a leaf that the body `user` works on. It
/// is taken in the outermost body that knows all its positions.
NestBuilder::Placed NestBuilder::getSlice(Value tensor, unsigned user) {
  Placed whole = steps.lookup_or(tensor, Placed{tensor});
  SmallVector<Value> positions;
  unsigned innermost = 0;
  for (unsigned body = user; body != whole.body; body = bodies[body].parent) {
    if (!nesting.isOverRows(body) &&
        typeOf(whole.value).contains(bodies[body].indices.back())) {
      positions.insert(positions.begin(), getBlock(body)->getArgument(0));
      innermost = std::max(innermost, body);
    }
  }
  if (positions.empty())
    return whole;
  OpBuilder builder = at(innermost, user);
  return {SelectOp::create(builder, tensor.getLoc(),
                           typeOf(whole.value).without(bodies[user].indices),
                           whole.value, positions, /*offset=*/nullptr),
          innermost};
}

/// Sums beforehand what only `tensor` has, which leaves a matrix product.
NestBuilder::Placed NestBuilder::getOperand(ContractOp step, Value tensor) {
  unsigned user = nesting.getBodyOf(step);
  Placed operand = getSlice(tensor, user);
  Indices lone =
      subtract(indicesOf(operand.value),
               unite(indicesOf(step), intersect(indicesOf(step.getLhs()),
                                                indicesOf(step.getRhs()))));
  if (lone.empty())
    return operand;
  OpBuilder builder = at(operand.body, user);
  return {ReduceOp::create(builder, operand.value.getLoc(),
                           typeOf(operand.value).without(lone), operand.value),
          operand.body};
}

void NestBuilder::addStep(ContractOp step) {
  unsigned body = nesting.getBodyOf(step);
  openInnerLoops(body);
  Placed lhs = getOperand(step, step.getLhs());
  Placed rhs = getOperand(step, step.getRhs());
  NamedTensorType sliceType = step.getType().without(bodies[body].indices);
  if (nesting.isOverRows(body)) {
    lhs = pickRow(lhs);
    rhs = pickRow(rhs);
    sliceType = sliceType.without(pick.getIndices());
  }
  OpBuilder builder = atEnd(body);
  auto slice = ContractOp::create(builder, step.getLoc(), sliceType, lhs.value,
                                  rhs.value);
  steps[step] = closeInnerLoops(step, {slice, body});

  double cost = slice.getCost();
  for (; body > nesting.getLastStage(); body = bodies[body].parent)
    cost *= getVolume(bodies[body].indices.back());
  costs[body] += cost;
}

SmallVector<double> NestBuilder::run() {
  unsigned last = nesting.getLastStage();
  for (unsigned body = 1; body <= last; ++body)
    addStageLoop(body);
  for (ContractOp step : nesting.getOrder())
    addStep(step);

  Placed root = getSlice(getYieldedValue(tree.getBody()), last);
  Value result = root.value;
  if (pick) {
    result = pickRow(root).value;
    result.setType(type.without(bodies[last].indices));
  }
  if (last > 0) {
    OpBuilder builder = atEnd(last);
    YieldOp::create(builder, tree.getLoc(), result);
    result = loops[1]->getResult(0);
  }
  if (pick) {
    rewriter.replaceOp(pick, result);
    rewriter.eraseOp(tree);
  } else {
    rewriter.replaceOp(tree, result);
  }
  return costs;
}

/// The most trips of the loops around any step.
static double countTrips(TreeOp tree) {
  double trips = getVolume(tree.getSlicing());
  for (Operation &step : *tree.getBody())
    if (IndexListAttr loops = TreeOp::getLoopsOf(&step))
      trips = std::max(trips, getVolume(loops.getValue()));
  return trips;
}

namespace {
struct ApplySlicesPass : tn::impl::ApplySlicesPassBase<ApplySlicesPass> {
  void runOnOperation() override {
    ProgramOp program = getOperation();
    IRRewriter rewriter(program);
    for (TreeOp tree : llvm::to_vector(program.getOps<TreeOp>())) {
      if (countTrips(tree) >= 0x1p63) {
        emitError(tree.getLoc(), "this plan has 2^63 slices or more");
        return signalPassFailure();
      }
      const auto &model = getChildAnalysis<TreeModel>(tree);
      program.setEstimateAttr(getEstimateAttr(
          &getContext(),
          tnc::search::evaluate(model.getProblem(), model.getPlan())));
      program.setStageCosts(NestBuilder(tree, rewriter).run());
    }
    program.reachStage(Stage::Loops);
  }
};
} // namespace
