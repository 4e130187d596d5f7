//===- Scope.cpp - What names stand for while a program runs --------------===//

#include "Scope.h"

#include <cmath>

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

/// Up to here a double holds every integer, and sums of a few fit in 64 bits.
static constexpr int64_t maxInteger = int64_t{1} << 53;

/// The length of a range, which includes both its ends.
static int64_t countRange(int64_t first, int64_t step, int64_t last) {
  return std::max<int64_t>(0, (last - first + step) / step);
}

Value Progression::operator[](size_t position) const {
  if (!list.empty())
    return list[position];
  return {static_cast<double>(first + static_cast<int64_t>(position) * step),
          /*isInteger=*/true};
}

Scope Scope::nest() const {
  Scope inner(sources);
  inner.parent = this;
  inner.inGate = inGate;
  return inner;
}

Scope Scope::enterGate() const {
  const Scope *global = this;
  while (global->parent)
    global = global->parent;
  Scope body = global->nest();
  body.inGate = true;
  return body;
}

LogicalResult Scope::declare(StringRef name, Symbol symbol) {
  auto [entry, isNew] = symbols.try_emplace(name, std::move(symbol));
  if (isNew)
    return success();
  return sources.emitError(name.begin(),
                           quoteText(name) + " is already declared at " +
                               sources.locate(entry->first.begin()));
}

/// Null if `name` is not declared.
FailureOr<const Scope::Symbol *> Scope::lookUp(StringRef name) const {
  for (const Scope *scope = this; scope; scope = scope->parent) {
    auto found = scope->symbols.find(name);
    if (found == scope->symbols.end())
      continue;
    if (inGate && scope->isGlobal() &&
        std::holds_alternative<Register>(found->second))
      return sources.emitError(name.begin(),
                               "a gate can use only its own qubits, not " +
                                   quoteText(name));
    return &found->second;
  }
  return static_cast<const Symbol *>(nullptr);
}

FailureOr<Value> Scope::evaluateAngle(const Expression &expression) const {
  auto getValue = [&](StringRef name) -> FailureOr<std::optional<Value>> {
    FailureOr<const Symbol *> symbol = lookUp(name);
    if (failed(symbol))
      return failure();
    if (!*symbol)
      return std::optional<Value>();
    if (const auto *value = std::get_if<Value>(*symbol))
      return std::optional(*value);
    return sources.emitError(name.begin(),
                             quoteText(name) + " is a register, not a number");
  };
  return expression.evaluate(sources, getValue);
}

FailureOr<Value> Scope::evaluate(const Expression &expression) const {
  FailureOr<Value> value = evaluateAngle(expression);
  if (succeeded(value) && value->symbolic)
    return sources.emitError(expression.getLocation(), needsValueNow);
  return value;
}

FailureOr<int64_t> Scope::evaluateInteger(const Expression &expression,
                                          int64_t min, int64_t max,
                                          StringRef what) const {
  FailureOr<Value> value = evaluate(expression);
  if (failed(value))
    return failure();
  double number = value->number;
  if (number != std::trunc(number))
    return sources.emitError(expression.getLocation(),
                             what + " must be a whole number");
  if (number < static_cast<double>(min) || number > static_cast<double>(max))
    return sources.emitError(expression.getLocation(), what + " must be from " +
                                                           Twine(min) + " to " +
                                                           Twine(max));
  return static_cast<int64_t>(number);
}

FailureOr<int64_t> Scope::evaluateStep(const Expression &step) const {
  if (!step)
    return 1;
  FailureOr<int64_t> value =
      evaluateInteger(step, -maxInteger, maxInteger, "a step");
  if (succeeded(value) && *value == 0)
    return sources.emitError(step.getLocation(), "a step must not be 0");
  return value;
}

FailureOr<Progression> Scope::evaluate(const Selection &selection) const {
  Progression progression;
  if (selection.kind == Selection::Set) {
    for (const Expression &expression : selection.values) {
      FailureOr<Value> value = evaluate(expression);
      if (failed(value))
        return failure();
      progression.list.push_back(*value);
    }
    progression.count = progression.list.size();
    return progression;
  }

  auto evaluateBound = [&](const Expression &bound) {
    return evaluateInteger(bound, -maxInteger, maxInteger, "a loop's bound");
  };
  FailureOr<int64_t> first = evaluateBound(selection.values[0]);
  FailureOr<int64_t> step = evaluateStep(selection.values[1]);
  FailureOr<int64_t> last = evaluateBound(selection.values[2]);
  if (failed(first) || failed(step) || failed(last))
    return failure();
  progression.first = *first;
  progression.step = *step;
  progression.count = countRange(*first, *step, *last);
  return progression;
}

/// A negative index counts from the end.
FailureOr<int64_t> Scope::evaluateIndex(const Expression &index, StringRef name,
                                        int64_t size) const {
  FailureOr<int64_t> value =
      evaluateInteger(index, -maxInteger, maxInteger, "an index");
  if (failed(value))
    return failure();
  if (*value < -size || *value >= size)
    return sources.emitError(index.getLocation(),
                             "index " + Twine(*value) + " is out of range: " +
                                 quoteText(name) + " has size " + Twine(size));
  return *value < 0 ? *value + size : *value;
}

FailureOr<Register> Scope::select(const Register &whole, StringRef name,
                                  const Selection &selection) const {
  if (whole.isSingle)
    return sources.emitError(name.begin(), quoteText(name) +
                                               " is not a register, and takes "
                                               "no index");
  auto size = static_cast<int64_t>(whole.members.size());
  Register part{{}, whole.isQuantum, selection.kind == Selection::Single};
  if (selection.kind != Selection::Range) {
    for (const Expression &expression : selection.values) {
      FailureOr<int64_t> index = evaluateIndex(expression, name, size);
      if (failed(index))
        return failure();
      part.members.push_back(whole.members[*index]);
    }
    return part;
  }

  FailureOr<int64_t> step = evaluateStep(selection.values[1]);
  if (failed(step))
    return failure();
  auto evaluateEnd = [&](const Expression &end, bool isLow) {
    return end ? evaluateIndex(end, name, size) : (isLow ? 0 : size - 1);
  };
  FailureOr<int64_t> first = evaluateEnd(selection.values[0], *step > 0);
  FailureOr<int64_t> last = evaluateEnd(selection.values[2], *step < 0);
  if (failed(first) || failed(last))
    return failure();
  for (int64_t i = 0; i < countRange(*first, *step, *last); ++i)
    part.members.push_back(whole.members[*first + i * *step]);
  return part;
}

FailureOr<Register> Scope::evaluate(const Operand &operand) const {
  FailureOr<const Symbol *> symbol = lookUp(operand.name);
  if (failed(symbol))
    return failure();
  const auto *whole = std::get_if<Register>(*symbol);
  if (!whole)
    return sources.emitError(
        operand.name.begin(),
        quoteText(operand.name) +
            (*symbol ? " is a number, not a register" : " is not declared"));
  if (operand.selection)
    return select(*whole, operand.name, *operand.selection);
  return Register(*whole);
}
