//===- Time.h - The time that a program takes, by the model -----*- C++ -*-===//

#ifndef TNC_ANALYSIS_TIME_H
#define TNC_ANALYSIS_TIME_H

#include "tnc/Cost/Prices.h"
#include "tnc/Dialect/TNOps.h"

namespace mlir::tn {

using tnc::cost::minVectorCost;

tnc::cost::Prices getPrices(ProgramOp program);

/// The floating-point operations of one multiply-add.
inline double getFlopsPerMultiplyAdd(NamedTensorType type) {
  return 2.0 * type.getParts() * type.getParts();
}

/// The time of one multiply-add at the peak of one core.
inline double getSecondsPerMultiplyAdd(NamedTensorType type,
                                       const tnc::Machine &machine) {
  return tnc::cost::getPeakSeconds(machine, type.getScalarType());
}

/// The model's times for moving, in all slices, the tensors of fused groups to
/// and from memory, and those on disk to and from there.
double getMemorySeconds(ProgramOp program);
double getDiskSeconds(ProgramOp program);

/// Setting the program up, which includes the first touch of its memory.
double getStartSeconds(ProgramOp program);

/// The model's time for one execution of an op by the table-driven routine.
double getScalarSeconds(StoredOp op);
/// The same, or for a group the time that `-tn-fuse` found.
double getSeconds(StoredOp op);

/// The model's time for all slices of a program whose memory is planned.
double predictSeconds(ProgramOp program);

} // namespace mlir::tn

#endif // TNC_ANALYSIS_TIME_H
