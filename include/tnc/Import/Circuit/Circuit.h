//===- Circuit.h - A unitary circuit, whatever its format -------*- C++ -*-===//

#ifndef TNC_IMPORT_CIRCUIT_CIRCUIT_H
#define TNC_IMPORT_CIRCUIT_CIRCUIT_H

#include "tnc/Model/Network.h"

#include "llvm/ADT/SmallVector.h"

#include <complex>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace tnc {

using Qubit = uint32_t;

/// A square matrix in row-major order, with rows as outputs.
using GateMatrix = llvm::SmallVector<std::complex<double>, 4>;

struct Control {
  Qubit qubit = 0;
  /// The state in which the control lets its gate act.
  bool value = true;
};

/// Applies `matrix` to `targets` where all `controls` hold their values. No
/// qubit appears twice.
struct Gate {
  /// Of dimension 2^targets. The first target is the most significant bit.
  GateMatrix matrix;
  /// Few, since the matrix is dense. A phase has none.
  llvm::SmallVector<Qubit, 2> targets;
  llvm::SmallVector<Control, 1> controls;
  /// If set, the gate is e^(i angle matrix), and `matrix` is real and diagonal.
  std::shared_ptr<const Angle> angle;
};

/// `gates`, in order, applied to |0...0>.
struct Circuit {
  /// At least 1.
  unsigned numQubits = 1;
  std::vector<Gate> gates;
  /// The inputs that are left to run time.
  std::vector<std::string> parameters;
  /// For each classical bit, in order of declaration, the qubit that was last
  /// measured into it, if any.
  std::vector<std::optional<unsigned>> classicalBits;
  /// Where the text may mean something else: located messages for the user.
  std::vector<std::string> warnings;
  /// How many of the qubits, the last ones, the user never declared. They take
  /// up what measurements, resets and noise draw from the state, and every
  /// answer sums over them.
  unsigned numHidden = 0;
  /// What first needed a hidden qubit, such as `the reset at a.qasm:3:1`.
  std::string hiddenCause;
  /// What Cirq calls the user's qubits, if the text lists that.
  std::vector<std::string> qubitNames;

  unsigned getNumDeclared() const { return numQubits - numHidden; }
};

/// Past these limits a circuit is refused.
constexpr unsigned maxCircuitQubits = 1'000'000;
constexpr size_t maxCircuitBits = 10'000'000;
constexpr size_t maxCircuitGates = 10'000'000;

} // namespace tnc

#endif // TNC_IMPORT_CIRCUIT_CIRCUIT_H
