//===- Prices.h - From counts of work to seconds ----------------*- C++ -*-===//
//
// The coarse estimate counts work from the sizes in a tree, and the fine one
// from the tiles in the IR. Both pay these prices.
//
//===----------------------------------------------------------------------===//

#ifndef TNC_COST_PRICES_H
#define TNC_COST_PRICES_H

#include "tnc/Cost/Table.h"
#include "tnc/Model/ScalarType.h"

#include <algorithm>
#include <bit>

namespace tnc::cost {

/// A step with fewer multiply-adds than this is not worth a vector kernel.
constexpr double minVectorCost = 4096;

/// Whether slices are small and many enough for each thread to take its own.
inline bool suitsThreadsOverSlices(double arenaBytes, double tasks,
                                   const Machine &machine) {
  return arenaBytes <= (48 << 20) && tasks >= 4.0 * machine.cores;
}

/// The elements of the tensors of one step, and its multiply-adds.
struct StepSizes {
  double stem, branch, result, cost;
};

/// What a group does over all its tiles. Data is counted in elements.
struct GroupWork {
  double multiplyAdds = 0;
  double kernelCalls = 0;
  double cacheTraffic = 0;
  double memoryTraffic = 0;
  double scalarCopies = 0;
  /// Between the members of a team.
  double tradedElements = 0;
  /// The lanes that are in use.
  double lanes = 1;
  /// The tiles that threads can share.
  double tasks = 1;
};

/// The model for one machine and one type of element.
class Prices {
public:
  Prices(const Machine &machine, ScalarType type);

  /// Wide elements have no vector kernels.
  bool isScalar(double multiplyAdds) const {
    return multiplyAdds < leastVectorCost;
  }
  /// One record of the scalar routine, on one core.
  double getScalarSeconds(double operations) const {
    return table.secondsPerRecord + operations * perScalarOperation;
  }
  double getCopySeconds(double elements) const {
    return table.secondsPerRecord + elements * perCopiedElement;
  }

  /// The time of one core for all tiles, with its data in cache.
  double getComputeSeconds(const GroupWork &work) const;
  double getMemorySeconds(double elements) const {
    return elements * perMemoryElement;
  }
  /// The cores that have one of `tasks` equal tasks, on average.
  double getBusyCores(double tasks) const;
  double getGroupSeconds(const GroupWork &work) const;
  /// Adding the result of one slice to the sum of all.
  double getSumSeconds(double elements) const {
    return getScalarSeconds(elements);
  }
  /// Taking one slice out of a large tensor, or adding or stacking one into it.
  double getSliceMoveSeconds(double elements) const {
    return table.secondsPerRecord + getMemorySeconds(2 * elements);
  }
  /// What a network pays once.
  double getStartSeconds(double freshBytes) const;

  /// A step with an average share of the traffic of its group. This is for the
  /// annealer's inner loop, which cannot afford to find the groups.
  double getAmortizedSeconds(const StepSizes &step) const {
    if (isScalar(step.cost))
      return getScalarSeconds(step.cost + step.result);
    // A group ends when its branches have used up the bits of a tile.
    auto bits =
        static_cast<int>(std::bit_cast<uint64_t>(step.branch) >> 52) - 1023;
    double share = std::min(bits * groupSharePerBranchBit, 1.0);
    double moved = step.stem + step.result;
    // Adding the two instead drives the annealer to fat steps, which read their
    // operands many times, and so to slower plans.
    constexpr double rereading = 1.3, packing = 1.2;
    double arithmetic = step.cost * perMultiplyAdd *
                        (step.branch > tileElements / 4 ? rereading : 1);
    double compute = packing * std::max(arithmetic, moved * perCacheElement);
    return table.secondsPerGroup * share +
           overlap(compute * perCore,
                   getMemorySeconds(moved * share + step.branch));
  }

  Table table;
  double cores, lanes, elementBytes;
  /// The most cores that hold one tile together.
  double teamCores;
  /// The elements in the tile of one core, with room to spare.
  double tileElements;

private:
  double overlap(double compute, double memory) const {
    return compute + memory - table.overlap * std::min(compute, memory);
  }

  double leastVectorCost, perCore, groupSharePerBranchBit;
  /// Seconds. Those of memory are for all cores together.
  double perMultiplyAdd, perCacheElement, perMemoryElement;
  double perScalarOperation, perScalarCopy, perCopiedElement;
};

/// The time of one multiply-add at the peak of one core.
double getPeakSeconds(const Machine &machine, ScalarType type);

} // namespace tnc::cost

#endif // TNC_COST_PRICES_H
