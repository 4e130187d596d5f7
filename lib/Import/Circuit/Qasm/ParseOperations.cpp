//===- ParseOperations.cpp - OpenQASM gate calls and measurements ---------===//

#include "Parser.h"

#include "StandardGates.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

ParseResult Parser::parseExpression(Expression &expression) {
  return getExpressionParser().parse(expression);
}

ParseResult Parser::parseOperand(Operand &operand) {
  return getExpressionParser().parseOperand(operand);
}

ParseResult Parser::parseOperands(Operands &operands) {
  return lexer->parseList(
      ";", [&] { return parseOperand(operands.emplace_back()); });
}

ParseResult Parser::parseMeasure(Assignment &assignment) {
  if (parseExpression(assignment.value))
    return failure();
  if (assignment.value.getOperand())
    return lexer->expected("a register");
  return failure(
      (lexer->consumeIf("->") && parseOperand(assignment.target.emplace())) ||
      lexer->expect(";"));
}

/// Quantinuum's `sleep`, `order2`, `group2` and so on instruct its compiler.
static bool isQuantinuumBarrier(StringRef name) {
  return name == "sleep" ||
         ((name.consume_front("order") || name.consume_front("group")) &&
          !name.empty() && all_of(name, isDigit));
}

ParseResult Parser::parseCallOrAssignment(std::optional<Content> &content) {
  Token name = lexer->peek();
  Lexer ahead = *lexer;
  ahead.take();
  const Token &next = ahead.peek();
  auto defined = gates.find(name.text);
  bool isGate = defined != gates.end();

  if (hasQuantinuumGates && isQuantinuumBarrier(name.text) &&
      !declaredNames.contains(name.text) &&
      (!isGate || defined->second.isOpaque)) {
    lexer->take();
    return failure((lexer->consumeIf("(") && lexer->skipPast(")")) ||
                   parseOperands(start<Idle>(content).operands));
  }
  if (name.is("delay") && next.is("[")) {
    lexer->take();
    lexer->take();
    return failure(lexer->skipPast("]") ||
                   parseOperands(start<Idle>(content).operands));
  }
  if (next.is("(") && !isGate && subroutineNames.contains(name.text))
    return failure(parseExpression(start<Assignment>(content).value) ||
                   lexer->expect(";"));

  if (next.is("(") && !isGate && !inGate &&
      (name.text == "measure_ff" || name.text == "cc_prx"))
    return parseFeedback(start<Feedback>(content));

  // After a gate, brackets hold a duration.
  bool isAssigned =
      next.is("[") ? declaredNames.contains(name.text) ||
                         !(isGate || findStandardGate(name.text))
                   : next.kind == Token::Symbol && next.text.ends_with("=");
  if (!isAssigned)
    return parseGateCall(start<GateCall>(content));
  if (inGate)
    return sources.emitError(name.getLocation(),
                             "an assignment is not allowed inside a gate");
  if (durations.contains(name.text))
    return lexer->skipPast(";");
  return parseAssignment(start<Assignment>(content));
}

ParseResult Parser::parseAssignment(Assignment &assignment) {
  Operand &target = assignment.target.emplace();
  // Files of version 2 that assign to bits mean the operators of version 3.
  SaveAndRestore onIntegers(version, Version::Three);
  return failure(parseOperand(target) ||
                 (lexer->consumeIf("=") ? parseExpression(assignment.value)
                                        : getExpressionParser().parseUpdate(
                                              target, assignment.value)) ||
                 lexer->expect(";"));
}

ParseResult Parser::parseFeedback(Feedback &feedback) {
  StringRef name = lexer->take().text;
  lexer->take();
  if (name == "measure_ff")
    return failure(parseExpression(feedback.key) || lexer->expect(")") ||
                   parseOperand(std::get<Operand>(feedback.action)) ||
                   lexer->expect(";"));
  auto &call = feedback.action.emplace<GateCall>();
  call.name = name;
  call.builtin = findStandardGate("prx");
  call.arguments.resize(call.builtin->kind.numAngles);
  for (Expression &angle : call.arguments)
    if (parseExpression(angle) || lexer->expect(","))
      return failure();
  return failure(parseExpression(feedback.key) || lexer->expect(")") ||
                 parseOperands(call.operands));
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
  call.builtin = findStandardGate(call.name, call.arguments.size());
  // `U` and `CX` are the language's own. Otherwise a spelling in another case
  // must not be one of the program's gates as well.
  if (call.builtin &&
      (call.name == call.builtin->kind.name || call.name == "U" ||
       call.name == "CX" || !foldedGateNames.contains(call.name.lower())))
    return success();
  return sources.emitError(call.name.begin(),
                           "unknown gate " + quoteText(call.name));
}

ParseResult Parser::parseGateCall(GateCall &call) {
  Token name = lexer->take();
  if (parseModifiers(name, call))
    return failure();
  call.name = name.text;
  call.version = version;
  auto parseArgument = [&] {
    return parseExpression(call.arguments.emplace_back());
  };
  if ((lexer->consumeIf("(") && lexer->parseList(")", parseArgument)) ||
      bindGate(call) || (lexer->consumeIf("[") && lexer->skipPast("]")))
    return failure();

  size_t numAngles = call.builtin ? call.builtin->kind.numAngles
                                  : call.definition->parameters.size();
  if (call.arguments.size() != numAngles)
    return sources.emitError(call.name.begin(),
                             quoteText(call.name) + " takes " +
                                 countOf(numAngles, "parameter") + ", not " +
                                 Twine(call.arguments.size()));
  return parseOperands(call.operands);
}
