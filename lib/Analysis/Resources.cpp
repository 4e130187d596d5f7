//===- Resources.cpp - The time and memory that a program takes -----------===//

#include "tnc/Analysis/Resources.h"
#include "tnc/disk.h"
#include "tnc/kernels/records.h"

using namespace mlir;
using namespace mlir::tn;
using tnc::search::PlanCost;

static constexpr double secondsPerRecord = 100e-9;
static constexpr double secondsPerScalarMultiplyAdd = 2e-9;
static constexpr double secondsPerCopiedByte = 0.15e-9;
static constexpr double secondsPerFreshByte = 0.3e-9;
static constexpr uint64_t pageBytes = 4096;

LogicalResult tn::verifyAddressable(ProgramOp program) {
  WalkResult walked = program.walk([](Operation *op) -> WalkResult {
    if (op->getNumResults() &&
        typeOf(op->getResult(0)).getNumBytes() > maxTensorBytes)
      return emitError(op->getLoc(), "a tensor of this plan is too large to "
                                     "address; give a smaller --width");
    return success();
  });
  return failure(walked.wasInterrupted());
}

/// The slices of the loops around `op`, and whether one of them is per row.
static std::pair<double, bool> getLoopsAround(Operation *op) {
  double slices = 1;
  bool isPerRow = false;
  while (auto loop = op->getParentOfType<SliceLoopOp>()) {
    isPerRow |= loop.getPerRow();
    slices *= loop.getPerRow() ? 1 : getVolume(loop.getOver());
    op = loop;
  }
  return {slices, isPerRow};
}

double tn::getTripCount(Operation *op) {
  auto [slices, isPerRow] = getLoopsAround(op);
  auto program = op->getParentOfType<ProgramOp>();
  bool isShared = !isPerRow && program.getRowLoop();
  return slices * static_cast<double>(isShared ? 1 : program.getRows());
}

double tn::getScalarSeconds(StoredOp op) {
  double work = typeOf(op->getResult(0)).getNumElements();
  if (auto pick = dyn_cast<PickOp>(*op); pick && pick.isBlock())
    return secondsPerRecord +
           pick.getType().getNumBytes() * secondsPerCopiedByte;
  if (auto step = dyn_cast<ContractOp>(*op))
    work += step.getCost();
  else if (auto reduce = dyn_cast<ReduceOp>(*op))
    work += getVolume(unite({}, indicesOf(reduce.getSource())));
  return secondsPerRecord + work * secondsPerScalarMultiplyAdd;
}

/// The bytes that all groups move of the tensors that `counts` accepts.
static double getTraffic(ProgramOp program, function_ref<bool(Value)> counts) {
  double bytes = 0;
  program.walk<WalkOrder::PreOrder>([&](FuseOp group) {
    double trips = getTripCount(group);
    if (counts(group))
      bytes += trips * group.getType().getNumBytes();
    for (Value tensor : llvm::make_filter_range(group.getTensors(), counts))
      bytes += trips * getVolume(group.getOver()) *
               typeOf(tensor).without(group.getOver()).getNumBytes();
    return WalkResult::skip();
  });
  return bytes;
}

double tn::getMemorySeconds(ProgramOp program) {
  tnc::Machine machine = program.getTarget();
  auto exceedsCache = [&](Value tensor) {
    return typeOf(tensor).getNumBytes() >
           static_cast<double>(machine.outerCacheBytes) / 2;
  };
  return getTraffic(program, exceedsCache) / machine.memoryBandwidth;
}

/// The bytes of the sum of the slices that each slice reads and writes.
static double getSumTraffic(ProgramOp program, const tnc_memory_needs &needs) {
  if (needs.slices * needs.rows == 1)
    return 0;
  Value result = program.getResultOp().getValue();
  while (auto loop = result.getDefiningOp<SliceLoopOp>())
    result = getYieldedValue(loop.getBody());
  return 2 * needs.slices * needs.rows * typeOf(result).getNumElements() *
         typeOf(result).getParts() * sizeof(double);
}

double tn::getDiskSeconds(ProgramOp program) {
  if (!program.getDisk())
    return 0;
  tnc_memory_needs needs = getMemoryNeeds(program);
  double bytes = getTraffic(
      program, [&](Value tensor) { return program.isOnDisk(tensor); });
  if (tnc_disk_bytes(&needs) > needs.disk_bytes)
    bytes += getSumTraffic(program, needs);
  return bytes / std::max(1.0, static_cast<double>(
                                   program.getDiskAttr().getBandwidth()));
}

