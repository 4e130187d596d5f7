//===- GateList.h - The qsim, qFlex and GRCS formats ------------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_GATELIST_H
#define TNC_LIB_IMPORT_CIRCUIT_GATELIST_H

#include "tnc/Import/Circuit/Circuit.h"
#include "tnc/Import/Text.h"

namespace tnc {

/// Reads the number of qubits, then a line for each gate:
///
///   time [c control...] name qubit... angle...     qsim, GRCS; radians
///   time name(angle, ...) qubit...                 qFlex; units of pi
llvm::Expected<Circuit> readGateList(const SourceText &source);

} // namespace tnc

#endif // TNC_LIB_IMPORT_CIRCUIT_GATELIST_H
