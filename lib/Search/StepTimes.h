//===- StepTimes.h - The time model's constants and formulas ----*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_STEPTIMES_H
#define TNC_LIB_SEARCH_STEPTIMES_H

#include "FixedTree.h"
#include "Quantities.h"

#include "tnc/Model/Machine.h"

#include <bit>

namespace tnc::search {

/// What the generated code achieves, relative to the numbers of `Machine`.
namespace calibration {

/// Steps of fewer multiply-adds run scalar, on one core.
constexpr double scalarStepCost = 1 << 12;
constexpr double scalarSecondsPerMultiplyAdd = 1.5e-9;
constexpr double scalarStepSeconds = 100e-9;
/// Starting and joining the threads of a vectorised step.
constexpr double vectorStepSeconds = 2e-6;

/// Shares of the FMA peak.
constexpr double fusedEfficiency = 0.75;
constexpr double gemmEfficiency = 0.65;
/// A fused step reuses each loaded vector once per element that it adds to the
/// big operand. Below this many it is slowed by `starvedPenalty` times the
/// missing share.
constexpr double fullReuse = 4;
constexpr double starvedPenalty = 1.2;
/// A step whose small operand has more elements is a packed GEMM.
constexpr double largestFusedOperand = 1 << 12;

/// The index bits of a tile that are not vector lanes.
constexpr double runBits = 10;
/// The share of the bits that a step contracts which are new to its run.
constexpr double freshBitShare = 0.7;
/// The share of the memory bandwidth that a run reaches.
constexpr double memoryEfficiency = 0.8;
/// The share of the shorter of compute and traffic that the longer one hides.
constexpr double overlap = 0.4;
constexpr double firstTouchSecondsPerByte = 1e-9;
/// Adding one element of a slice's result to the sum.
constexpr double sumSecondsPerElement = 6e-9;

} // namespace calibration

/// The elements of the tensors of one step, and its multiply-adds.
struct StepShape {
  double big;
  double small;
  double result;
  double cost;
};

class StepTimes {
public:
  StepTimes(const Machine &machine, ScalarType type);

  static bool isScalar(const StepShape &step) {
    return step.cost < calibration::scalarStepCost;
  }
  static bool isGemm(const StepShape &step) {
    return step.small > calibration::largestFusedOperand;
  }

  /// Seconds of a step whose tensors are in cache.
  double compute(const StepShape &step) const {
    using namespace calibration;
    if (isScalar(step))
      return scalarStepSeconds + (step.cost * scalarSecondsPerMultiplyAdd);
    // The multiply-adds that the kernel has time for but cannot feed.
    double starved = std::max(0.0, (fullReuse * step.big) - step.cost);
    double slots = step.cost + (starved * (starvedPenalty / fullReuse));
    double moved = (step.big + step.result) * cacheSeconds;
    if (isGemm(step))
      return vectorStepSeconds + (slots * gemmSeconds) + moved +
             (step.small * cacheSeconds);
    return vectorStepSeconds + std::max(slots * fusedSeconds, moved);
  }

  /// Seconds to read or write a tensor once, beyond those in `compute`.
  double traffic(double elements) const {
    return elements > cachedElements ? elements * memorySeconds : 0;
  }

  /// Seconds to copy one row's part out of a shared tensor.
  double pick(double elements) const {
    return calibration::scalarStepSeconds + (2 * elements * memorySeconds);
  }

  static double overlapped(double compute, double traffic) {
    return compute + traffic -
           (calibration::overlap * std::min(compute, traffic));
  }

  /// Seconds of a step with an average share of the traffic of its run, for
  /// callers that cannot afford to find the runs.
  double amortized(const StepShape &step) const {
    double moved = traffic(step.big) + traffic(step.result);
    if (isGemm(step))
      return overlapped(compute(step), moved + traffic(step.small));
    // The small operand holds the bits contracted and the bits added.
    double bits = wholeBits(step.small) / 2 * calibration::freshBitShare;
    return overlapped(compute(step), moved * (bits / calibration::runBits));
  }

private:
  static double wholeBits(double count) {
    return static_cast<int>(std::bit_cast<uint64_t>(count) >> 52) - 1023;
  }

  /// Per multiply-add.
  double fusedSeconds;
  double gemmSeconds;
  /// Per element.
  double cacheSeconds;
  double memorySeconds;
  double cachedElements;
};

/// `predictSeconds` for a tree that is already analysed.
double predictSeconds(const FixedTree &tree, llvm::ArrayRef<IndexId> slices,
                      const Machine &machine);

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_STEPTIMES_H