double tn::predictSeconds(ProgramOp program) {
  unsigned cores = program.getTarget().cores;
  bool slicesInParallel = program.getThreadsOverSlices();
  tnc_memory_needs needs = getMemoryNeeds(program);
  double seconds =
      getPeakBytes(program, needs) * secondsPerFreshByte +
      getDiskSeconds(program) +
      getSumTraffic(program, needs) / program.getTarget().memoryBandwidth;
  program.walk<WalkOrder::PreOrder>([&](StoredOp op) {
    double trips = getTripCount(op);
    if (auto group = dyn_cast<FuseOp>(*op))
      seconds +=
          trips * group.getSeconds().value_or(APFloat(0.0)).convertToDouble();
    else
      seconds += std::ceil(trips / (slicesInParallel ? cores : 1)) *
                 getScalarSeconds(op);
    return WalkResult::skip();
  });
  return seconds;
}

tnc_scalar tn::getRuntimeScalar(tnc::ScalarType type) {
  if (tnc::isComplex(type))
    return tnc::isDouble(type) ? TNC_COMPLEX_F64 : TNC_COMPLEX_F32;
  return tnc::isDouble(type) ? TNC_F64 : TNC_F32;
}

/// An upper bound on what `op` adds to the executable's data.
static double getDataBytes(StoredOp op) {
  NamedTensorType type = typeOf(op->getResult(0));
  if (auto input = dyn_cast<InputOp>(*op)) {
    auto defaults = cast_if_present<DenseElementsAttr>(input.getDefaultsAttr());
    if (!defaults)
      return 0;
    return static_cast<double>(
        defaults.getRawData().size() *
        (defaults.isSplat() ? defaults.getNumElements() : 1));
  }
  if (isa<ConstantOp>(op))
    return sizeof(tnc_record) + type.getNumBytes();
  if (auto phase = dyn_cast<PhaseOp>(*op))
    return sizeof(tnc_record) + type.getNumBytes() +
           static_cast<double>(sizeof(tnc_angle_term) *
                               (phase.getAngle().size() + 1));
  return sizeof(tnc_record) + sizeof(tnc_nest) +
         static_cast<double>(sizeof(tnc_axis) * (type.getIndices().size() + 4));
}

tnc_memory_needs tn::getMemoryNeeds(ProgramOp program) {
  NamedTensorType resultType = program.getResultOp().getValue().getType();
  tnc_memory_needs needs = {
      .scalar = getRuntimeScalar(resultType.getScalarType()),
      .data_bytes = static_cast<double>(program.getReservedBytes()),
      .result_elements = resultType.getNumElements(),
      .slices = 1,
      .threads_over_slices = program.getThreadsOverSlices(),
      .rows = static_cast<double>(program.getRows()),
      .qubits = static_cast<double>(program.getBitstring().value_or("").size()),
      .shares_rows = program.getRowLoop() != nullptr,
      .has_disk = program.getDisk().has_value()};
  // Kernels load whole vectors even where a tensor ends in fewer lanes.
  double slack = program.getTarget().vectorBytes;
  program.walk([&](StoredOp op) {
    needs.slices = std::max(needs.slices, getLoopsAround(op).first);
    needs.data_bytes += getDataBytes(op);
    if (!op.getOffset())
      return;
    double &bytes = isa<FuseOp>(op->getParentOp()) ? needs.scratch_bytes
                                                   : needs.arena_bytes;
    bytes = std::max(bytes, static_cast<double>(*op.getOffset()) +
                                typeOf(op->getResult(0)).getNumBytes() + slack);
  });
  needs.scratch_bytes = std::ceil(needs.scratch_bytes / pageBytes) * pageBytes;
  if (std::optional<uint64_t> start = program.getDiskOffset()) {
    needs.arena_bytes = std::max(
        std::ceil(needs.arena_bytes / TNC_DISK_ALIGNMENT) * TNC_DISK_ALIGNMENT,
        static_cast<double>(*start));
    needs.disk_bytes = needs.arena_bytes - static_cast<double>(*start);
  }
  return needs;
}

double tn::getPeakBytes(ProgramOp program, const tnc_memory_needs &needs) {
  return tnc_peak_bytes(&needs, static_cast<int>(program.getTarget().cores));
}

static constexpr std::pair<StringLiteral, double PlanCost::*> estimateFields[] =
    {{"cost", &PlanCost::cost},
     {"unsliced_cost", &PlanCost::unslicedCost},
     {"executed_cost", &PlanCost::executedCost},
     {"width", &PlanCost::width},
     {"slices", &PlanCost::slices},
     {"tensor_bytes", &PlanCost::peakBytes}};

DictionaryAttr tn::getEstimateAttr(MLIRContext *context, const PlanCost &cost) {
  Builder builder(context);
  NamedAttrList fields;
  for (auto [name, field] : estimateFields)
    fields.append(name, builder.getF64FloatAttr(cost.*field));
  return fields.getDictionary(context);
}

std::optional<PlanCost> tn::getEstimate(ProgramOp program) {
  if (!program.getEstimate())
    return std::nullopt;
  PlanCost cost;
  for (auto [name, field] : estimateFields) {
    auto value = program.getEstimateAttr().getAs<FloatAttr>(name);
    if (!value)
      return std::nullopt;
    cost.*field = value.getValueAsDouble();
  }
  return cost;
}
