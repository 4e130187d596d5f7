//===- Clifford.h - Circuits that stabiliser simulators take ----*- C++ -*-===//

#ifndef TNC_LIB_QUERY_DRAW_CLIFFORD_H
#define TNC_LIB_QUERY_DRAW_CLIFFORD_H

#include "tnc/Import/Circuit/Circuit.h"

namespace tnc {

/// Whether all gates are on one or two qubits, and turn each Pauli operator
/// into another.
bool isClifford(const Circuit &circuit);

} // namespace tnc

#endif // TNC_LIB_QUERY_DRAW_CLIFFORD_H
