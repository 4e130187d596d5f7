//===- Strided.cpp - Strided steps against fused groups -------------------===//

#include "tnc/Cost/Strided.h"

#include <bit>

using namespace tnc;

double cost::getStridedSeconds(const Machine &machine, const Prices &prices,
                               double cycles, double elements) {
  // The runtime plans each step as it comes to it.
  constexpr double planningCycles = 800, leastSharedCycles = 1 << 15;
  double cores = cycles < leastSharedCycles ? 1 : prices.cores;
  double compute = (planningCycles + cycles / cores) * machine.vectorBytes /
                   machine.flopsPerCore;
  double memory = prices.getMemorySeconds(elements);
  return compute + memory - prices.table.overlap * std::min(compute, memory);
}

/// The most of `lanes` that a product of factors of the extents fills.
static double countFilledLanes(std::span<const int64_t> extents,
                               unsigned lanes) {
  // An extent of this size is padded until it fills a vector.
  constexpr int64_t longExtent = 128;
  // Bit n tells whether n lanes can be filled.
  uint64_t filled = 2;
  for (int64_t extent : extents) {
    if (extent >= longExtent)
      return lanes;
    uint64_t before = filled;
    for (unsigned count = 1; count <= lanes; ++count)
      for (unsigned factor = 2; factor * count <= lanes; ++factor)
        if ((before >> count & 1) && extent % factor == 0)
          filled |= uint64_t{1} << factor * count;
  }
  return std::bit_width(filled) - 1;
}

double cost::getFusedSeconds(const Prices &prices, const StepSizes &step,
                             std::span<const int64_t> keptExtents) {
  double seconds = prices.getAmortizedSeconds(step);
  if (prices.isScalar(step.cost))
    return seconds;
  auto lanes = static_cast<unsigned>(std::min(prices.lanes, 32.0));
  return seconds * lanes / countFilledLanes(keptExtents, lanes);
}

double cost::getStagingSeconds(const Prices &prices, double elements) {
  // On one thread, a read for the exponent, then a read and a write.
  return prices.table.secondsPerRecord +
         3 * prices.cores * prices.getMemorySeconds(elements);
}
