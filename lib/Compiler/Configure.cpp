//===- Configure.cpp - From a user's options into the IR ------------------===//

#include "NetworkToIR.h"
#include "Queries.h"
#include "tnc/Analysis/Gradient.h"
#include "tnc/Compiler/Pipeline.h"

using namespace mlir;
using namespace mlir::tn;

/// A saved plan keeps its own bound on memory unless the user gives another. If
/// there is not even a default one, any program keeps all its bounds.
static BoundsAttr chooseBounds(ProgramOp program,
                               const tnc::CompileOptions &options) {
  BoundsAttr own = program.getBounds();
  if (options.memoryIsDefault && !options.memoryBytes)
    return BoundsAttr::get(own.getContext(), own.getWidth(), own.getMemory(),
                           options.minSlices > 1 ? options.minSlices
                                                 : own.getMinSlices());
  bool keepsMemory = program.getStage() >= Stage::Plan &&
                     (options.memoryIsDefault || !options.memoryBytes);
  bool isSliced = program.getStage() >= Stage::Loops;
  return BoundsAttr::get(own.getContext(),
                         isSliced ? own.getWidth() : options.width,
                         keepsMemory ? own.getMemory() : options.memoryBytes,
                         isSliced ? own.getMinSlices() : options.minSlices);
}

static LogicalResult askForGradient(ProgramOp program, ArrayRef<int32_t> by) {
  Location loc = program.getLoc();
  if (program.getGradient() && by.empty())
    return success();
  if (program.getStage() > Stage::Loops ||
      (program.getGradient() && program.getGradientAttr().getDerived()))
    return emitError(loc,
                     "a gradient must be asked for before the stage 'fuse'");
  if (!program.getResultType().getIndices().empty())
    return emitError(loc, "only a scalar has a gradient; to weigh the elements "
                          "of a result, contract it with one more tensor");
  MLIRContext *context = program.getContext();
  program.setGradientAttr(GradientAttr::get(
      context, by.empty() ? nullptr : DenseI32ArrayAttr::get(context, by),
      std::nullopt, /*derived=*/false));
  std::map<uint32_t, InputOp> inputs = getVariableInputs(program);
  for (int32_t position : by)
    if (!inputs.contains(position))
      return emitError(loc, "there is no input ")
             << position << " for --gradient-by";
  if (countDerivatives(program) == 0)
    return emitError(loc, "there is no run-time angle and no input array to "
                          "take the gradient by");
  return success();
}

static LogicalResult configureProgram(ProgramOp program,
                                      const tnc::CompileOptions &options) {
  if (options.keepTree && !program.getOps<NetworkOp>().empty())
    return emitError(program.getLoc(),
                     "--keep-tree needs an input that has a tree");
  if (program.getStage() == Stage::Plan &&
      (options.search.seconds || options.width || options.minSlices > 1))
    program.setStage(Stage::Tree);

  if (TreeOp tree = program.getOnlyTree();
      (options.flatLoops || options.gradient) && tree && tree.isNested())
    flattenTree(tree);
  if (options.gradient && failed(askForGradient(program, options.gradientBy)))
    return failure();

  Builder builder(program);
  program.setBoundsAttr(chooseBounds(program, options));
  if (const std::optional<tnc::Disk> &disk = options.disk)
    program.setDiskAttr(builder.getAttr<DiskAttr>(
        builder.getStringAttr(disk->folder), disk->bytes, disk->bandwidth));
  auto processor = ProcessorAttr::getChecked(
      [&] { return emitError(program.getLoc()); }, builder.getContext(),
      options.target, options.coreGroups);
  if (!processor)
    return failure();
  program.setProcessorAttr(processor);
  FailureOr<tnc::Machine> machine =
      Target::of(program).getMachine(program, options.search.machine);
  // Tiles and lanes are made for one machine.
  if (succeeded(machine) && program.getStage() < Stage::Fuse)
    program.setMachineAttr(builder.getAttr<MachineAttr>(*machine));
  return machine;
}

static bool hasUnfinishedSlices(ProgramOp program) {
  TreeOp tree = program.getOnlyTree();
  return tree && (tree.isNested() || !tree.getSlicing().empty()) &&
         program.getStage() < Stage::Plan;
}

FailureOr<PlanningOptions> tn::configure(ArrayRef<ProgramOp> programs,
                                         const tnc::CompileOptions &options) {
  Operation *module = programs.front()->getParentOp();
  if (options.disk && programs.size() > 1 &&
      QueryAttr::lookUp(module).getKind() == QueryKind::Expectation)
    return emitError(module->getLoc(),
                     "--scratch is for one network, but this sum has several");

  PlanningOptions planning = {options.search, options.keepTree,
                              options.simplify, options.fuse};
  planning.search.closesLoops = !options.flatLoops && !options.keepTree;
  // Slices that came with a kept tree stay, unless the user asks for others. A
  // search time of 0 adds slices where they are needed, and changes none.
  if (options.search.seconds)
    *planning.search.seconds /= static_cast<double>(programs.size());
  else if (options.keepTree && options.memoryIsDefault &&
           llvm::any_of(programs, hasUnfinishedSlices))
    planning.search.seconds = 0;
  // The levels of a descent come with trees, which must not get slices.
  if (tnc::hasDescent(QueryAttr::lookUp(module))) {
    planning.keepTree = true;
    planning.search.seconds = 0;
  }

  for (ProgramOp program : programs)
    if (failed(configureProgram(program, options)))
      return failure();
  // Only the loops that reach the root have a backward pass.
  if (ProgramOp(programs.front()).getGradient())
    planning.search.closesLoops = false;
  return planning;
}
