//===- Descent.h - Drawing each qubit as soon as it is finished -*- C++ -*-===//
//
// The gates that are still to come are unitary on the other qubits, so they do
// not bear on a finished qubit's value. Drawing it halves the state.
//
//===----------------------------------------------------------------------===//

#ifndef TNC_LIB_QUERY_DRAW_DESCENT_H
#define TNC_LIB_QUERY_DRAW_DESCENT_H

#include "Schedule.h"
#include "tnc/Query/Question.h"

namespace tnc {

struct Descent {
  /// Each becomes a network, from the state before it to that after it.
  std::vector<Stretch> levels;
  /// By the cost model, with the time of compiling.
  double seconds = 0;
};

/// The quickest descent within `bounds`, if there is one of several levels.
std::optional<Descent> planDescent(const Circuit &circuit, uint64_t samples,
                                   const search::Bounds &bounds,
                                   const Circumstances &options);

/// The networks of the levels, with their trees, and a move for each level.
/// There are none if a tree would need slices.
std::optional<Job> buildDescent(const Circuit &circuit, const Descent &descent,
                                uint64_t samples, const search::Bounds &bounds,
                                const Circumstances &options);

} // namespace tnc

#endif // TNC_LIB_QUERY_DRAW_DESCENT_H
