//===- ChooseKernels.cpp - Register blocks, prefetching and streaming -----===//

#include "tnc/Analysis/RealTensors.h"
#include "tnc/Analysis/StepShape.h"
#include "tnc/Transforms/Passes.h"
#include "tnc/kernels/records.h"

#include "mlir/Transforms/WalkPatternRewriteDriver.h"

namespace mlir::tn {
#define GEN_PASS_DEF_CHOOSEBLOCKSPASS
#define GEN_PASS_DEF_CHOOSETRAFFICPASS
#include "tnc/Generated/Passes.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;

/// The operands of `group` that come from memory, those with larger tiles
/// first.
static SmallVector<int32_t> findMovingOperands(FuseOp group,
                                               const tnc::Machine &machine) {
  SmallVector<int32_t> moving;
  for (auto [number, tensor] : llvm::enumerate(group.getTensors()))
    if (typeOf(tensor).getNumBytes() >
            static_cast<double>(machine.outerCacheBytes) / 4 &&
        typeOf(tensor).getRunBytes(group.getOver()) >= TNC_CHUNK_BYTES)
      moving.push_back(number);
  std::ranges::stable_sort(moving, std::greater(), [&](int32_t number) {
    return typeOf(group.getBody()->getArgument(number)).getNumElements();
  });
  return moving;
}

static LogicalResult chooseTraffic(FuseOp group, PatternRewriter &rewriter) {
  if (isa<FuseOp>(group->getParentOp()) ||
      group->hasAttr(CacheTrafficAttr::attrName))
    return failure();
  tnc::Machine machine = group->getParentOfType<ProgramOp>().getTarget();
  SmallVector<int32_t> moving = findMovingOperands(group, machine);
  // A large result goes past the caches, unless it overwrites what they hold.
  auto stem = group.getOperand(0).getDefiningOp<StoredOp>();
  bool isInPlace =
      stem && stem.getOffset() && stem.getOffset() == group.getOffset();
  auto traffic = rewriter.getAttr<CacheTrafficAttr>(
      rewriter.getDenseI32ArrayAttr(
          ArrayRef(moving).take_front(CacheTrafficAttr::maxPrefetched)),
      exceedsCaches(group.getType(), machine) && !isInPlace);
  rewriter.modifyOpInPlace(
      group, [&] { group->setAttr(CacheTrafficAttr::attrName, traffic); });
  return success();
}

namespace {

struct ChooseBlock : OpRewritePattern<ContractOp> {
  ChooseBlock(MLIRContext *context, int64_t side, DenseSet<Value> real)
      : OpRewritePattern(context), side(side), real(std::move(real)) {}

  LogicalResult matchAndRewrite(ContractOp step,
                                PatternRewriter &rewriter) const override {
    if (!isa<FuseOp>(step->getParentOp()) ||
        step->hasAttr(RegisterBlockAttr::attrName))
      return failure();
    StepShape shape(step, step->getParentOfType<ProgramOp>().getTarget());
    if (side)
      shape.fitToSquare(side);
    auto block = rewriter.getAttr<RegisterBlockAttr>(
        getCount(shape.blockRows), getCount(shape.blockColumns));
    rewriter.modifyOpInPlace(step, [&] {
      step->setAttr(RegisterBlockAttr::attrName, block);
      if (!side && real.contains(step.getRhs()))
        step->setAttr(realRhsAttrName, rewriter.getUnitAttr());
    });
    return success();
  }

  int64_t side;
  DenseSet<Value> real;
};

struct ChooseBlocksPass : tn::impl::ChooseBlocksPassBase<ChooseBlocksPass> {
  using Base::Base;

  void runOnOperation() override {
    RewritePatternSet patterns(&getContext());
    patterns.add<ChooseBlock>(
        &getContext(), std::min<int64_t>(side, RegisterBlockAttr::maxRows),
        findRealTensors(getOperation()));
    walkAndApplyPatterns(getOperation(), std::move(patterns));
  }
};

struct ChooseTrafficPass : tn::impl::ChooseTrafficPassBase<ChooseTrafficPass> {
  void runOnOperation() override {
    RewritePatternSet patterns(&getContext());
    patterns.add(chooseTraffic);
    walkAndApplyPatterns(getOperation(), std::move(patterns));
  }
};

} // namespace
