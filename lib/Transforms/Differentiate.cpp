//===- Differentiate.cpp - Add the backward pass of a scalar result -------===//
//
// The result is linear in each operand of each step, so derivatives are
// holomorphic: nothing is conjugated.
//
//===----------------------------------------------------------------------===//

#include "AngleSlopes.h"
#include "Tape.h"
#include "tnc/Analysis/Estimate.h"
#include "tnc/Analysis/Gradient.h"
#include "tnc/Analysis/Memory.h"
#include "tnc/Analysis/Trips.h"
#include "tnc/Transforms/Passes.h"

namespace mlir::tn {
#define GEN_PASS_DEF_DIFFERENTIATEPASS
#include "tnc/Generated/Passes.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;

//===----------------------------------------------------------------------===//
// The forward pass
//===----------------------------------------------------------------------===//

namespace {
/// What a slice computes on the way to its result.
struct ForwardPass {
  Block *innermost = nullptr;
  /// In order of execution, and last the result.
  SmallVector<Value> tensors;
  /// Those that vary with a variable of the gradient.
  DenseSet<Value> active;
  /// Those that are multiplied by an active one.
  DenseSet<Value> needed;
  DenseMap<ArrayAttr, SmallVector<Slope>> slopes;
};
} // namespace

static FailureOr<bool> isActive(PhaseOp phase, ForwardPass &forward) {
  if (phase.getMultiplicity() == 0)
    return false;
  if (!forward.slopes.contains(phase.getAngle())) {
    std::optional<SmallVector<Slope>> slopes = getSlopes(phase.getAngle());
    if (!slopes)
      return emitError(phase.getLoc(), "the derivative of an angle is too "
                                       "long an expression; simplify it");
    forward.slopes[phase.getAngle()] = std::move(*slopes);
  }
  return !forward.slopes.at(phase.getAngle()).empty();
}

/// Lists the tensors that the result depends on.
static void listTensors(ProgramOp program, ForwardPass &forward) {
  forward.innermost = program.getBody();
  Value root = getYieldedValue(forward.innermost);
  while (root.getDefiningOp<SliceLoopOp>() &&
         root.getDefiningOp()->getNextNode() == &forward.innermost->back()) {
    forward.innermost = root.getDefiningOp<SliceLoopOp>().getBody();
    root = getYieldedValue(forward.innermost);
  }
  DenseSet<Value> used = {root};
  for (Block *block = forward.innermost; block != program->getBlock();
       block = block->getParentOp()->getBlock()) {
    for (Operation &op : llvm::reverse(*block)) {
      if (op.getNumResults() == 0 || !used.contains(op.getResult(0)))
        continue;
      used.insert_range(op.getOperands());
      forward.tensors.push_back(op.getResult(0));
    }
  }
  std::ranges::reverse(forward.tensors);
}

static FailureOr<ForwardPass> analyzeForwardPass(ProgramOp program) {
  ForwardPass forward;
  listTensors(program, forward);
  std::map<uint32_t, InputOp> variables = getVariableInputs(program);
  // A tensor with several uses is passed through once for each.
  DenseMap<Value, double> visits;
  for (Value tensor : forward.tensors) {
    Operation *op = tensor.getDefiningOp();
    if (isa<NetworkOp, TreeOp>(op))
      return op->emitOpError("has no loops yet; run -tn-apply-slices");
    if (!isa<ConstantOp, InputOp, BasisOp, PhaseOp, ContractOp, ReduceOp,
             SelectOp>(op) ||
        typeOf(tensor).getLaneCount())
      return op->emitOpError("cannot be differentiated; ask for the gradient "
                             "before the plan is made");
    FailureOr<bool> varies = llvm::any_of(op->getOperands(), [&](Value each) {
      return forward.active.contains(each);
    });
    if (auto input = dyn_cast<InputOp>(op))
      varies = variables.contains(input.getPosition());
    if (auto phase = dyn_cast<PhaseOp>(op))
      varies = isActive(phase, forward);
    if (failed(varies))
      return failure();
    if (!*varies)
      continue;
    forward.active.insert(tensor);
    double count = 1;
    for (Value operand : op->getOperands())
      count += visits.lookup(operand);
    visits[tensor] = count;
    if (count > 64 * static_cast<double>(forward.tensors.size()))
      return op->emitOpError("reuses its operands too often to differentiate");
    if (isa<ContractOp>(op))
      for (unsigned side : {0, 1})
        if (forward.active.contains(op->getOperand(side)))
          forward.needed.insert(op->getOperand(1 - side));
  }
  return forward;
}

//===----------------------------------------------------------------------===//
// The backward pass
//===----------------------------------------------------------------------===//

namespace {

/// The derivative of a slice's result by the part of `tensor` that `positions`
/// select. It is the same along an index that `value` lacks, and is 1 if that
/// is null.
struct Cotangent {
  Value tensor;
  Value value;
  SmallVector<Value, 0> positions;
};

class BackwardPass {
public:
  BackwardPass(const ForwardPass &forward, Tape &tape, OpBuilder &builder)
      : forward(forward), tape(tape), builder(builder) {}
  void run();

private:
  Value multiply(const Cotangent &cotangent, Value factor,
                 ArrayRef<IndexAttr> kept);
  void passThrough(ContractOp step, const Cotangent &cotangent);
  void finish(InputOp input, const Cotangent &cotangent);
  void finish(PhaseOp phase, const Cotangent &cotangent);

