//===- StandardGates.h - The gates that need no definition ------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_STANDARDGATES_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_STANDARDGATES_H

#include "../GateKind.h"

namespace tnc::qasm {

/// `U`, `gphase`, or a gate of `qelib1.inc` or `stdgates.inc`, in any letter
/// case. The matrices are Qiskit's, global phase included.
const GateKind *findStandardGate(llvm::StringRef name);

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_STANDARDGATES_H
