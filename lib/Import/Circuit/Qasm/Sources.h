//===- Sources.h - A program's files and its diagnostics --------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_SOURCES_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_SOURCES_H

#include "tnc/Import/Text.h"

#include "llvm/ADT/StringSet.h"
#include "llvm/Support/LogicalResult.h"

#include <optional>
#include <vector>

namespace tnc::qasm {

using llvm::failure;
using llvm::FailureOr;
using llvm::LogicalResult;
using llvm::success;

/// A pointer into the text of one of the sources.
using Location = const char *;

/// The deepest nesting of parentheses, blocks, gate calls or includes.
constexpr unsigned maxNesting = 256;
constexpr unsigned maxIncludes = 1000;

/// Owns the included files, and records the warnings and the first error in any
/// file.
class Sources {
public:
  explicit Sources(const SourceText &main) : main(main) {}

  /// The path of the file that an `include` at `location` names, if it exists.
  std::optional<std::string> findInclude(llvm::StringRef name,
                                         Location location) const;
  /// The text of the file that an `include` at `location` names.
  FailureOr<llvm::StringRef> include(llvm::StringRef name, Location location);

  std::string locate(Location location) const;
  /// Always returns failure.
  LogicalResult emitError(Location location, const llvm::Twine &cause);
  /// Only the first warning on a `topic` is kept.
  void emitWarning(Location location, llvm::StringRef topic,
                   const llvm::Twine &cause);
  /// Fails if `depth` is past `maxNesting`.
  LogicalResult checkNesting(unsigned depth, Location location);

  /// The recorded error. There must be one.
  llvm::Error getError() const;
  std::vector<std::string> takeWarnings() { return std::move(warnings); }

private:
  const SourceText &getSource(Location location) const;

  const SourceText &main;
  std::vector<SourceText> included;
  size_t includedBytes = 0;
  std::string firstError;
  std::vector<std::string> warnings;
  llvm::StringSet<> warnedTopics;
};

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_SOURCES_H
