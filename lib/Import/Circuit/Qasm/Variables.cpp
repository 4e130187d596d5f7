//===- Variables.cpp - Declaring and assigning bits and numbers -----------===//

#include "Interpreter.h"

#include "llvm/ADT/Sequence.h"

#include <cmath>

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

static constexpr int64_t maxArrayElements = 1'000'000;
static constexpr size_t maxArrayRank = 7;

//===----------------------------------------------------------------------===//
// Registers
//===----------------------------------------------------------------------===//

FailureOr<int64_t> Interpreter::getSize(const RegisterDeclaration &declaration,
                                        const Scope &scope) {
  if (!declaration.size)
    return 1;
  return scope.evaluateInteger(declaration.size, 0, maxCircuitQubits, "a size");
}

LogicalResult Interpreter::storeBits(const Register &target, const Value &value,
                                     Location location) {
  FailureOr<Bits> bits = logic.getBits(value, target.members.size(), location);
  if (failed(bits))
    return failure();
  for (auto [number, bit] : zip_equal(target.members, *bits)) {
    Condition &stored = environment.bits[number];
    stored = number < guard.numOuterBits
                 ? purifier.choose(guard.holds, bit, stored)
                 : bit;
  }
  return success();
}

LogicalResult
Interpreter::declareRegister(const RegisterDeclaration &declaration,
                             const std::optional<Value> &value,
                             Location valueLocation, Scope &scope) {
  Location location = declaration.name.begin();
  FailureOr<int64_t> size = getSize(declaration, scope);
  if (failed(size) || failed(expansion.spendSteps(*size)))
    return failure();

  Qubit first =
      declaration.isQuantum ? purifier.getNumQubits() : environment.bits.size();
  Qubit end = first + *size;
  if (declaration.isQuantum) {
    if (failed(growTo(end, /*arePhysical=*/false, location)))
      return failure();
  } else if (end > maxCircuitBits) {
    return sources.emitError(location,
                             "the circuit has more than the limit of " +
                                 countOf(maxCircuitBits, "classical bit"));
  } else {
    environment.bits.resize(end, Condition::constant(false));
  }
  Register declared{to_vector<1>(seq(first, end)), declaration.isQuantum,
                    /*isSingle=*/!declaration.size};
  if (value && failed(storeBits(declared, *value, valueLocation)))
    return failure();
  return scope.declare(declaration.name, std::move(declared));
}

/// Other values are cut or padded to fit.
LogicalResult Interpreter::checkRoomForResult(const Expression &expression,
                                              const Value &value,
                                              size_t numBits, StringRef name) {
  const Compound *compound = expression.getCompound();
  if (!compound || compound->kind != Compound::Measurement ||
      value.width == numBits)
    return success();
  return sources.emitError(name.begin(), "expected " +
                                             countOf(value.width, "bit") +
                                             " for the result");
}

LogicalResult Interpreter::run(const RegisterDeclaration &declaration,
                               Scope &scope) {
  if (declaration.isQuantum && !scope.isGlobal())
    return sources.emitError(declaration.name.begin(),
                             "qubits cannot be declared inside a block");
  const Expression &initializer = declaration.initializer;
  if (!initializer)
    return declareRegister(declaration, std::nullopt, nullptr, scope);
  FailureOr<int64_t> size = getSize(declaration, scope);
  FailureOr<Value> value = scope.evaluateAny(initializer);
  if (failed(size) || failed(value) ||
      failed(checkRoomForResult(initializer, *value, *size, declaration.name)))
    return failure();
  return declareRegister(declaration, value, initializer.getLocation(), scope);
}

//===----------------------------------------------------------------------===//
// Numbers and arrays
//===----------------------------------------------------------------------===//

LogicalResult Interpreter::store(const Variable &variable, Value &cell,
                                 const Value &value, Location location) {
  // A fault of the value is the assignment's, not the declaration's.
  NumberType type = variable.type;
  type.location = location;
  FailureOr<Value> stored = convert(value, type, logic);
  if (succeeded(stored) && variable.guardDepth < guard.depth)
    stored = logic.choose(guard.holds, *stored, cell, location);
  if (failed(stored))
    return failure();
  cell = std::move(*stored);
  return success();
}

