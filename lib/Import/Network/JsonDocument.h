//===- JsonDocument.h - JSON whose values can be located --------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_NETWORK_JSONDOCUMENT_H
#define TNC_LIB_IMPORT_NETWORK_JSONDOCUMENT_H

#include "tnc/Import/Text.h"

#include "llvm/Support/JSON.h"

namespace tnc {

/// Parsed JSON that can report an error at any of its values. Comments and
/// trailing commas, which hand-edited files have, are accepted.
class JsonDocument {
public:
  /// Parsing recurses, so deeper nesting is refused.
  static constexpr unsigned maxDepth = 10'000;

  /// `source` must outlive the document.
  static llvm::Expected<JsonDocument> parse(const SourceText &source);

  const llvm::json::Value &getRoot() const { return root; }

  /// Whether decoding lost characters of `string`, a string of the document, so
  /// that it may equal another by accident.
  bool isGarbled(llvm::StringRef string) const;

  /// `value` is a part of the root. Takes time linear in the text.
  llvm::Error errorAt(const llvm::json::Value &value,
                      const llvm::Twine &cause) const;

  llvm::Expected<const llvm::json::Array &>
  getList(const llvm::json::Value &value, const llvm::Twine &what) const;
  /// A whole number that is not negative.
  llvm::Expected<int64_t> getCount(const llvm::json::Value &value,
                                   const llvm::Twine &what) const;
  /// `expected <what>, found <value>`.
  llvm::Error expected(const llvm::json::Value &value,
                       const llvm::Twine &what) const;

private:
  JsonDocument(const SourceText &source, std::string text,
               llvm::json::Value root)
      : source(&source), text(std::move(text)), root(std::move(root)) {}

  const SourceText *source;
  /// The source with blanks in place of what strict JSON forbids.
  std::string text;
  llvm::json::Value root;
};

/// The member `key` of `value`, or null if there is none or it is `null`.
const llvm::json::Value *findMember(const llvm::json::Value &value,
                                    llvm::StringRef key);

} // namespace tnc

#endif // TNC_LIB_IMPORT_NETWORK_JSONDOCUMENT_H
