//===- DenseState.h - A small state, folded while compiling -----*- C++ -*-===//

#ifndef TNC_LIB_QUERY_STATE_DENSESTATE_H
#define TNC_LIB_QUERY_STATE_DENSESTATE_H

#include "tnc/Import/Circuit/Circuit.h"

namespace tnc {

/// All the circuit's amplitudes, if applying the gates is quicker than planning
/// them, as for many gates on few qubits.
std::optional<std::vector<std::complex<double>>>
foldState(const Circuit &circuit);

/// Their network, which is one constant if they can be folded.
Network buildStateNetwork(const Circuit &circuit);

} // namespace tnc

#endif // TNC_LIB_QUERY_STATE_DENSESTATE_H
