//===- JsonTree.h - Contraction orders in network files ---------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_NETWORK_JSONTREE_H
#define TNC_LIB_IMPORT_NETWORK_JSONTREE_H

#include "JsonDocument.h"

#include "tnc/Model/Network.h"

namespace tnc {

/// The complete tree over `numTensors` that `object` holds as `ssa_path`,
/// `path` or `tree`, if any. A step with more than two operands contracts them
/// from left to right.
llvm::Expected<std::optional<std::vector<Step>>>
readJsonTree(const JsonDocument &document, const llvm::json::Value &object,
             uint32_t numTensors);

} // namespace tnc

#endif // TNC_LIB_IMPORT_NETWORK_JSONTREE_H
