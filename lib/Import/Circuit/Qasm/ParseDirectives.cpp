//===- ParseDirectives.cpp - OpenQASM pragmas and annotations -------------===//

#include "Parser.h"

#include "tnc/Import/Circuit/Matrices.h"
#include "tnc/Import/Circuit/Scanning.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MathExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

/// Directives that ask for results, or instruct a compiler or a service.
static constexpr StringLiteral harmlessDirectives[] = {
    "braket result", "braket verbatim", "bind", "noswap", "reversible",
    "user",          "max_temp",
};
/// What may stand before those.
static constexpr StringLiteral namespaces[] = {"openqasm", "ibm", "qiskit"};

static constexpr StringLiteral wordsForNoise[] = {"noise", "noise_model",
                                                  "inject_noise", "kraus"};

/// Takes the first words, which blanks or dots separate, in lower case.
static SmallVector<std::string, 2> takeName(Lexer &lexer) {
  SmallVector<std::string, 2> words;
  while (words.size() < 2 && lexer.peek().kind == Token::Identifier) {
    if (std::string word = lexer.take().text.lower();
        !words.empty() || !is_contained(namespaces, word))
      words.push_back(std::move(word));
    lexer.consumeIf(".");
  }
  return words;
}

/// A sum of signed numbers, of which the imaginary ones end in `im`.
static ParseResult parseComplex(Lexer &lexer, std::complex<double> &value) {
  do {
    double sign = 1;
    for (; lexer.peek().is("+") || lexer.peek().is("-"); lexer.take())
      sign = lexer.peek().is("-") ? -sign : sign;
    std::optional<double> number = parseReal(lexer.peek().text);
    if (lexer.peek().kind != Token::Number || !number)
      return lexer.expected("a number such as 0.6 or 0.6 - 0.8im");
    lexer.take();
    value += lexer.consumeIf("im") ? std::complex<double>(0, sign * *number)
                                   : sign * *number;
  } while (lexer.peek().is("+") || lexer.peek().is("-"));
  return success();
}

ParseResult Parser::parseMatrix(GateMatrix &matrix) {
  Location location = lexer->peek().getLocation();
  SmallVector<size_t> rowSizes;
  auto parseRow = [&]() -> ParseResult {
    size_t &size = rowSizes.emplace_back();
    return failure(lexer->expect("[") || lexer->parseList("]", [&] {
      ++size;
      return parseComplex(*lexer, matrix.emplace_back());
    }));
  };
  if (lexer->expect("[") || lexer->parseList("]", parseRow))
    return failure();

  size_t numRows = rowSizes.size();
  if (numRows < 2 || !isPowerOf2_64(numRows) || !all_equal(rowSizes) ||
      rowSizes.front() != numRows)
    return sources.emitError(
        location, "expected a square matrix of 2, 4, 8 or more such rows");
  return success();
}

ParseResult Parser::parseTargets(Channel &channel) {
  do {
    if (parseOperand(channel.operands.emplace_back()))
      return failure();
  } while (lexer->consumeIf(","));
  lexer->consumeIf(";");
  return failure(lexer->peek().kind != Token::End &&
                 lexer->expected("the end of the line"));
}

ParseResult Parser::parseUnitary(Channel &channel) {
  channel.location = lexer->peek().getLocation();
  if (lexer->expect("("))
    return failure();
  Location location = lexer->peek().getLocation();
  if (parseMatrix(channel.dilation) || lexer->expect(")"))
    return failure();
  if (!matrices::isUnitary(channel.dilation))
    return sources.emitError(location, "this matrix is not unitary");
  channel.numQubits = Log2_64(matrices::getDimension(channel.dilation));
  return parseTargets(channel);
}

ParseResult Parser::parseKraus(Channel &channel) {
  auto refuse = [&](const Twine &cause) {
    return sources.emitError(channel.location, cause);
  };
  KrausOperators operators;
  if (lexer->parseList(")",
                       [&] { return parseMatrix(operators.emplace_back()); }))
    return failure();
  if (operators.empty() || any_of(operators, [&](const GateMatrix &matrix) {
        return matrix.size() != operators.front().size();
      }))
    return refuse("expected one or more matrices of one size");
  channel.numQubits = Log2_64(matrices::getDimension(operators.front()));
  if (channel.numQubits + Log2_64_Ceil(operators.size()) > maxDilationQubits)
    return refuse("the number of matrices times their rows may be at most " +
                  Twine(1U << maxDilationQubits));
  if (!preservesTrace(operators))
    return refuse("these matrices do not preserve the trace, so they are no "
                  "channel");
  channel.dilation = dilate(std::move(operators));
  return success();
}

ParseResult Parser::parseNoise(Channel &channel) {
  channel.isNoise = true;
  channel.location = lexer->peek().getLocation();
  if (inGate)
    return sources.emitError(channel.location,
                             "noise is not allowed inside a gate; use 'def'");
  StringRef name;
  if (lexer->parseIdentifier(name, "the name of a channel") ||
      lexer->expect("("))
    return failure();
  if (name.equals_insensitive("kraus"))
    return failure(parseKraus(channel) || parseTargets(channel));

  channel.kind = findChannel(name);
  if (!channel.kind)
    return sources.emitError(channel.location,
                             "unknown channel " + quoteText(name));
  if (lexer->parseList(")", [&] {
        return parseExpression(channel.probabilities.emplace_back());
      }))
    return failure();
  if (channel.probabilities.size() != channel.kind->numProbabilities)
    return sources.emitError(
        channel.location, quoteText(name) + " takes " +
                              countOf(channel.kind->numProbabilities,
                                      "probability", "probabilities") +
                              ", not " + Twine(channel.probabilities.size()));
  return parseTargets(channel);
}

ParseResult Parser::parseDirective(std::optional<Content> &content) {
  Token opener = lexer->peek();
  StringRef kind = opener.is("@") ? "annotation" : "pragma";
  StringRef text = lexer->takeLine();
  Lexer lineLexer(text, sources, "line");
  SaveAndRestore currentLexer(lexer, &lineLexer);

  SmallVector<std::string, 2> words = takeName(*lexer);
  std::string name = join(words, " ");
  if (name == "braket unitary")
    return parseUnitary(start<Channel>(content));
  if (name == "braket noise")
    return parseNoise(start<Channel>(content));
  if (is_contained(harmlessDirectives, name) ||
      (!words.empty() && is_contained(harmlessDirectives, words.front())))
    return success();
  if (any_of(words,
             [](StringRef word) { return is_contained(wordsForNoise, word); }))
    return sources.emitError(opener.getLocation(),
                             "this " + kind +
                                 " adds noise in a form that tnc does not "
                                 "know; write '#pragma braket noise'");
  sources.emitWarning(opener.getLocation(), name,
                      "the unknown " + kind + " " + quoteText(text.trim()) +
                          " is ignored; if it changes the state, the answer "
                          "is wrong");
  return success();
}
