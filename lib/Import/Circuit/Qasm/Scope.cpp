//===- Scope.cpp - What names stand for while a program runs --------------===//

#include "Scope.h"

#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/SaveAndRestore.h"

#include <cmath>
#include <numbers>

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

Scope Scope::nest() const {
  Scope inner(environment);
  inner.parent = this;
  inner.inGate = inGate;
  return inner;
}

Scope Scope::enterSubroutine() const {
  const Scope *global = this;
  while (global->parent)
    global = global->parent;
  return global->nest();
}

Scope Scope::enterGate() const {
  Scope body = enterSubroutine();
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
const Scope::Symbol *Scope::find(StringRef name) const {
  for (const Scope *scope = this; scope; scope = scope->parent)
    if (auto found = scope->symbols.find(name); found != scope->symbols.end())
      return &found->second;
  return nullptr;
}

bool Scope::isRegister(StringRef name) const {
  return std::get_if<Register>(find(name)) != nullptr;
}

FailureOr<const Scope::Symbol *> Scope::lookUp(StringRef name) const {
  auto refuse = [&](StringRef before, StringRef after) {
    return sources.emitError(name.begin(), before + quoteText(name) + after);
  };
  for (const Scope *scope = this; scope; scope = scope->parent) {
    auto found = scope->symbols.find(name);
    if (found == scope->symbols.end())
      continue;
    const Symbol &symbol = found->second;
    if (inGate && scope->isGlobal() && std::holds_alternative<Register>(symbol))
      return refuse("a gate can use only its own qubits, not ", "");
    if (std::holds_alternative<TimeDeclaration>(symbol))
      return refuse("", " is a duration, which only a device can know");
    return &symbol;
  }
  return refuse("", " is not declared");
}

//===----------------------------------------------------------------------===//
// Values
//===----------------------------------------------------------------------===//

static std::optional<Value> findConstant(StringRef name) {
  return StringSwitch<std::optional<Value>>(name)
      .CasesLower({"pi", "π"}, Value{std::numbers::pi})
      .CasesLower({"tau", "τ"}, Value{2 * std::numbers::pi})
      .CasesLower({"euler", "ℇ"}, Value{std::numbers::e})
      .CaseLower("true", makeTruth(true))
      .CaseLower("false", makeTruth(false))
      .Default(std::nullopt);
}

static Value gather(const Bits &bits, const Register &places) {
  Bits chosen;
  for (Qubit place : places.members)
    chosen.push_back(bits[place]);
  return makeValue(std::move(chosen));
}

FailureOr<Value> Scope::readRegister(const Operand &operand) const {
  FailureOr<Register> found = evaluate(operand);
  if (failed(found))
    return failure();
  if (found->isQuantum)
    return sources.emitError(operand.name.begin(),
                             quoteText(operand.name) +
                                 " holds qubits, not a number");
  return gather(environment.bits, *found);
}

FailureOr<Value> Scope::read(const Operand &operand) const {
  const Symbol *symbol = find(operand.name);
  if (operand.selections.empty()) {
    if (const auto *value = std::get_if<Value>(symbol))
      return Value(*value);
    if (std::optional<Value> constant =
            symbol ? std::nullopt : findConstant(operand.name))
      return *constant;
  }
  if (std::get_if<Register>(symbol))
    return readRegister(operand);

  Location location = operand.name.begin();
  FailureOr<Part> part = evaluatePart(operand);
  if (failed(part))
    return failure();
  const Variable &variable = part->variable;
  if (!variable.axes.empty())
    return sources.emitError(location, "expected a number, found an array");
  Value value = (*variable.cells)[variable.offset];
  if (inGate && value.isMeasured)
    return sources.emitError(location,
                             "a gate cannot depend on a measurement, except "
                             "through its parameters");
  if (!part->bits)
    return value;
  FailureOr<Bits> bits =
      environment.logic.getBits(value, countBits(variable.type), location);
  return failed(bits) ? FailureOr<Value>() : gather(*bits, *part->bits);
}

FailureOr<Value> Scope::evaluateSize(const Compound &call) const {
  ArrayRef<Expression> arguments = call.arguments;
  if (arguments.empty() || arguments.size() > 2)
    return sources.emitError(call.operand.name.begin(),
                             "sizeof takes an array, and perhaps a dimension");
  FailureOr<Variable> array = evaluateArray(arguments.front());
  if (failed(array))
    return failure();
  FailureOr<int64_t> axis =
      arguments.size() == 1
          ? 0
          : evaluateInteger(arguments.back(), 0, std::ssize(array->axes) - 1,
                            "the dimension");
  if (failed(axis))
    return failure();
  return Value{static_cast<double>(array->axes[*axis].extent),
               /*isInteger=*/true};
}

FailureOr<Value> Scope::evaluate(const Compound &compound,
                                 StringRef spelling) const {
  Location location = spelling.begin();
  SaveAndRestore deeper(environment.depth, environment.depth + 1);
  if (failed(sources.checkNesting(environment.depth, location)))
    return failure();
  if (compound.kind == Compound::Part)
    return read(compound.operand);
  if (compound.kind == Compound::List)
    return sources.emitError(location, "expected a number, found a list");
  if (compound.kind == Compound::Cast) {
    FailureOr<NumberType> type = evaluate(compound.type);
    FailureOr<Value> value = evaluateAny(compound.arguments.front());
    if (failed(type) || failed(value))
      return failure();
    return convert(*value, *type, environment.logic);
  }
  if (compound.kind == Compound::Call && spelling == "sizeof")
    return evaluateSize(compound);
  if (!environment.perform)
    return sources.emitError(location,
                             "unknown function " + quoteText(spelling));
  return environment.perform(compound, *this);
}

FailureOr<Value> Scope::evaluateAny(const Expression &expression) const {
  return expression.evaluate(
      environment.logic, [&](StringRef name, const Compound *compound) {
        return compound ? evaluate(*compound, name) : read({name});
      });
}

FailureOr<Value> Scope::evaluate(const Expression &expression) const {
  FailureOr<Value> value = evaluateAny(expression);
  if (succeeded(value) && value->symbolic)
    return sources.emitError(expression.getLocation(), needsValueNow);
  if (succeeded(value) && value->isMeasured)
    return sources.emitError(expression.getLocation(),
                             "this must be known while compiling, but depends "
                             "on a measurement");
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

FailureOr<NumberType> Scope::evaluate(const TypeName &name) const {
  NumberType type = name.type;
  if (!name.width)
    return type;
  FailureOr<int64_t> width =
      evaluateInteger(name.width, 1, maxWidth, "a width");
  if (failed(width))
    return failure();
  type.width = *width;
  return type;
}
