//===- Fuse.cpp - Fuse the steps of a stem into groups --------------------===//

#include "Parts.h"
#include "Tiling.h"
#include "tnc/Analysis/Memory.h"
#include "tnc/Analysis/Strided.h"
#include "tnc/Analysis/Time.h"
#include "tnc/Analysis/Trips.h"
#include "tnc/Cost/Groups.h"
#include "tnc/Dialect/Teams.h"
#include "tnc/Transforms/Passes.h"
#include "tnc/kernels/records.h"

namespace mlir::tn {
#define GEN_PASS_DEF_FUSEPASS
#include "tnc/Generated/Passes.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;

using Stem = SmallVector<ContractOp>;
using StepSet = DenseSet<Operation *>;

//===----------------------------------------------------------------------===//
// Which steps to fuse
//===----------------------------------------------------------------------===//

/// The steps whose kernels repay the time that the C compiler spends on them.
static StepSet findHotSteps(ProgramOp program, bool takeAll) {
  // What may be left to scalar code: a share of the time that scalar code would
  // take for everything, which is some 100 times that of the kernels, but never
  // enough to show in a run of a few slices.
  constexpr double coldShare = 1e-4;
  constexpr double minColdSeconds = 1.25e-3;
  constexpr double maxColdSeconds = 12.5e-3;
  // Beyond this many, each step must save its own compilation.
  constexpr size_t manySteps = 512;
  constexpr double compileSecondsPerStep = 5e-3;

  SmallVector<std::pair<double, ContractOp>> steps;
  double total = 0;
  program.walk([&](ContractOp step) {
    if (!isa<ProgramOp, SliceLoopOp, InnerLoopOp>(step->getParentOp()) ||
        step.getType().isWide() || !step.isMatrixProduct() || isStrided(step) ||
        (!takeAll && step.getCost() < minVectorCost))
      return;
    steps.emplace_back(getTripCount(step) * getScalarSeconds(step), step);
    total += steps.back().first;
  });
  llvm::stable_sort(steps, [](auto a, auto b) { return a.first > b.first; });

  StepSet hot;
  double left = total;
  for (auto [seconds, step] : steps) {
    if (!takeAll &&
        (left <=
             std::clamp(total * coldShare, minColdSeconds, maxColdSeconds) ||
         (hot.size() >= manySteps && seconds < compileSecondsPerStep)))
      break;
    hot.insert(step);
    left -= seconds;
  }
  return hot;
}

static StemStep getStemStep(ContractOp op) {
  Value stem = op.getLhs(), branch = op.getRhs();
  if (typeOf(stem).getNumElements() < typeOf(branch).getNumElements())
    std::swap(stem, branch);
  return {stem, branch, op.getResult()};
}

/// Chains the hot steps of each loop level through their larger operands. A
/// stem comes after those that produce its operands.
static SmallVector<Stem> findStems(ProgramOp program, const StepSet &hot) {
  llvm::MapVector<Value, Stem> stemEndingIn;
  program.walk([&](ContractOp op) {
    if (!hot.contains(op))
      return;
    Value before = getStemStep(op).stem;
    Stem stem;
    if (stemEndingIn.contains(before) && before.hasOneUse() &&
        before.getParentBlock() == op->getBlock())
      stem = std::exchange(stemEndingIn[before], {});
    stem.push_back(op);
    stemEndingIn[op.getResult()] = std::move(stem);
  });

  SmallVector<Stem> stems;
  for (Stem &stem : llvm::make_second_range(stemEndingIn))
    if (!stem.empty())
      stems.push_back(std::move(stem));
  return stems;
}

//===----------------------------------------------------------------------===//
// Where to cut a stem
//===----------------------------------------------------------------------===//

/// Whether the largest element of `tensor` may be some way from 1.
static bool mayHaveDrifted(Value tensor) {
  if (auto select = tensor.getDefiningOp<SelectOp>())
    return mayHaveDrifted(select.getSource());
  return isa<FuseOp, PickOp, InnerLoopOp>(tensor.getDefiningOp());
}

/// Tensors are rescaled only between groups, so within one the values must not
/// be able to overflow single precision.
static bool staysInRange(ArrayRef<StemStep> steps) {
  constexpr double maxBits = 120;
  double bits = TNC_MAX_DRIFT;
  for (const StemStep &step : steps) {
    bits += 1 + std::log2(getVolume(
                    subtract(indicesOf(step.stem), indicesOf(step.result))));
    if (mayHaveDrifted(step.branch))
      bits += TNC_MAX_DRIFT;
  }
  return steps.size() == 1 || bits <= maxBits;
}

/// The innermost indices of a tensor whose layout is fixed from outside.
static Indices getFixedInnerIndices(Value tensor) {
  constexpr double contiguousElements = 32;
  ArrayRef<IndexAttr> inner = indicesOf(tensor);
  while (!inner.empty() && getVolume(inner.drop_front()) >= contiguousElements)
    inner = inner.drop_front();
  return Indices(inner);
}

/// The indices along which `operand` is contiguous, if that is settled.
static Indices getContiguousIndices(Value operand) {
  if (auto pick = operand.getDefiningOp<PickOp>())
    return subtract(getContiguousIndices(pick.getSource()), pick.getIndices());
  if (FuseOp producer = getProducingGroup(operand))
    return intersect(producer.getLanes(), indicesOf(operand));
  return operand.getDefiningOp<InputOp>() ? getFixedInnerIndices(operand)
                                          : Indices();
}

/// Tells the tiler how the tensors around `steps` lie in memory.
static TilingOptions withLayouts(TilingOptions options,
                                 ArrayRef<StemStep> steps,
                                 ArrayRef<IndexAttr> inputLanes) {
  options.inputLanes.assign(inputLanes);
  options.contiguous =
      unite(inputLanes, getContiguousIndices(steps.front().stem));
  for (const StemStep &step : steps)
    llvm::append_range(options.contiguous, getContiguousIndices(step.branch));
  Value result = steps.back().result;
  if (leavesItsBlock(result) &&
      !isa<InnerLoopOp>(result.getParentBlock()->getParentOp()))
    llvm::append_range(options.contiguous, getFixedInnerIndices(result));
  return options;
}

static std::optional<Tiling> chooseTiling(ArrayRef<StemStep> steps,
                                          const TilingOptions &options) {
  // The simpler tiling wins a near tie.
  constexpr double margin = 0.99;
  std::optional<Tiling> plain = tileGroup(steps, options);
  if (options.prices.table.localBytes == 0)
    return plain;
  std::optional<Tiling> forTeams = tileForTeams(steps, options);
  return forTeams && (!plain || forTeams->seconds < margin * plain->seconds)
             ? forTeams
             : plain;
}

static auto cutIntoGroups(ArrayRef<StemStep> stem, size_t maxSteps,
                          const TilingOptions &options) {
  Tiling input;
  if (!stem.front().stem.getDefiningOp<InputOp>())
    input.lanes = getContiguousIndices(stem.front().stem);
  return tnc::cost::cutIntoGroups(
      stem.size(), maxSteps, input,
      [&](size_t begin, size_t end, const Tiling &previous) {
        ArrayRef<StemStep> steps = stem.slice(begin, end - begin);
        return staysInRange(steps)
                   ? chooseTiling(steps,
                                  withLayouts(options, steps, previous.lanes))
                   : std::nullopt;
      });
}

//===----------------------------------------------------------------------===//
// The rewrite
//===----------------------------------------------------------------------===//

/// Builds a `tn.fuse` with an empty body, and moves `builder` into that.
static FuseOp openGroup(OpBuilder &builder, Location loc, NamedTensorType type,
                        ValueRange operands, ArrayRef<IndexAttr> over,
                        ArrayRef<IndexAttr> lanes) {
  auto group = FuseOp::create(builder, loc, type, operands, over, lanes,
                              /*seconds=*/nullptr, /*offset=*/nullptr);
  Block *body = builder.createBlock(&group.getRegion());
  for (Value operand : operands)
    body->addArgument(typeOf(operand).without(over), loc);
  return group;
}

static void buildSteps(OpBuilder &builder, FuseOp section,
                       ArrayRef<StemStep> steps) {
  Block *body = section.getBody();
  Value tile = body->getArgument(0);
  for (auto [step, branch] :
       llvm::zip(steps, body->getArguments().drop_front())) {
    NamedTensorType whole =
        &step == &steps.back() ? section.getType() : typeOf(step.result);
    tile = ContractOp::create(builder, step.result.getLoc(),
                              whole.without(getFixedInTile(section)), tile,
                              branch);
  }
  YieldOp::create(builder, section.getLoc(), tile);
}

static void buildSections(OpBuilder &builder, FuseOp group,
                          ArrayRef<StemStep> steps,
                          ArrayRef<Section> sections) {
  group->setAttr(teamAttrName, builder.getUnitAttr());
  ValueRange tiles = group.getBody()->getArguments();
  Value stem = tiles.front();
  size_t begin = 0;
  for (const auto &[end, over, lanes] : sections) {
    OpBuilder::InsertionGuard guard(builder);
    SmallVector<Value> operands = {stem};
    llvm::append_range(operands, tiles.slice(begin + 1, end - begin));
    Value whole = steps[end - 1].result;
    FuseOp section = openGroup(builder, whole.getLoc(),
                               typeOf(whole).without(group.getOver()), operands,
                               over, lanes);
    buildSteps(builder, section, steps.slice(begin, end - begin));
    stem = section;
    begin = end;
  }
  YieldOp::create(builder, group.getLoc(), stem);
}

/// Builds the group for `steps`, and returns what replaces their result.
static Value buildGroup(ArrayRef<StemStep> steps, const Tiling &tiling) {
  Value result = steps.back().result;
  OpBuilder builder(result.getDefiningOp());
  Location loc = result.getLoc();
  NamedTensorType type = typeOf(result);
  if (!tiling.deferred.empty())
    type = type.withIndices(unite(tiling.deferred, type.getIndices()));

  SmallVector<Value> operands = {steps.front().stem};
  for (const StemStep &step : steps)
    operands.push_back(step.branch);
  FuseOp group =
      openGroup(builder, loc, type, operands, tiling.over, tiling.lanes);
  group.setSecondsAttr(builder.getF64FloatAttr(tiling.seconds));
  if (tiling.sections.empty())
    buildSteps(builder, group, steps);
  else
    buildSections(builder, group, steps, tiling.sections);

  if (tiling.deferred.empty())
    return group;
  builder.setInsertionPointAfter(group);
  return ReduceOp::create(builder, loc, result.getType(), group);
}

namespace {
struct FusePass : tn::impl::FusePassBase<FusePass> {
  using Base::Base;

