//===- StorageChoice.cpp - Slicing against stacking -----------------------===//
//
// A tensor that exceeds a level of storage can be sliced until it fits, which
// repeats work, or stacked in the next level and moved through tile by tile,
// which takes bandwidth. The paper's discriminant states both as an overhead,
// a factor on the time of the arithmetic, and takes the smaller.
//
//===----------------------------------------------------------------------===//

#include "StorageChoice.h"
#include "tnc/Analysis/Time.h"
#include "tnc/Analysis/TreeModel.h"

using namespace mlir;
using namespace tnc;

/// Plans `plan` again under `options`, from the stage after `from`. Null if
/// their bounds cannot be met.
static std::optional<SettledPlan> replan(const SettledPlan &plan, Stage from,
                                         const CompileOptions &options) {
  OwningOpRef<ModuleOp> module = plan.module.get().clone();
  ScopedDiagnosticHandler ignore(module->getContext(), [](Diagnostic &) {});
  tn::ProgramOp program = getProgram(*module);
  if (!options.disk)
    program.removeDiskAttr();
  if (failed(runStages(*module, from, Stage::Plan, options)))
    return std::nullopt;
  return settlePlan(std::move(module), Stage::Plan, options);
}

/// Takes `sliced` in place of `stacked` if it is the faster.
static SettledPlan choose(StorageChoice choice, SettledPlan stacked,
                          std::optional<SettledPlan> sliced) {
  std::vector<StorageChoice> choices = stacked.report.storage;
  choice.stacks = !sliced || stacked.report.predictedSeconds <=
                                 sliced->report.predictedSeconds;
  SettledPlan chosen = choice.stacks ? std::move(stacked) : std::move(*sliced);
  choices.push_back(choice);
  chosen.report.storage = std::move(choices);
  return chosen;
}

/// For tensors that exceed memory, and that `stacked` keeps on disk.
static SettledPlan chooseForMemory(SettledPlan stacked,
                                   CompileOptions options) {
  options.disk.reset();
  std::optional<SettledPlan> sliced = replan(stacked, Stage::Tree, options);
  double seconds = stacked.report.predictedSeconds;
  double inMemory = seconds - tn::getDiskSeconds(getProgram(*stacked.finished));
  StorageChoice choice = {
      .level = "memory",
      .slicingOverhead =
          sliced ? sliced->report.predictedSeconds / inMemory : INFINITY,
      .stackingOverhead = seconds / inMemory};
  return choose(choice, std::move(stacked), std::move(sliced));
}

/// For tensors that exceed a core's cache, and that fused groups move through
/// it.
static SettledPlan chooseForCache(SettledPlan stacked, CompileOptions options) {
  tn::TreeOp tree = getOnlyTree(*stacked.module);
  tn::ProgramOp program = getProgram(*stacked.finished);
  const Machine &machine = options.search.machine;
  // A step's operand and result must fit together.
  double width =
      std::floor(std::log2(static_cast<double>(machine.outerCacheBytes) /
                           tree.getType().getElementBytes() / 2));
  if (stacked.report.cost.width <= width)
    return stacked;

  tn::TreeModel model(tree);
  llvm::Expected<search::Plan> sliced =
      search::findSlices(model.getProblem(), model.getPlan(), {.width = width});
  double cost = stacked.report.cost.executedCost;
  double arithmetic = std::max(cost, 1.0) *
                      tn::getSecondsPerMultiplyAdd(tree.getType(), machine) /
                      machine.cores;
  StorageChoice choice = {.level = "cache",
                          .slicingOverhead = INFINITY,
                          .stackingOverhead =
                              1 + tn::getMemorySeconds(program) / arithmetic};
  if (sliced)
    choice.slicingOverhead = std::max(
        1.0, search::evaluate(model.getProblem(), *sliced).executedCost / cost);
  else
    llvm::consumeError(sliced.takeError());

  // Only the time objective trades work for traffic, and a kept tree keeps the
  // width that was asked for.
  std::optional<SettledPlan> plan;
  if (choice.slicingOverhead < choice.stackingOverhead &&
      options.search.objective == search::Objective::Time &&
      !options.keepTree) {
    options.width = static_cast<unsigned>(width);
    options.keepTree = true;
    options.search.seconds.reset();
    plan = replan(stacked, Stage::Tree, options);
  }
  return choose(choice, std::move(stacked), std::move(plan));
}

SettledPlan tnc::chooseSlicingOrStacking(SettledPlan plan,
                                         const CompileOptions &options) {
  if (!plan.finished || !getOnlyTree(*plan.module) || options.sunwayGroups)
    return plan;
  if (plan.report.diskBytes > 0)
    plan = chooseForMemory(std::move(plan), options);
  return plan.report.diskBytes > 0 ? std::move(plan)
                                   : chooseForCache(std::move(plan), options);
}
