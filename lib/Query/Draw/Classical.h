//===- Classical.h - The gates that samples need no amplitudes for -*- C++ -*-//

#ifndef TNC_LIB_QUERY_DRAW_CLASSICAL_H
#define TNC_LIB_QUERY_DRAW_CLASSICAL_H

#include "tnc/Import/Circuit/Circuit.h"
#include "tnc/Model/Job.h"

namespace tnc {

/// What is left of a circuit for amplitudes to decide.
struct QuantumCore {
  /// On the qubits that are `x` in `bits`, of which there is at least one.
  Circuit circuit;
  /// The other qubits have these values.
  std::string bits;
  /// What then turns a sample of it into one of the whole circuit.
  std::vector<Move> flips;

  std::vector<Qubit> getQubits() const;
  /// The circuit on those qubits alone.
  Circuit extract() const;
};

/// Follows the qubits that are in basis states, and so needs no flips.
QuantumCore foldKnownQubits(const Circuit &circuit);

/// Turns the known ones, and the permutations at the end, into flips.
QuantumCore peelPermutations(const QuantumCore &folded);

/// Whether the gate takes each basis state to another, up to a phase.
bool isPermutation(const Gate &gate);

/// Appends the flips that do to a bitstring what such a gate does.
void appendFlips(const Gate &permutation, std::vector<Move> &moves);

} // namespace tnc

#endif // TNC_LIB_QUERY_DRAW_CLASSICAL_H
