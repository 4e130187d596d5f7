//===- Prices.cpp - From counts of work to seconds ------------------------===//

#include "tnc/Cost/Prices.h"

#include <cmath>

using namespace tnc;
using namespace tnc::cost;

double cost::getPeakSeconds(const Machine &machine, ScalarType type) {
  return (isComplex(type) ? 8.0 : 2.0) * getRealBytes(type) / sizeof(float) /
         machine.flopsPerCore;
}

Prices::Prices(const Machine &machine, ScalarType type)
    : table(getTable(machine)), cores(machine.cores),
      lanes(machine.vectorBytes / static_cast<double>(getRealBytes(type))),
      elementBytes(getElementBytes(type)),
      teamCores(std::min(table.teamCores, machine.cores)),
      leastVectorCost(isWide(type) ? INFINITY : minVectorCost),
      perCore(1 / cores) {
  // The cache holds a step's two tiles, the branches, and the tiles being
  // fetched and written, with room to spare for its limited associativity.
  constexpr double tilesInCache = 8;
  // Half the bits of a branch are contracted, and 70% of those are new to the
  // group.
  constexpr double freshShareOfBranchBits = 0.35;
  double bytes = elementBytes;
  tileElements = std::max(
      std::floor(machine.outerCacheBytes / tilesInCache / bytes), lanes);
  // A team changes its lanes, so it can contract all the indices that it holds.
  double contractible =
      teamCores > 1 ? tileElements * teamCores : tileElements / lanes;
  groupSharePerBranchBit =
      freshShareOfBranchBits / std::max(std::log2(contractible), 1.0);
  perMultiplyAdd = getPeakSeconds(machine, type) / table.arithmeticShare;
  perCacheElement = bytes / (machine.cacheBandwidthPerCore * table.cacheShare);
  perMemoryElement = bytes / (machine.memoryBandwidth * table.memoryShare);
  perScalarOperation = isWide(type) ? table.secondsPerWideMultiplyAdd
                                    : table.secondsPerScalarMultiplyAdd;
  perScalarCopy = table.secondsPerScalarCopy * (isComplex(type) ? 2 : 1);
  perCopiedElement = table.secondsPerCopiedByte * bytes;
}

double Prices::getComputeSeconds(const GroupWork &work) const {
  double inVectors =
      work.multiplyAdds * perMultiplyAdd + work.cacheTraffic * perCacheElement;
  return inVectors * (lanes / work.lanes) +
         work.kernelCalls * table.secondsPerKernelCall +
         work.scalarCopies * perScalarCopy +
         work.tradedElements * elementBytes * table.secondsPerTradedByte;
}

double Prices::getBusyCores(double tasks) const {
  return tasks / std::ceil(tasks / cores);
}

double Prices::getGroupSeconds(const GroupWork &work) const {
  return table.secondsPerGroup +
         overlap(getComputeSeconds(work),
                 getMemorySeconds(work.memoryTraffic) * cores) /
             getBusyCores(work.tasks);
}

double Prices::getStartSeconds(double freshBytes) const {
  return table.secondsPerNetwork + freshBytes * table.secondsPerFreshByte;
}
