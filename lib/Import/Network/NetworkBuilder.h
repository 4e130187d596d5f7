//===- NetworkBuilder.h - What the network readers share --------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_NETWORK_NETWORKBUILDER_H
#define TNC_LIB_IMPORT_NETWORK_NETWORKBUILDER_H

#include "tnc/Import/Network/Reader.h"

#include "llvm/ADT/StringMap.h"

namespace tnc {

/// Collects a network whose indices are known by name, and may be empty.
class NetworkBuilder {
public:
  /// The extent of an index that nothing has measured yet.
  static constexpr int64_t unknownExtent = -1;

  IndexId getOrAddIndex(llvm::StringRef name);
  std::optional<IndexId> findIndex(llvm::StringRef name) const;
  /// Adds the next run-time input.
  void addInput(std::vector<IndexId> indices);

  /// Makes `arrays`, one for each tensor or none at all, the default values,
  /// and resolves empty axes. Every extent is known by now.
  ImportedNetwork finish(std::vector<Array> arrays) &&;

  Network network;

private:
  llvm::StringMap<IndexId> indexByName;
};

} // namespace tnc

#endif // TNC_LIB_IMPORT_NETWORK_NETWORKBUILDER_H
