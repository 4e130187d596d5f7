//===- Time.cpp - The fine estimate of a program's time -------------------===//

#include "tnc/Analysis/Time.h"

#include "tnc/Analysis/Memory.h"
#include "tnc/Analysis/Strided.h"
#include "tnc/Analysis/Trips.h"

using namespace mlir;
using namespace mlir::tn;

tnc::cost::Prices tn::getPrices(ProgramOp program) {
  return {program.getTarget(), program.getResultType().getScalarType()};
}

double tn::getScalarSeconds(StoredOp op) {
  tnc::cost::Prices prices = getPrices(op->getParentOfType<ProgramOp>());
  double work = typeOf(op->getResult(0)).getNumElements();
  if (auto pick = dyn_cast<PickOp>(*op);
      isa<ConstantOp>(op) || (pick && pick.isBlock()))
    return prices.getCopySeconds(work);
  if (auto select = dyn_cast<SelectOp>(*op); select && select.isBlock())
    return select.isView() ? 0 : prices.getSliceMoveSeconds(work);
  if (auto loop = dyn_cast<InnerLoopOp>(*op)) {
    double slice = typeOf(loop.getSlice()).getNumElements();
    return getVolume(loop.getSummedIndices()) * work / slice *
           prices.getSliceMoveSeconds(slice * (loop.getCompensated() ? 2 : 1));
  }
  if (auto step = dyn_cast<ContractOp>(*op))
    work += step.getCost();
  else if (auto reduce = dyn_cast<ReduceOp>(*op))
    work += getVolume(unite({}, indicesOf(reduce.getSource())));
  return prices.getScalarSeconds(work);
}

double tn::getSeconds(StoredOp op) {
  if (auto group = dyn_cast<FuseOp>(*op))
    return group.getSeconds().value_or(APFloat(0.0)).convertToDouble();
  if (isStrided(op))
    return StridedLoops(op).getSeconds(
        op->getParentOfType<ProgramOp>().getTarget());
  return getScalarSeconds(op);
}

/// The bytes that all groups and inner loops move of the tensors that `counts`
/// accepts.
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
  walkArena(program, [&](StoredOp op) {
    auto loop = dyn_cast<InnerLoopOp>(*op);
    if (!loop)
      return;
    double terms = getVolume(loop.getSummedIndices());
    if (counts(loop))
      bytes += getTripCount(loop) * (2 * terms - 1) * getStorageBytes(op);
    if (counts(loop.getSlice()))
      bytes += getTripCount(loop) * terms * loop.getType().getNumBytes();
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

/// The op that hands the runtime the result of one slice.
static Operation *getSliceEnd(ProgramOp program) {
  Operation *end = program.getResultOp();
  while (auto loop = end->getOperand(0).getDefiningOp<SliceLoopOp>())
    end = loop.getBody()->getTerminator();
  return end;
}

static NamedTensorType getSliceType(ProgramOp program) {
  return typeOf(getSliceEnd(program)->getOperand(0));
}

double tn::getDiskSeconds(ProgramOp program) {
  if (!program.getDisk())
    return 0;
  tnc_memory_needs needs = getMemoryNeeds(program);
  double bytes = getTraffic(
      program, [&](Value tensor) { return program.isOnDisk(tensor); });
  // Each slice reads and writes its part of the sum.
  if (NamedTensorType slice = getSliceType(program);
      tnc_disk_bytes(&needs) > needs.disk_bytes)
    bytes += 2 * getTripCount(getSliceEnd(program)) * slice.getNumElements() *
             slice.getParts() * sizeof(double);
  return bytes / std::max(1.0, static_cast<double>(
                                   program.getDiskAttr().getBandwidth()));
}

double tn::getStartSeconds(ProgramOp program) {
  tnc_memory_needs needs = getMemoryNeeds(program);
  // The process and its data are there already, for all networks of a query.
  tnc_memory_needs idle = {.scalar = needs.scalar,
                           .data_bytes = needs.data_bytes};
  return getPrices(program).getStartSeconds(getPeakBytes(program, needs) -
                                            getPeakBytes(program, idle));
}

double tn::predictSeconds(ProgramOp program) {
  tnc::cost::Prices prices = getPrices(program);
  tnc_memory_needs needs = getMemoryNeeds(program);
  double seconds = getStartSeconds(program) + getDiskSeconds(program);
  if (double tasks = getTripCount(getSliceEnd(program)); tasks > 1)
    seconds +=
        tasks * prices.getSumSeconds(getSliceType(program).getNumElements());

  SliceLoopOp rows = needs.row_bytes > 0 ? program.getRowLoop() : nullptr;
  walkArena(program, [&](StoredOp op) {
    // Threads that take slices or rows of their own each run the op alone.
    bool isApart = needs.threads_over_slices || op->getParentOp() == rows;
    double trips = std::ceil(getTripCount(op) / (isApart ? prices.cores : 1));
    if (auto group = dyn_cast<FuseOp>(*op); group && isApart)
      trips *= prices.getBusyCores(getVolume(group.getStackedIndices()));
    seconds += trips * getSeconds(op);
  });
  return seconds;
}
