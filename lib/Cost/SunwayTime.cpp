//===- SunwayTime.cpp - From a Sunway's counts to a range of times --------===//
//
// A constant is an assumption unless it names a source. "sw_test" stands for
// the measurements that docs/sources.md lists.
//
//===----------------------------------------------------------------------===//

#include "tnc/Cost/Sunway.h"
#include "tnc/sunway/plan.h"

#include <algorithm>
#include <array>
#include <bit>

using namespace tnc::sunway;

namespace {
/// One direction of DMA, with all 64 CPEs of a core group at work (sw_test).
struct DmaCurve {
  /// For aligned requests of 128 B, 256 B, and so on.
  std::array<double, 10> bytesPerCycle;
  /// The time of 64 requests under 128 B, whatever their size.
  double cyclesOfShortRequests;
  /// What is left of the rate if the CPEs' data lie a power of two apart.
  double shareAtWorstStride;
};
} // namespace

static constexpr int64_t lineBytes = 128;
static constexpr DmaCurve getCurve = {
    {7.12, 9.84, 13.87, 16.31, 20.52, 21.29, 20.63, 20.50, 20.88, 21.23},
    1147,
    16.376 / 20.848};
static constexpr DmaCurve putCurve = {
    {15.37, 15.24, 14.84, 14.64, 14.97, 15.23, 15.89, 16.25, 15.89, 16.00},
    2603,
    13.354 / 15.433};

/// Of an RMA request, with 16 of them in flight and with one (sw_test).
static constexpr Range rmaRequestCycles = {62, 114};
/// Traffic across the whole array may halve the paper's peak.
static constexpr double worstRmaShare = 0.5;

/// To clear a sum, look up its place and store it.
static constexpr double cyclesPerSum = 3;
/// To set up a block's loop, and to wait for its last results.
static constexpr double cyclesPerBlock = 20;

static constexpr Range spawnSeconds = {launchSeconds, 5 * launchSeconds};
/// To load the program and start MPI.
static constexpr Range jobSeconds = {1, 10};
/// A rank's one host core clears all its memory.
static constexpr Range secondsPerClearedByte = {1 / 10e9, 1 / 2.5e9};

/// The cycles of one core group. Each block counts as a request of its own.
static Range getDmaCycles(const Traffic &traffic, const DmaCurve &curve) {
  double cycles = 0;
  for (auto [block, bytes] : traffic.bytesByBlock) {
    size_t sizes = std::bit_width<uint64_t>(block / lineBytes);
    if (sizes == 0)
      cycles += bytes / static_cast<double>(block * TNC_SW_GROUP_CPES) *
                curve.cyclesOfShortRequests;
    else
      cycles +=
          bytes /
          curve.bytesPerCycle[std::min(sizes, curve.bytesPerCycle.size()) - 1];
  }
  return {cycles, cycles / curve.shareAtWorstStride};
}

/// The cycles of all CPEs together, as for the next.
static Range getRmaCycles(const Traffic &rma) {
  double moving = rma.getBytes() / rmaBandwidth * cpeHertz * TNC_SW_GROUP_CPES;
  return {std::max(moving, rma.requests * rmaRequestCycles.least),
          moving / worstRmaShare + rma.requests * rmaRequestCycles.most};
}

/// At best, the loads of a product issue beside its arithmetic.
static Range getKernelCycles(const Counts &counts) {
  double arithmetic = counts.flops / (cpeFlopsPerCycle * gemmShareOfPeak);
  double rest = counts.sums * cyclesPerSum + counts.blocks * cyclesPerBlock +
                counts.moves * cyclesPerMove;
  return {std::max(arithmetic, counts.loads) + rest,
          arithmetic + counts.loads + rest};
}

Range Work::getSeconds(unsigned coreGroups) const {
  Range seconds = {hostSeconds, hostSeconds};
  seconds.add(spawnSeconds, counts.spawns);

  Range working, dma;
  working.add(getKernelCycles(counts), 1 / (TNC_SW_GROUP_CPES * occupancy));
  working.add(getRmaCycles(counts.rma), 1 / (TNC_SW_GROUP_CPES * occupancy));
  dma.add(getDmaCycles(counts.gets, getCurve));
  dma.add(getDmaCycles(counts.puts, putCurve));
  // At best the longer hides the shorter, but for the first and the last turn.
  auto [shorter, longer] = std::minmax(working.least, dma.least);
  seconds.add({longer + shorter / turns, working.most + dma.most},
              1 / (cpeHertz * coreGroups));
  return seconds;
}

Range Report::getStartSeconds() const {
  Range seconds = jobSeconds;
  seconds.add(secondsPerClearedByte, peakBytes);
  return seconds;
}

Range Report::getSliceSeconds(double ranks) const {
  Range seconds;
  for (const std::vector<Work> *list : {&runs, &hostWork})
    for (const Work &work : *list)
      seconds.add(work.getSeconds(coreGroups),
                  std::ceil(work.executions / ranks));
  return seconds;
}

Range Report::projectRange(double nodes) const {
  Range seconds = getStartSeconds();
  seconds.add(getSliceSeconds(nodes * TNC_SW_CHIP_GROUPS / coreGroups));
  return seconds;
}
