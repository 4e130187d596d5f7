//===- FactorIndices.cpp - Split indices into small prime factors ---------===//

#include "tnc/Analysis/Memory.h"
#include "tnc/Analysis/Strided.h"
#include "tnc/Analysis/Time.h"
#include "tnc/Transforms/Passes.h"

#include "llvm/ADT/StringSet.h"

namespace mlir::tn {
#define GEN_PASS_DEF_FACTORINDICESPASS
#include "tnc/Generated/Passes.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;

using IndexFactors = DenseMap<IndexAttr, Indices>;

/// The prime factors, largest first, of `extent` or else of the next extent
/// that suits the kernels.
static SmallVector<int64_t> factorPadded(int64_t extent) {
  // A long index should fill a vector by itself, which costs under an eighth.
  int64_t granule = extent >= 128 ? 16 : 1;
  for (int64_t padded = llvm::alignTo(extent, granule);; padded += granule) {
    SmallVector<int64_t> primes;
    int64_t rest = padded;
    for (int64_t prime : {13, 11, 7, 5, 3, 2})
      for (; rest % prime == 0; rest /= prime)
        primes.push_back(prime);
    if (rest == 1)
      return primes;
  }
}

/// The indices that `op` needs to stay as they are.
static Indices getPinnedIndices(Operation *op) {
  if (IndexAttr index = getLoopIndex(op);
      index && (isa<SliceLoopOp>(op) || index.getExtent() == 1))
    return {index};
  if (auto input = dyn_cast<InputOp>(op); input && input.getShape())
    return Indices(indicesOf(input));
  if (auto result = dyn_cast<ResultOp>(op); result && result.getShape())
    return Indices(indicesOf(result.getValue()));
  Indices pinned;
  if (isa<ConstantOp, PhaseOp, PackOp, FuseOp>(op))
    pinned.assign(indicesOf(op->getResult(0)));
  if (isa<FuseOp>(op))
    for (Value operand : op->getOperands())
      pinned = unite(pinned, indicesOf(operand));
  if (auto tree = dyn_cast<TreeOp>(op)) {
    pinned.assign(tree.getSlicing());
    if (FlatPlanAttr flat = tree.getFlatPlan())
      llvm::append_range(pinned, flat.getSlicing());
  }
  if (IndexListAttr loops = TreeOp::getLoopsOf(op))
    pinned.assign(loops.getValue());
  return pinned;
}

static IndexFactors chooseFactors(ProgramOp program) {
  DenseSet<IndexAttr> pinned;
  llvm::SetVector<IndexAttr> costly;
  llvm::StringSet<> names;
  program.walk([&](Operation *op) {
    pinned.insert_range(getPinnedIndices(op));
    if (auto step = dyn_cast<ContractOp>(op);
        step && !step.getType().isWide() && !isStrided(step) &&
        step.getCost() >= minVectorCost)
      costly.insert_range(step.getInvolvedIndices());
    for (Value result : op->getResults())
      for (IndexAttr index : indicesOf(result))
        names.insert(index.getName());
  });

  IndexFactors factors;
  MLIRContext *context = program.getContext();
  for (IndexAttr index : costly) {
    SmallVector<int64_t> primes = factorPadded(index.getExtent());
    if (primes.size() == 1 || pinned.contains(index))
      continue;
    Indices &parts = factors[index];
    for (int64_t prime : primes) {
      std::string name =
          (index.getName().getValue() + "." + Twine(parts.size())).str();
      while (!names.insert(name).second)
        name += '_';
      parts.push_back(
          IndexAttr::get(context, StringAttr::get(context, name), prime));
    }
  }
  return factors;
}

static Indices expand(ArrayRef<IndexAttr> indices,
                      const IndexFactors &factors) {
  Indices expanded;
  for (IndexAttr index : indices)
    llvm::append_range(expanded, factors.lookup_or(index, Indices{index}));
  return expanded;
}

/// Keeps the shape that `op`, an input or the result, has for the user.
template <typename BoundaryOp>
static void recordShape(BoundaryOp op, ArrayRef<IndexAttr> axes,
                        const IndexFactors &factors) {
  if (ArrayRef(expand(axes, factors)) == axes)
    return;
  op.setShape(getExtents(axes));
  op.setPadded(llvm::map_to_vector(
      axes, [&](IndexAttr axis) { return getCount(expand(axis, factors)); }));
}

/// Makes `loop`, whose types have `parts` in place of its index, the innermost
/// of one loop for each.
static void splitLoop(InnerLoopOp loop, ArrayRef<IndexAttr> parts) {
  Location loc = loop.getLoc();
  for (IndexAttr part : parts.drop_back()) {
    OpBuilder builder(loop);
    auto outer =
        InnerLoopOp::create(builder, loc, loop.getType(), ArrayRef(part),
                            /*compensated=*/false, /*offset=*/nullptr);
    loop->replaceAllUsesWith(outer);
    Block *body = builder.createBlock(&outer.getRegion(), {},
                                      builder.getIndexType(), loc);
    loop->moveBefore(YieldOp::create(builder, loc, loop));
    loop.getResult().setType(loop.getType().without(part));
    for (Operation *select :
         llvm::to_vector(loop.getBody()->getArgument(0).getUsers()))
      cast<SelectOp>(select).getPositionsMutable().append(body->getArgument(0));
  }
  loop.setOver(parts.back());
}

namespace {
struct FactorIndicesPass : tn::impl::FactorIndicesPassBase<FactorIndicesPass> {
  void runOnOperation() override {
    ProgramOp program = getOperation();
    if (failed(verifyAddressable(program)))
      return signalPassFailure();
    IndexFactors factors = chooseFactors(program);
    if (factors.empty())
      return;

    ResultOp result = program.getResultOp();
    recordShape(result, indicesOf(result.getValue()), factors);
    for (InputOp input : program.getOps<InputOp>())
      recordShape(input, indicesOf(input), factors);
    program.walk([&](Operation *op) {
      for (Value tensor : op->getResults()) {
        NamedTensorType type = typeOf(tensor);
        tensor.setType(type.withIndices(
            expand(type.getIndices().drop_back(type.getLaneCount()), factors),
            expand(type.getLanes(), factors)));
      }
    });
    program.walk([&](InnerLoopOp loop) {
      if (auto parts = factors.find(loop.getIndex()); parts != factors.end())
        splitLoop(loop, parts->second);
    });
  }
};
} // namespace
