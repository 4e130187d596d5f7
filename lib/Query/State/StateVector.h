//===- StateVector.h - A state that gates update in place -------*- C++ -*-===//

#ifndef TNC_LIB_QUERY_STATE_STATEVECTOR_H
#define TNC_LIB_QUERY_STATE_STATEVECTOR_H

#include "tnc/Query/Question.h"

namespace tnc {

/// All amplitudes of a circuit, with a tree that takes one block of gates after
/// another. Its kernels are precompiled, so it is ready at once.
struct StateVector {
  Network network;
  /// By the cost model, with the time of planning.
  double seconds = 0;
};

/// There is none for a few qubits, or unless the job is a plain run whose
/// `bounds` have room for the state.
std::optional<StateVector> buildStateVector(const Circuit &circuit,
                                            const search::Bounds &bounds,
                                            const Circumstances &options);

/// Whether a search and the C compiler would repay their time on the same
/// `circuit`.
bool isSearchQuicker(const StateVector &state, const Circuit &circuit,
                     const search::Bounds &bounds,
                     const Circumstances &options);

} // namespace tnc

#endif // TNC_LIB_QUERY_STATE_STATEVECTOR_H
