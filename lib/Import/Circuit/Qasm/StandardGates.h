//===- StandardGates.h - The gates that need no definition ------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_STANDARDGATES_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_STANDARDGATES_H

#include "../GateKind.h"
#include "Factors.h"

namespace tnc::qasm {

struct StandardGate {
  /// Without a matrix, the gate is the product of its factors.
  GateKind kind;
  /// Every gate with angles has these.
  void (*addFactors)(Factors &, llvm::ArrayRef<Value> angles);
};

/// `U`, `gphase`, or a gate of `qelib1.inc`, `stdgates.inc`, `hqslib1.inc` or
/// Braket, in any letter case. Of two with one name, it prefers the one that
/// takes `numAngles`.
const StandardGate *findStandardGate(llvm::StringRef name,
                                     size_t numAngles = 0);

/// One gate if all `angles` are known. Otherwise constant gates, and diagonal
/// ones that hold the angles.
std::vector<Gate> applyStandardGate(const StandardGate &gate,
                                    llvm::ArrayRef<Value> angles,
                                    llvm::ArrayRef<Qubit> qubits);

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_STANDARDGATES_H
