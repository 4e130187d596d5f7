//===- Reader.h - Networks from JSON and einsum equations -------*- C++ -*-===//

#ifndef TNC_IMPORT_NETWORK_READER_H
#define TNC_IMPORT_NETWORK_READER_H

#include "tnc/Import/Network/Arrays.h"
#include "tnc/Import/Text.h"

namespace tnc {

/// A network whose tensor i is the run-time input i, with the values of array i
/// as its defaults. If an axis is empty, the result does not depend on any
/// value, and the tensors are constant zeros instead.
struct ImportedNetwork {
  Network network;
  /// The result's shape if it has no elements, which `network` cannot express.
  std::optional<std::vector<int64_t>> emptyResultShape;
  /// Whether the file is one that `writePlanJson` wrote.
  bool isSavedPlan = false;
};

/// Reads `equation` by the rules of `numpy.einsum`. Every character outside
/// ASCII counts as a letter.
llvm::Expected<ImportedNetwork> readEinsum(llvm::StringRef equation,
                                           std::vector<Array> arrays);

/// Whether the first character outside comments opens a JSON object or list.
bool looksLikeJson(llvm::StringRef text);

/// Reads the layouts of cotengra, OMEinsum and omeco, and tnc's saved plans.
/// Without `arrays` the network has no defaults, and is real and of double
/// precision unless the file says otherwise.
llvm::Expected<ImportedNetwork> readNetworkJson(const SourceText &source,
                                                std::vector<Array> arrays);

} // namespace tnc

#endif // TNC_IMPORT_NETWORK_READER_H
