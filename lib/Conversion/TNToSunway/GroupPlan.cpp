//===- GroupPlan.cpp - What a CPE does for one group ----------------------===//

#include "GroupPlan.h"

#include "tnc/Analysis/Memory.h"
#include "tnc/Analysis/StepShape.h"

using namespace mlir;
using namespace mlir::tn;
using namespace mlir::tn::sunway;
using tnc::sunway::usableLdmBytes;

//===----------------------------------------------------------------------===//
// Actions
//===----------------------------------------------------------------------===//

static BufferId addBuffer(GroupPlan &plan, const Twine &role, int64_t bytes,
                          bool persists = false) {
  plan.buffers.push_back({role.str(), bytes, persists});
  return plan.buffers.size() - 1;
}

static BufferId addPermutation(GroupPlan &plan, Phase phase, BufferId source,
                               NamedTensorType from, NamedTensorType to) {
  BufferId copy = addBuffer(plan, plan.buffers[source].role + ", permuted",
                            getBytes(to), phase == Phase::Setup);
  plan.actions.push_back({CpeAction::Permute,
                          phase,
                          plan.maps.addPermutation(from, to),
                          {source},
                          copy});
  return copy;
}

/// Returns the buffer that holds an operand as its step reads it.
static BufferId addOperand(GroupPlan &plan, Value tile) {
  SmallVector<NamedTensorType> layouts = {typeOf(tile)};
  while (auto pack = tile.getDefiningOp<PackOp>())
    layouts.push_back(typeOf(tile = pack.getSource()));
  unsigned number = cast<BlockArgument>(tile).getArgNumber();
  Value tensor = plan.group.getOperand(number);
  ArrayRef<IndexAttr> over = plan.group.getOver();
  bool isStreamed = !intersect(over, indicesOf(tensor)).empty();
  bool isPacked = layouts.size() > 1;

  BufferId buffer =
      addBuffer(plan, "operand " + Twine(number), getBytes(layouts.back()),
                isStreamed || !isPacked);
  Get get = {tensor, Transfer(typeOf(tensor), over), TNC_SW_ARRAY, 0, buffer};
  if (isStreamed) {
    get.readers = getReaders(plan.group, tensor, plan.access.tasks);
    get.stream = 1 + llvm::count_if(plan.gets, [](const Get &other) {
                   return other.stream != 0;
                 });
  }
  plan.gets.push_back(std::move(get));
  if (!isPacked)
    return buffer;
  return addPermutation(plan, isStreamed ? Phase::Term : Phase::Setup, buffer,
                        layouts.back(), layouts.front());
}

/// A result tile whose outermost indices are `outer`, with the group's lanes.
static NamedTensorType getTileType(GroupPlan &plan, ArrayRef<IndexAttr> outer) {
  FuseOp group = plan.group;
  Indices others = unite(unite(group.getOver(), plan.access.exchange.pieces),
                         group.getLanes());
  return group.getType().withIndices(
      unite(outer, subtract(indicesOf(group), others)), group.getLanes());
}

/// The last step stores its result piece by piece. That is the paper's extra
/// permutation, which makes each RMA block a whole piece, and here it is free.
static void addActions(GroupPlan &plan, const tnc::Machine &machine) {
  const Exchange &exchange = plan.access.exchange;
  SmallVector<ContractOp> steps(plan.group.getOps<ContractOp>());
  NamedTensorType layout;
  BufferId stem = addOperand(plan, steps.front().getLhs());
  for (ContractOp step : steps) {
    bool isLast = step == steps.back();
    BufferId branch = addOperand(plan, step.getRhs());
    layout = isLast ? getTileType(plan, exchange.pieces) : step.getType();
    unsigned number = plan.maps.addStep(step, layout, machine);
    BufferId result = addBuffer(plan, "step " + Twine(number), getBytes(layout),
                                isLast && plan.terms > 1);
    plan.actions.push_back(
        {CpeAction::Multiply, Phase::Term, number, {stem, branch}, result});
    stem = result;
  }

  if (!exchange.team.empty()) {
    layout = getTileType(plan, exchange.team);
    BufferId received = addBuffer(plan, "the team's pieces", getBytes(layout));
    plan.actions.push_back(
        {CpeAction::Trade, Phase::Task, 0, {stem}, received});
    stem = received;
  }
  NamedTensorType wanted =
      plan.group.getType().without(plan.access.getPutIndices());
  if (layout != wanted)
    addPermutation(plan, Phase::Task, stem, layout, wanted);
  std::ranges::stable_sort(plan.actions, {}, &CpeAction::phase);
}

//===----------------------------------------------------------------------===//
// LDM
//===----------------------------------------------------------------------===//

/// The life of each buffer, then of the second copies. Gets happen at time 0,
/// and the actions from time 1 on.
static SmallVector<LiveRange> getLiveRanges(const GroupPlan &plan) {
  SmallVector<LiveRange> ranges;
  for (const LdmBuffer &buffer : plan.buffers)
    ranges.push_back({.bytes = static_cast<uint64_t>(buffer.bytes)});
  for (auto [number, action] : llvm::enumerate(plan.actions)) {
    ranges[action.output].begin = ranges[action.output].end = number + 1;
    for (BufferId input : action.inputs)
      ranges[input].end = number + 1;
  }
  for (auto [id, buffer] : llvm::enumerate(plan.buffers)) {
    LiveRange always = {.bytes = ranges[id].bytes, .end = LiveRange::forever};
    if (buffer.persists)
      ranges[id] = always;
    if (buffer.oddOffset)
      ranges.push_back(always);
  }
  return ranges;
}

