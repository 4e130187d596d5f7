//===- StateBuilder.h - A circuit's state as a network ----------*- C++ -*-===//

#ifndef TNC_LIB_QUERY_STATE_STATEBUILDER_H
#define TNC_LIB_QUERY_STATE_STATEBUILDER_H

#include "BitTensor.h"
#include "tnc/Import/Circuit/Matrices.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

namespace tnc {

/// Grows the network of a state gate by gate, from |0...0>.
///
/// A qubit's value is a `Bit`, and a gate gives it a new index only where its
/// output is neither a constant nor one of the gate's other indices. That one
/// rule makes hyper-indices of controls and diagonals, relabels for swaps, and
/// carries known states through. One-qubit gates are multiplied up, and then go
/// into a neighbouring tensor where they can.
class StateBuilder {
public:
  /// The `given` qubits do not start as 0, but on the indices 0, 1, 2... The
  /// caller adds the tensors of their state.
  explicit StateBuilder(const Circuit &circuit,
                        llvm::ArrayRef<Qubit> given = {});

  /// The qubit's value, if the gates are seen to leave it only one.
  std::optional<bool> getKnownValue(Qubit qubit) const;

  /// The network of the state, with an index for each qubit in `output`. Qubits
  /// that always agree may share one, unless both are `x` in `bitstring`.
  Network finish(llvm::StringRef bitstring) &&;

private:
  /// The qubit's state is `pending` applied to the basis state `bit`.
  struct Wire {
    Bit bit;
    GateMatrix pending = matrices::identityOf(2);
  };

  struct IndexInfo {
    /// The qubit that the index is named for.
    Qubit qubit = 0;
    /// The tensors and wires that hold it.
    unsigned numUsers = 0;
    std::optional<size_t> lastTensor;
  };

  IndexId addIndex(Qubit qubit);
  void addTensor(BitTensor tensor);
  void setBit(Qubit qubit, Bit bit);

  Bit settle(Qubit qubit);
  void applyPendingDensely(Qubit qubit);
  Bit conjoin(Bit lhs, Bit rhs, Qubit namesake);
  void apply(const Gate &gate);
  void applyDensely(const Gate &gate, llvm::ArrayRef<Bit> conditions);
  void applyTurn(const Gate &gate, llvm::ArrayRef<Bit> conditions);

  std::vector<Wire> wires;
  std::vector<IndexInfo> indices;
  std::vector<BitTensor> tensors;
  /// The gates with run-time angles, each with the number of `tensors` before
  /// it.
  std::vector<std::pair<size_t, Tensor>> turns;
  std::complex<double> globalPhase = 1;
};

} // namespace tnc

#endif // TNC_LIB_QUERY_STATE_STATEBUILDER_H
