//===- Resources.h - The time and memory that a program takes ---*- C++ -*-===//

#ifndef TNC_ANALYSIS_RESOURCES_H
#define TNC_ANALYSIS_RESOURCES_H

#include "tnc/Dialect/TNOps.h"
#include "tnc/Search/Plan.h"
#include "tnc/program.h"

namespace mlir::tn {

/// Tensors up to this size can be addressed without overflow, several at once.
constexpr double maxTensorBytes = 0x1p56;

/// A step with fewer multiply-adds than this is not worth a vector kernel.
constexpr double minVectorCost = 4096;

/// Fails, with a diagnostic, if a tensor exceeds `maxTensorBytes`.
LogicalResult verifyAddressable(ProgramOp program);

/// How often `op` runs, over all slices and rows.
double getTripCount(Operation *op);

/// The floating-point operations of one multiply-add.
inline double getFlopsPerMultiplyAdd(NamedTensorType type) {
  return 2.0 * type.getParts() * type.getParts();
}

/// The time of one multiply-add at the peak of one core.
inline double getSecondsPerMultiplyAdd(NamedTensorType type,
                                       const tnc::Machine &machine) {
  return getFlopsPerMultiplyAdd(type) * type.getRealBytes() / sizeof(float) /
         machine.flopsPerCore;
}

/// The model's times for moving, in all slices, the tensors of fused groups to
/// and from memory, and those on disk to and from there.
double getMemorySeconds(ProgramOp program);
double getDiskSeconds(ProgramOp program);

/// The model's time for one execution of an op by the table-driven routine.
double getScalarSeconds(StoredOp op);

/// The model's time for all slices of a program whose memory is planned.
double predictSeconds(ProgramOp program);

tnc_scalar getRuntimeScalar(tnc::ScalarType type);

/// What decides the executable's peak memory. Tensors without an offset do not
/// count toward arena and scratch.
tnc_memory_needs getMemoryNeeds(ProgramOp program);

/// The executable's peak memory on all cores of the target.
double getPeakBytes(ProgramOp program, const tnc_memory_needs &needs);

/// The costs of a plan, to and from the `estimate` of a program.
DictionaryAttr getEstimateAttr(MLIRContext *context,
                               const tnc::search::PlanCost &cost);
std::optional<tnc::search::PlanCost> getEstimate(ProgramOp program);

} // namespace mlir::tn

#endif // TNC_ANALYSIS_RESOURCES_H
