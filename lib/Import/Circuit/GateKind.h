//===- GateKind.h - A row in a format's table of gates ----------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_GATEKIND_H
#define TNC_LIB_IMPORT_CIRCUIT_GATEKIND_H

#include "tnc/Import/Circuit/Circuit.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

namespace tnc {

/// In radians.
using Angles = llvm::ArrayRef<double>;

struct GateKind {
  llvm::StringLiteral name;
  unsigned numQubits, numAngles;
  /// Leading qubits that the matrix does not cover are controls.
  GateMatrix (*makeMatrix)(Angles);
};

} // namespace tnc

#endif // TNC_LIB_IMPORT_CIRCUIT_GATEKIND_H
