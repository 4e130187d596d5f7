//===- ParseControlFlow.cpp - OpenQASM loops, branches and jumps ----------===//

#include "Parser.h"

#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;
using namespace tnc::qasm;

/// Version 2 has no expressions on bits. Files that add them mean version 3's.
ParseResult Parser::parseCondition(Expression &condition) {
  lexer->take();
  SaveAndRestore onIntegers(version, Version::Three);
  return failure(lexer->expect("(") || parseExpression(condition) ||
                 lexer->expect(")"));
}

ParseResult Parser::parseLoopValues(Loop &loop) {
  if (lexer->peek().kind == Token::Identifier)
    return parseOperand(loop.values.emplace<Operand>());
  auto &values = std::get<Selection>(loop.values);
  bool isSet = lexer->peek().is("{");
  if ((!isSet && lexer->expect("[")) ||
      getExpressionParser().parseSelection(values) ||
      (!isSet && lexer->expect("]")))
    return failure();
  if (!isSet && (values.kind != Selection::Range || !values.values[0] ||
                 !values.values[2]))
    return sources.emitError(values.location,
                             "expected a range with a first and a last value");
  return success();
}

ParseResult Parser::parseLoop(Loop &loop) {
  lexer->take();
  // Early exporters give the variable no type.
  Lexer ahead = *lexer;
  ahead.take();
  SaveAndRestore inside(inLoop, true);
  if ((!ahead.peek().is("in") && parseType(loop.type.emplace())) ||
      parseNewName(loop.variable) || lexer->expect("in") ||
      parseLoopValues(loop) || parseBlock(loop.body))
    return failure();
  loop.minGates = getMinGates(loop.body);
  return success();
}

ParseResult Parser::parseWhile(While &loop) {
  SaveAndRestore inside(inLoop, true);
  return failure(parseCondition(loop.condition) || parseBlock(loop.body));
}

ParseResult Parser::parseIf(If &branch) {
  return failure(parseCondition(branch.condition) || parseBlock(branch.body) ||
                 (!gates.contains(lexer->peek().text) &&
                  lexer->consumeIf("else") && parseBlock(branch.otherwise)));
}

ParseResult Parser::parseSwitch(Switch &branch) {
  if (parseCondition(branch.subject) || lexer->expect("{"))
    return failure();
  while (lexer->consumeIf("case")) {
    Switch::Case &next = branch.cases.emplace_back();
    do {
      if (parseExpression(next.labels.emplace_back()))
        return failure();
    } while (lexer->consumeIf(",") && !lexer->peek().is("{"));
    if (parseBlock(next.body))
      return failure();
  }
  return failure((lexer->consumeIf("default") &&
                  parseBlock(branch.cases.emplace_back().body)) ||
                 lexer->expect("}"));
}

ParseResult Parser::parseJump(Jump &jump) {
  jump.keyword = lexer->take().text;
  jump.kind = StringSwitch<Jump::Kind>(jump.keyword)
                  .CaseLower("break", Jump::Break)
                  .CaseLower("continue", Jump::Continue)
                  .CaseLower("return", Jump::Return)
                  .Default(Jump::End);
  auto refuse = [&](StringRef place) {
    return sources.emitError(jump.keyword.begin(), quoteText(jump.keyword) +
                                                       " is not allowed " +
                                                       place);
  };
  if (jump.kind <= Jump::Continue && !inLoop)
    return refuse("outside a loop");
  if (jump.kind == Jump::Return && !inSubroutine)
    return refuse("outside a subroutine");
  if (jump.kind == Jump::End && (inSubroutine || inGate))
    return refuse("inside a subroutine or a gate");
  return failure((jump.kind == Jump::Return && !lexer->peek().is(";") &&
                  parseExpression(jump.result)) ||
                 lexer->expect(";"));
}
