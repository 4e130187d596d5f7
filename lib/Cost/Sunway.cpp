//===- Sunway.cpp - SW26010pro in numbers ---------------------------------===//

#include "tnc/Cost/Sunway.h"
#include "tnc/Cost/Table.h"
#include "tnc/sunway/plan.h"

#include <bit>

using namespace tnc;
using namespace tnc::sunway;

cost::Table cost::getSunwayTable() {
  return {
      .arithmeticShare = gemmShareOfPeak,
      .cacheShare = 1 / cyclesPerMove,
      // As much is put as got, in long blocks: the middle of SunwayTime.cpp.
      .memoryShare = 0.72,
      // DMA hides behind the kernels at best, and not at all at worst.
      .overlap = 0.5,
      .secondsPerGroup = launchSeconds,
      // The rest are guesses, of the order of a CPU's.
      .secondsPerKernelCall = 60e-9,
      .secondsPerScalarCopy = 1e-9,
      .secondsPerRecord = 100e-9,
      .secondsPerCopiedByte = 0.15e-9,
      .secondsPerScalarMultiplyAdd = 2e-9,
      .secondsPerWideMultiplyAdd = 4e-9,
      .secondsPerNetwork = 10e-6,
      .secondsPerFreshByte = 1e-9,
      .localBytes = usableLdmBytes,
      .teamCores = TNC_SW_GROUP_CPES,
      .secondsPerTradedByte = TNC_SW_GROUP_CPES / rmaBandwidth,
  };
}

Machine sunway::getMachine(unsigned coreGroups, ScalarType type) {
  // The passes take double precision to have half the lanes and half the peak.
  unsigned widening = isDouble(type) ? 2 : 1;
  unsigned vectorBytes = TNC_SW_LANES * sizeof(float) * widening;
  return {.cores = coreGroups * TNC_SW_GROUP_CPES,
          .vectorBytes = vectorBytes,
          .vectorRegisters = 32,
          .innerCacheBytes = ldmBytes,
          .outerCacheBytes = ldmBytes,
          .flopsPerCore = cpeHertz * cpeFlopsPerCycle * widening,
          .cacheBandwidthPerCore = cpeHertz * vectorBytes,
          .memoryBandwidth = dmaBandwidth * coreGroups};
}

void Traffic::add(double count, int64_t bytesEach, int64_t blockBytes) {
  requests += count;
  bytesByBlock[std::bit_floor<uint64_t>(blockBytes)] +=
      count * static_cast<double>(bytesEach);
}

void Traffic::add(const Traffic &other, double times) {
  requests += other.requests * times;
  for (auto [block, bytes] : other.bytesByBlock)
    bytesByBlock[block] += bytes * times;
}

double Traffic::getBytes(int64_t leastBlock) const {
  double total = 0;
  for (auto [block, bytes] : bytesByBlock)
    total += block >= leastBlock ? bytes : 0;
  return total;
}

void Counts::addProducts(double productFlops, RegisterBlock block) {
  double terms = productFlops / cpeFlopsPerCycle;
  double updates = terms / static_cast<double>(block.rows * block.columns);
  flops += productFlops;
  loads += updates * static_cast<double>(block.rows + block.columns);
  sums += terms / static_cast<double>(block.depth);
  blocks += updates / static_cast<double>(block.depth);
}

void Counts::add(const Counts &other, double times) {
  spawns += other.spawns * times;
  flops += other.flops * times;
  gets.add(other.gets, times);
  puts.add(other.puts, times);
  rma.add(other.rma, times);
  moves += other.moves * times;
  loads += other.loads * times;
  sums += other.sums * times;
  blocks += other.blocks * times;
}

Counts Report::getTotal() const {
  Counts total;
  for (const Work &run : runs)
    total.add(run.counts, run.executions);
  return total;
}
