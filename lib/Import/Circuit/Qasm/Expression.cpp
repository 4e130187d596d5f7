//===- Expression.cpp - Expressions and operands --------------------------===//

#include "Expression.h"

#include "tnc/Import/Circuit/Scanning.h"

#include "llvm/ADT/APInt.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

//===----------------------------------------------------------------------===//
// Literals
//===----------------------------------------------------------------------===//

/// An integer too large for a double keeps its bits, to be compared with a
/// register.
static std::optional<Value> parseInteger(StringRef digits, unsigned radix) {
  constexpr size_t maxDigits = 1024;
  APInt integer;
  if (digits.size() > maxDigits || digits.getAsInteger(radix, integer) ||
      integer.getActiveBits() >= maxDigits)
    return std::nullopt;
  Bits bits;
  for (unsigned place = 0; place < integer.getActiveBits(); ++place)
    bits.push_back(Condition::constant(integer[place]));
  Value value = makeValue(std::move(bits));
  value.width = 0;
  return value;
}

static std::optional<Value> parseNumber(StringRef spelling) {
  std::string digits = spelling.lower();
  erase(digits, '_');
  if (digits.size() > 2 && StringRef("xbo").contains(digits[1]))
    return parseInteger(digits, 0);
  std::optional<double> number = parseReal(digits);
  if (!number)
    return std::nullopt;
  Value value = {*number, all_of(digits, isDigit)};
  if (value.isInteger && *number >= 0x1p53)
    value.bits = parseInteger(digits, 10).value_or(Value{}).bits;
  return value;
}

static std::optional<Value> parseBitString(StringRef text) {
  if (text.find_first_not_of("01_") != StringRef::npos ||
      text.size() > maxWidth)
    return std::nullopt;
  Bits bits;
  for (char digit : reverse(text))
    if (digit != '_')
      bits.push_back(Condition::constant(digit == '1'));
  return makeValue(std::move(bits));
}

ParseResult ExpressionParser::parseLiteral(Terms &terms) {
  bool isString = lexer.peek().kind == Token::String;
  std::optional<Value> value =
      (isString ? parseBitString : parseNumber)(lexer.peek().text);
  if (!value)
    return lexer.expected(isString ? "a string of 0s and 1s"
                                   : "a number within the range of a double");
  terms.push_back({lexer.take().text, nullptr, value});
  return success();
}

//===----------------------------------------------------------------------===//
// Operands
//===----------------------------------------------------------------------===//

ParseResult ExpressionParser::parseSelection(Selection &selection) {
  selection.location = lexer.peek().getLocation();
  SmallVectorImpl<Expression> &values = selection.values;
  if (lexer.consumeIf("{")) {
    selection.kind = Selection::Set;
    return lexer.parseList("}", [&] { return parse(values.emplace_back()); });
  }

  do {
    const Token &next = lexer.peek();
    bool isAbsent =
        next.is(":") || (!values.empty() && (next.is("]") || next.is(",")));
    if (Expression &value = values.emplace_back(); !isAbsent && parse(value))
      return failure();
  } while (values.size() < 3 && lexer.consumeIf(":"));

  if (values.size() == 2)
    values.insert(values.begin() + 1, Expression());
  selection.kind = values.size() == 1 ? Selection::Single : Selection::Range;
  return success();
}

ParseResult ExpressionParser::parseSelections(Operand &operand) {
  while (lexer.consumeIf("[")) {
    bool followsComma = false;
    do {
      Selection &selection = operand.selections.emplace_back();
      selection.followsComma = std::exchange(followsComma, true);
      if (parseSelection(selection))
        return failure();
    } while (lexer.consumeIf(","));
    if (lexer.expect("]"))
      return failure();
  }
  return success();
}

ParseResult ExpressionParser::parseOperand(Operand &operand) {
  if (lexer.peek().kind == Token::PhysicalQubit) {
    operand.name = lexer.take().text;
    return success();
  }
  return failure(lexer.parseIdentifier(operand.name, "a register") ||
                 parseSelections(operand));
}

//===----------------------------------------------------------------------===//
// Expressions
//===----------------------------------------------------------------------===//

const Operation *ExpressionParser::findOperation(const Token &token,
                                                 Precedence loosest,
                                                 Precedence tightest) const {
  // Most expressions end here.
  if (token.is("]") || token.is(")") || token.is(","))
    return nullptr;
  for (const Operation &operation : getOperations())
    if (loosest <= operation.precedence && operation.precedence <= tightest &&
        operation.onlyIn.value_or(version) == version &&
        token.is(operation.name))
      return &operation;
  return nullptr;
}

ParseResult ExpressionParser::parseWidth(TypeName &name) {
  return failure(lexer.consumeIf("[") &&
                 (parse(name.width) || lexer.expect("]")));
}

ParseResult ExpressionParser::parseArguments(Compound &compound,
                                             StringRef closer) {
  return lexer.parseList(
      closer, [&] { return parse(compound.arguments.emplace_back()); });
}