  void runOnOperation() override {
    ProgramOp program = getOperation();
    if (failed(verifyAddressable(program)))
      return signalPassFailure();
    tnc::cost::Prices prices = getPrices(program);
    if (tileElements)
      prices.tileElements = std::max<double>(tileElements, prices.lanes);
    double largestTile = prices.tileElements * (tileElements ? 1 : 2);
    for (const Stem &stem : findStems(program, findHotSteps(program, fuseAll)))
      fuseStem(stem, {prices, largestTile});
    program.reachStage(Stage::Fuse);
  }

private:
  void fuseStem(const Stem &ops, TilingOptions options) {
    SmallVector<StemStep> stem = llvm::map_to_vector(ops, getStemStep);
    DenseMap<IndexAttr, unsigned> lifetimeEnds;
    for (auto [position, step] : llvm::enumerate(stem))
      for (IndexAttr index : indicesOf(step.result))
        lifetimeEnds[index] = position + 1;
    options.lifetimeEnds = &lifetimeEnds;
    options.picked = getIndicesFixedLater(stem.back().result);

    auto groups =
        cutIntoGroups(stem, std::clamp<size_t>(maxSteps, 1, 31), options);
    Value fused = stem.front().stem;
    for (const auto &[begin, end, tiling] : groups) {
      stem[begin].stem = fused;
      fused = buildGroup(ArrayRef(stem).slice(begin, end - begin), tiling);
    }
    stem.back().result.replaceAllUsesWith(fused);
    for (ContractOp op : llvm::reverse(ops))
      op.erase();
    groupsMade += groups.size();
    stepsFused += stem.size();
  }
};
} // namespace
