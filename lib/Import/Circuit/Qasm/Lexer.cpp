//===- Lexer.cpp - OpenQASM text as tokens --------------------------------===//

#include "Lexer.h"

#include "tnc/Import/Circuit/Scanning.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

/// Text copied from a paper has typographic signs and quotes.
static constexpr StringLiteral minusSign = "\u2212";
static constexpr std::pair<StringLiteral, StringLiteral> quotes[] = {
    {"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}};

bool Token::is(StringRef spelling) const {
  if (kind == Symbol)
    return text == spelling || (text == minusSign && spelling == "-");
  return kind == Identifier && text.equals_insensitive(spelling);
}

static size_t getCharacterLength(StringRef text) {
  return getNumBytesForUTF8(*text.bytes_begin());
}

static size_t getIdentifierLength(StringRef text) {
  auto startsLetter = [](StringRef rest) {
    if (isASCII(rest.front()))
      return isAlnum(rest.front()) || rest.front() == '_';
    return getBlankLength(rest) == 0 && !rest.starts_with(minusSign) &&
           !rest.starts_with("\u201C") && !rest.starts_with("\uFFFD");
  };
  StringRef rest = text;
  while (!rest.empty() && startsLetter(rest))
    rest = rest.substr(getCharacterLength(rest));
  return text.size() - rest.size();
}

static size_t getNumberLength(StringRef text) {
  if (text.starts_with_insensitive("0x") ||
      text.starts_with_insensitive("0b") || text.starts_with("0o"))
    return getIdentifierLength(text);

  StringRef rest = text.ltrim("0123456789_.");
  if (StringRef exponent = rest; exponent.consume_front_insensitive("e")) {
    if (!exponent.consume_front("-"))
      exponent.consume_front("+");
    if (!exponent.empty() && isDigit(exponent.front()))
      rest = exponent.drop_while(isDigit);
  }
  return text.size() - rest.size();
}

Lexer::Lexer(StringRef text, Sources &sources, StringRef extent)
    : sources(sources), extent(extent), rest(text), token(lex()),
      previousEnd(text.begin()) {}

Token Lexer::lex() {
  rest = skipBlanksAndComments(rest, /*keepPragmas=*/true);
  auto form = [&](Token::Kind kind, size_t length) {
    Token formed{kind, rest.take_front(length)};
    rest = rest.substr(length);
    return formed;
  };
  if (rest.empty())
    return form(Token::End, 0);

  if (size_t length = getPragmaLength(rest))
    return form(Token::Pragma, length);

  bool digitFollows = rest.size() > 1 && isDigit(rest[1]);
  if (isDigit(rest.front()) || (rest.front() == '.' && digitFollows))
    return form(Token::Number, getNumberLength(rest));
  if (size_t length = getIdentifierLength(rest))
    return form(Token::Identifier, length);
  if (rest.front() == '$' && digitFollows)
    return form(Token::PhysicalQubit,
                1 + rest.drop_front().take_while(isDigit).size());
  if (rest.starts_with("/*"))
    return form(Token::Unclosed, rest.size());

  for (auto [opener, closer] : quotes) {
    if (!rest.starts_with(opener))
      continue;
    StringRef after = rest.drop_front(opener.size());
    while (!after.empty() && after.front() != '\n' &&
           !after.starts_with(closer))
      after = after.drop_front();
    size_t end = rest.size() - after.size();
    if (!after.consume_front(closer))
      return form(Token::Unclosed, end);
    return {Token::String,
            std::exchange(rest, after).slice(opener.size(), end)};
  }
  for (StringRef pair : {"->", "++", "&&", "||"})
    if (rest.starts_with(pair))
      return form(Token::Symbol, 2);
  for (StringRef pair : {"**", "<<", ">>"})
    if (rest.starts_with(pair))
      return form(Token::Symbol, 2 + rest.substr(2).starts_with("="));
  if (rest.substr(1).starts_with("=") &&
      StringRef("=!<>+-*/%&|^").contains(rest.front()))
    return form(Token::Symbol, 2);
  return form(Token::Symbol, getCharacterLength(rest));
}

Token Lexer::take() {
  ++count;
  previousEnd = token.text.end();
  return std::exchange(token, lex());
}

bool Lexer::consumeIf(StringRef spelling) {
  if (!token.is(spelling))
    return false;
  take();
  return true;
}

StringRef Lexer::takeLine() {
  StringRef line = rest.take_front(rest.find('\n'));
  rest = rest.drop_front(line.size());
  previousEnd = line.end();
  token = lex();
  return line;
}

bool Lexer::startsLine() const {
  return StringRef(previousEnd, token.getLocation() - previousEnd)
      .contains('\n');
}

ParseResult Lexer::expected(const Twine &what) {
  if (token.kind == Token::Unclosed)
    return sources.emitError(token.getLocation(),
                             token.text.starts_with("/*")
                                 ? "this comment is never closed"
                                 : "this string is never closed");
  if (token.kind == Token::End)
    return sources.emitError(
        previousEnd, "expected " + what + ", found the end of the " + extent);
  return sources.emitError(token.getLocation(), "expected " + what +
                                                    ", found " +
                                                    quoteText(token.text));
}

ParseResult Lexer::expect(StringRef spelling) {
  if (consumeIf(spelling))
    return success();
  // A forgotten semicolon is the fault of the line before.
  if (spelling == ";" && startsLine())
    return sources.emitError(previousEnd,
                             "expected ';' at the end of the statement");
  return expected("'" + spelling + "'");
}

ParseResult Lexer::parseIdentifier(StringRef &name, const Twine &what) {
  if (token.kind != Token::Identifier)
    return expected(what);
  name = take().text;
  return success();
}

ParseResult Lexer::skipPast(StringRef closer) {
  bool afterOperand = false;
  auto endsStatement = [&] {
    return token.is(";") || token.kind == Token::Pragma ||
           token.is("measure") ||
           (afterOperand && token.kind == Token::Identifier && startsLine());
  };
  // The braces of `durationof` hold statements, which are not run.
  size_t braces = 0;
  size_t brackets = 0;
  while (token.kind != Token::End && token.kind != Token::Unclosed &&
         (braces > 0 ||
          !(endsStatement() || (brackets == 0 && token.is(closer))))) {
    braces += token.is("{");
    braces -= braces > 0 && token.is("}");
    brackets += token.is("[");
    brackets -= brackets > 0 && token.is("]");
    afterOperand =
        token.kind != Token::Symbol || token.is(")") || token.is("]");
    take();
  }
  return expect(closer);
}

ParseResult Lexer::parseList(StringRef closer,
                             function_ref<ParseResult()> parseElement) {
  while (!token.is(closer)) {
    if (parseElement())
      return failure();
    if (!consumeIf(","))
      break;
  }
  return expect(closer);
}
