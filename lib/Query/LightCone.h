//===- LightCone.h - What remains between a ket and its bra -----*- C++ -*-===//

#ifndef TNC_LIB_QUERY_LIGHTCONE_H
#define TNC_LIB_QUERY_LIGHTCONE_H

#include "tnc/Query/Expectation.h"

#include "llvm/ADT/BitVector.h"

namespace tnc {

/// Finds the gates that do not cancel against their inverses around an
/// operator.
class LightCones {
public:
  LightCones(llvm::ArrayRef<Gate> gates, unsigned numQubits);

  /// Takes `term` back through the circuit, and marks the gates that are
  /// `kept`. Returns the qubits that are reached, in ascending order.
  std::vector<Qubit> find(const PauliTerm &term, llvm::BitVector &kept) const;

private:
  /// What an operator does to one qubit.
  enum class Action : uint8_t { None, Diagonal, Mixing };

  std::vector<llvm::SmallVector<std::pair<Qubit, Action>, 2>> gateActions;
  unsigned numQubits;
};

/// Appends the bra of the first `ketSize` tensors, last first. `braIndices` has
/// the bra's index for each of the ket's, and those that it lacks are made.
/// Basis states are shared.
void appendBra(Network &network, size_t ketSize,
               std::vector<std::optional<IndexId>> braIndices);

} // namespace tnc

#endif // TNC_LIB_QUERY_LIGHTCONE_H