  const ForwardPass &forward;
  Tape &tape;
  OpBuilder &builder;
  SmallVector<Cotangent> pending;
};

} // namespace

static IndexAttr getIndexOf(Value position) {
  return SelectOp::getLoopOf(position).getIndex();
}

static SmallVector<Value, 0> getPositionsOn(Value tensor,
                                            ArrayRef<Value> positions) {
  return llvm::filter_to_vector<0>(positions, [&](Value position) {
    return typeOf(tensor).contains(getIndexOf(position));
  });
}

/// The product with the matching part of `factor`, summed over all indices but
/// `kept`.
Value BackwardPass::multiply(const Cotangent &cotangent, Value factor,
                             ArrayRef<IndexAttr> kept) {
  Location loc = cotangent.tensor.getLoc();
  SmallVector<Value, 0> positions = getPositionsOn(factor, cotangent.positions);
  if (!positions.empty())
    factor = SelectOp::create(
        builder, loc,
        typeOf(factor).without(llvm::map_to_vector(positions, getIndexOf)),
        factor, positions, /*offset=*/nullptr);
  Indices involved(indicesOf(factor));
  if (cotangent.value)
    involved = unite(involved, indicesOf(cotangent.value));
  NamedTensorType type = typeOf(factor).withIndices(intersect(kept, involved));
  if (cotangent.value)
    return ContractOp::create(builder, loc, type, cotangent.value, factor);
  if (type.getIndices().size() == involved.size())
    return factor;
  return ReduceOp::create(builder, loc, type, factor);
}

void BackwardPass::passThrough(ContractOp step, const Cotangent &cotangent) {
  Value light = step.getLhs(), heavy = step.getRhs();
  if (tape.getWeight(light) > tape.getWeight(heavy))
    std::swap(light, heavy);
  size_t first = pending.size();
  for (auto [operand, other] : {std::pair(light, heavy), {heavy, light}})
    if (forward.active.contains(operand))
      pending.push_back(
          {operand, multiply(cotangent, tape.get(other), indicesOf(operand)),
           getPositionsOn(operand, cotangent.positions)});
  tape.release(light);
  tape.release(heavy);
  // A branch is finished first, unless it needs the room that the stem's
  // checkpoints take.
  if (tape.getWeight(light) <= tape.getRoom())
    std::reverse(pending.begin() + first, pending.end());
}

void BackwardPass::finish(InputOp input, const Cotangent &cotangent) {
  Location loc = input.getLoc();
  Value value = cotangent.value;
  if (!value) {
    OpBuilder outside(input);
    NamedTensorType scalar = input.getType().withIndices({});
    value = ConstantOp::create(
        outside, loc, scalar,
        ArrayRef<double>({1.0, 0.0}).take_front(scalar.getParts()),
        /*exponent=*/0, /*offset=*/nullptr);
  }
  // The runtime takes derivatives only from tensors that a step has stored.
  if (value.getDefiningOp()->getNumOperands() == 0)
    value = ReduceOp::create(builder, loc, value.getType(), value);
  DerivativeOp::create(builder, loc, value, input, cotangent.positions,
                       /*parameter=*/nullptr, /*slope=*/nullptr);
}

/// The derivative of e^(i w a) by a is i w times itself.
void BackwardPass::finish(PhaseOp phase, const Cotangent &cotangent) {
  Location loc = phase.getLoc();
  SmallVector<double> reals;
  for (double weight : phase.getWeights())
    reals.append({0, weight * static_cast<double>(phase.getMultiplicity())});
  OpBuilder outside(phase->getNextNode());
  Value rates = ConstantOp::create(outside, loc, phase.getType(), reals,
                                   /*exponent=*/0, /*offset=*/nullptr);
  Value tangent =
      ContractOp::create(outside, loc, phase.getType(), rates, phase);
  Value byAngle = multiply(cotangent, tangent, {});
  for (auto [parameter, slope] : forward.slopes.at(phase.getAngle()))
    DerivativeOp::create(
        builder, loc, byAngle, /*input=*/Value(), /*positions=*/ValueRange(),
        builder.getI32IntegerAttr(static_cast<int32_t>(parameter)), slope);
}

void BackwardPass::run() {
  if (forward.active.contains(forward.tensors.back()))
    pending.push_back({forward.tensors.back()});
  while (!pending.empty()) {
    Cotangent cotangent = pending.pop_back_val();
    Operation *op = cotangent.tensor.getDefiningOp();
    if (auto step = dyn_cast<ContractOp>(op)) {
      passThrough(step, cotangent);
    } else if (auto input = dyn_cast<InputOp>(op)) {
      finish(input, cotangent);
    } else if (auto phase = dyn_cast<PhaseOp>(op)) {
      finish(phase, cotangent);
    } else {
      // Sums, diagonals and slices only change where the cotangent belongs.
      if (auto select = dyn_cast<SelectOp>(op))
        llvm::append_range(cotangent.positions, select.getPositions());
      cotangent.tensor = op->getOperand(0);
      tape.release(cotangent.tensor);
      pending.push_back(std::move(cotangent));
    }
  }
}

//===----------------------------------------------------------------------===//
// The pass
//===----------------------------------------------------------------------===//

/// The bytes that the tape may keep.
static double getBudget(ProgramOp program, const Tape &tape) {
  // More would save little work, and memory takes time to touch. So the memory
  // of a long chain does not grow with its length.
  constexpr double ampleBytes = 64 << 20;
  constexpr double ampleTensors = 32;
  // A step in flight has two cotangents and a tensor with its successor.
  constexpr double busyTensors = 4;
  double bytes = std::max(ampleBytes, ampleTensors * tape.getLargestBytes());
  if (std::optional<uint64_t> most = program.getGradientAttr().getKeptBytes())
    return std::min(bytes, static_cast<double>(*most));
  if (!program.getMemoryBound())
    return bytes;
  double taken = getPeakBytes(program, getMemoryNeeds(program)) +
                 busyTensors * tape.getLargestBytes();
  for (InputOp input : program.getOps<InputOp>())
    taken += input.getType().getNumBytes();
  return std::min(bytes,
                  static_cast<double>(*program.getMemoryBound()) - taken);
}

static double countExecutedCost(ProgramOp program) {
  double cost = 0;
  program.walk(
      [&](ContractOp step) { cost += getSliceCount(step) * step.getCost(); });
  return cost;
}

/// Adds work to the innermost loop: `share` times all that there was. The
/// estimate leaves out the small steps of simplification, and so their part.
static void raiseEstimate(ProgramOp program, double share, double keptBytes) {
  std::optional<tnc::search::PlanCost> cost = getEstimate(program);
  if (!cost)
    return;
  double added = share * cost->executedCost;
  SmallVector<double> stages(
      program.getStageCosts().value_or(ArrayRef<double>()));
  cost->unslicedCost *= 1 + share;
  cost->cost += added;
  cost->executedCost += added;
  cost->peakBytes = 2 * cost->peakBytes + keptBytes;
  program.setEstimateAttr(getEstimateAttr(program.getContext(), *cost));
  if (stages.empty())
    return;
  stages.back() += added / cost->slices;
  program.setStageCosts(stages);
}

namespace {
struct DifferentiatePass : tn::impl::DifferentiatePassBase<DifferentiatePass> {
  using Base::Base;

