//===- Operations.cpp - The operators and functions of OpenQASM -----------===//

#include "Operations.h"

#include "tnc/angles.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringSwitch.h"

#include <algorithm>
#include <cmath>

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

template <typename Function>
static double onBits(double a, double b) {
  return static_cast<double>(
      Function()(static_cast<int64_t>(a), static_cast<int64_t>(b)));
}

template <typename Function>
static double onReals(double a, double b) {
  return Function()(a, b);
}

template <double (*Function)(double)>
static constexpr Operation makeFunction(StringLiteral name,
                                        Typing typing = Typing::Real) {
  return {name, Precedence::Call, 1, typing,
          [](double a, double) { return Function(a); }};
}

template <typename Function>
static constexpr Operation
makeComparison(StringLiteral name,
               Precedence precedence = Precedence::Comparison) {
  return {name, precedence, 2, Typing::Truth, onReals<Function>};
}

static double negate(double a, double) { return -a; }
static double complement(double a, double) { return -a - 1; }
static double shiftLeft(double a, double b) { return a * std::exp2(b); }
static double shiftRight(double a, double b) {
  return std::floor(a / std::exp2(b));
}

static constexpr Operation operations[] = {
    {"||", Precedence::LogicalOr, 2, Typing::Logical},
    {"&&", Precedence::LogicalAnd, 2, Typing::Logical},
    {"|", Precedence::Or, 2, Typing::Bitwise, onBits<std::bit_or<>>},
    {"^", Precedence::Xor, 2, Typing::Bitwise, onBits<std::bit_xor<>>,
     Version::Three},
    {"&", Precedence::And, 2, Typing::Bitwise, onBits<std::bit_and<>>},
    makeComparison<std::equal_to<>>("==", Precedence::Equality),
    makeComparison<std::not_equal_to<>>("!=", Precedence::Equality),
    makeComparison<std::less<>>("<"),
    makeComparison<std::less_equal<>>("<="),
    makeComparison<std::greater<>>(">"),
    makeComparison<std::greater_equal<>>(">="),
    {"<<", Precedence::Shift, 2, Typing::Bitwise, shiftLeft},
    {">>", Precedence::Shift, 2, Typing::Bitwise, shiftRight},
    {"+", Precedence::Sum, 2, Typing::Inherited, onReals<std::plus<>>},
    {"-", Precedence::Sum, 2, Typing::Inherited, onReals<std::minus<>>},
    {"*", Precedence::Product, 2, Typing::Inherited,
     onReals<std::multiplies<>>},
    {"/", Precedence::Product, 2, Typing::Real, onReals<std::divides<>>,
     Version::Two},
    {"/", Precedence::Product, 2, Typing::Truncated, onReals<std::divides<>>,
     Version::Three},
    {"%", Precedence::Product, 2, Typing::Inherited, std::fmod},
    {"-", Precedence::Sign, 1, Typing::Inherited, negate},
    {"~", Precedence::Sign, 1, Typing::Bitwise, complement},
    {"!", Precedence::Sign, 1, Typing::Logical},
    {"^", Precedence::Power, 2, Typing::Real, std::pow, Version::Two},
    {"**", Precedence::Power, 2, Typing::Inherited, std::pow},
    {"pow", Precedence::Call, 2, Typing::Inherited, std::pow},
    {"mod", Precedence::Call, 2, Typing::Inherited, std::fmod},
    makeFunction<std::sin>("sin"),
    makeFunction<std::cos>("cos"),
    makeFunction<std::tan>("tan"),
    makeFunction<std::asin>("asin"),
    makeFunction<std::acos>("acos"),
    makeFunction<std::atan>("atan"),
    makeFunction<std::asin>("arcsin"),
    makeFunction<std::acos>("arccos"),
    makeFunction<std::atan>("arctan"),
    makeFunction<std::exp>("exp"),
    makeFunction<std::log>("ln"),
    makeFunction<std::log>("log"),
    makeFunction<std::sqrt>("sqrt"),
    makeFunction<std::floor>("floor"),
    makeFunction<std::ceil>("ceiling"),
    makeFunction<std::fabs>("abs", Typing::Inherited),
    {"popcount", Precedence::Call, 1, Typing::Bitwise},
    {"rotl", Precedence::Call, 2, Typing::Bitwise},
    {"rotr", Precedence::Call, 2, Typing::Bitwise},
};

