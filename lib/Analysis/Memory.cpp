//===- Memory.cpp - The memory that a program takes -----------------------===//

#include "tnc/Analysis/Memory.h"

#include "tnc/Analysis/Gradient.h"
#include "tnc/Analysis/Strided.h"
#include "tnc/Analysis/Trips.h"
#include "tnc/Model/RuntimeScalar.h"
#include "tnc/disk.h"
#include "tnc/kernels/records.h"

using namespace mlir;
using namespace mlir::tn;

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

static double getDataBytes(DerivativeOp op) {
  // With the variable's name.
  constexpr size_t fixedBytes = sizeof(tnc_derivative) + sizeof(tnc_nest) + 64;
  return static_cast<double>(
      fixedBytes +
      (op.getInput() ? sizeof(tnc_axis) * indicesOf(op.getInput()).size()
                     : sizeof(tnc_angle_term) * (op.getSlope()->size() + 1)));
}

/// Where the tensors of the loop over rows start, if all others lie before.
static std::optional<double> findRowOffset(ProgramOp program) {
  SliceLoopOp rows = program.getRowLoop();
  if (!rows)
    return std::nullopt;
  double start = INFINITY, othersEnd = 0;
  walkArena(program, [&](StoredOp op) {
    auto offset = static_cast<double>(op.getOffset().value_or(0));
    if (op->getParentOp() == rows)
      start = std::min(start, offset - TNC_HEADER_BYTES);
    else
      othersEnd = std::max(othersEnd, offset + getStorageBytes(op));
  });
  return othersEnd <= start && std::isfinite(start) ? std::optional(start)
                                                    : std::nullopt;
}

tnc_memory_needs tn::getMemoryNeeds(ProgramOp program) {
  NamedTensorType resultType = program.getResultType();
  tnc_memory_needs needs = {
      .scalar = getRuntimeScalar(resultType.getScalarType()),
      .data_bytes = static_cast<double>(program.getReservedBytes()),
      .result_elements =
          resultType.getNumElements() + countDerivatives(program),
      .slices = 1,
      .threads_over_slices = program.getThreadsOverSlices(),
      .rows = static_cast<double>(program.getRows()),
      .qubits = static_cast<double>(program.getBitstring().value_or("").size()),
      .shares_rows = program.getRowLoop() != nullptr,
      .has_disk = program.getDisk().has_value(),
      .has_gradient = program.getGradient().has_value()};
  if (needs.has_gradient)
    program.walk(
        [&](DerivativeOp op) { needs.data_bytes += getDataBytes(op); });
  auto stop = [](SliceLoopOp loop) {
    return loop.getQubit() ? WalkResult::interrupt() : WalkResult::advance();
  };
  if (program.walk(stop).wasInterrupted())
    needs.data_bytes += needs.rows * TNC_SORTED_ROW_BYTES;
  // Kernels load whole vectors even where a tensor ends in fewer lanes.
  double slack = program.getTarget().vectorBytes;
  bool isDirect = canRunDirectly(program);
  program.walk([&](StoredOp op) {
    if (isDirect ? canBeStrided(op) : isStrided(op))
      needs.scratch_bytes =
          std::max(needs.scratch_bytes,
                   static_cast<double>(StridedLoops(op).getScratchBytes()));
    needs.slices = std::max(needs.slices, getSliceCount(op));
    needs.data_bytes += getDataBytes(op);
    if (!op.getOffset())
      return;
    double &bytes = isa<FuseOp>(op->getParentOp()) ? needs.scratch_bytes
                                                   : needs.arena_bytes;
    bytes = std::max(bytes, static_cast<double>(*op.getOffset()) +
                                getStorageBytes(op) + slack);
  });
  needs.scratch_bytes = std::ceil(needs.scratch_bytes / pageBytes) * pageBytes;
  if (std::optional<uint64_t> start = program.getDiskOffset()) {
    needs.arena_bytes = std::max(
        std::ceil(needs.arena_bytes / TNC_DISK_ALIGNMENT) * TNC_DISK_ALIGNMENT,
        static_cast<double>(*start));
    needs.disk_bytes = needs.arena_bytes - static_cast<double>(*start);
  } else if (std::optional<double> rows = findRowOffset(program);
             rows && needs.arena_bytes - *rows <= maxUnsharedRowBytes) {
    needs.row_bytes =
        std::ceil((needs.arena_bytes - *rows) / pageBytes) * pageBytes;
    needs.arena_bytes = *rows + needs.row_bytes;
  }
  return needs;
}

double tn::getPeakBytes(ProgramOp program, const tnc_memory_needs &needs) {
  return tnc_peak_bytes(&needs, static_cast<int>(program.getTarget().cores));
}

uint64_t tn::placeInGaps(ArrayRef<LiveRange *> ranges, uint64_t alignment) {
  uint64_t top = 0;
  SmallVector<LiveRange *> byOffset;
  for (LiveRange *range : ranges) {
    uint64_t offset = 0;
    for (const LiveRange *other : byOffset) {
      if (other->offset >= offset + range->bytes)
        break;
      if (other->begin <= range->end && range->begin <= other->end)
        offset = std::max(
            offset, llvm::alignTo(other->offset + other->bytes, alignment));
    }
    range->offset = offset;
    byOffset.insert(
        std::ranges::upper_bound(byOffset, offset, {}, &LiveRange::offset),
        range);
    top = std::max(top, offset + range->bytes);
  }
  return top;
}
