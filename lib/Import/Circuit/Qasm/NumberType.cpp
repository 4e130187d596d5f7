//===- NumberType.cpp - The declared types of numbers ---------------------===//

#include "NumberType.h"

#include "Operations.h"

#include "llvm/ADT/STLExtras.h"

#include <cmath>
#include <numbers>

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

static constexpr double fullTurn = 2 * std::numbers::pi;
/// Rounding to this many bits is within single precision's own.
static constexpr double fineAngleBits = 26, fineFloatBits = 32;

/// In the order of `NumberType::Kind`.
static constexpr StringLiteral keywords[] = {"int",   "uint", "float",
                                             "angle", "bool", "bit"};

std::optional<NumberType> NumberType::find(StringRef keyword) {
  for (auto [kind, name] : enumerate(keywords))
    if (keyword.equals_insensitive(name))
      return NumberType{static_cast<Kind>(kind), 0, keyword.begin()};
  return std::nullopt;
}

unsigned qasm::countBits(const NumberType &type) {
  constexpr unsigned defaultWidth = 64;
  if (type.width)
    return type.width;
  return type.kind == NumberType::Bit ? 1 : defaultWidth;
}

static bool fits(const NumberType &type, const Value &value) {
  double bits = countBits(type);
  if (type.kind == NumberType::Angle) {
    double steps = value.number / fullTurn * std::exp2(bits);
    return bits >= fineAngleBits ||
           (!value.symbolic && std::abs(steps - std::round(steps)) < 1e-6);
  }
  if (type.kind == NumberType::Float)
    return bits >= fineFloatBits;
  double least = type.kind == NumberType::Int ? -std::exp2(bits - 1) : 0;
  return value.number >= least && value.number < least + std::exp2(bits);
}

/// The angle less its full turns. One from 0 to a full turn stays exact.
static FailureOr<Value> wrap(const Value &angle, StringRef spelling,
                             Logic &logic) {
  auto apply = [&](StringRef name, FailureOr<Value> lhs,
                   FailureOr<Value> rhs) -> FailureOr<Value> {
    if (failed(lhs) || failed(rhs))
      return failure();
    const Operation &operation = getOperation(name);
    return applyOperation(
        operation, ArrayRef<Value>{*lhs, *rhs}.take_front(operation.arity),
        spelling, logic);
  };
  Value turn = {fullTurn};
  FailureOr<Value> turns = apply("floor", apply("/", angle, turn), Value{});
  return apply("-", angle, apply("*", turns, turn));
}

static double complementOf(Bits bits) {
  for (Condition &bit : bits)
    bit = !bit;
  return makeValue(std::move(bits)).number;
}

static FailureOr<Value> convertKnown(const Value &value, const NumberType &type,
                                     Logic &logic) {
  FailureOr<Value> result = Value{value.number, !type.isReal(), value.symbolic};
  if (type.kind == NumberType::Angle)
    result = wrap(*result, {type.location, 0}, logic);
  if (failed(result))
    return failure();
  if (!type.isReal()) {
    if (value.symbolic)
      return logic.getSources().emitError(type.location, needsValueNow);
    result->number = std::trunc(value.number);
    // The top one of as many bits is the sign.
    if (type.kind == NumberType::Int && countBits(type) == value.width &&
        !fits(type, *result))
      result->number = value.bits ? -1 - complementOf(*value.bits)
                                  : value.number - std::exp2(value.width);
  }
  if (!fits(type, *result))
    logic.getSources().emitWarning(
        type.location, "type",
        "this " + keywords[type.kind] +
            " may not hold its value, which tnc neither wraps nor rounds; "
            "write float or int if that is meant");
  else if (type.kind == NumberType::Uint)
    result->width = type.width;
  return result;
}

FailureOr<Value> qasm::convert(const Value &value, const NumberType &type,
                               Logic &logic) {
  Location location = type.location;
  if (type.kind == NumberType::Bool) {
    FailureOr<Condition> truth = logic.isTrue(value, location);
    return failed(truth) ? FailureOr<Value>() : makeValue({*truth});
  }
  size_t needed = value.bits ? value.bits->size() : 0;
  bool keepsBits =
      value.bits && !type.isReal() &&
      (type.width ? needed + (type.kind == NumberType::Int) <= type.width
                  : value.isMeasured);
  if (type.kind != NumberType::Bit && !keepsBits)
    return logic.map(value, location, [&](ArrayRef<Value> known) {
      return convertKnown(known.front(), type, logic);
    });

  if (type.kind == NumberType::Int ||
      (type.kind == NumberType::Uint && !type.width)) {
    Value unsized = value;
    unsized.width = 0;
    return unsized;
  }
  FailureOr<Bits> bits = logic.getBits(value, countBits(type), location);
  return failed(bits) ? FailureOr<Value>() : makeValue(std::move(*bits));
}
