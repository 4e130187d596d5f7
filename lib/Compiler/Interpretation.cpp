//===- Interpretation.cpp - Small jobs without a C compiler ---------------===//
//
// Every op outside a fused group is a record that a precompiled routine runs.
// So a plan that skips the making of groups needs no code of its own.
//
//===----------------------------------------------------------------------===//

#include "Interpretation.h"
#include "Queries.h"
#include "tnc/Analysis/Strided.h"
#include "tnc/Analysis/Time.h"
#include "tnc/Analysis/TreeModel.h"
#include "tnc/Conversion/Common/Description.h"
#include "tnc/Conversion/Common/ProgramLowering.h"
#include "tnc/Cost/Compiling.h"
#include "tnc/interpreter.h"

using namespace mlir;
using namespace mlir::tn;
using namespace tnc;

bool tnc::haveSmallTrees(ArrayRef<ProgramOp> programs) {
  // Far more than the interpreter takes, since the search is not over.
  constexpr double hopelessCost = 1e11;
  double cost = 0;
  for (ProgramOp program : programs)
    for (TreeOp tree : program.getOps<TreeOp>()) {
      TreeModel model(tree);
      cost += search::evaluate(model.getProblem(), model.getPlan()).cost;
    }
  return cost < hopelessCost;
}

/// Whether each stage is one run of records. Whatever this does not know is
/// left to the C compiler.
static bool hasOnlyRecords(ProgramOp program) {
  auto check = [](Operation *op) -> WalkResult {
    if (isa<SliceLoopOp>(op))
      return success(op->getNextNode() == op->getBlock()->getTerminator() &&
                     getYieldedValue(op->getBlock()) == op->getResult(0));
    return success(
        isa<InputOp, ConstantOp, BasisOp, PhaseOp, ContractOp, ReduceOp, PackOp,
            SelectOp, PickOp, DerivativeOp, YieldOp, ResultOp>(op));
  };
  return !program.getDisk() &&
         !program.getBody()->walk<WalkOrder::PreOrder>(check).wasInterrupted();
}

/// Leaves to the strided kernels what they do sooner than the scalar routine.
static void chooseStridedSteps(ProgramOp program) {
  Machine machine = program.getTarget();
  program.walk([&](StoredOp op) {
    if (canBeStrided(op) &&
        StridedLoops(op).getSeconds(machine) < getScalarSeconds(op))
      op->setAttr(stridedAttrName, UnitAttr::get(op.getContext()));
  });
}

/// Adds to `module` the plan of `program` as records.
static FailureOr<ProgramOp> addRecordsOf(ProgramOp program, ProgramOp finished,
                                         ModuleOp module) {
  bool isReady = hasOnlyRecords(finished);
  if (!isReady && program.getStage() > Stage::Loops)
    return failure();
  ProgramOp copy = (isReady ? finished : program).clone();
  module.push_back(copy);
  Machine machine = copy.getTarget();
  // Only the kernel for gates has threads here.
  if (llvm::none_of(llvm::make_pointer_range(*copy.getBody()), isGateInPlace)) {
    // One core alone gets at least the bandwidth of one of two.
    machine.memoryBandwidth /= std::min(machine.cores, 2U);
    machine.cores = 1;
  }
  copy.setMachineAttr(MachineAttr::get(copy.getContext(), machine));
  if (!isReady) {
    auto passes = PassManager::on<ProgramOp>(copy.getContext());
    if (copy.getStage() < Stage::Loops)
      addStagePasses(passes, Stage::Loops, {}, Target::of(copy));
    passes.addPass(createDifferentiatePass({.ifAsked = true}));
    passes.addPass(createPlanMemoryPass());
    if (failed(passes.run(copy)) || !hasOnlyRecords(copy))
      return failure();
  }
  chooseStridedSteps(copy);
  return copy;
}

static double getCompileSeconds(ArrayRef<Forecast> forecasts) {
  double steps = 0;
  for (const Forecast &forecast : forecasts)
    forecast.finished.get().walk(
        [&](ContractOp step) { steps += isa<FuseOp>(step->getParentOp()); });
  return cost::getCompileSeconds(steps);
}

static std::shared_ptr<const tnc_query> describe(ArrayRef<ProgramOp> programs,
                                                 InterpreterTable table) {
  ProgramOp first = programs.front();
  tnc_interpreter *run = table(first.getResultType().getScalarType());
  auto buildStage = [&](Description &whole, Block &level) {
    SmallVector<StoredOp> ops =
        llvm::filter_to_vector(level.getOps<StoredOp>(),
                               [](StoredOp op) { return !isa<InputOp>(op); });
    tnc_script *script = whole.save<tnc_script>(
        tnc_script{.group = static_cast<uint32_t>(whole.profile.size()),
                   .first = whole.data.addRecords(ops),
                   .count = std::ssize(ops)});
    whole.pointIntoData(script->data, 0);
    whole.profile.push_back({.name = "scalar", .calls = 1});
    return tnc_stage{.run = run, .script = script};
  };
  auto description = std::make_shared<Description>(programs, buildStage);
  return {description, &description->getQuery()};
}

std::optional<InterpretedQuery>
tnc::interpretPrograms(ArrayRef<ProgramOp> programs,
                       ArrayRef<Forecast> forecasts,
                       InterpreterTable interpreters) {
  if (programs.empty() || forecasts.size() != programs.size() ||
      !llvm::all_of(forecasts,
                    [](const Forecast &each) { return each.finished.get(); }))
    return std::nullopt;
  double compileSeconds = getCompileSeconds(forecasts);
  double runSeconds = addReports(programs, forecasts).predictedSeconds;
  // A longer run is worth caching, and should show its progress.
  constexpr double longSeconds = 3;
  double maxSeconds = std::min(compileSeconds + runSeconds,
                               std::max(compileSeconds, longSeconds));
  if (runSeconds > maxSeconds)
    return std::nullopt;

  // What fails here is for the way through C to report.
  Operation *parent = programs.front()->getParentOp();
  ScopedDiagnosticHandler silence(parent->getContext(), [](Diagnostic &) {});
  OwningOpRef<ModuleOp> module = ModuleOp::create(parent->getLoc());
  (*module)->setAttrs(parent->getAttrDictionary());
  SmallVector<ProgramOp> copies;
  std::vector<Forecast> reports;
  for (auto [program, forecast] : llvm::zip_equal(programs, forecasts)) {
    FailureOr<ProgramOp> copy =
        addRecordsOf(program, forecast.finished.get(), *module);
    if (failed(copy) || failed(verifyLowerable(*copy)))
      return std::nullopt;
    FailureOr<PlanReport> report = Target::of(*copy).getReport(*copy);
    if (failed(report) ||
        report->peakBytes >
            static_cast<double>(copy->getMemoryBound().value_or(UINT64_MAX)))
      return std::nullopt;
    copies.push_back(*copy);
    reports.push_back({*copy, std::move(*report)});
  }
  double seconds = addReports(copies, reports).predictedSeconds;
  if (seconds > maxSeconds)
    return std::nullopt;
  return InterpretedQuery{describe(copies, interpreters), seconds,
                          compileSeconds};
}
