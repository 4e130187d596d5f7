//===- TNToEmitC.cpp - Lower to C with OpenMP and vectors -----------------===//

#include "TileLoop.h"
#include "tnc/Analysis/Memory.h"
#include "tnc/Analysis/RealTensors.h"
#include "tnc/Conversion/Common/ProgramLowering.h"
#include "tnc/Conversion/Passes.h"
#include "tnc/Dialect/Teams.h"
#include "tnc/Transforms/Passes.h"

#include "mlir/Pass/PassManager.h"

namespace mlir::tn {
#define GEN_PASS_DEF_CONVERTTNTOEMITCPASS
#include "tnc/Generated/Conversions.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;

static void compileOnlyIf(Operation *op, const Twine &condition) {
  OpBuilder builder(op);
  emitc::VerbatimOp::create(builder, op->getLoc(), ("#if " + condition).str());
  builder.setInsertionPointAfter(op);
  emitc::VerbatimOp::create(builder, op->getLoc(), "#endif");
}

/// Deals the functions out to the parts of `tnc/kernels/parts.h`. The static
/// ones follow `main`, since the C compiler drops what nothing uses.
static void divideIntoParts(ModuleOp module) {
  // Functions of one type take about equally long to compile.
  DenseMap<Type, unsigned> dealt;
  for (auto function : llvm::to_vector(module.getOps<emitc::FuncOp>())) {
    ArrayAttr specifiers = function.getSpecifiersAttr();
    if (!specifiers) {
      compileOnlyIf(function, "TNC_PART == 0");
    } else if (cast<StringAttr>(specifiers[0]) == kernelSpecifier) {
      OpBuilder builder(function);
      emitc::DeclareFuncOp::create(builder, function.getLoc(),
                                   function.getSymName());
      compileOnlyIf(function, "TNC_PART == " +
                                  Twine(++dealt[function.getFunctionType()]) +
                                  " % TNC_PART_COUNT");
    }
  }
}

/// Whether the job ends within seconds.
static bool isShort(ArrayRef<ProgramOp> programs) {
  constexpr double shortCost = 1e11;
  double cost = 0;
  for (ProgramOp program : programs)
    if (EstimateAttr estimate = program.getEstimateAttr();
        estimate && estimate.getExecutedCost())
      cost += estimate.getExecutedCost().getValueAsDouble();
  return 0 < cost && cost < shortCost;
}

static void lowerForCpu(MutableArrayRef<ProgramOp> programs, CBuilder &c) {
  ProgramOp first = programs.front();
  tnc::Machine machine = first.getTarget();
  defineElementType(first, c);
  c.addInclude(getTableHeader(first));
  auto stop = [](FuseOp) { return WalkResult::interrupt(); };
  if (first->getParentOp()->walk(stop).wasInterrupted()) {
    c.addLine("#define TNC_VECTOR_BYTES " + Twine(machine.vectorBytes));
    if (isShort(programs))
      c.addLine("#define TNC_IS_SHORT 1");
    c.addInclude("tnc/kernels/pack.h");
    c.addInclude("tnc/kernels/step.h");
  }

  KernelLibrary kernels(c, machine);
  DenseMap<Operation *, int64_t> scratchBytes;
  for (ProgramOp program : programs)
    scratchBytes[program] =
        static_cast<int64_t>(getMemoryNeeds(program).scratch_bytes);
  lowerPrograms(
      programs, c,
      [&](FuseOp group, unsigned number, OpBuilder &stage, Value frame) {
        std::string name = addTileLoop(group, number, machine, c, kernels);
        c.call(stage, "tnc_run_group",
               {frame, c.literal(stage, "&" + name, "const tnc_fused_group *"),
                c.literal(stage, scratchBytes.at(
                                     group->getParentOfType<ProgramOp>()))});
      });
}

/// As IR of version 1 does, and that of a pipeline which ends at memory
/// planning.
static bool lacksChoices(ProgramOp program) {
  auto check = [](FuseOp group) {
    return group->hasAttr(CacheTrafficAttr::attrName) ? WalkResult::skip()
                                                      : WalkResult::interrupt();
  };
  return program.walk<WalkOrder::PreOrder>(check).wasInterrupted();
}

/// A kernel would drop imaginary parts without a word.
static LogicalResult verifyRealOperands(ProgramOp program) {
  DenseSet<Value> real = findRealTensors(program);
  auto check = [&](ContractOp step) -> WalkResult {
    if (step->hasAttr(realRhsAttrName) && !real.contains(step.getRhs()))
      return step.emitOpError("has 'tn.real_rhs', but its right operand is not "
                              "a complex tensor that is known to be real");
    return WalkResult::advance();
  };
  return failure(program.walk(check).wasInterrupted());
}

static LogicalResult verifyNoTeams(ProgramOp program) {
  auto check = [](FuseOp group) -> WalkResult {
    if (hasTeam(group))
      return group.emitOpError("has a team, which only a Sunway can run");
    return WalkResult::advance();
  };
  return failure(program.walk(check).wasInterrupted());
}

namespace {
struct ConvertTNToEmitCPass
    : tn::impl::ConvertTNToEmitCPassBase<ConvertTNToEmitCPass> {
  void runOnOperation() override {
    ModuleOp module = getOperation();
    FailureOr<SmallVector<ProgramOp>> programs = getProgramsToLower(module);
    if (failed(programs))
      return signalPassFailure();
    OpPassManager choices(ProgramOp::getOperationName());
    choices.addPass(createChooseBlocksPass());
    choices.addPass(createChooseTrafficPass());
    for (ProgramOp program : *programs)
      if (failed(verifyNoTeams(program)) ||
          failed(verifyRealOperands(program)) ||
          (lacksChoices(program) && failed(runPipeline(choices, program))))
        return signalPassFailure();
    CBuilder c(module.getBody(), programs->front().getLoc());
    lowerForCpu(*programs, c);
    divideIntoParts(module);
    for (ProgramOp program : *programs)
      program.erase();
  }
};
} // namespace
