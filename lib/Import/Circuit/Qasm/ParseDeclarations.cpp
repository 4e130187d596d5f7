//===- ParseDeclarations.cpp - OpenQASM registers, values, subroutines ----===//

#include "Parser.h"

#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;
using namespace tnc::qasm;

ParseResult Parser::parseNewName(StringRef &name) {
  if (lexer->parseIdentifier(name, "a name"))
    return failure();
  declaredNames.insert(name);
  return success();
}

ParseResult Parser::parseType(TypeName &name) {
  std::optional<NumberType> type = NumberType::find(lexer->peek().text);
  if (!type)
    return lexer->expected("int, uint, float, angle, bool or bit");
  name.type = *type;
  lexer->take();
  return getExpressionParser().parseWidth(name);
}

ParseResult Parser::parseRegister(RegisterDeclaration &declaration) {
  Token keyword = lexer->take();
  declaration.isQuantum = keyword.is("qreg") || keyword.is("qubit");
  auto parseSize = [&] {
    return !declaration.size && lexer->consumeIf("[") &&
           (parseExpression(declaration.size) || lexer->expect("]"));
  };
  // `qubit[2] q` and `qreg q[2]`.
  return failure(parseSize() || parseNewName(declaration.name) || parseSize());
}

ParseResult Parser::parseValue(ValueDeclaration &declaration) {
  if (!lexer->consumeIf("array"))
    return failure(parseType(declaration.type) ||
                   parseNewName(declaration.name));
  if (lexer->expect("[") || parseType(declaration.type) || lexer->expect(","))
    return failure();
  declaration.givesOnlyRank = lexer->consumeIf("#");
  if (declaration.givesOnlyRank && (lexer->expect("dim") || lexer->expect("=")))
    return failure();
  do {
    if (parseExpression(declaration.shape.emplace_back()))
      return failure();
  } while (!declaration.givesOnlyRank && lexer->consumeIf(","));
  return failure(lexer->expect("]") || parseNewName(declaration.name));
}

static bool startsRegister(const Token &token) {
  return token.is("qubit") || token.is("qreg") || token.is("bit") ||
         token.is("creg");
}

ParseResult Parser::parseDeclaration(std::optional<Content> &content) {
  bool isInput = lexer->consumeIf("input");
  bool isConstant = !isInput && lexer->consumeIf("const");
  if (!isInput && !isConstant)
    lexer->consumeIf("output");
  auto parseEnd = [&](Expression &initializer, bool isAllowed, bool isNeeded) {
    bool isThere = isNeeded || (isAllowed && lexer->peek().is("="));
    return failure(
        (isThere && (lexer->expect("=") || parseExpression(initializer))) ||
        lexer->expect(";"));
  };

  if (lexer->consumeIf("duration") || lexer->consumeIf("stretch")) {
    StringRef &name = start<TimeDeclaration>(content).name;
    if (parseNewName(name))
      return failure();
    durations.insert(name);
    return lexer->consumeIf("=") ? lexer->skipPast(";") : lexer->expect(";");
  }
  // Bits that are given or fixed are no results, and so need no register.
  if (startsRegister(lexer->peek()) && !isInput && !isConstant) {
    auto &declaration = start<RegisterDeclaration>(content);
    if (parseRegister(declaration))
      return failure();
    durations.erase(declaration.name);
    return parseEnd(declaration.initializer, !declaration.isQuantum, false);
  }

  auto &declaration = start<ValueDeclaration>(content);
  declaration.isInput = isInput;
  declaration.isConstant = isConstant;
  if (parseValue(declaration))
    return failure();
  durations.erase(declaration.name);
  if (declaration.givesOnlyRank || (isInput && !declaration.shape.empty()))
    return sources.emitError(declaration.name.begin(),
                             isInput ? "an input cannot be an array"
                                     : "only a parameter can have #dim");
  return parseEnd(declaration.initializer, !isInput, isConstant);
}

ParseResult Parser::parseAlias(Alias &alias) {
  lexer->take();
  if (parseNewName(alias.name) || lexer->expect("="))
    return failure();
  do {
    if (parseOperand(alias.parts.emplace_back()))
      return failure();
  } while (lexer->consumeIf("++"));
  return lexer->expect(";");
}

ParseResult Parser::parseSubroutine(SubroutineDefinition &definition) {
  lexer->take();
  auto subroutine = std::make_shared<Subroutine>();
  definition.subroutine = subroutine;
  auto parseParameter = [&]() -> ParseResult {
    auto &parameter = subroutine->parameters.emplace_back();
    if (startsRegister(lexer->peek()))
      return parseRegister(std::get<RegisterDeclaration>(parameter));
    auto &value = parameter.emplace<ValueDeclaration>();
    value.isConstant =
        !lexer->consumeIf("mutable") &&
        (lexer->consumeIf("readonly") || lexer->consumeIf("const"));
    return parseValue(value);
  };
  if (lexer->parseIdentifier(subroutine->name, "the subroutine's name") ||
      lexer->expect("(") || lexer->parseList(")", parseParameter) ||
      (lexer->consumeIf("->") && parseType(subroutine->result.emplace())))
    return failure();
  subroutineNames.insert(subroutine->name);
  SaveAndRestore inside(inSubroutine, true);
  return parseBlock(subroutine->body);
}
