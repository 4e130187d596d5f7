//===- ChooseStrided.cpp - Strided steps in place of fused groups ---------===//

#include "GateChain.h"
#include "tnc/Analysis/Memory.h"
#include "tnc/Analysis/Strided.h"
#include "tnc/Analysis/Time.h"
#include "tnc/Cost/Compiling.h"
#include "tnc/Cost/Strided.h"
#include "tnc/Transforms/Passes.h"

namespace mlir::tn {
#define GEN_PASS_DEF_CHOOSESTRIDEDPASS
#include "tnc/Generated/Passes.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;

/// The positions of the loop nest of a contraction or a reduction.
static double getWork(Operation *step) {
  Indices involved;
  for (Value operand : step->getOperands())
    involved = unite(involved, indicesOf(operand));
  return getVolume(involved);
}

namespace {
/// Orders the indices of the tensors between strided steps, first to last.
class OrderChooser {
public:
  OrderChooser(ProgramOp program, ArrayRef<Operation *> steps);

  /// Settles the result of `step`, and returns the time of the step.
  double choose(Operation *step);
  void apply() const;

private:
  SmallVector<Type> getOperandTypes(Operation *step) const;
  SmallVector<Type> listCandidates(Operation *step, size_t count) const;
  double getLeastSeconds(Operation *step) const;

  tnc::Machine machine;
  /// When each index is last needed.
  DenseMap<IndexAttr, size_t> lifetimeEnds;
  DenseMap<Value, Type> chosen;
};
} // namespace

OrderChooser::OrderChooser(ProgramOp program, ArrayRef<Operation *> steps)
    : machine(program.getTarget()) {
  size_t time = 0;
  for (Operation *step : steps) {
    ++time;
    for (Value operand : step->getOperands())
      for (IndexAttr index : indicesOf(operand))
        lifetimeEnds[index] = time;
  }
  for (IndexAttr index : program.getResultType().getIndices())
    lifetimeEnds[index] = ++time;
}

SmallVector<Type> OrderChooser::getOperandTypes(Operation *step) const {
  return llvm::map_to_vector(step->getOperands(), [&](Value operand) {
    return chosen.lookup_or(operand, operand.getType());
  });
}

/// Up to `count` types for the result of `step`, the likeliest first.
SmallVector<Type> OrderChooser::listCandidates(Operation *step,
                                               size_t count) const {
  NamedTensorType type = typeOf(step->getResult(0));
  if (!step->hasOneUse() || isa<ResultOp>(*step->user_begin()))
    return {type};
  SmallVector<Type> operands = getOperandTypes(step);
  auto large = cast<NamedTensorType>(operands.front());
  auto small = cast<NamedTensorType>(operands.back());
  if (large.getNumElements() < small.getNumElements())
    std::swap(large, small);

  // An index that lives long keeps its neighbours, and so its long runs.
  auto byLifetime = [&](Indices indices) {
    std::ranges::stable_sort(
        indices, {}, [&](IndexAttr index) { return lifetimeEnds.at(index); });
    return indices;
  };
  Indices old = intersect(unite({}, large.getIndices()), type.getIndices());
  Indices fresh = subtract(small.getIndices(), large.getIndices());
  fresh = intersect(fresh, type.getIndices());
  Indices batch = intersect(old, small.getIndices());
  llvm::SetVector<Type> candidates;
  for (const Indices &order :
       {unite(byLifetime(fresh), old), unite(old, fresh),
        unite(batch, unite(fresh, old)), unite(batch, unite(old, fresh)),
        byLifetime(unite(old, fresh)),
        unite(batch, byLifetime(unite(old, fresh)))})
    if (candidates.size() < count)
      candidates.insert(type.withIndices(order));
  return candidates.takeVector();
}

double OrderChooser::getLeastSeconds(Operation *step) const {
  constexpr size_t candidatesAhead = 3;
  double least = INFINITY;
  for (Type result : listCandidates(step, candidatesAhead))
    least = std::min(
        least, StridedLoops(getOperandTypes(step), result).getSeconds(machine));
  return least;
}

double OrderChooser::choose(Operation *step) {
  Value result = step->getResult(0);
  SmallVector<Type> operands = getOperandTypes(step);
  SmallVector<Type> candidates =
      listCandidates(step, getWork(step) < minVectorCost ? 1 : SIZE_MAX);
  Type best = candidates.front();
  double least = INFINITY;
  for (Type candidate : candidates) {
    if (candidates.size() == 1)
      break;
    chosen[result] = candidate;
    double seconds = StridedLoops(operands, candidate).getSeconds(machine) +
                     getLeastSeconds(*result.user_begin());
    if (seconds < least)
      std::tie(best, least) = std::pair(candidate, seconds);
  }
  chosen[result] = best;
  return StridedLoops(operands, best).getSeconds(machine);
}

void OrderChooser::apply() const {
  for (auto [tensor, type] : chosen)
    Value(tensor).setType(type);
}

/// The coarse estimate for `program` if its steps are left to `-tn-fuse`.
static double getFusedSeconds(ProgramOp program, ArrayRef<Operation *> steps) {
  tnc::cost::Prices prices = getPrices(program);
  double seconds = tnc::cost::getStagingSeconds(
      prices, program.getResultType().getNumElements());
  for (InputOp input : program.getOps<InputOp>())
    seconds +=
        tnc::cost::getStagingSeconds(prices, input.getType().getNumElements());
  for (Operation *op : steps) {
    auto step = dyn_cast<ContractOp>(op);
    if (!step || !step.isMatrixProduct()) {
      seconds += getScalarSeconds(cast<StoredOp>(op));
      continue;
    }
    double lhs = typeOf(step.getLhs()).getNumElements();
    double rhs = typeOf(step.getRhs()).getNumElements();
    seconds += tnc::cost::getFusedSeconds(
        prices,
        {std::max(lhs, rhs), std::min(lhs, rhs),
         step.getType().getNumElements(), step.getCost()},
        getExtents(indicesOf(step)));
  }
  return seconds;
}

/// A result that is one of the inputs needs a step that copies it.
static void copyLoneInput(ProgramOp program) {
  ResultOp result = program.getResultOp();
  Value tensor = result.getValue();
  if (!tensor.getDefiningOp<InputOp>() || typeOf(tensor).isWide() ||
      typeOf(tensor).getNumElements() < minVectorCost)
    return;
  OpBuilder builder(result);
  result.getValueMutable().assign(
      ReduceOp::create(builder, tensor.getLoc(), tensor.getType(), tensor));
}

namespace {
struct ChooseStridedPass : tn::impl::ChooseStridedPassBase<ChooseStridedPass> {
  using Base::Base;