/// Gives each buffer the lowest offset that is free, those that persist first
/// and then the largest. Returns whether they fit.
static bool placeBuffers(GroupPlan &plan) {
  SmallVector<LiveRange> ranges = getLiveRanges(plan);
  SmallVector<LiveRange *> order(llvm::make_pointer_range(ranges));
  std::ranges::stable_sort(order, std::greater(), [](const LiveRange *range) {
    return std::pair(range->end == LiveRange::forever, range->bytes);
  });
  plan.ldmBytes = static_cast<int64_t>(placeInGaps(order, TNC_SW_ALIGNMENT));
  size_t copy = plan.buffers.size();
  for (auto [buffer, range] : llvm::zip(plan.buffers, ranges)) {
    buffer.offset = static_cast<int64_t>(range.offset);
    if (buffer.oddOffset)
      buffer.oddOffset = ranges[copy++].offset;
  }
  return plan.ldmBytes <= usableLdmBytes;
}

/// Spends what LDM is left on overlapping DMA with work: a second buffer for
/// each operand that changes, then one of its own for the put.
static void addOverlap(GroupPlan &plan) {
  for (const Get &get : plan.gets) {
    if (get.stream == 0)
      continue;
    plan.buffers[get.buffer].oddOffset = 0;
    if (!placeBuffers(plan))
      plan.buffers[get.buffer].oddOffset.reset();
  }
  LdmBuffer &outgoing = plan.buffers[plan.actions.back().output];
  bool persisted = std::exchange(outgoing.persists, true);
  if (!placeBuffers(plan)) {
    outgoing.persists = persisted;
    placeBuffers(plan);
  }
}

const CpeAction *GroupPlan::getFirstToNeedPut() const {
  const LdmBuffer &outgoing = buffers[actions.back().output];
  return llvm::find_if(actions, [&](const CpeAction &action) {
    const LdmBuffer &written = buffers[action.output];
    return action.phase != Phase::Setup &&
           written.offset < outgoing.offset + outgoing.bytes &&
           outgoing.offset < written.offset + written.bytes;
  });
}

static InFlightDiagnostic emitTooLarge(FuseOp group, double bytes) {
  return group.emitOpError()
         << "needs " << static_cast<int64_t>(bytes)
         << " bytes of LDM, but a CPE has " << usableLdmBytes
         << " to spare; fuse with smaller tiles";
}

FailureOr<GroupPlan> GroupPlan::create(FuseOp group,
                                       const tnc::Machine &machine) {
  if (!group.getOps<FuseOp>().empty())
    return group.emitOpError("has nested tiles, but a CPE has one level of "
                             "storage; leave out -tn-subtile");
  for (ContractOp step : group.getOps<ContractOp>())
    if (step.getLhs().getType() != StepShape(step, machine).getLhsType())
      return step.emitOpError("gathers its left operand, which a CPE cannot; "
                              "use -tn-layout=in-place=false");
  // Listing the offsets of a tile that cannot fit might take any time.
  for (Operation &op : *group.getBody())
    for (Value tile : op.getOperands())
      if (typeOf(tile).getNumBytes() > usableLdmBytes)
        return emitTooLarge(group, typeOf(tile).getNumBytes());
  if (group.getNumOperands() >= TNC_SW_STREAMS)
    return group.emitOpError()
           << "has more than " << TNC_SW_STREAMS - 1 << " operands";

  Access access(group);
  GroupPlan plan = {.group = group,
                    .access = access,
                    .put = Transfer(group.getType(), access.getPutIndices()),
                    .terms = getCount(group.getSummedIndices())};
  addActions(plan, machine);
  const Maps &maps = plan.maps;
  plan.stepBuffer =
      addBuffer(plan, "steps", maps.steps.size() * sizeof(tnc_sw_step), true);
  plan.permutationBuffer =
      addBuffer(plan, "permutations",
                maps.permutations.size() * sizeof(tnc_sw_permutation), true);
  plan.tableBuffer = addBuffer(plan, "table", maps.getTableBytes(), true);
  if (!placeBuffers(plan))
    return emitTooLarge(group, static_cast<double>(plan.ldmBytes));
  if (getVolume(group.getOver()) > machine.cores || plan.terms > 1)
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

tnc::sunway::Work GroupPlan::count(unsigned coreGroups) const {
  double tasks = getVolume(access.tasks);
  double tiles = tasks * static_cast<double>(terms);
  double cpes = coreGroups * TNC_SW_GROUP_CPES;
  int64_t team = getTeamSize();
  auto busy = static_cast<double>(llvm::alignDown(TNC_SW_GROUP_CPES, team) *
                                  coreGroups);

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
    int64_t piece = buffers[action.output].bytes / team;
    if (action.kind == CpeAction::Multiply)
      countProducts(counts, maps.steps[action.number], parts, times);
    else if (action.kind == CpeAction::Permute)
      counts.moves += times * maps.permutations[action.number].moves;
    else
      counts.rma.add(times * static_cast<double>(team), piece, piece);
  }
  // Scaling loads and stores each vector of the result.
  NamedTensorType type = typeOf(FuseOp(group));
  counts.moves += 2 * type.getNumElements() * type.getParts() / TNC_SW_LANES;
  return work;
}
