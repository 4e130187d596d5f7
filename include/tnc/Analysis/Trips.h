//===- Trips.h - How often an op runs ---------------------------*- C++ -*-===//

#ifndef TNC_ANALYSIS_TRIPS_H
#define TNC_ANALYSIS_TRIPS_H

#include "tnc/Dialect/TNOps.h"

namespace mlir::tn {

/// The slices of the loops around `op`.
double getSliceCount(Operation *op);

/// How often `op` runs, over all slices and rows.
double getTripCount(Operation *op);

} // namespace mlir::tn

#endif // TNC_ANALYSIS_TRIPS_H
