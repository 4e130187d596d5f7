//===- ApplySlices.cpp - Turn a tree into a nest of slice loops -----------===//

#include "tnc/Analysis/Resources.h"
#include "tnc/Analysis/TreeModel.h"
#include "tnc/Transforms/Passes.h"

namespace mlir::tn {
#define GEN_PASS_DEF_APPLYSLICESPASS
#include "tnc/Generated/Passes.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;

namespace {

/// Builds the loop nest of one tree. Level 0 is outside the loops, and level l
/// directly inside loop l - 1.
class NestBuilder {
public:
  explicit NestBuilder(TreeOp tree);
  /// Replaces the tree, and returns the multiply-adds of each level.
  SmallVector<double> run();

private:
  struct Placed {
    Value value;
    unsigned level = 0;
  };

  /// A builder for the end of `level`.
  OpBuilder at(unsigned level) {
    return level < loops.size() ? OpBuilder(loops[level]) : innermost;
  }
  Placed getSlice(Value tensor);
  Placed sumLoneIndices(Placed operand, ArrayRef<IndexAttr> needed);

  TreeOp tree;
  Indices sliced;
  SmallVector<SliceLoopOp> loops;
  OpBuilder innermost;
  DenseMap<Value, Placed> steps;
};

} // namespace

NestBuilder::NestBuilder(TreeOp tree) : tree(tree), innermost(tree) {
  Location loc = tree.getLoc();
  for (IndexAttr index : tree.getSlicing()) {
    if (index.getExtent() == 1)
      continue;
    auto loop = SliceLoopOp::create(innermost, loc,
                                    tree.getType().without(sliced), index);
    if (!loops.empty())
      YieldOp::create(innermost, loc, loop);
    innermost.createBlock(&loop.getRegion(), {}, innermost.getIndexType(), loc);
    loops.push_back(loop);
    sliced.push_back(index);
  }
}

/// The current slice of a step's result or of a leaf.
NestBuilder::Placed NestBuilder::getSlice(Value tensor) {
  if (auto step = steps.find(tensor); step != steps.end())
    return step->second;
  SmallVector<Value> positions;
  unsigned level = 0;
  for (auto [depth, loop] : llvm::enumerate(loops)) {
    if (typeOf(tensor).contains(loop.getIndex())) {
      positions.push_back(loop.getBody()->getArgument(0));
      level = depth + 1;
    }
  }
  if (positions.empty())
    return {tensor, 0};
  OpBuilder builder = at(level);
  return {SelectOp::create(builder, tensor.getLoc(),
                           typeOf(tensor).without(sliced), tensor, positions,
                           /*offset=*/nullptr),
          level};
}

/// Sums beforehand what only one operand has, which leaves a matrix product.
NestBuilder::Placed NestBuilder::sumLoneIndices(Placed operand,
                                                ArrayRef<IndexAttr> needed) {
  Indices lone = subtract(indicesOf(operand.value), needed);
  if (lone.empty())
    return operand;
  OpBuilder builder = at(operand.level);
  return {ReduceOp::create(builder, operand.value.getLoc(),
                           typeOf(operand.value).without(lone), operand.value),
          operand.level};
}

SmallVector<double> NestBuilder::run() {
  SmallVector<double> costs(loops.size() + 1);
  for (ContractOp step : tree.getOps<ContractOp>()) {
    Indices needed =
        unite(indicesOf(step),
              intersect(indicesOf(step.getLhs()), indicesOf(step.getRhs())));
    Placed lhs = sumLoneIndices(getSlice(step.getLhs()), needed);
    Placed rhs = sumLoneIndices(getSlice(step.getRhs()), needed);
    unsigned level = std::max(lhs.level, rhs.level);
    OpBuilder builder = at(level);
    auto slice = ContractOp::create(builder, step.getLoc(),
                                    step.getType().without(sliced), lhs.value,
                                    rhs.value);
    costs[level] += slice.getCost();
    steps[step] = {slice, level};
  }

  Value result = getSlice(getYieldedValue(tree.getBody())).value;
  if (!loops.empty()) {
    YieldOp::create(innermost, tree.getLoc(), result);
    result = loops.front();
  }
  tree.replaceAllUsesWith(result);
  tree.erase();
  return costs;
}

namespace {
struct ApplySlicesPass : tn::impl::ApplySlicesPassBase<ApplySlicesPass> {
  void runOnOperation() override {
    ProgramOp program = getOperation();
    for (TreeOp tree : llvm::to_vector(program.getOps<TreeOp>())) {
      if (getVolume(tree.getSlicing()) >= 0x1p63) {
        emitError(tree.getLoc(), "this plan has 2^63 slices or more");
        return signalPassFailure();
      }
      TreeModel model(tree);
      program.setEstimateAttr(getEstimateAttr(
          &getContext(),
          tnc::search::evaluate(model.getProblem(), model.getPlan())));
      program.setStageCosts(NestBuilder(tree).run());
    }
    program.reachStage(Stage::Loops);
  }
};
} // namespace
