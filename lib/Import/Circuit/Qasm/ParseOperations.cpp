//===- ParseOperations.cpp - OpenQASM gate calls and measurements ---------===//

#include "Parser.h"

#include "StandardGates.h"

#include "llvm/ADT/StringSwitch.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

ParseResult Parser::parseExpression(Expression &expression) {
  return expression.parse(*lexer, sources, version);
}

ParseResult Parser::parseSelection(Selection &selection) {
  selection.location = lexer->peek().getLocation();
  SmallVectorImpl<Expression> &values = selection.values;
  if (lexer->consumeIf("{")) {
    selection.kind = Selection::Set;
    return lexer->parseList(
        "}", [&] { return parseExpression(values.emplace_back()); });
  }

  do {
    bool isAbsent =
        lexer->peek().is(":") || (!values.empty() && lexer->peek().is("]"));
    if (Expression &value = values.emplace_back();
        !isAbsent && parseExpression(value))
      return failure();
  } while (values.size() < 3 && lexer->consumeIf(":"));

  if (values.size() == 2)
    values.insert(values.begin() + 1, Expression());
  selection.kind = values.size() == 1 ? Selection::Single : Selection::Range;
  return success();
}

ParseResult Parser::parseIndexing(Operand &operand) {
  return failure(
      lexer->consumeIf("[") &&
      (parseSelection(operand.selection.emplace()) || lexer->expect("]")));
}

ParseResult Parser::parseOperand(Operand &operand) {
  if (lexer->peek().kind == Token::PhysicalQubit) {
    operand.name = lexer->take().text;
    return success();
  }
  return failure(lexer->parseIdentifier(operand.name, "a register") ||
                 parseIndexing(operand));
}

ParseResult Parser::parseOperands(Operands &operands) {
  return lexer->parseList(
      ";", [&] { return parseOperand(operands.emplace_back()); });
}

ParseResult Parser::parseMeasure(Measure &measure) {
  lexer->take();
  return failure(parseOperand(measure.qubits) ||
                 (!measure.bits && lexer->consumeIf("->") &&
                  parseOperand(measure.bits.emplace())));
}

ParseResult Parser::parseCallOrAssignment(std::optional<Content> &content) {
  Token name = lexer->take();
  if (name.is("delay") && lexer->consumeIf("["))
    return failure(lexer->skipPast("]") ||
                   parseOperands(start<Idle>(content).operands));

  const Token &next = lexer->peek();
  if (next.kind == Token::Symbol && StringRef("[=+-*/").contains(next.text))
    return parseAssignment(name, start<Measure>(content));
  return parseGateCall(name, start<GateCall>(content));
}

ParseResult Parser::parseAssignment(const Token &name, Measure &measure) {
  if (parseIndexing(measure.bits.emplace(Operand{name.text})))
    return failure();
  if (inGate || !lexer->consumeIf("=") || !lexer->peek().is("measure"))
    return sources.emitError(
        name.getLocation(),
        "expected a gate or a measurement: other assignments are not "
        "supported");
  return failure(parseMeasure(measure) || lexer->expect(";"));
}

/// Parses modifiers from `name` on, and leaves the gate's own name there.
ParseResult Parser::parseModifiers(Token &name, GateCall &call) {
  while (!gates.contains(name.text)) {
    auto kind = StringSwitch<std::optional<Modifier::Kind>>(name.text)
                    .CaseLower("ctrl", Modifier::Ctrl)
                    .CaseLower("negctrl", Modifier::NegCtrl)
                    .CaseLower("inv", Modifier::Inv)
                    .CaseLower("pow", Modifier::Pow)
                    .Default(std::nullopt);
    if (!kind)
      break;
    Modifier &modifier = call.modifiers.emplace_back(Modifier{*kind});
    bool hasArgument = kind == Modifier::Pow ||
                       (kind != Modifier::Inv && lexer->peek().is("("));
    if ((hasArgument &&
         (lexer->expect("(") || parseExpression(modifier.argument) ||
          lexer->expect(")"))) ||
        lexer->expect("@") || lexer->parseIdentifier(name.text, "a gate"))
      return failure();
  }
  return success();
}

/// The program's own definition of a standard gate's name takes its place.
ParseResult Parser::bindGate(GateCall &call) {
  if (auto found = gates.find(call.name); found != gates.end()) {
    call.definition = &found->second;
    return success();
  }
  call.builtin = findStandardGate(call.name);
  // `U` and `CX` are the language's own. Otherwise a spelling in another case
  // must not be one of the program's gates as well.
  if (call.builtin &&
      (call.name == call.builtin->name || call.name == "U" ||
       call.name == "CX" || !foldedGateNames.contains(call.name.lower())))
    return success();
  return sources.emitError(call.name.begin(),
                           "unknown gate " + quoteText(call.name));
}

ParseResult Parser::parseGateCall(Token name, GateCall &call) {
  if (parseModifiers(name, call))
    return failure();
  call.name = name.text;
  call.version = version;
  auto parseArgument = [&] {
    return parseExpression(call.arguments.emplace_back());
  };
  if (bindGate(call) ||
      (lexer->consumeIf("(") && lexer->parseList(")", parseArgument)))
    return failure();

  size_t numAngles = call.builtin ? call.builtin->numAngles
                                  : call.definition->parameters.size();
  if (call.arguments.size() != numAngles)
    return sources.emitError(call.name.begin(),
                             quoteText(call.name) + " takes " +
                                 countOf(numAngles, "parameter") + ", not " +
                                 Twine(call.arguments.size()));
  return parseOperands(call.operands);
}
