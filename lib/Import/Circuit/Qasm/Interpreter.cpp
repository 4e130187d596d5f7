//===- Interpreter.cpp - Running OpenQASM statements ----------------------===//

#include "Interpreter.h"

#include "llvm/ADT/Sequence.h"
#include "llvm/Support/SaveAndRestore.h"

#include <cmath>

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

FailureOr<Value> Interpreter::convert(const Value &value,
                                      const NumberType &type, Scope &scope) {
  std::optional<double> width;
  if (type.width) {
    FailureOr<Value> bits = scope.evaluate(type.width);
    if (failed(bits))
      return failure();
    width = bits->number;
  }
  warnUnlessItFits(type.keyword, width, value, sources);
  return Value{type.isInteger() ? std::trunc(value.number) : value.number,
               type.isInteger(), value.symbolic};
}

LogicalResult Interpreter::runTopLevel(const Statement &statement) {
  expansion.blame(statement.location);
  return runStatement(statement, globals);
}

Circuit Interpreter::takeCircuit() {
  for (const auto &[name, bits] : presetRegisters)
    if (!all_of(bits.members,
                [&](Qubit bit) { return classicalBits[bit].has_value(); }))
      sources.emitWarning(
          name.begin(), "first value",
          "the first value of " + quoteText(name) +
              " is ignored: a bit that is never measured into counts as 0");
  return {static_cast<unsigned>(qubits.size()), expansion.takeGates(),
          std::move(runTimeInputs), std::move(classicalBits),
          sources.takeWarnings()};
}

LogicalResult Interpreter::runStatement(const Statement &statement,
                                        Scope &scope) {
  SaveAndRestore deeper(depth, depth + 1);
  if (failed(sources.checkNesting(depth, statement.location)) ||
      failed(expansion.spendSteps(statement.numTokens)))
    return failure();
  return std::visit([&](const auto &content) { return run(content, scope); },
                    statement.content);
}

LogicalResult Interpreter::runBlock(const Block &block, Scope &scope) {
  for (const Statement &statement : block)
    if (failed(runStatement(statement, scope)))
      return failure();
  return expansion.spendSteps(1);
}

//===----------------------------------------------------------------------===//
// Qubits
//===----------------------------------------------------------------------===//

LogicalResult Interpreter::growTo(size_t numQubits, bool arePhysical,
                                  Location location) {
  if (!qubits.empty() && arePhysical != qubitsArePhysical)
    return sources.emitError(location,
                             "physical and declared qubits cannot be mixed");
  if (numQubits > maxCircuitQubits)
    return sources.emitError(location,
                             "the circuit has more than the limit of " +
                                 countOf(maxCircuitQubits, "qubit"));
  qubitsArePhysical = arePhysical;
  qubits.resize(std::max(qubits.size(), numQubits));
  return success();
}

FailureOr<Register> Interpreter::getRegister(const Operand &operand,
                                             const Scope &scope) {
  if (StringRef digits = operand.name;
      !scope.isInGate() && digits.consume_front("$")) {
    Qubit qubit = 0;
    if (digits.getAsInteger(10, qubit))
      qubit = maxCircuitQubits;
    if (failed(growTo(size_t{qubit} + 1, /*arePhysical=*/true,
                      operand.name.begin())))
      return failure();
    return Register{{qubit}, /*isQuantum=*/true, /*isSingle=*/true};
  }

  FailureOr<Register> found = scope.evaluate(operand);
  if (failed(found) || failed(expansion.spendSteps(found->members.size())))
    return failure();
  return found;
}

FailureOr<Register> Interpreter::getQuantumRegister(const Operand &operand,
                                                    const Scope &scope) {
  FailureOr<Register> found = getRegister(operand, scope);
  if (succeeded(found) && !found->isQuantum)
    return sources.emitError(operand.name.begin(),
                             quoteText(operand.name) +
                                 " holds bits, not qubits");
  return found;
}

LogicalResult Interpreter::run(const Measure &measure, Scope &scope) {
  FailureOr<Register> measured = getQuantumRegister(measure.qubits, scope);
  if (failed(measured))
    return failure();
  for (Qubit qubit : measured->members)
    qubits[qubit].measurement = measure.qubits.name.begin();
  if (!measure.bits)
    return success();

  FailureOr<Register> bits = getRegister(*measure.bits, scope);
  if (failed(bits))
    return failure();
  if (bits->isQuantum || bits->members.size() != measured->members.size())
    return sources.emitError(measure.bits->name.begin(),
                             "expected " +
                                 countOf(measured->members.size(), "bit") +
                                 " for the result");
  for (auto [bit, qubit] : zip_equal(bits->members, measured->members))
    if (bit != Register::localBit)
      classicalBits[bit] = qubit;
  return success();
}

LogicalResult Interpreter::run(const Reset &reset, Scope &scope) {
  for (const Operand &operand : reset.operands) {
    FailureOr<Register> found = getQuantumRegister(operand, scope);
    if (failed(found))
      return failure();
    for (Qubit qubit : found->members)
      if (Location gate = qubits[qubit].firstGate)
        return sources.emitError(operand.name.begin(),
                                 "reset is supported only before a qubit's "
                                 "first gate, which is at " +
                                     sources.locate(gate));
  }
  return success();
}

