//===- Parser.cpp - OpenQASM files, blocks and gates ----------------------===//

#include "Parser.h"

#include "StandardGates.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/SaveAndRestore.h"

#include <cmath>

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

namespace {

enum class Keyword : uint8_t {
  None,
  Version,
  Include,
  Gate,
  Opaque,
  Subroutine,
  Register,
  Value,
  Input,
  Let,
  Measure,
  Reset,
  Barrier,
  Nop,
  Box,
  For,
  While,
  If,
  Switch,
  Jump,
  Pragma,
  Unsupported,
};

} // namespace

static Keyword getKeyword(StringRef word) {
  return StringSwitch<Keyword>(word.lower())
      .Case("openqasm", Keyword::Version)
      .Case("include", Keyword::Include)
      .Case("gate", Keyword::Gate)
      .Case("opaque", Keyword::Opaque)
      .Cases({"qreg", "creg", "qubit", "bit"}, Keyword::Register)
      .Cases({"int", "uint", "float", "angle", "bool", "array", "const",
              "output", "duration", "stretch"},
             Keyword::Value)
      .Case("input", Keyword::Input)
      .Case("def", Keyword::Subroutine)
      .Case("let", Keyword::Let)
      .Case("measure", Keyword::Measure)
      .Case("reset", Keyword::Reset)
      .Case("barrier", Keyword::Barrier)
      .Case("box", Keyword::Box)
      .Case("for", Keyword::For)
      .Case("pragma", Keyword::Pragma)
      .Case("nop", Keyword::Nop)
      .Case("while", Keyword::While)
      .Case("if", Keyword::If)
      .Case("switch", Keyword::Switch)
      .Cases({"break", "continue", "return", "end"}, Keyword::Jump)
      .Cases({"extern", "cal", "defcal", "defcalgrammar", "complex"},
             Keyword::Unsupported)
      .Default(Keyword::None);
}

bool qasm::isKeyword(StringRef word) {
  return getKeyword(word) != Keyword::None;
}

static bool isAllowedInGate(Keyword keyword) {
  return is_contained({Keyword::None, Keyword::Barrier, Keyword::Nop,
                       Keyword::For, Keyword::If, Keyword::Switch,
                       Keyword::Jump, Keyword::Value, Keyword::Pragma},
                      keyword);
}

static bool needsTopLevel(Keyword keyword) {
  return is_contained({Keyword::Version, Keyword::Include, Keyword::Gate,
                       Keyword::Opaque, Keyword::Subroutine, Keyword::Input},
                      keyword);
}

/// Without a version line, the first include or declaration tells.
static Version guessVersion(Lexer lexer) {
  while (lexer.peek().kind != Token::End) {
    Token token = lexer.take();
    if (token.is("qreg") || token.text == "qelib1.inc")
      return Version::Two;
    if (token.is("qubit") || token.is("openqasm") ||
        token.text == "stdgates.inc")
      break;
  }
  return Version::Three;
}

static bool mayJump(const Block &block) {
  return any_of(block, [](const Statement &statement) {
    const Statement::Content &content = statement.content;
    if (const auto *group = std::get_if<Group>(&content))
      return mayJump(group->body);
    if (const auto *branch = std::get_if<If>(&content))
      return mayJump(branch->body) || mayJump(branch->otherwise);
    if (const auto *branch = std::get_if<Switch>(&content))
      return any_of(branch->cases, [](const Switch::Case &each) {
        return mayJump(each.body);
      });
    return std::holds_alternative<Jump>(content);
  });
}

/// 0 unless the values are plain to see.
static double getMinIterations(const Loop &loop) {
  if (!std::holds_alternative<Selection>(loop.values))
    return 0;
  const auto &values = std::get<Selection>(loop.values);
  if (values.kind == Selection::Set)
    return static_cast<double>(values.values.size());
  std::optional<double> first = values.values[0].getLiteral();
  std::optional<double> step =
      values.values[1] ? values.values[1].getLiteral() : 1;
  std::optional<double> last = values.values[2].getLiteral();
  if (!first || !step || !last || *step < 1)
    return 0;
  return std::max(0.0, std::floor((*last - *first) / *step) + 1);
}

