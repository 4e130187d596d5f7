//===- Parser.h - OpenQASM statements from tokens ---------------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_PARSER_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_PARSER_H

#include "Syntax.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"

namespace tnc::qasm {

/// Whether `word`, in any letter case, starts a statement other than a gate
/// call.
bool isKeyword(llvm::StringRef word);

/// Parses a program and its includes, and hands each top-level statement on at
/// once, so that a long file is never held as a tree. Gate calls are bound
/// here, to earlier definitions only, which rules out recursion.
class Parser {
public:
  using Consumer = llvm::function_ref<LogicalResult(const Statement &)>;

  Parser(Sources &sources, Consumer consume)
      : sources(sources), consume(consume) {}

  ParseResult parseProgram(llvm::StringRef text);

private:
  using Content = Statement::Content;

  template <typename Node>
  static Node &start(std::optional<Content> &content) {
    return std::get<Node>(content.emplace(Node{}));
  }

  // Parser.cpp: files, blocks and gate definitions.
  ParseResult parseFile(llvm::StringRef text);
  ParseResult parseVersion();
  ParseResult parseInclude();
  ParseResult parseStatement(Block &block);
  ParseResult parseContent(std::optional<Content> &content);
  ParseResult parseBlock(Block &block);
  ParseResult parseUpToBrace(Block &block);
  ParseResult parseGateDefinition(bool isOpaque);

  // ParseDeclarations.cpp: what introduces a name.
  ParseResult parseNewName(llvm::StringRef &name);
  ParseResult parseType(TypeName &name);
  ParseResult parseRegister(RegisterDeclaration &declaration);
  ParseResult parseValue(ValueDeclaration &declaration);
  ParseResult parseDeclaration(std::optional<Content> &content);
  ParseResult parseAlias(Alias &alias);
  ParseResult parseSubroutine(SubroutineDefinition &definition);

  // ParseControlFlow.cpp.
  ParseResult parseCondition(Expression &condition);
  ParseResult parseLoopValues(Loop &loop);
  ParseResult parseLoop(Loop &loop);
  ParseResult parseWhile(While &loop);
  ParseResult parseIf(If &branch);
  ParseResult parseSwitch(Switch &branch);
  ParseResult parseJump(Jump &jump);

  // ParseOperations.cpp: gate calls, measurements and assignments.
  ExpressionParser getExpressionParser() { return {*lexer, sources, version}; }
  ParseResult parseExpression(Expression &expression);
  ParseResult parseOperand(Operand &operand);
  ParseResult parseOperands(Operands &operands);
  ParseResult parseMeasure(Assignment &assignment);
  ParseResult parseCallOrAssignment(std::optional<Content> &content);
  ParseResult parseAssignment(Assignment &assignment);
  ParseResult parseFeedback(Feedback &feedback);
  ParseResult parseModifiers(Token &name, GateCall &call);
  ParseResult parseGateCall(GateCall &call);
  ParseResult bindGate(GateCall &call);

  // ParseDirectives.cpp: pragmas and annotations.
  ParseResult parseDirective(std::optional<Content> &content);
  ParseResult parseMatrix(GateMatrix &matrix);
  ParseResult parseUnitary(Channel &channel);
  ParseResult parseKraus(Channel &channel);
  ParseResult parseNoise(Channel &channel);
  ParseResult parseTargets(Channel &channel);

  Sources &sources;
  Consumer consume;
  /// Of the file being read.
  Lexer *lexer = nullptr;
  Version version = Version::Three;
  unsigned blockDepth = 0;
  unsigned includeDepth = 0;
  bool inGate = false, inSubroutine = false, inLoop = false;
  /// Whether the program includes Quantinuum's gates, and is reading them.
  bool hasQuantinuumGates = false, inQuantinuumGates = false;
  /// The tokens that finished statements have claimed as their own.
  size_t numClaimedTokens = 0;

  llvm::StringMap<GateDefinition> gates;
  /// The lower-case forms of the names in `gates`.
  llvm::StringSet<> foldedGateNames;
  /// In any scope. They must not be taken for gates or keywords.
  llvm::StringSet<> declaredNames, subroutineNames, durations;
};

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_PARSER_H
