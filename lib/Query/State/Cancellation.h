//===- Cancellation.h - Gates that undo each other --------------*- C++ -*-===//

#ifndef TNC_LIB_QUERY_STATE_CANCELLATION_H
#define TNC_LIB_QUERY_STATE_CANCELLATION_H

#include "tnc/Import/Circuit/Circuit.h"

namespace tnc {

/// A circuit as some of its gates, and the global phase that the others give.
struct RemainingGates {
  std::vector<const Gate *> gates;
  std::complex<double> phase = 1;
};

/// Leaves out each gate that undoes the one before it on its qubits, and then
/// those that have become neighbours, however deep the cascade.
RemainingGates cancelInverses(const Circuit &circuit);

} // namespace tnc

#endif // TNC_LIB_QUERY_STATE_CANCELLATION_H