double qasm::getMinGates(const Block &block) {
  if (mayJump(block))
    return 0;
  double count = 0;
  for (const Statement &statement : block) {
    if (const auto *call = std::get_if<GateCall>(&statement.content))
      count += call->definition ? call->definition->minGates : 1;
    else if (std::holds_alternative<Channel>(statement.content))
      ++count;
    else if (const auto *group = std::get_if<Group>(&statement.content))
      count += getMinGates(group->body);
    else if (const auto *loop = std::get_if<Loop>(&statement.content))
      count += getMinIterations(*loop) * loop->minGates;
  }
  return std::clamp(count, 1.0, maxCircuitGates + 1.0);
}

ParseResult Parser::parseProgram(StringRef text) {
  version = guessVersion(Lexer(text, sources));
  return parseFile(text);
}

ParseResult Parser::parseFile(StringRef text) {
  Lexer fileLexer(text, sources);
  SaveAndRestore currentLexer(lexer, &fileLexer);
  Block block;
  while (lexer->peek().kind != Token::End) {
    block.clear();
    if (parseStatement(block) ||
        (!block.empty() && failed(consume(block.front()))))
      return failure();
  }
  return success();
}

ParseResult Parser::parseVersion() {
  if (lexer->getCount() != 0)
    return sources.emitError(lexer->peek().getLocation(),
                             "the version line must come first");
  lexer->take();
  StringRef major = lexer->peek().text.split('.').first;
  if (lexer->peek().kind != Token::Number || (major != "2" && major != "3"))
    return lexer->expected("version 2 or 3");
  lexer->take();
  version = major == "2" ? Version::Two : Version::Three;
  return lexer->expect(";");
}

ParseResult Parser::parseInclude() {
  lexer->take();
  if (lexer->peek().kind != Token::String)
    return lexer->expected("a file name in quotes");
  StringRef name = lexer->take().text;
  if (lexer->expect(";"))
    return failure();
  if (name.equals_insensitive("qelib1.inc") ||
      name.equals_insensitive("stdgates.inc"))
    return success();
  // A copy of Quantinuum's file is read only for the gates that it may add.
  StringRef file = sys::path::filename(name);
  bool isQuantinuums = file.equals_insensitive("hqslib1.inc") ||
                       file.equals_insensitive("hqslib1_dev.inc");
  hasQuantinuumGates |= isQuantinuums;
  if (isQuantinuums && !sources.findInclude(name, name.begin()))
    return success();

  SaveAndRestore inside(inQuantinuumGates, isQuantinuums);
  SaveAndRestore deeper(includeDepth, includeDepth + 1);
  SaveAndRestore ownVersion(version);
  if (failed(sources.checkNesting(includeDepth, name.begin())))
    return failure();
  FailureOr<StringRef> text = sources.include(name, name.begin());
  return failure(failed(text) || parseFile(*text));
}

/// Appends to `block` if the statement has something to run.
ParseResult Parser::parseStatement(Block &block) {
  Location location = lexer->peek().getLocation();
  size_t firstToken = lexer->getCount() - numClaimedTokens;
  std::optional<Content> content;
  if (parseContent(content))
    return failure();
  if (content) {
    size_t numTokens = lexer->getCount() - numClaimedTokens - firstToken;
    block.push_back({std::move(*content), location, numTokens});
    numClaimedTokens += numTokens;
  }
  return success();
}

