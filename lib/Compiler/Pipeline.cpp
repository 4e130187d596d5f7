//===- Pipeline.cpp - The passes from a network to EmitC ------------------===//

#include "tnc/Compiler/Pipeline.h"
#include "Stages.h"
#include "tnc/Transforms/Passes.h"

#include "mlir/Dialect/EmitC/IR/EmitC.h"
#include "mlir/Dialect/EmitC/Transforms/Passes.h"

namespace mlir::tn {
#define GEN_PASS_DEF_PIPELINEPASS
#include "tnc/Generated/Pipeline.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;

void tn::buildPipeline(OpPassManager &passes, Stage from, Stage last,
                       const PlanningOptions &options, const Target &target) {
  // If a tree cannot be sliced, the annealing may yet find one that can.
  bool anneals = last >= Stage::Plan && !options.keepTree;
  for (Stage stage = from; stage < std::min(last, Stage::Memory);) {
    stage = getNextStage(stage);
    addStagePasses(passes, stage, options, target,
                   /*bestEffort=*/anneals && stage == Stage::Slices);
    if (stage == Stage::Plan) {
      passes.addPass(createFitMemoryPass(options));
      passes.addPass(createChooseStoragePass(options));
    }
  }
}

void tn::buildLowering(OpPassManager &passes, const Target &target) {
  passes.addPass(target.createLoweringPass());
  passes.addPass(emitc::createFormExpressionsPass());
}

namespace {
struct PipelinePass
    : WithSearchOptions<tn::impl::PipelinePassBase<PipelinePass>> {
  using WithSearchOptions::WithSearchOptions;

  void runOnOperation() override {
    FailureOr<SmallVector<ProgramOp>> programs = getPrograms(getOperation());
    if (failed(programs) || failed(runStages(*programs)))
      signalPassFailure();
  }

private:
  FailureOr<tnc::CompileOptions> getCompileOptions(ProgramOp program) {
    ProcessorAttr own = program.getProcessor();
    std::optional<tnc::ProcessorKind> kind =
        target.empty() ? own.getKind() : tnc::symbolizeProcessorKind(target);
    if (!kind)
      return emitError(program.getLoc(), "'target' must be cpu or sunway");
    if (scratch.empty() != (diskBytes == 0))
      return emitError(program.getLoc(),
                       "'scratch' and 'disk' need each other");
    tnc::CompileOptions options = {.search = getSearchOptions(),
                                   .memoryIsDefault = width < 0 && !memory,
                                   .minSlices = minSlices,
                                   .keepTree = keepTree,
                                   .simplify = simplify,
                                   .fuse = fuse,
                                   .target = *kind,
                                   .coreGroups = coreGroups,
                                   .flatLoops = flatLoops};
    if (target.empty() && coreGroups == 1)
      options.coreGroups = own.getCoreGroups();
    if (*kind == own.getKind())
      options.search.machine = program.getTarget();
    options.gradient = gradient;
    if (width >= 0)
      options.width = width;
    if (memory)
      options.memoryBytes = memory;
    if (diskBytes)
      options.disk = {scratch, diskBytes, diskBandwidth};
    return options;
  }

  LogicalResult runStages(MutableArrayRef<ProgramOp> programs) {
    ProgramOp first = programs.front();
    FailureOr<tnc::CompileOptions> given = getCompileOptions(first);
    if (failed(given))
      return failure();
    FailureOr<PlanningOptions> options = configure(programs, *given);
    if (failed(options))
      return failure();
    std::optional<Stage> end = symbolizeStage(last);
    if (!end || *end < first.getStage())
      return emitError(first.getLoc())
             << "'emit' must be a stage from '"
             << stringifyStage(first.getStage()) << "' on";

    const Target &processor = Target::of(first);
    OpPassManager passes(ProgramOp::getOperationName());
    if (first.getStage() >= Stage::Plan)
      passes.addPass(createFitMemoryPass(*options));
    buildPipeline(passes, first.getStage(), *end, *options, processor);
    for (ProgramOp program : programs) {
      if (failed(runPipeline(passes, program)))
        return failure();
      program.reachStage(std::min(*end, Stage::Memory));
    }
    if (end != Stage::EmitC)
      return success();
    OpPassManager lowering(ModuleOp::getOperationName());
    buildLowering(lowering, processor);
    return runPipeline(lowering, getOperation());
  }
};
} // namespace