/// `value` is a list, or an array of the same shape.
LogicalResult Interpreter::storeArray(const Variable &array,
                                      const Expression &value,
                                      const Scope &scope) {
  Location location = value.getLocation();
  if (array.axes.empty()) {
    FailureOr<Value> element = scope.evaluateAny(value);
    return failure(
        failed(element) ||
        failed(store(array, (*array.cells)[array.offset], *element, location)));
  }

  auto [extent, stride] = array.axes.front();
  if (const Compound *list = value.getCompound();
      list && list->kind == Compound::List) {
    if (std::ssize(list->arguments) != extent)
      return sources.emitError(location,
                               "expected " + countOf(extent, "element") +
                                   ", found " + Twine(list->arguments.size()));
    Variable row = array;
    row.axes.erase(row.axes.begin());
    for (const Expression &element : list->arguments) {
      if (failed(storeArray(row, element, scope)))
        return failure();
      row.offset += stride;
    }
    return success();
  }

  FailureOr<Variable> other = scope.evaluateArray(value);
  if (failed(other))
    return failure();
  if (other->getShape() != array.getShape())
    return sources.emitError(location, "this array has another shape");
  // The two may overlap.
  std::vector<Value> elements;
  for (const Value *cell : other->getCells())
    elements.push_back(*cell);
  for (auto [cell, element] : zip_equal(array.getCells(), elements))
    if (failed(store(array, *cell, element, location)))
      return failure();
  return expansion.spendSteps(elements.size());
}

LogicalResult Interpreter::declareNumber(StringRef name, const NumberType &type,
                                         const Value &value, bool isConstant,
                                         Scope &scope) {
  FailureOr<Value> converted = convert(value, type, logic);
  if (failed(converted))
    return failure();
  return scope.declare(
      name,
      Variable{.type = type,
               .cells = std::make_shared<std::vector<Value>>(1, *converted),
               .isConstant = isConstant,
               .guardDepth = guard.depth});
}

FailureOr<SmallVector<int64_t>>
Interpreter::getShape(const ValueDeclaration &declaration, const Scope &scope) {
  SmallVector<int64_t> shape;
  int64_t size = 1;
  for (const Expression &expression : declaration.shape) {
    FailureOr<int64_t> extent =
        scope.evaluateInteger(expression, 0, maxArrayElements, "a size");
    if (failed(extent))
      return failure();
    shape.push_back(*extent);
    size *= std::max<int64_t>(*extent, 1);
    if (size > maxArrayElements || shape.size() > maxArrayRank)
      return sources.emitError(
          expression.getLocation(),
          "an array may have at most " + countOf(maxArrayElements, "element") +
              " and " + countOf(maxArrayRank, "dimension"));
  }
  return shape;
}

LogicalResult Interpreter::declareArray(const ValueDeclaration &declaration,
                                        const NumberType &type, Scope &scope) {
  FailureOr<SmallVector<int64_t>> shape = getShape(declaration, scope);
  FailureOr<Value> zero = convert({}, type, logic);
  if (failed(shape) || failed(zero))
    return failure();
  Variable array = {.type = type,
                    .isConstant = declaration.isConstant,
                    .guardDepth = guard.depth};
  int64_t size = 1;
  for (int64_t extent : reverse(*shape)) {
    array.axes.insert(array.axes.begin(), {extent, size});
    size *= std::max<int64_t>(extent, 1);
  }
  // An element takes the memory of a gate.
  if (failed(expansion.spendEntries(4 * size)))
    return failure();
  array.cells = std::make_shared<std::vector<Value>>(size, *zero);
  if (declaration.initializer &&
      failed(storeArray(array, declaration.initializer, scope)))
    return failure();
  return scope.declare(declaration.name, std::move(array));
}

