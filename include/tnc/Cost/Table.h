//===- Table.h - What generated code achieves on a target -------*- C++ -*-===//

#ifndef TNC_COST_TABLE_H
#define TNC_COST_TABLE_H

#include "tnc/Model/Machine.h"

namespace tnc::cost {

/// The constants of the cost model for one target. `Machine` has its peaks.
struct Table {
  /// Shares of the machine's peaks that a group reaches.
  double arithmeticShare, cacheShare, memoryShare;
  /// The part of the shorter of computing and moving data that the longer
  /// hides.
  double overlap;
  double secondsPerGroup, secondsPerKernelCall;
  /// Of a real that a group cannot move as part of a whole vector.
  double secondsPerScalarCopy;

  /// The scalar routine, which interprets a record for each step.
  double secondsPerRecord, secondsPerCopiedByte;
  double secondsPerScalarMultiplyAdd, secondsPerWideMultiplyAdd;

  /// Starting one network, and the first touch of its memory.
  double secondsPerNetwork, secondsPerFreshByte;

  /// What a group may take of a core's local memory. 0 if that is a cache.
  double localBytes = 0;
  /// The cores that can trade parts of one tile, and what that costs each.
  unsigned teamCores = 1;
  double secondsPerTradedByte = 0;
};

Table getCpuTable();
Table getSunwayTable();

/// Only a Sunway core has one level of storage in place of two caches.
inline Table getTable(const Machine &machine) {
  return machine.innerCacheBytes == machine.outerCacheBytes ? getSunwayTable()
                                                            : getCpuTable();
}

enum class VectorUnit : uint8_t { Avx512, Avx2, Neon, Sse };

/// A typical CPU with that unit. `hertz` is the nominal clock.
Machine getCpu(VectorUnit unit, unsigned cores, double hertz);

} // namespace tnc::cost

#endif // TNC_COST_TABLE_H
