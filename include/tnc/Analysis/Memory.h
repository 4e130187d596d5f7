//===- Memory.h - The memory that a program takes ---------------*- C++ -*-===//

#ifndef TNC_ANALYSIS_MEMORY_H
#define TNC_ANALYSIS_MEMORY_H

#include "tnc/Dialect/TNOps.h"
#include "tnc/program.h"

namespace mlir::tn {

/// Tensors up to this size can be addressed without overflow, several at once.
constexpr double maxTensorBytes = 0x1p56;

/// A row whose tensors take no more than this is too small for threads to
/// share.
constexpr double maxUnsharedRowBytes = 8 << 20;

/// Fails, with a diagnostic, if a tensor exceeds `maxTensorBytes`.
LogicalResult verifyAddressable(ProgramOp program);

/// What decides the executable's peak memory. Tensors without an offset do not
/// count toward arena and scratch.
tnc_memory_needs getMemoryNeeds(ProgramOp program);

/// The executable's peak memory on all cores of the target.
double getPeakBytes(ProgramOp program, const tnc_memory_needs &needs);

/// Storage that is needed from the time `begin` to the time `end`.
struct LiveRange {
  static constexpr size_t forever = SIZE_MAX;
  uint64_t bytes = 0;
  size_t begin = 0, end = 0;
  uint64_t offset = 0;
};

/// Places each range in turn in the lowest gap that is free for its life. This
/// wastes little but is quadratic. Returns the bytes used.
uint64_t placeInGaps(ArrayRef<LiveRange *> ranges, uint64_t alignment);

} // namespace mlir::tn

#endif // TNC_ANALYSIS_MEMORY_H