FailureOr<Value> Interpreter::takeParameter(const ValueDeclaration &input) {
  bool isReal = input.type.type.isReal();
  auto found = unusedParameters.find(input.name);
  bool isGiven = found != unusedParameters.end();
  if (isReal && missing == (isGiven ? MissingInputs::LeaveGivenToRunTime
                                    : MissingInputs::LeaveToRunTime)) {
    if (isGiven)
      unusedParameters.erase(found);
    auto position = static_cast<unsigned>(runTimeInputs.size());
    runTimeInputs.push_back(input.name.str());
    return Value{.symbolic = std::make_shared<Angle>(Angle{position})};
  }
  if (!isGiven)
    return sources.emitError(input.name.begin(),
                             "the input " + quoteText(input.name) +
                                 " has no value: give one with --param " +
                                 input.name + "=VALUE");
  double number = unusedParameters.extract(found).mapped();
  if (!isReal && number != std::trunc(number))
    return sources.emitError(input.name.begin(), "the input " +
                                                     quoteText(input.name) +
                                                     " takes a whole number");
  return Value{number};
}

LogicalResult Interpreter::run(const ValueDeclaration &declaration,
                               Scope &scope) {
  FailureOr<NumberType> type = scope.evaluate(declaration.type);
  if (failed(type))
    return failure();
  if (!declaration.shape.empty())
    return declareArray(declaration, *type, scope);
  FailureOr<Value> value = declaration.isInput ? takeParameter(declaration)
                           : declaration.initializer
                               ? scope.evaluateAny(declaration.initializer)
                               : Value{};
  return failure(failed(value) ||
                 failed(declareNumber(declaration.name, *type, *value,
                                      declaration.isConstant, scope)));
}

LogicalResult Interpreter::run(const TimeDeclaration &declaration,
                               Scope &scope) {
  return scope.declare(declaration.name, declaration);
}

//===----------------------------------------------------------------------===//
// Assignments
//===----------------------------------------------------------------------===//

LogicalResult Interpreter::assignVariable(const Operand &target,
                                          const Expression &expression,
                                          const Scope &scope) {
  FailureOr<Part> part = scope.evaluatePart(target);
  if (failed(part))
    return failure();
  const Variable &variable = part->variable;
  if (variable.isConstant)
    return sources.emitError(target.name.begin(),
                             quoteText(target.name) + " cannot be changed");
  if (!part->bits)
    return storeArray(variable, expression, scope);

  Location location = expression.getLocation();
  FailureOr<Value> value = scope.evaluateAny(expression);
  if (failed(value))
    return failure();
  Value &cell = (*variable.cells)[variable.offset];
  ArrayRef<Qubit> places = part->bits->members;
  FailureOr<Bits> all = logic.getBits(cell, countBits(variable.type), location);
  FailureOr<Bits> some = logic.getBits(*value, places.size(), location);
  if (failed(all) || failed(some) ||
      failed(
          checkRoomForResult(expression, *value, places.size(), target.name)))
    return failure();
  for (auto [place, bit] : zip_equal(places, *some))
    (*all)[place] = bit;
  return store(variable, cell, makeValue(std::move(*all)), location);
}

LogicalResult Interpreter::run(const Assignment &assignment, Scope &scope) {
  const auto &[target, expression] = assignment;
  if (!target) {
    const Compound *compound = expression.getCompound();
    return compound && compound->kind == Compound::Call
               ? call(*compound, scope, /*needsResult=*/false)
               : scope.evaluateAny(expression);
  }
  if (!scope.isRegister(target->name))
    return assignVariable(*target, expression, scope);

  FailureOr<Value> value = scope.evaluateAny(expression);
  FailureOr<Register> bits = scope.evaluate(*target);
  if (failed(value) || failed(bits))
    return failure();
  if (bits->isQuantum)
    return sources.emitError(target->name.begin(),
                             quoteText(target->name) +
                                 " holds qubits, not bits");
  return failure(failed(checkRoomForResult(
                     expression, *value, bits->members.size(), target->name)) ||
                 failed(storeBits(*bits, *value, expression.getLocation())));
}
