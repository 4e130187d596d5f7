//===- Schedule.h - An order of gates that finishes qubits early -*- C++ -*-==//

#ifndef TNC_LIB_QUERY_DRAW_SCHEDULE_H
#define TNC_LIB_QUERY_DRAW_SCHEDULE_H

#include "tnc/Import/Circuit/Circuit.h"

namespace tnc {

/// Gates that come next, after which some qubits can be drawn: no later gate
/// changes their values.
struct Stretch {
  /// Positions in the circuit.
  std::vector<size_t> gates;
  /// The qubits that it is the first to use, and those that it finishes.
  std::vector<Qubit> entered, finished;
  /// Whether no gates, however indirectly, join it to earlier stretches.
  bool isIndependent = false;
};

/// Orders the gates so that few qubits have entered and are unfinished at any
/// time. Returns nothing if there would be more than `maxWidth`.
std::vector<Stretch> scheduleStretches(const Circuit &circuit,
                                       unsigned maxWidth);

} // namespace tnc

#endif // TNC_LIB_QUERY_DRAW_SCHEDULE_H
