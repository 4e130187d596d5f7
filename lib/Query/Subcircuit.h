//===- Subcircuit.h - Some gates as a circuit of their own ------*- C++ -*-===//

#ifndef TNC_LIB_QUERY_SUBCIRCUIT_H
#define TNC_LIB_QUERY_SUBCIRCUIT_H

#include "tnc/Import/Circuit/Circuit.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringRef.h"

namespace tnc {

/// The gates of an equal circuit, up to a global phase, with decompositions
/// undone so that diagonal gates can be recognised.
std::vector<Gate> getFusedGates(const Circuit &circuit);

/// Moves `gate` from each qubit q to `numbers(q)`.
void renumberGate(Gate &gate, llvm::function_ref<Qubit(Qubit)> numbers);

/// The chosen `gates` on `qubits`, which hold all of theirs in ascending order
/// and are numbered anew from 0.
Circuit extractCircuit(llvm::ArrayRef<Gate> gates,
                       llvm::ArrayRef<size_t> chosen,
                       llvm::ArrayRef<Qubit> qubits);

/// The amplitudes of the chosen gates of `circuit` on `qubits`, as part of the
/// whole circuit's `bits`. They do not depend on the other places of those.
Network buildEmbeddedNetwork(const Circuit &circuit,
                             llvm::ArrayRef<size_t> chosen,
                             llvm::ArrayRef<Qubit> qubits, llvm::StringRef bits,
                             uint64_t rows);

} // namespace tnc

#endif // TNC_LIB_QUERY_SUBCIRCUIT_H