ParseResult Parser::parseContent(std::optional<Content> &content) {
  if (lexer->consumeIf(";"))
    return success();
  Token token = lexer->peek();
  if (token.is("{"))
    return parseBlock(start<Group>(content).body);
  if (token.is("@") || token.kind == Token::Pragma)
    return parseDirective(content);
  if (token.kind != Token::Identifier)
    return lexer->expected("a statement");

  // Version 2 reserves fewer words, so a program's own names come first.
  Keyword keyword = getKeyword(token.text);
  if (keyword != Keyword::None &&
      (gates.contains(token.text) ||
       (declaredNames.contains(token.text) &&
        (token.text != token.text.lower() || keyword == Keyword::Jump ||
         keyword == Keyword::Nop))))
    keyword = Keyword::None;
  auto refuse = [&](const Twine &cause) {
    return sources.emitError(token.getLocation(), cause);
  };
  if ((inGate && !isAllowedInGate(keyword)) ||
      (blockDepth != 0 && needsTopLevel(keyword)))
    return refuse(quoteText(token.text) + " is not allowed inside a " +
                  (inGate ? "gate" : "block"));

  switch (keyword) {
  case Keyword::None:
    return parseCallOrAssignment(content);
  case Keyword::Version:
    return parseVersion();
  case Keyword::Include:
    return parseInclude();
  case Keyword::Gate:
  case Keyword::Opaque:
    return parseGateDefinition(keyword == Keyword::Opaque);
  case Keyword::Subroutine:
    return parseSubroutine(start<SubroutineDefinition>(content));
  case Keyword::Register:
  case Keyword::Value:
  case Keyword::Input:
    return parseDeclaration(content);
  case Keyword::Let:
    return parseAlias(start<Alias>(content));
  case Keyword::Measure:
    return parseMeasure(start<Assignment>(content));
  case Keyword::Reset:
    lexer->take();
    if (lexer->peek().is(";"))
      return lexer->expected("a qubit");
    return parseOperands(start<Reset>(content).operands);
  case Keyword::Barrier:
  case Keyword::Nop:
    lexer->take();
    return parseOperands(start<Idle>(content).operands);
  case Keyword::Box:
    lexer->take();
    return failure((lexer->consumeIf("[") && lexer->skipPast("]")) ||
                   parseBlock(start<Group>(content).body));
  case Keyword::For:
    return parseLoop(start<Loop>(content));
  case Keyword::While:
    return parseWhile(start<While>(content));
  case Keyword::If:
    return parseIf(start<If>(content));
  case Keyword::Switch:
    return parseSwitch(start<Switch>(content));
  case Keyword::Jump:
    return parseJump(start<Jump>(content));
  case Keyword::Pragma:
    return parseDirective(content);
  case Keyword::Unsupported:
    return refuse(quoteText(token.text) + " is not supported");
  }
  llvm_unreachable("every keyword has a case");
}

/// Statements in braces, or a single one.
ParseResult Parser::parseBlock(Block &block) {
  SaveAndRestore deeper(blockDepth, blockDepth + 1);
  if (failed(sources.checkNesting(blockDepth, lexer->peek().getLocation())))
    return failure();
  // A directive that does nothing is not the body, but stands before it.
  while (lexer->peek().is("@") || lexer->peek().kind == Token::Pragma) {
    if (parseStatement(block))
      return failure();
    if (!block.empty())
      return success();
  }
  if (!lexer->consumeIf("{"))
    return parseStatement(block);
  return parseUpToBrace(block);
}

ParseResult Parser::parseUpToBrace(Block &block) {
  while (!lexer->peek().is("}") && lexer->peek().kind != Token::End)
    if (parseStatement(block))
      return failure();
  return lexer->expect("}");
}

ParseResult Parser::parseGateDefinition(bool isOpaque) {
  lexer->take();
  GateDefinition gate;
  gate.isOpaque = isOpaque;
  if (lexer->parseIdentifier(gate.name, "the gate's name"))
    return failure();
  if (auto earlier = gates.find(gate.name); earlier != gates.end())
    return sources.emitError(gate.name.begin(),
                             "the gate " + quoteText(gate.name) +
                                 " is already defined at " +
                                 sources.locate(earlier->second.name.begin()));

  StringSet<> seen;
  auto parseNames = [&](std::vector<StringRef> &names, StringRef closer) {
    return lexer->parseList(closer, [&]() -> ParseResult {
      StringRef &name = names.emplace_back();
      if (lexer->parseIdentifier(name, "a name"))
        return failure();
      if (seen.insert(name).second)
        return success();
      return sources.emitError(name.begin(),
                               quoteText(name) + " is already declared");
    });
  };
  SaveAndRestore insideGate(inGate, true);
  if ((lexer->consumeIf("(") && parseNames(gate.parameters, ")")) ||
      parseNames(gate.qubits, isOpaque ? ";" : "{") ||
      (!isOpaque && parseUpToBrace(gate.body)))
    return failure();

  // Qiskit declares `delay` opaque, and others the gates of their hardware.
  const StandardGate *builtin =
      findStandardGate(gate.name, gate.parameters.size());
  if ((isOpaque || inQuantinuumGates) && builtin &&
      builtin->kind.numAngles == gate.parameters.size() &&
      builtin->kind.numQubits == gate.qubits.size())
    return success();
  gate.minGates = getMinGates(gate.body);
  foldedGateNames.insert(gate.name.lower());
  StringRef name = gate.name;
  gates[name] = std::move(gate);
  return success();
}
