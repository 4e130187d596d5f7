//===- Generators.h - Seeded random circuits --------------------*- C++ -*-===//
//
// Both generators write qsim text that depends on their arguments alone, on
// every platform. A cycle is a layer of random one-qubit gates and a layer of
// couplers in the order ABCDCDAB; one more one-qubit layer ends the circuit.
//
//===----------------------------------------------------------------------===//

#ifndef TNC_IMPORT_CIRCUIT_GENERATORS_H
#define TNC_IMPORT_CIRCUIT_GENERATORS_H

#include "llvm/Support/Error.h"

#include <cstdint>
#include <string>

namespace tnc {

constexpr unsigned sycamoreQubits = 53;

/// A circuit on the Sycamore chip's layout, or on the `qubits` of it that are
/// nearest its centre. Fails with one sentence on sizes out of range.
llvm::Expected<std::string>
generateSycamoreCircuit(unsigned cycles, uint64_t seed,
                        unsigned qubits = sycamoreQubits);

/// The same on a rectangular grid, numbered row by row.
llvm::Expected<std::string> generateGridCircuit(unsigned rows, unsigned columns,
                                                unsigned cycles, uint64_t seed);

} // namespace tnc

#endif // TNC_IMPORT_CIRCUIT_GENERATORS_H
