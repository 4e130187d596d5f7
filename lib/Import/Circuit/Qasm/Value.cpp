//===- Value.cpp - The classical values of OpenQASM -----------------------===//

#include "Value.h"

#include "Expansion.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

#include <cmath>

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

Value qasm::makeValue(Bits bits) {
  Value value = {.isInteger = true,
                 .width = static_cast<unsigned>(bits.size())};
  for (const Condition &bit : reverse(bits)) {
    value.isMeasured |= !bit.isConstant();
    value.number = std::min(2 * value.number + bit.isAlways(true), 0x1p1023);
  }
  if (value.isMeasured || value.number >= 0x1p53)
    value.bits = std::make_shared<Bits>(std::move(bits));
  return value;
}

Purifier &Logic::getPurifier() const { return expansion.getPurifier(); }

static void collectRecords(const Value &value, SetVector<Qubit> &records) {
  if (value.cases)
    records.insert_range(value.cases->records);
  else if (value.isMeasured)
    for (const Condition &bit : *value.bits)
      for (Control control : bit.controls)
        records.insert(control.qubit);
}

/// `outcome` gives a value to every record that matters.
static Value getCase(const Value &value, ArrayRef<Control> outcome) {
  auto holds = [&](Control wanted) {
    return any_of(outcome, [&](Control control) {
      return control.qubit == wanted.qubit && control.value == wanted.value;
    });
  };
  if (!value.isMeasured)
    return value;
  if (value.cases) {
    size_t position = 0;
    for (Qubit record : reverse(value.cases->records))
      position = 2 * position + holds({record});
    return value.cases->values[position];
  }
  Bits bits;
  for (const Condition &bit : *value.bits)
    bits.push_back(
        Condition::constant(all_of(bit.controls, holds) != bit.isNegated));
  Value known = makeValue(std::move(bits));
  known.width = value.width;
  return known;
}

LogicalResult Logic::forEachCase(
    ArrayRef<Value> values, Location location,
    function_ref<LogicalResult(const Condition &, ArrayRef<Value>)> visit) {
  if (none_of(values, [](const Value &value) { return value.isMeasured; }))
    return visit({}, values);

  SetVector<Qubit> records;
  size_t size = 0;
  for (const Value &value : values) {
    collectRecords(value, records);
    size += value.bits ? value.bits->size() : 1;
  }
  if (records.size() > maxRecordsInCases)
    return sources.emitError(
        location, "arithmetic may depend on at most " +
                      countOf(maxRecordsInCases, "measured bit") + ", not " +
                      Twine(records.size()) +
                      "; equality and the operators on bits have no limit");
  if (failed(expansion.spendSteps((size + records.size()) << records.size())))
    return failure();

  for (size_t number = 0; number < size_t{1} << records.size(); ++number) {
    Condition outcome;
    for (auto [place, record] : enumerate(records))
      outcome.controls.push_back({record, (number >> place & 1) != 0});
    SmallVector<Value> known;
    for (const Value &value : values)
      known.push_back(getCase(value, outcome.controls));
    if (failed(visit(outcome, known)))
      return failure();
  }
  return success();
}

FailureOr<Value>
Logic::map(ArrayRef<Value> operands, Location location,
           function_ref<FailureOr<Value>(ArrayRef<Value>)> function) {
  if (none_of(operands, [](const Value &value) { return value.isMeasured; }))
    return function(operands);

  Cases cases;
  auto addCase = [&](const Condition &outcome, ArrayRef<Value> known) {
    if (cases.values.empty())
      for (Control control : outcome.controls)
        cases.records.push_back(control.qubit);
    FailureOr<Value> result = function(known);
    if (succeeded(result))
      cases.values.push_back(*result);
    return success(succeeded(result));
  };
  if (failed(forEachCase(operands, location, addCase)))
    return failure();

  const Value &first = cases.values.front();
  if (all_of(cases.values, [&](const Value &value) {
        return value.number == first.number &&
               value.symbolic == first.symbolic && value.bits == first.bits;
      }))
    return first;
  return Value{.width = first.width,
               .isMeasured = true,
               .cases = std::make_shared<Cases>(std::move(cases))};
}

FailureOr<Condition> Logic::isTrue(const Value &value, Location location) {
  if (value.symbolic)
    return sources.emitError(location, needsValueNow);
  if (!value.isMeasured)
    return Condition::constant(value.number != 0);
  if (value.bits) {
    Bits zeros;
    for (const Condition &bit : *value.bits)
      zeros.push_back(!bit);
    return !getPurifier().getAll(zeros);
  }

  // Outcomes exclude each other, so the shorter list of them tells.
  Bits outcomes[2];
  auto sortCase = [&](const Condition &outcome, ArrayRef<Value> known) {
    FailureOr<Condition> truth = isTrue(known.front(), location);
    if (succeeded(truth))
      outcomes[truth->isAlways(true)].push_back(outcome);
    return success(succeeded(truth));
  };
  if (failed(forEachCase(value, location, sortCase)))
    return failure();
  return outcomes[1].size() <= outcomes[0].size()
             ? getPurifier().getParity(outcomes[1])
             : !getPurifier().getParity(outcomes[0]);
}

FailureOr<Bits> Logic::getBits(const Value &value, size_t count,
                               Location location) {
  if (failed(expansion.spendSteps(count)))
    return failure();
  Bits bits;
  if (value.bits) {
    bits = ArrayRef(*value.bits).take_front(count);
    bits.resize(count, Condition::constant(false));
    return bits;
  }

  std::vector<Bits> outcomes(count);
  auto addCase = [&](const Condition &outcome,
                     ArrayRef<Value> known) -> LogicalResult {
    double number = known.front().number;
    if (known.front().symbolic)
      return sources.emitError(location, needsValueNow);
    if (number != std::trunc(number) || std::abs(number) > 0x1p53)
      return sources.emitError(
          location, "only whole numbers up to 2**53 can be taken as bits");
    for (size_t place = 0; place < count; ++place)
      if (static_cast<int64_t>(number) >> std::min<size_t>(place, 63) & 1)
        outcomes[place].push_back(outcome);
    return expansion.spendSteps(count);
  };
  if (failed(forEachCase(value, location, addCase)))
    return failure();
  for (const Bits &ones : outcomes)
    bits.push_back(getPurifier().getParity(ones));
  return bits;
}

FailureOr<Value> Logic::choose(const Condition &condition, const Value &ifTrue,
                               const Value &ifFalse, Location location) {
  if (!ifTrue.width || ifTrue.width != ifFalse.width || ifTrue.cases ||
      ifFalse.cases)
    return map({makeValue({condition}), ifTrue, ifFalse}, location,
               [](ArrayRef<Value> known) -> FailureOr<Value> {
                 return Value(known[known[0].number != 0 ? 1 : 2]);
               });
  FailureOr<Bits> bits = getBits(ifTrue, ifTrue.width, location);
  FailureOr<Bits> others = getBits(ifFalse, ifTrue.width, location);
  if (failed(bits) || failed(others))
    return failure();
  for (auto [bit, other] : zip_equal(*bits, *others))
    bit = getPurifier().choose(condition, bit, other);
  return makeValue(std::move(*bits));
}