ArrayRef<Operation> qasm::getOperations() { return operations; }

const Operation &qasm::getOperation(StringRef name) {
  return *find_if(operations, [&](const Operation &operation) {
    return operation.name == name && operation.onlyIn != Version::Two;
  });
}

//===----------------------------------------------------------------------===//
// On numbers
//===----------------------------------------------------------------------===//

/// What `tnc/angles.h` calls it.
static std::string getRunTimeName(const Operation &operation) {
  return StringSwitch<StringRef>(operation.name)
      .Case("+", "add")
      .Case("-", operation.arity == 1 ? "neg" : "sub")
      .Case("*", "mul")
      .Case("/", "div")
      .Case("%", "mod")
      .Case("**", "pow")
      .Case("^", operation.typing == Typing::Real ? "pow" : "")
      .Case("arcsin", "asin")
      .Case("arccos", "acos")
      .Case("arctan", "atan")
      .Case("ln", "log")
      .Case("ceiling", "ceil")
      .Default(operation.name)
      .str();
}

static FailureOr<Value> deferOperation(const Operation &operation,
                                       ArrayRef<Value> operands,
                                       StringRef spelling, Sources &sources) {
  std::string name = getRunTimeName(operation);
  if (tnc_find_angle_operation(name.c_str()) < 0)
    return sources.emitError(spelling.begin(), needsValueNow);
  Angle angle;
  for (const Value &operand : operands)
    append_range(angle,
                 operand.symbolic ? *operand.symbolic : Angle{operand.number});
  angle.emplace_back(std::move(name));
  if (angle.size() > TNC_MAX_ANGLE_TERMS)
    return sources.emitError(
        spelling.begin(),
        "an angle that is left to run time may have at most " +
            countOf(TNC_MAX_ANGLE_TERMS, "term"));
  return Value{.symbolic = std::make_shared<Angle>(std::move(angle))};
}

static FailureOr<Value> applyToNumbers(const Operation &operation,
                                       ArrayRef<Value> operands,
                                       StringRef spelling, Sources &sources) {
  const Value &lhs = operands.front();
  const Value &rhs = operands.back();
  if (lhs.symbolic || rhs.symbolic)
    return deferOperation(operation, operands, spelling, sources);
  auto isExactInteger = [](const Value &value) {
    return value.isInteger && std::abs(value.number) <= 0x1p53;
  };
  if (operation.typing == Typing::Bitwise && !all_of(operands, isExactInteger))
    return sources.emitError(spelling.begin(),
                             quoteText(spelling) +
                                 " works on the bits of integers up to 2**53; "
                                 "a power is written '**'");
  if (!operation.apply)
    return sources.emitError(spelling.begin(),
                             quoteText(spelling) +
                                 " needs bits, or a uint with a width");

  double result = operation.apply(lhs.number, rhs.number);
  if (!std::isfinite(result))
    return sources.emitError(spelling.begin(), "the result of " +
                                                   quoteText(spelling) +
                                                   " is not a finite number");
  if (operation.typing == Typing::Truth)
    return makeTruth(result != 0);

  bool onIntegers = lhs.isInteger && rhs.isInteger;
  if (operation.typing == Typing::Truncated && onIntegers)
    result = std::trunc(result);
  return Value{result, operation.typing != Typing::Real && onIntegers &&
                           result == std::trunc(result)};
}

//===----------------------------------------------------------------------===//
// On bits
//===----------------------------------------------------------------------===//

/// How many bits the value has, if it is an integer that is not negative.
static std::optional<size_t> countBits(const Value &value) {
  if (value.bits)
    return value.bits->size();
  if (value.cases || !value.isInteger || value.number < 0)
    return std::nullopt;
  return value.width ? value.width : std::ilogb(2 * value.number + 1);
}

static bool movesBits(const Operation &operation) {
  return operation.precedence == Precedence::Shift ||
         operation.name.starts_with("rot");
}

