//===- Channels.h - Noise as Kraus operators --------------------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_CHANNELS_H
#define TNC_LIB_IMPORT_CIRCUIT_CHANNELS_H

#include "tnc/Import/Circuit/Circuit.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

namespace tnc {

/// Square matrices of one dimension. Each K takes a density matrix r to K r K',
/// and the channel takes it to the sum of these.
using KrausOperators = std::vector<GateMatrix>;

struct ChannelKind {
  llvm::StringLiteral name;
  unsigned numProbabilities;
  KrausOperators (*makeOperators)(llvm::ArrayRef<double> probabilities);
};

/// One of the channels that Braket has a name for.
const ChannelKind *findChannel(llvm::StringRef name);

/// To within what matrices in single precision achieve.
bool preservesTrace(const KrausOperators &operators);

/// The most qubits of a channel's dilation.
constexpr unsigned maxDilationQubits = 10;

/// A unitary on the channel's qubits and then on some that start as 0. It
/// applies each operator, and leaves its number on those. It is diagonal on
/// every qubit on which all the operators are.
GateMatrix dilate(KrausOperators operators);

} // namespace tnc

#endif // TNC_LIB_IMPORT_CIRCUIT_CHANNELS_H