  void runOnOperation() override {
    ProgramOp program = getOperation();
    if (failed(verifyAddressable(program)))
      return signalPassFailure();
    // Only fused groups stream their tensors from a disk.
    if (program.getProcessor().getKind() != tnc::ProcessorKind::Cpu ||
        program.getDisk() || program.getNeverStrided())
      return;
    copyLoneInput(program);
    if (!canRunDirectly(program))
      return chooseForGates(program);
    SmallVector<Operation *> steps = llvm::filter_to_vector(
        llvm::make_pointer_range(*program.getBody()), canBeStrided);
    if (!always && llvm::all_of(steps, [](Operation *step) {
          return getWork(step) < minVectorCost;
        }))
      return;

    OrderChooser chooser(program, steps);
    double seconds = 0;
    for (Operation *step : steps)
      seconds += chooser.choose(step);
    if (!always && seconds >= getFusedSeconds(program, steps))
      return;
    chooser.apply();
    mark(steps);
  }

private:
  /// Gates save the C compiler, which counts as a part of their one run.
  void chooseForGates(ProgramOp program) {
    std::optional<GateChain> chain = GateChain::find(program);
    if (!chain)
      return;
    ArrayRef<Operation *> steps = chain->getSteps();
    // Fused groups may not manage without a second state.
    constexpr double processBytes = 32 << 20;
    bool fitsTwice =
        2.05 * program.getResultType().getNumBytes() + processBytes <=
        static_cast<double>(program.getMemoryBound().value_or(UINT64_MAX));
    if (!always && fitsTwice &&
        chain->getSeconds(program.getTarget()) >=
            getFusedSeconds(program, steps) +
                tnc::cost::getCompileSeconds(static_cast<double>(steps.size())))
      return;
    chain->layOut();
    mark(steps);
  }

  void mark(ArrayRef<Operation *> steps) {
    // The scalar routine is done with less before the kernels have started.
    constexpr double leastWork = 128;
    for (Operation *step : steps)
      if (always || getWork(step) >= leastWork) {
        step->setAttr(stridedAttrName, UnitAttr::get(&getContext()));
        ++stepsChosen;
      }
  }
};
} // namespace
