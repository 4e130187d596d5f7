//===- Lexer.h - OpenQASM text as tokens ------------------------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_LEXER_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_LEXER_H

#include "Sources.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace tnc::qasm {

using llvm::ParseResult;

struct Token {
  enum Kind : uint8_t {
    End,
    Identifier,
    Number,
    /// `$` and digits.
    PhysicalQubit,
    /// Its text is without the quotes.
    String,
    /// An operator, punctuation, or a character that has no place in OpenQASM.
    Symbol,
    /// `#pragma`. Any other `#` starts a comment.
    Pragma,
    /// A comment or a string that is never closed.
    Unclosed,
  };

  Kind kind = End;
  llvm::StringRef text;

  Location getLocation() const { return text.begin(); }
  /// Whether this is that symbol, or that word in any letter case.
  bool is(llvm::StringRef spelling) const;
};

/// One token of look-ahead, and the steps that parsers take with it.
class Lexer {
public:
  /// `extent` is what errors call the whole of `text`.
  Lexer(llvm::StringRef text, Sources &sources,
        llvm::StringRef extent = "file");

  const Token &peek() const { return token; }
  Token take();
  bool consumeIf(llvm::StringRef spelling);
  /// Drops the current token, and takes the rest of its line as text. Neither
  /// is counted.
  llvm::StringRef takeLine();
  /// How many tokens have been taken.
  size_t getCount() const { return count; }

  /// Reports that `what` should stand where the current token does.
  ParseResult expected(const llvm::Twine &what);
  ParseResult expect(llvm::StringRef spelling);
  ParseResult parseIdentifier(llvm::StringRef &name, const llvm::Twine &what);
  /// Takes a duration and `closer`, but neither a measurement nor the next
  /// statement.
  ParseResult skipPast(llvm::StringRef closer);
  /// Parses elements between commas, then `closer`. There may be none, and a
  /// comma after the last.
  ParseResult parseList(llvm::StringRef closer,
                        llvm::function_ref<ParseResult()> parseElement);

private:
  Token lex();
  bool startsLine() const;

  Sources &sources;
  llvm::StringRef extent;
  llvm::StringRef rest;
  Token token;
  Location previousEnd;
  size_t count = 0;
};

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_LEXER_H
