//===- RunTimeGates.h - Gates with angles from run time ---------*- C++ -*-===//

#ifndef TNC_QASM_RUNTIMEGATES_H
#define TNC_QASM_RUNTIMEGATES_H

#include "../GateKind.h"
#include "Expression.h"

namespace tnc::qasm {

/// A standard gate as constant gates, and diagonal ones that hold its angles.
std::vector<Gate> factorRunTimeGate(const GateKind &kind,
                                    llvm::ArrayRef<Value> angles,
                                    llvm::ArrayRef<Qubit> qubits);

} // namespace tnc::qasm

#endif // TNC_QASM_RUNTIMEGATES_H