LogicalResult Interpreter::run(const Idle &idle, Scope &scope) {
  for (const Operand &operand : idle.operands)
    if (failed(getQuantumRegister(operand, scope)))
      return failure();
  return success();
}

//===----------------------------------------------------------------------===//
// Blocks
//===----------------------------------------------------------------------===//

LogicalResult Interpreter::run(const Group &group, Scope &scope) {
  Scope inner = scope.nest();
  return runBlock(group.body, inner);
}

LogicalResult Interpreter::run(const Loop &loop, Scope &scope) {
  FailureOr<Progression> values = scope.evaluate(loop.values);
  if (failed(values) ||
      failed(expansion.checkRoomFor(static_cast<double>(values->count) *
                                    loop.minGates)))
    return failure();

  for (size_t position = 0; position < values->count; ++position) {
    FailureOr<Value> value = (*values)[position];
    if (loop.type)
      value = convert(*value, *loop.type, scope);
    Scope inner = scope.nest();
    if (failed(value) || failed(inner.declare(loop.variable, *value)) ||
        failed(runBlock(loop.body, inner)))
      return failure();
  }
  return success();
}

//===----------------------------------------------------------------------===//
// Declarations
//===----------------------------------------------------------------------===//

LogicalResult Interpreter::run(const Alias &alias, Scope &scope) {
  Register whole;
  for (auto [position, operand] : enumerate(alias.parts)) {
    FailureOr<Register> part = getRegister(operand, scope);
    if (failed(part))
      return failure();
    if (position != 0 && part->isQuantum != whole.isQuantum)
      return sources.emitError(operand.name.begin(),
                               "qubits and bits cannot be joined");
    whole.isQuantum = part->isQuantum;
    append_range(whole.members, part->members);
    if (whole.members.size() > maxCircuitQubits)
      return sources.emitError(alias.name.begin(),
                               "an alias may have at most " +
                                   countOf(maxCircuitQubits, "member"));
  }
  return scope.declare(alias.name, std::move(whole));
}

FailureOr<Register>
Interpreter::allocate(const RegisterDeclaration &declaration, size_t size,
                      const Scope &scope) {
  Register declared{{}, declaration.isQuantum, /*isSingle=*/!declaration.size};
  if (!scope.isGlobal()) {
    declared.members.assign(size, Register::localBit);
    return declared;
  }

  Location location = declaration.name.begin();
  Qubit first = declaration.isQuantum ? qubits.size() : classicalBits.size();
  Qubit end = first + size;
  if (declaration.isQuantum) {
    if (failed(growTo(end, /*arePhysical=*/false, location)))
      return failure();
  } else if (end > maxCircuitBits) {
    return sources.emitError(location,
                             "the circuit has more than the limit of " +
                                 countOf(maxCircuitBits, "classical bit"));
  } else {
    classicalBits.resize(end);
  }
  append_range(declared.members, seq(first, end));
  if (declaration.isPreset)
    presetRegisters.emplace_back(declaration.name, declared);
  return declared;
}

LogicalResult Interpreter::run(const RegisterDeclaration &declaration,
                               Scope &scope) {
  Location location = declaration.name.begin();
  if (declaration.isQuantum && !scope.isGlobal())
    return sources.emitError(location,
                             "qubits cannot be declared inside a block");
  FailureOr<int64_t> size =
      declaration.size ? scope.evaluateInteger(declaration.size, 0,
                                               maxCircuitQubits, "a size")
                       : 1;
  if (failed(size) || failed(expansion.spendSteps(*size)))
    return failure();

  FailureOr<Register> declared = allocate(declaration, *size, scope);
  if (failed(declared) ||
      failed(scope.declare(declaration.name, std::move(*declared))))
    return failure();
  return declaration.initializer ? run(*declaration.initializer, scope)
                                 : success();
}

FailureOr<Value> Interpreter::takeParameter(const ValueDeclaration &input) {
  auto found = unusedParameters.find(input.name);
  bool isGiven = found != unusedParameters.end();
  if (!input.type.isInteger() &&
      missing == (isGiven ? MissingInputs::LeaveGivenToRunTime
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
  if (input.type.isInteger() && number != std::trunc(number))
    return sources.emitError(input.name.begin(), "the input " +
                                                     quoteText(input.name) +
                                                     " takes a whole number");
  return Value{number};
}

LogicalResult Interpreter::run(const ValueDeclaration &declaration,
                               Scope &scope) {
  FailureOr<Value> value = !declaration.initializer ? takeParameter(declaration)
                           : declaration.type.isInteger()
                               ? scope.evaluate(declaration.initializer)
                               : scope.evaluateAngle(declaration.initializer);
  if (succeeded(value))
    value = convert(*value, declaration.type, scope);
  return failed(value) ? failure() : scope.declare(declaration.name, *value);
}
