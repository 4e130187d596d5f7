//===- StandardGates.h - The gates that need no definition ------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_STANDARDGATES_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_STANDARDGATES_H

#include "../GateKind.h"
#include "Expression.h"

namespace tnc::qasm {

/// `U`, `gphase`, or a gate of `qelib1.inc` or `stdgates.inc`, in any letter
/// case. The matrices are Qiskit's, global phase included.
const GateKind *findStandardGate(llvm::StringRef name);

/// A standard gate as constant gates, and diagonal ones that hold its angles.
std::vector<Gate> factorRunTimeGate(const GateKind &kind,
                                    llvm::ArrayRef<Value> angles,
                                    llvm::ArrayRef<Qubit> qubits);

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_STANDARDGATES_H
