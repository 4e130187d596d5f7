//===- Planner.cpp - Trying out plans from inside a pass ------------------===//

#include "Planner.h"
#include "tnc/Analysis/Estimate.h"
#include "tnc/Analysis/Memory.h"
#include "tnc/Analysis/SearchBounds.h"
#include "tnc/Search/TimeModel.h"

using namespace mlir;
using namespace mlir::tn;
namespace search = tnc::search;

void tn::swapPrograms(ProgramOp a, ProgramOp b) {
  Region body;
  body.takeBody(a.getRegion());
  a.getRegion().takeBody(b.getRegion());
  b.getRegion().takeBody(body);
  std::swap(a.getProperties(), b.getProperties());
}

FailureOr<Forecast> Planner::foresee() {
  if (TreeOp tree = program.getOnlyTree()) {
    TreeModel model(tree);
    search::PlanCost cost =
        search::evaluate(model.getProblem(), model.getPlan());
    if (std::exp2(cost.width) * tree.getType().getElementBytes() >
        maxTensorBytes / 2)
      return Forecast{
          .report = {cost, cost.peakBytes,
                     search::predictSeconds(model.getProblem(), model.getPlan(),
                                            program.getTarget())}};
  }

  const Target &target = Target::of(program);
  OpPassManager passes(ProgramOp::getOperationName());
  for (Stage done = std::max(program.getStage(), Stage::Plan);
       done < Stage::Memory; done = getNextStage(done))
    addStagePasses(passes, getNextStage(done), options, target);
  // A pass may run a pipeline only on its own op, so the copy keeps the plan.
  OwningOpRef<ProgramOp> copy = program.clone();
  if (failed(run(passes)))
    return failure();
  swapPrograms(program, *copy);
  FailureOr<tnc::PlanReport> report = target.getReport(*copy);
  if (failed(report))
    return failure();

  search::PlanCost &cost = report->cost =
      getEstimate(*copy).value_or(search::PlanCost());
  // The search counts rows only where they share work.
  if (!copy->getRowLoop())
    for (double *count : {&cost.cost, &cost.unslicedCost, &cost.executedCost})
      *count *= static_cast<double>(program.getRows());
  return Forecast{std::move(copy), std::move(*report)};
}

double Planner::getExcess(const tnc::PlanReport &report) {
  if (!program.getMemoryBound())
    return 0;
  uint64_t disk = program.getDisk() ? program.getDisk()->getBytes() : 0;
  return std::max(report.peakBytes -
                      static_cast<double>(*program.getMemoryBound()),
                  report.diskBytes - static_cast<double>(disk));
}

/// Has a backward pass keep less, and compute more again, unless it is as
/// frugal as it gets.
static bool keepLess(ProgramOp program, ProgramOp finished, double excess) {
  GradientAttr asked = program.getGradientAttr();
  if (!asked || asked.getDerived() || !finished)
    return false;
  uint64_t kept = finished.getGradientAttr().getKeptBytes().value_or(0);
  if (kept == 0 || kept > asked.getKeptBytes().value_or(kept))
    return false;
  auto bytes = static_cast<double>(kept);
  bytes = std::max(bytes - std::max(excess, bytes / 8), 0.0);
  program.setGradientAttr(
      GradientAttr::get(program.getContext(), asked.getInputs(),
                        static_cast<uint64_t>(bytes), /*derived=*/false));
  return true;
}

FailureOr<Forecast> Planner::fit(bool bestEffort) {
  constexpr unsigned maxAttempts = 24;
  BoundsAttr bounds = getStorageBounds(program);
  auto bytes = static_cast<double>(bounds.getMemory().value_or(0));
  for (unsigned attempt = 0;; ++attempt) {
    FailureOr<Forecast> forecast = foresee();
    if (failed(forecast))
      return failure();
    const tnc::PlanReport &report = forecast->report;
    double excess = getExcess(report);
    if (excess <= 0 || attempt == maxAttempts)
      return forecast;
    if (keepLess(program, forecast->finished.get(), excess))
      continue;
    if (program.getStage() > Stage::Plan)
      return forecast;

    // The first attempt serves a plan that was made for a larger bound. The
    // bounds of later ones are not the user's, and so not for an error to name.
    if (attempt > 0)
      bytes = std::min(bytes, report.peakBytes + report.diskBytes) -
              std::max(excess, report.cost.peakBytes / 16);
    auto tighter =
        BoundsAttr::get(program.getContext(), bounds.getWidth(),
                        static_cast<uint64_t>(std::clamp(bytes, 1.0, 0x1p63)),
                        bounds.getMinSlices());
    OpPassManager passes(ProgramOp::getOperationName());
    addTighteningPasses(passes, options, tighter, bestEffort || attempt > 0);
    if (failed(run(passes)))
      return failure();
    if (!meetsBounds(program, tighter))
      return forecast;
  }
}
