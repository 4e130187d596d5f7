//===- Sampling.h - The networks that samples are drawn from ----*- C++ -*-===//

#ifndef TNC_QUERY_SAMPLING_H
#define TNC_QUERY_SAMPLING_H

#include "tnc/Import/Circuit/Circuit.h"
#include "tnc/Model/Job.h"

#include "llvm/Support/Error.h"

namespace tnc {

struct SamplingLimits {
  uint64_t samples = 1;
  /// The qubits that a round may draw at once, unless one gate has more.
  unsigned openQubits = 8;
  /// The amplitudes that a round may hold at once, over all its bitstrings.
  uint64_t amplitudes = 1 << 20;
};

/// The rounds of exact sampling, gate by gate. Each is a longer prefix of the
/// circuit, with the qubits open whose values its new gates can change. Fails
/// if the prefixes together would be too large to compile.
llvm::Expected<std::vector<Network>>
buildSamplingRounds(const Circuit &circuit, const SamplingLimits &limits);

/// The same, but gates that only permute need no round: `moves` gets flips for
/// them, between a redraw for each round.
llvm::Expected<std::vector<Network>>
buildSamplingRounds(const Circuit &circuit, const SamplingLimits &limits,
                    std::vector<Move> &moves);

/// A few sets of `count` qubits that interact little with the others, and so
/// are likely to be cheap to leave open. Each is a bitstring of 0 and x.
std::vector<std::string> proposeOpenQubits(const Circuit &circuit,
                                           unsigned count);

} // namespace tnc

#endif // TNC_QUERY_SAMPLING_H
