//===- SettledPlan.cpp - A plan whose true resources are known ------------===//

#include "SettledPlan.h"
#include "tnc/Analysis/Estimate.h"
#include "tnc/Analysis/Memory.h"
#include "tnc/Analysis/Time.h"
#include "tnc/Analysis/TreeModel.h"
#include "tnc/Conversion/TNToSunway/TNToSunway.h"
#include "tnc/Model/Quantities.h"
#include "tnc/Search/TimeModel.h"

#include "mlir/Pass/PassManager.h"

using namespace mlir;
using namespace tnc;

/// Sets `finished` and `report` for the module as it is.
static LogicalResult finish(SettledPlan &plan, Stage stage,
                            const CompileOptions &options) {
  if (tn::TreeOp tree = getOnlyTree(*plan.module)) {
    tn::TreeModel model(tree);
    search::PlanCost cost =
        search::evaluate(model.getProblem(), model.getPlan());
    if (std::exp2(cost.width) * tree.getType().getElementBytes() >
        tn::maxTensorBytes / 2) {
      plan.report = {cost, cost.peakBytes,
                     search::predictSeconds(model.getProblem(), model.getPlan(),
                                            options.search.machine)};
      return success();
    }
  }

  plan.finished = plan.module->clone();
  if (failed(runStages(*plan.finished, stage, Stage::Memory, options)))
    return failure();
  tn::ProgramOp program = getProgram(*plan.finished);
  tnc_memory_needs needs = tn::getMemoryNeeds(program);
  plan.report = {.cost = tn::getEstimate(program).value_or(search::PlanCost()),
                 .peakBytes = tn::getPeakBytes(program, needs),
                 .predictedSeconds = tn::predictSeconds(program),
                 .diskBytes = tnc_disk_bytes(&needs)};
  // The search counts rows only where they share work.
  if (!program.getRowLoop())
    for (double *cost : {&plan.report.cost.cost, &plan.report.cost.unslicedCost,
                         &plan.report.cost.executedCost})
      *cost *= static_cast<double>(program.getRows());
  if (!options.sunwayGroups)
    return success();
  plan.report.sunway = tn::getSunwayReport(program, options.sunwayGroups);
  if (!plan.report.sunway)
    return failure();
  plan.report.peakBytes = plan.report.sunway->peakBytes;
  plan.report.predictedSeconds = plan.report.sunway->getSeconds(/*ranks=*/1);
  return success();
}

static LogicalResult refuse(ModuleOp module, StringRef kind, double bound,
                            double needed) {
  return module.emitError()
         << "the " << kind << " bound of " << formatBytes(bound)
         << " cannot be met: this program takes " << formatBytes(needed);
}

/// A failure is reported only if `bytes` is a bound that the user would
/// recognise.
static LogicalResult tighten(ModuleOp module, const CompileOptions &options,
                             double bytes, bool isUsersBound) {
  ScopedDiagnosticHandler filter(
      module.getContext(), [&](Diagnostic &) { return failure(isUsersBound); });
  PassManager passes(module->getName());
  addTighteningPasses(passes, options,
                      static_cast<uint64_t>(std::max(bytes, 1.0)));
  return passes.run(module);
}

FailureOr<SettledPlan> tnc::settlePlan(OwningOpRef<ModuleOp> module,
                                       Stage stage,
                                       const CompileOptions &options) {
  constexpr unsigned maxAttempts = 24;
  SettledPlan plan = {std::move(module)};
  if (failed(finish(plan, stage, options)))
    return failure();
  if (!options.memoryBytes)
    return plan;

  auto memory = static_cast<double>(*options.memoryBytes);
  auto disk = static_cast<double>(options.disk ? options.disk->bytes : 0);
  double target = memory + disk;
  for (unsigned attempt = 0;; ++attempt) {
    const PlanReport &report = plan.report;
    double excess =
        std::max(report.peakBytes - memory, report.diskBytes - disk);
    if (excess <= 0)
      return plan;
    auto refuseBounds = [&] {
      return report.peakBytes > memory
                 ? refuse(*plan.module, "memory", memory, report.peakBytes)
                 : refuse(*plan.module, "disk", disk, report.diskBytes);
    };
    if (stage > Stage::Plan || attempt == maxAttempts)
      return refuseBounds();

    // The first attempt serves a plan that was made for a larger bound.
    if (attempt > 0)
      target = std::min(target, report.peakBytes + report.diskBytes) -
               std::max(excess, report.cost.peakBytes / 16);
    if (failed(tighten(*plan.module, options, target,
                       /*isUsersBound=*/attempt == 0)))
      return attempt == 0 ? failure() : refuseBounds();
    if (failed(finish(plan, stage, options)))
      return failure();
  }
}