ParseResult ExpressionParser::parseNamed(Terms &terms) {
  Token name = lexer.take();
  bool isCalled = lexer.peek().is("(");
  bool isMeasured =
      name.is("measure") && (lexer.peek().kind == Token::Identifier ||
                             lexer.peek().kind == Token::PhysicalQubit);
  if (!isCalled && !isMeasured && !lexer.peek().is("[")) {
    terms.push_back({name.text});
    return success();
  }
  if (const Operation *function =
          findOperation(name, Precedence::Call, Precedence::Call);
      function && isCalled) {
    for (unsigned i = 0; i < function->arity; ++i)
      if (lexer.expect(i == 0 ? "(" : ",") ||
          parseChain(Precedence::LogicalOr, terms))
        return failure();
    terms.push_back({name.text, function});
    return lexer.expect(")");
  }

  auto compound = std::make_shared<Compound>(Compound{.operand = {name.text}});
  terms.push_back({.spelling = name.text, .compound = compound});
  if (isMeasured) {
    compound->kind = Compound::Measurement;
    return parseOperand(compound->operand);
  }
  if (std::optional<NumberType> type = NumberType::find(name.text)) {
    compound->kind = Compound::Cast;
    compound->type.type = *type;
    return failure(parseWidth(compound->type) || lexer.expect("(") ||
                   parse(compound->arguments.emplace_back()) ||
                   lexer.expect(")"));
  }
  if (!lexer.consumeIf("("))
    return parseSelections(compound->operand);
  compound->kind = Compound::Call;
  return parseArguments(*compound, ")");
}

ParseResult ExpressionParser::parsePrimary(Terms &terms) {
  while (lexer.consumeIf("+")) {
  }
  Token token = lexer.peek();
  if (token.kind == Token::Number || token.kind == Token::String)
    return parseLiteral(terms);
  if (token.kind == Token::Identifier || token.kind == Token::PhysicalQubit)
    return parseNamed(terms);
  if (lexer.consumeIf("("))
    return failure(parseChain(Precedence::LogicalOr, terms) ||
                   lexer.expect(")"));
  if (lexer.consumeIf("{")) {
    auto list = std::make_shared<Compound>(Compound{Compound::List});
    terms.push_back({.spelling = token.text, .compound = list});
    return parseArguments(*list, "}");
  }

  const Operation *sign =
      findOperation(token, Precedence::Sign, Precedence::Sign);
  if (!sign)
    return lexer.expected("an expression");
  lexer.take();
  if (parseChain(Precedence::Power, terms))
    return failure();
  terms.push_back({token.text, sign});
  return success();
}

ParseResult ExpressionParser::parseChain(Precedence loosest, Terms &terms) {
  if (failed(sources.checkNesting(depth, lexer.peek().getLocation())))
    return failure();
  SaveAndRestore deeper(depth, depth + 1);
  if (parsePrimary(terms))
    return failure();
  while (const Operation *operation =
             findOperation(lexer.peek(), loosest, Precedence::Power)) {
    if (operation->arity != 2)
      break;
    StringRef spelling = lexer.take().text;
    // Only powers group to the right.
    Precedence tighter =
        std::min(Precedence(to_underlying(operation->precedence) + 1),
                 Precedence::Power);
    size_t last = terms.size() - 1;
    if (parseChain(tighter, terms))
      return failure();
    if (operation->typing == Typing::Logical)
      terms[last].shortCut = terms.size() - last;
    terms.push_back({spelling, operation});
  }
  return success();
}

ParseResult ExpressionParser::parse(Expression &expression) {
  expression.location = lexer.peek().getLocation();
  return parseChain(Precedence::LogicalOr, expression.terms);
}

ParseResult ExpressionParser::parseUpdate(const Operand &target,
                                          Expression &expression) {
  Token token = lexer.peek();
  const Operation *operation =
      token.kind == Token::Symbol && token.text.ends_with("=")
          ? findOperation({Token::Symbol, token.text.drop_back()},
                          Precedence::Or, Precedence::Power)
          : nullptr;
  if (!operation || operation->arity != 2 || operation->typing == Typing::Truth)
    return lexer.expected("'='");
  lexer.take();
  expression.terms.push_back(
      {.spelling = target.name,
       .compound = std::make_shared<Compound>(Compound{.operand = target})});
  if (parse(expression))
    return failure();
  expression.terms.push_back({token.text, operation});
  return success();
}

//===----------------------------------------------------------------------===//
// Evaluation
//===----------------------------------------------------------------------===//

std::optional<double> Expression::getLiteral() const {
  if (terms.size() != 1)
    return std::nullopt;
  return transformOptional(terms.front().number,
                           [](const Value &value) { return value.number; });
}

const Compound *Expression::getCompound() const {
  return terms.size() == 1 ? terms.front().compound.get() : nullptr;
}

std::optional<Operand> Expression::getOperand() const {
  if (const Compound *compound = getCompound())
    return compound->kind == Compound::Part ? std::optional(compound->operand)
                                            : std::nullopt;
  if (terms.size() != 1 || terms.front().number)
    return std::nullopt;
  return Operand{terms.front().spelling};
}

FailureOr<Value> Expression::evaluate(Logic &logic, LookUp lookUp) const {
  SmallVector<Value, 4> stack;
  for (const Term *term = terms.begin(); term != terms.end(); ++term) {
    unsigned arity = term->operation ? term->operation->arity : 0;
    FailureOr<Value> value =
        term->number ? FailureOr<Value>(*term->number)
        : term->operation
            ? applyOperation(*term->operation, ArrayRef(stack).take_back(arity),
                             term->spelling, logic)
            : lookUp(term->spelling, term->compound.get());
    if (failed(value))
      return failure();
    stack.pop_back_n(arity);
    while (term->shortCut && !value->isMeasured && !value->symbolic &&
           (value->number != 0) == (term[term->shortCut].spelling == "||")) {
      value = makeTruth(value->number != 0);
      term += term->shortCut;
    }
    stack.push_back(std::move(*value));
  }
  return stack.back();
}
