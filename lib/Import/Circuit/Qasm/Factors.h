//===- Factors.h - Gates as products of turns -------------------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_FACTORS_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_FACTORS_H

#include "Value.h"

namespace tnc::qasm {

/// Collects constant gates, and diagonal ones whose angles may be left to run
/// time.
class Factors {
public:
  explicit Factors(llvm::ArrayRef<Qubit> qubits) : qubits(qubits) {}

  /// A constant gate on the last qubits, controlled by the others.
  void apply(GateMatrix matrix);
  /// Likewise e^(i angle weights).
  void turn(const Value &angle, llvm::ArrayRef<double> weights);
  /// Likewise exp(-i factor angle/2 P), where P is `axis`, which is X, Y or Z,
  /// on each of the last `count` qubits.
  void rotate(const Value &angle, char axis, size_t count = 1,
              double factor = 1);

  std::vector<Gate> take() && { return std::move(gates); }

private:
  llvm::ArrayRef<Qubit> qubits;
  std::vector<Gate> gates;
};

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_FACTORS_H
