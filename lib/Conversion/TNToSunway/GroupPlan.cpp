//===- GroupPlan.cpp - What a CPE does for one group ----------------------===//

#include "GroupPlan.h"

#include "Actions.h"
#include "Ldm.h"
#include "tnc/Analysis/StepShape.h"
#include "tnc/Dialect/Teams.h"

using namespace mlir;
using namespace mlir::tn;
using namespace mlir::tn::sunway;
using tnc::sunway::usableLdmBytes;

const CpeAction *GroupPlan::getFirstToNeedPut() const {
  return llvm::find_if(actions, [&](const CpeAction &action) {
    return action.output == actions.back().output;
  });
}

static InFlightDiagnostic emitTooLarge(FuseOp group, double bytes) {
  return group.emitOpError()
         << "needs " << static_cast<int64_t>(bytes)
         << " bytes of LDM, but a CPE has " << usableLdmBytes
         << " to spare; fuse with smaller tiles";
}

static LogicalResult verifySection(FuseOp section, FuseOp group,
                                   const tnc::Machine &machine) {
  if (!section.getOps<FuseOp>().empty())
    return group.emitOpError("has nested tiles, but a CPE has one level of "
                             "storage; leave out -tn-subtile");
  if (isSection(section) && getVolume(section.getOver()) > TNC_SW_GROUP_CPES)
    return section.emitOpError()
           << "needs a team of more than " << TNC_SW_GROUP_CPES << " CPEs";
  for (ContractOp step : section.getOps<ContractOp>())
    if (step.getLhs().getType() != StepShape(step, machine).getLhsType())
      return step.emitOpError("gathers its left operand, which a CPE cannot; "
                              "use -tn-layout=in-place=false");
  // Listing the offsets of a tile that cannot fit might take any time.
  for (Operation &op : *section.getBody())
    for (Value tile : op.getOperands())
      if (typeOf(tile).getNumBytes() > usableLdmBytes)
        return emitTooLarge(group, typeOf(tile).getNumBytes());
  return success();
}

/// A trade moves whole vectors, so it can take no lane out of a tile.
static LogicalResult verifyTrades(FuseOp group) {
  SmallVector<FuseOp> sections = getSections(group);
  for (auto [before, after] : llvm::zip(sections, llvm::drop_begin(sections)))
    if (!intersect(before.getLanes(), after.getOver()).empty())
      return after.emitOpError("slices a lane of the section before it");
  return success();
}

FailureOr<GroupPlan> GroupPlan::create(FuseOp group,
                                       const tnc::Machine &machine) {
  for (FuseOp section : getSections(group))
    if (failed(verifySection(section, group, machine)))
      return failure();
  if (failed(verifyTrades(group)))
    return failure();
  if (group.getNumOperands() >= TNC_SW_STREAMS)
    return group.emitOpError()
           << "has more than " << TNC_SW_STREAMS - 1 << " operands";

  Access access(group);
  GroupPlan plan = {.group = group,
                    .access = access,
                    .put = Transfer(group.getType(), access.put),
                    .terms = getCount(group.getSummedIndices())};
  addActions(plan, machine);
  const Maps &maps = plan.maps;
  plan.stepBuffer = plan.addBuffer(
      "steps", maps.steps.size() * sizeof(tnc_sw_step), Life::Run);
  plan.permutationBuffer = plan.addBuffer(
      "permutations", maps.permutations.size() * sizeof(tnc_sw_permutation),
      Life::Run);
  plan.tableBuffer = plan.addBuffer("table", maps.getTableBytes(), Life::Run);
  if (!placeBuffers(plan))
    return emitTooLarge(group, static_cast<double>(plan.ldmBytes));
  if (getVolume(access.put) > machine.cores || plan.terms > 1)
    addOverlap(plan);
  return plan;
}

//===----------------------------------------------------------------------===//
// Counts
//===----------------------------------------------------------------------===//

static void countTransfer(tnc::sunway::Traffic &traffic,
                          const Transfer &transfer, double times) {
  traffic.add(times * static_cast<double>(transfer.requestCount),
              transfer.bytes, transfer.blockBytes);
}

static void countProducts(tnc::sunway::Counts &counts, const CpeStep &step,
                          int64_t parts, double times) {
  counts.addProducts(times * step.flops,
                     {step.rows, step.columns, step.description.depth * parts});
}

static void countTrade(tnc::sunway::Traffic &rma, const Trade &trade,
                       int64_t tileBytes, double times) {
  int64_t piece = tileBytes / getCount(trade.gained);
  rma.add(times * getVolume(trade.gained), piece, piece);
}

tnc::sunway::Work GroupPlan::count(unsigned coreGroups) const {
  double tasks = getVolume(access.put);
  double tiles = tasks * static_cast<double>(terms);
  double cpes = coreGroups * TNC_SW_GROUP_CPES;
  auto busy = static_cast<double>(
      llvm::alignDown(TNC_SW_GROUP_CPES, access.teamSize) * coreGroups);

  tnc::sunway::Work work = {
      .counts = {.spawns = 1},
      .steps = static_cast<unsigned>(maps.steps.size()),
      .occupancy = tasks / (std::ceil(tasks / busy) * cpes),
      .turns = std::ceil(tasks / busy) * static_cast<double>(terms),
      .mapBytes = static_cast<double>(maps.getTableBytes()),
      .fullMapBytes = maps.fullEntries * sizeof(tnc_sw_offset)};
  tnc::sunway::Counts &counts = work.counts;
  for (BufferId id : {stepBuffer, permutationBuffer, tableBuffer})
    if (int64_t bytes = buffers[id].bytes) {
      counts.gets.add(coreGroups, bytes, bytes);
      counts.rma.add(coreGroups, bytes, bytes);
    }
  for (const Get &get : gets) {
    const Transfer &tile = get.transfer;
    double reads = (get.stream ? tiles : cpes) /
                   static_cast<double>(getScopeSize(get.readers));
    countTransfer(counts.gets, tile, reads);
    // Only a column is reached by DMA itself.
    if (get.readers == TNC_SW_ROW || get.readers == TNC_SW_ARRAY)
      counts.rma.add(reads * static_cast<double>(tile.requestCount), tile.bytes,
                     tile.bytes);
  }
  countTransfer(counts.puts, put, tasks);
  counts.puts.add(cpes, sizeof(tnc_sw_extremes), sizeof(tnc_sw_extremes));

  int64_t parts = typeOf(FuseOp(group)).getParts();
  for (const CpeAction &action : actions) {
    double times =
        std::array{cpes, tiles, tasks}[llvm::to_underlying(action.phase)];
    if (action.kind == CpeAction::Multiply)
      countProducts(counts, maps.steps[action.number], parts, times);
    else if (action.kind == CpeAction::Permute)
      counts.moves += times * maps.permutations[action.number].moves;
    else
      countTrade(counts.rma, trades[action.number], action.bytes, times);
  }
  // Scaling loads and stores each vector of the result.
  NamedTensorType type = typeOf(FuseOp(group));
  counts.moves += 2 * type.getNumElements() * type.getParts() / TNC_SW_LANES;
  return work;
}
