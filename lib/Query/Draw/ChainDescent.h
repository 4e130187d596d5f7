//===- ChainDescent.h - Samples of a matrix product state -------*- C++ -*-===//

#ifndef TNC_LIB_QUERY_DRAW_CHAINDESCENT_H
#define TNC_LIB_QUERY_DRAW_CHAINDESCENT_H

#include "Classical.h"
#include "tnc/Query/Question.h"

namespace tnc {

struct ChainDescent {
  Job job;
  /// By the cost model, for what is still to do.
  double seconds = 0;
};

/// A descent that carries on a bond of the core's matrix product state, which
/// may be far narrower than the unfinished qubits. There is none if that state
/// takes more than `maxSeconds` to find, or does not fit.
std::optional<ChainDescent>
buildChainDescent(const QuantumCore &core, uint64_t samples, double maxSeconds,
                  const search::Bounds &bounds, const Circumstances &options);

} // namespace tnc

#endif // TNC_LIB_QUERY_DRAW_CHAINDESCENT_H
