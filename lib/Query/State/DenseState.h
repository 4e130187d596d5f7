//===- DenseState.h - A small state, folded while compiling -----*- C++ -*-===//

#ifndef TNC_LIB_QUERY_STATE_DENSESTATE_H
#define TNC_LIB_QUERY_STATE_DENSESTATE_H

#include "tnc/Import/Circuit/Circuit.h"

namespace tnc {

/// The network of all the circuit's amplitudes. It is one constant if applying
/// the gates is quicker than planning them, as for many gates on few qubits.
Network buildStateNetwork(const Circuit &circuit);

} // namespace tnc

#endif // TNC_LIB_QUERY_STATE_DENSESTATE_H
