//===- Expectation.h - Expectation values of Pauli sums ---------*- C++ -*-===//

#ifndef TNC_QUERY_EXPECTATION_H
#define TNC_QUERY_EXPECTATION_H

#include "tnc/Import/Circuit/Circuit.h"
#include "tnc/Import/Text.h"
#include "tnc/Query/Question.h"

#include "llvm/ADT/ArrayRef.h"

#include <map>

namespace tnc {

struct PauliTerm {
  double coefficient = 1;
  /// X, Y or Z for each qubit that the term acts on.
  std::map<Qubit, char> factors;
};

/// Reads a sum such as `Z0 Z1 - 0.5 X2`. There is at least one term. Qubits
/// may also go by their `qubitNames`.
llvm::Expected<std::vector<PauliTerm>>
readPauliSum(const SourceText &source, unsigned numQubits,
             llvm::ArrayRef<std::string> qubitNames = {});

/// Scalar networks whose sum is the expectation of `terms` after `circuit`, for
/// `rows` sets of parameters. Gates outside the light cone of a term cancel.
/// The cost model decides which terms share a network.
Job buildExpectationJob(const Circuit &circuit, llvm::ArrayRef<PauliTerm> terms,
                        uint64_t rows, const Circumstances &options);

/// The same for one set, without bounds, in single precision.
std::vector<Network> buildExpectationNetworks(const Circuit &circuit,
                                              llvm::ArrayRef<PauliTerm> terms);

} // namespace tnc

#endif // TNC_QUERY_EXPECTATION_H