/// Whether the operation is to be done bit by bit.
static bool worksOnBits(const Operation &operation, const Value &lhs,
                        const Value &rhs) {
  bool isEquality = operation.precedence == Precedence::Equality;
  if ((!isEquality && operation.typing != Typing::Bitwise) || !countBits(lhs))
    return false;
  // A single bit would only be shifted away.
  if (movesBits(operation))
    return lhs.width > 1 && rhs.isInteger && !rhs.isMeasured;
  if (operation.name == "popcount")
    return !lhs.isMeasured;
  if (operation.name == "~")
    return lhs.width > 0;
  return countBits(rhs) &&
         (lhs.bits || rhs.bits || (!isEquality && (lhs.width || rhs.width)));
}

static Bits moveBits(StringRef name, Bits bits, double distance) {
  auto size = static_cast<double>(bits.size());
  double up = name == "<<" || name == "rotl" ? distance : -distance;
  Bits moved(bits.size(), Condition::constant(false));
  if (name.starts_with("rot"))
    up = std::fmod(up, size) + size;
  for (auto [place, bit] : enumerate(bits)) {
    double to = static_cast<double>(place) + up;
    if (name.starts_with("rot"))
      to = std::fmod(to, size);
    if (to >= 0 && to < size)
      moved[static_cast<size_t>(to)] = std::move(bit);
  }
  return moved;
}

/// An operator on one or two truth values.
static Condition combine(StringRef name, const Condition &lhs,
                         const Condition &rhs, Purifier &purifier) {
  if (name == "!" || name == "~")
    return !lhs;
  if (name.starts_with("&"))
    return purifier.getAll({lhs, rhs});
  if (name.starts_with("|"))
    return !purifier.getAll({!lhs, !rhs});
  Condition differ = purifier.getParity({lhs, rhs});
  return name == "^" ? differ : !differ;
}

static FailureOr<Value> applyToBits(const Operation &operation,
                                    const Value &lhs, const Value &rhs,
                                    Location location, Logic &logic) {
  size_t count = movesBits(operation)
                     ? lhs.width
                     : std::max(*countBits(lhs), *countBits(rhs));
  FailureOr<Bits> bits = logic.getBits(lhs, count, location);
  if (failed(bits))
    return failure();
  if (movesBits(operation))
    return makeValue(moveBits(operation.name, std::move(*bits), rhs.number));
  if (operation.name == "popcount")
    return Value{
        static_cast<double>(count_if(
            *bits, [](const Condition &bit) { return bit.isAlways(true); })),
        /*isInteger=*/true};

  FailureOr<Bits> others = logic.getBits(rhs, count, location);
  if (failed(others))
    return failure();
  for (auto [bit, other] : zip_equal(*bits, *others))
    bit = combine(operation.name, bit, other, logic.getPurifier());
  if (operation.precedence != Precedence::Equality) {
    Value result = makeValue(std::move(*bits));
    result.width = lhs.width || rhs.width ? result.width : 0;
    return result;
  }
  Condition areEqual = logic.getPurifier().getAll(*bits);
  return makeValue({operation.name == "==" ? areEqual : !areEqual});
}

FailureOr<Value> qasm::applyOperation(const Operation &operation,
                                      ArrayRef<Value> operands,
                                      StringRef spelling, Logic &logic) {
  Location location = spelling.begin();
  if (operation.typing == Typing::Logical) {
    Bits truths;
    for (const Value &operand : operands) {
      FailureOr<Condition> truth = logic.isTrue(operand, location);
      if (failed(truth))
        return failure();
      truths.push_back(*truth);
    }
    return makeValue({combine(operation.name, truths.front(), truths.back(),
                              logic.getPurifier())});
  }

  if (worksOnBits(operation, operands.front(), operands.back()))
    return applyToBits(operation, operands.front(), operands.back(), location,
                       logic);
  if (!operands.front().isMeasured && !operands.back().isMeasured)
    return applyToNumbers(operation, operands, spelling, logic.getSources());
  return logic.map(operands, location, [&](ArrayRef<Value> known) {
    return applyOperation(operation, known, spelling, logic);
  });
}
