//===- TNToSunway.cpp - Lower to athread C for SW26010pro -----------------===//

#include "tnc/Conversion/TNToSunway/TNToSunway.h"

#include "CpeFile.h"
#include "tnc/Analysis/Memory.h"
#include "tnc/Analysis/Time.h"
#include "tnc/Analysis/Trips.h"
#include "tnc/Conversion/Common/Addressing.h"
#include "tnc/Conversion/Common/ProgramLowering.h"
#include "tnc/Conversion/Passes.h"
#include "tnc/Dialect/Teams.h"

namespace mlir::tn {
#define GEN_PASS_DEF_CONVERTTNTOSUNWAYPASS
#include "tnc/Generated/Conversions.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;
using namespace mlir::tn::sunway;

using GroupPlans = llvm::MapVector<Operation *, GroupPlan>;

static unsigned getCoreGroups(ProgramOp program) {
  return program.getTarget().cores / TNC_SW_GROUP_CPES;
}

/// Adds the plan of each group of `program` to `plans`.
static LogicalResult planGroups(ProgramOp program, GroupPlans &plans) {
  tnc::Machine machine = program.getTarget();
  unsigned realBytes =
      tnc::isDouble(program.getResultType().getScalarType()) ? 8 : 4;
  if (machine.cores % TNC_SW_GROUP_CPES != 0 ||
      TNC_SW_CHIP_GROUPS % getCoreGroups(program) != 0 ||
      machine.vectorBytes != TNC_SW_LANES * realBytes)
    return program.emitOpError("was not planned for a Sunway: it needs 64, "
                               "128, 192 or 384 cores, and vectors of 8 lanes");
  WalkResult walked = program.walk([&](FuseOp group) -> WalkResult {
    if (isSection(group))
      return success();
    FailureOr<GroupPlan> plan = GroupPlan::create(group, machine);
    if (succeeded(plan))
      plans.insert({group, std::move(*plan)});
    return LogicalResult(plan);
  });
  return failure(walked.wasInterrupted());
}

/// Counts what `tnc_sw_close` does for `loop`, but for any rescaling, which
/// depends on the values. Returns false if the host does that work.
static bool countClosing(InnerLoopOp loop, tnc::sunway::Report &report) {
  NamedTensorType type = loop.getType();
  int64_t reals = getCount(indicesOf(loop.getSlice())) * type.getParts();
  int64_t piece =
      tnc_sw_piece_reals(reals, getStackingAxes(loop).front().extent,
                         type.getParts() * type.getImaginaryStride());
  if (piece == 0 || type.isWide())
    return false;
  double pieces = static_cast<double>(reals) / static_cast<double>(piece);
  double cpes = report.coreGroups * TNC_SW_GROUP_CPES;
  double places = getTripCount(loop) * getVolume(loop.getStackedIndices());
  double kept = loop.getCompensated() ? 2 : 1;
  int64_t bytes = piece * type.getRealBytes();
  // The first term of each place is stored, and the others are added.
  for (auto [terms, gets] :
       {std::pair(1.0, 1.0),
        {getVolume(loop.getSummedIndices()) - 1, 1 + kept}}) {
    if (terms == 0)
      continue;
    tnc::sunway::Work work = {
        .executions = places * terms,
        .counts = {.spawns = 1,
                   .moves = (gets + kept + 2) * static_cast<double>(reals) /
                            TNC_SW_LANES},
        .occupancy = pieces / (std::ceil(pieces / cpes) * cpes)};
    work.counts.gets.add(gets * pieces, bytes, bytes);
    work.counts.puts.add(kept * pieces, bytes, bytes);
    work.counts.puts.add(cpes, sizeof(tnc_sw_extremes),
                         sizeof(tnc_sw_extremes));
    report.runs.push_back(std::move(work));
  }
  return true;
}

FailureOr<tnc::sunway::Report> tn::getSunwayReport(ProgramOp program,
                                                   unsigned coreGroups) {
  if (program.getTarget().cores != coreGroups * TNC_SW_GROUP_CPES)
    return program.emitError()
           << "the IR was planned for " << program.getTarget().cores
           << " cores, not " << coreGroups * TNC_SW_GROUP_CPES
           << "; start from a stage before 'fuse'";
  GroupPlans plans;
  if (failed(verifyLowerable(program)) || failed(planGroups(program, plans)))
    return failure();
  tnc_memory_needs needs = getMemoryNeeds(program);
  needs.threads_over_slices = 0;
  tnc::sunway::Report report = {coreGroups, tnc_peak_bytes(&needs, 1)};
  for (auto &[group, plan] : plans)
    report.runs.emplace_back(plan.count(report.coreGroups)).executions =
        getTripCount(group);
  walkArena(program, [&](StoredOp op) {
    auto loop = dyn_cast<InnerLoopOp>(*op);
    if (!isa<FuseOp>(*op) && !(loop && countClosing(loop, report)))
      report.hostWork.push_back({.executions = getTripCount(op),
                                 .hostSeconds = getScalarSeconds(op)});
  });
  return report;
}

static void startFile(ProgramOp program, CBuilder &c,
                      ArrayRef<StringRef> headers) {
  defineElementType(program, c);
  c.addLine("#define TNC_SW_GROUPS " + Twine(getCoreGroups(program)));
  for (StringRef header : headers)
    c.addInclude(header);
}

/// Has the host spawn the kernel `name` and wait for it.
static void buildLaunch(FuseOp group, unsigned number, StringRef name,
                        CBuilder &c, OpBuilder &stage, Value frame) {
  c.addLine("extern void SLAVE_FUN(" + name + ")(tnc_sw_launch *);");
  std::string description =
      c.addConstant("tnc_sw_run", (name + "_tensors").str(),
                    describeTensors(group, number, c));
  Value run = c.literal(stage, "&" + description, "const tnc_sw_run *");
  c.call(stage, "tnc_sw_prepare", {frame, run});
  for (auto [operand, tensor] : llvm::enumerate(group.getTensors()))
    for (auto [loop, stride] : getViewAxes(tensor))
      c.call(stage, "tnc_sw_move_view",
             {frame, c.literal(stage, static_cast<int64_t>(operand)),
              c.literal(stage, loop), c.literal(stage, stride)});
  c.call(stage, "TNC_SW_START", c.literal(stage, name, "void *"));
  c.call(stage, "tnc_sw_join", {frame, run});
}

static void lowerForSunway(ArrayRef<ProgramOp> programs,
                           const GroupPlans &plans) {
  ProgramOp program = programs.front();
  Block *hostFile = program->getBlock();
  auto builder = OpBuilder::atBlockEnd(hostFile);
  auto cpeFile = emitc::FileOp::create(builder, program.getLoc(), cpeFileName);
  CBuilder cpe(cpeFile.getBody(), program.getLoc());
  startFile(program, cpe,
            {"tnc/sunway/gemm.h", "tnc/sunway/tiles.h", "tnc/sunway/trades.h"});
  auto stop = [](InnerLoopOp) { return WalkResult::interrupt(); };
  if (hostFile->walk(stop).wasInterrupted())
    cpe.addInclude("tnc/sunway/closing.h");
  CBuilder host(hostFile, program.getLoc());
  // A wide program has no groups, and leaves the CPEs idle.
  startFile(program, host,
            program.getResultType().isWide() ? getTableHeader(program)
                                             : StringRef("tnc/sunway/host.h"));

  // A rank has one host core.
  for (ProgramOp each : programs)
    each.setThreadsOverSlices(false);
  llvm::StringSet<> routines;
  lowerPrograms(
      programs, host,
      [&](FuseOp group, unsigned number, OpBuilder &stage, Value frame) {
        std::string name = "run_" + std::to_string(number);
        addKernel(plans.find(group)->second, name, cpe, routines);
        buildLaunch(group, number, name, host, stage, frame);
      });
}

namespace {
struct ConvertTNToSunwayPass
    : tn::impl::ConvertTNToSunwayPassBase<ConvertTNToSunwayPass> {
  void runOnOperation() override {
    FailureOr<SmallVector<ProgramOp>> programs =
        getProgramsToLower(getOperation());
    if (failed(programs))
      return signalPassFailure();
    GroupPlans plans;
    for (ProgramOp program : *programs)
      if (failed(planGroups(program, plans)))
        return signalPassFailure();
    lowerForSunway(*programs, plans);
    for (ProgramOp program : *programs)
      program.erase();
  }
};
} // namespace
