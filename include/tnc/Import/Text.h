//===- Text.h - Users' text, decoded and located ----------------*- C++ -*-===//

#ifndef TNC_IMPORT_TEXT_H
#define TNC_IMPORT_TEXT_H

#include "llvm/ADT/StringRef.h"
#include "llvm/ADT/Twine.h"
#include "llvm/Support/Error.h"

#include <memory>
#include <string>

namespace tnc {

/// The text of one file as valid UTF-8, with `\n` for every line ending and
/// with no byte-order mark. References into it survive moving it.
class SourceText {
public:
  /// The largest file that `decode` and `load` accept.
  static constexpr size_t maxBytes = size_t{1} << 30;

  /// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A byte
  /// of a legacy code page becomes U+FFFD, which is harmless in a comment.
  /// Fails on binary data. `name` is what errors call the file.
  static llvm::Expected<SourceText> decode(llvm::StringRef bytes,
                                           llvm::StringRef name);
  /// Reads and decodes a file. `-` is standard input, named `<stdin>`.
  static llvm::Expected<SourceText> load(llvm::StringRef path);

  llvm::StringRef getName() const { return name; }
  /// Followed by a NUL, and holding none.
  llvm::StringRef getText() const { return *text; }

  /// Whether `position` points into the text or at its end.
  bool contains(const char *position) const;

  /// `name:line:column` for a position that the text contains. Both numbers
  /// start at 1, and columns count characters.
  std::string locate(const char *position) const;

  /// `name: cause`.
  llvm::Error error(const llvm::Twine &cause) const;
  /// `name:line:column: cause`.
  llvm::Error errorAt(const char *position, const llvm::Twine &cause) const;
  /// The same for a byte offset into the text, clamped to its end.
  llvm::Error errorAtOffset(size_t offset, const llvm::Twine &cause) const;

private:
  SourceText(llvm::StringRef name, std::string text);

  std::string name;
  std::unique_ptr<const std::string> text;
};

/// A piece of a user's text for a message: in single quotes, shortened if long,
/// and with control and invisible characters spelled out.
std::string quoteText(llvm::StringRef text);

/// `1 qubit`, `2 qubits`. Only an irregular `plural` need be given.
std::string countOf(size_t count, llvm::StringRef noun,
                    llvm::StringRef plural = "");

} // namespace tnc

#endif // TNC_IMPORT_TEXT_H