  void runOnOperation() override {
    ProgramOp program = getOperation();
    GradientAttr asked = program.getGradientAttr();
    if (asked ? asked.getDerived() : ifAsked)
      return markAllAnalysesPreserved();
    if (!asked)
      program.setGradientAttr(
          GradientAttr::get(&getContext(), {}, std::nullopt, false));
    if (failed(differentiate(program)))
      signalPassFailure();
  }

private:
  LogicalResult differentiate(ProgramOp program) {
    if (!program.getResultType().getIndices().empty() || program.getRowLoop())
      return emitError(program.getLoc(), "only a scalar has a gradient");
    FailureOr<ForwardPass> forward = analyzeForwardPass(program);
    if (failed(forward))
      return failure();

    double before = countExecutedCost(program);
    auto builder = OpBuilder::atBlockTerminator(forward->innermost);
    Tape tape(forward->tensors, forward->needed, builder);
    double keptBytes = tape.start(getBudget(program, tape));
    BackwardPass(*forward, tape, builder).run();
    stepsRepeated += tape.getRepeatCount();

    raiseEstimate(program,
                  before > 0 ? countExecutedCost(program) / before - 1 : 0,
                  keptBytes);
    program.setGradientAttr(GradientAttr::get(
        &getContext(), program.getGradientAttr().getInputs(),
        static_cast<uint64_t>(std::min(keptBytes, 0x1p63)), /*derived=*/true));
    return success();
  }
};
} // namespace
