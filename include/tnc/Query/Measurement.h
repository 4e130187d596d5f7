//===- Measurement.h - A circuit as its classical bits see it ---*- C++ -*-===//

#ifndef TNC_QUERY_MEASUREMENT_H
#define TNC_QUERY_MEASUREMENT_H

#include "tnc/Import/Circuit/Circuit.h"

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

namespace tnc {

/// Whether any classical bit holds the value of a qubit.
bool hasMeasurements(const Circuit &circuit);

/// The circuit with a classical bit for each qubit but the hidden ones, and no
/// others.
Circuit measureDeclaredQubits(Circuit circuit);

/// A circuit whose qubit i ends as classical bit i does. A bit that is never
/// written is an idle qubit, and one that repeats another is a copy of it. The
/// unmeasured qubits follow, unless they are idle.
Circuit orderByClassicalBits(const Circuit &circuit);

/// Leaves out the gates and the later qubits that have no bearing on the
/// distribution of the first `count` qubits. Phases are not kept.
Circuit keepMarginal(const Circuit &circuit, unsigned count);

/// As `buildAmplitudeNetwork`, with a place in `bits` for each classical bit.
/// Fails unless every hidden or unmeasured qubit is known to end as 0 or as 1.
llvm::Expected<Network> buildMeasuredAmplitudeNetwork(const Circuit &circuit,
                                                      llvm::StringRef bits,
                                                      uint64_t rows = 1);

/// The probability that the first `count` qubits have the values of the
/// run-time bitstring: ket times bra, summed over the other qubits.
Network buildProbabilityNetwork(const Circuit &circuit, unsigned count,
                                uint64_t rows);

enum class Reduction : uint8_t { Probabilities, DensityMatrix };

/// The state of the first `count` qubits, summed over the others. A density
/// matrix has the indices of its rows, and then those of its columns.
Network buildReducedNetwork(const Circuit &circuit, unsigned count,
                            Reduction reduction);

} // namespace tnc

#endif // TNC_QUERY_MEASUREMENT_H
