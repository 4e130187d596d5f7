//===- Strided.h - Strided steps against fused groups -----------*- C++ -*-===//

#ifndef TNC_COST_STRIDED_H
#define TNC_COST_STRIDED_H

#include "tnc/Cost/Prices.h"

#include <span>

namespace tnc::cost {

/// A strided step that takes one core so many `cycles`, as the runtime counts
/// them, and that moves `elements` to and from memory.
double getStridedSeconds(const Machine &machine, const Prices &prices,
                         double cycles, double elements);

/// What the same step would take in a fused group, whose lanes would be prime
/// factors of `keptExtents`.
double getFusedSeconds(const Prices &prices, const StepSizes &step,
                       std::span<const int64_t> keptExtents);

/// Measuring an array that crosses the program's boundary, and copying it to or
/// from the arena. Only fused groups need that.
double getStagingSeconds(const Prices &prices, double elements);

} // namespace tnc::cost

#endif // TNC_COST_STRIDED_H
