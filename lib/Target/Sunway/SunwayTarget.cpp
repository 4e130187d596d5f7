//===- SunwayTarget.cpp - Core groups of SW26010pro -----------------------===//

#include "Targets.h"
#include "tnc/Conversion/Passes.h"
#include "tnc/Conversion/TNToSunway/TNToSunway.h"
#include "tnc/Transforms/Passes.h"
#include "tnc/sunway/plan.h"

using namespace mlir;
using namespace mlir::tn;

namespace {
class SunwayTarget final : public Target {
  FailureOr<tnc::Machine>
  getMachine(ProgramOp program, const tnc::Machine & /*cpu*/) const override {
    if (program.getDisk())
      return emitError(program.getLoc(),
                       "the Sunway targets keep no tensors on disk");
    return tnc::sunway::getMachine(program.getProcessor().getCoreGroups(),
                                   program.getResultType().getScalarType());
  }
  bool hasStorageChoice() const override { return false; }

  // A CPE has one level of fast storage, and fetches a tile in one piece.
  void addLayoutPasses(OpPassManager &passes) const override {
    passes.addPass(createLayoutPass({.inPlace = false}));
  }
  void addKernelPasses(OpPassManager &passes) const override {
    passes.addPass(createChooseBlocksPass({.side = TNC_SW_BLOCK_ROWS}));
  }
  std::unique_ptr<Pass> createLoweringPass() const override {
    return createConvertTNToSunwayPass();
  }

  FailureOr<tnc::PlanReport> getReport(ProgramOp program) const override {
    FailureOr<tnc::sunway::Report> counts =
        getSunwayReport(program, program.getProcessor().getCoreGroups());
    if (failed(counts))
      return failure();
    return tnc::PlanReport{.peakBytes = counts->peakBytes,
                           .predictedSeconds = counts->getSeconds(/*ranks=*/1),
                           .sunway = std::move(counts)};
  }
};
} // namespace

const Target &tn::getSunwayTarget() {
  static const SunwayTarget target;
  return target;
}
