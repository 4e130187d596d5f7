//===- Interpreter.cpp - Running OpenQASM statements ----------------------===//

#include "Interpreter.h"

#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/Import/Circuit/Matrices.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

Interpreter::Interpreter(Sources &sources, CircuitParameters &parameters,
                         MissingInputs missing,
                         std::optional<UConvention> convention)
    : sources(sources), unusedParameters(parameters), missing(missing),
      convention(convention), environment(sources), globals(environment) {
  environment.perform = [this](const Compound &compound, const Scope &scope) {
    return compound.kind == Compound::Call
               ? call(compound, scope, /*needsResult=*/true)
               : measure(compound.operand, scope);
  };
}

LogicalResult Interpreter::runTopLevel(const Statement &statement) {
  // Only `end` jumps this far.
  if (jump)
    return success();
  expansion.blame(statement.location);
  return runStatement(statement, globals);
}

Circuit Interpreter::takeCircuit() {
  Circuit circuit =
      std::move(purifier).finish(environment.bits, [&](Location location) {
        return sources.locate(location);
      });
  circuit.parameters = std::move(runTimeInputs);
  circuit.warnings = sources.takeWarnings();
  return circuit;
}

LogicalResult Interpreter::runStatement(const Statement &statement,
                                        Scope &scope) {
  SaveAndRestore deeper(environment.depth, environment.depth + 1);
  if (failed(sources.checkNesting(environment.depth, statement.location)) ||
      failed(expansion.spendSteps(statement.numTokens)))
    return failure();
  return std::visit(
      [&](const auto &content) { return this->run(content, scope); },
      statement.content);
}

//===----------------------------------------------------------------------===//
// Qubits
//===----------------------------------------------------------------------===//

LogicalResult Interpreter::growTo(size_t numQubits, bool arePhysical,
                                  Location location) {
  if (purifier.getNumQubits() != 0 && arePhysical != qubitsArePhysical)
    return sources.emitError(location,
                             "physical and declared qubits cannot be mixed");
  if (numQubits > maxCircuitQubits)
    return sources.emitError(location,
                             "the circuit has more than the limit of " +
                                 countOf(maxCircuitQubits, "qubit"));
  qubitsArePhysical = arePhysical;
  purifier.growTo(numQubits);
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
  return scope.evaluate(operand);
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

LogicalResult Interpreter::run(const Alias &alias, Scope &scope) {
  Register whole = {.isAlias = true};
  for (auto [position, operand] : enumerate(alias.parts)) {
    FailureOr<Register> part = getRegister(operand, scope);
    if (failed(part))
      return failure();
    if (position != 0 && part->isQuantum != whole.isQuantum)
      return sources.emitError(operand.name.begin(),
                               "qubits and bits cannot be joined");
    whole.isQuantum = part->isQuantum;
    whole.isSingle = part->isSingle && alias.parts.size() == 1;
    append_range(whole.members, part->members);
    if (whole.members.size() > maxCircuitQubits)
      return sources.emitError(alias.name.begin(),
                               "an alias may have at most " +
                                   countOf(maxCircuitQubits, "member"));
  }
  return scope.declare(alias.name, std::move(whole));
}

LogicalResult Interpreter::run(const Idle &idle, Scope &scope) {
  for (const Operand &operand : idle.operands)
    if (failed(getQuantumRegister(operand, scope)))
      return failure();
  return success();
}

//===----------------------------------------------------------------------===//
// What is not unitary
//===----------------------------------------------------------------------===//

FailureOr<Value> Interpreter::measure(const Operand &operand,
                                      const Scope &scope) {
  Location location = operand.name.begin();
  if (scope.isInGate())
    return sources.emitError(location, "a gate cannot measure");
  FailureOr<Register> qubits = getQuantumRegister(operand, scope);
  if (failed(qubits) || failed(checkRoomToGuard(qubits->members.size())))
    return failure();
  Bits results;
  for (Qubit qubit : qubits->members)
    results.push_back(purifier.measure(qubit, location, guard.holds));
  return makeValue(std::move(results));
}

LogicalResult Interpreter::checkRoomToGuard(size_t numOperations) {
  return expansion.checkRoomFor(
      static_cast<double>(numOperations) *
      static_cast<double>(guard.holds.controls.size()));
}

LogicalResult Interpreter::run(const Reset &reset, Scope &scope) {
  for (const Operand &operand : reset.operands) {
    FailureOr<Register> found = getQuantumRegister(operand, scope);
    if (failed(found) || failed(checkRoomToGuard(found->members.size())))
      return failure();
    for (Qubit qubit : found->members)
      purifier.reset(qubit, operand.name.begin(), guard.holds);
  }
  return success();
}

LogicalResult Interpreter::run(const Feedback &feedback, Scope &scope) {
  Location location = feedback.key.getLocation();
  FailureOr<int64_t> key =
      scope.evaluateInteger(feedback.key, 0, maxInteger, "a key");
  if (failed(key))
    return failure();
  if (const auto *call = std::get_if<GateCall>(&feedback.action)) {
    if (!resultsByKey.contains(*key))
      return sources.emitError(location, "no measure_ff has used this key");
    return runWhere(resultsByKey.lookup(*key),
                    [&] { return run(*call, scope); });
  }

  FailureOr<Value> result = measure(std::get<Operand>(feedback.action), scope);
  if (failed(result))
    return failure();
  if (result->width != 1)
    return sources.emitError(location, "a key holds the result of one qubit");
  Condition &kept =
      resultsByKey.try_emplace(*key, Condition::constant(false)).first->second;
  kept = purifier.choose(guard.holds, result->bits->front(), kept);
  return success();
}

FailureOr<KrausOperators> Interpreter::getOperators(const Channel &channel,
                                                    const Scope &scope) {
  SmallVector<double> probabilities;
  for (const Expression &expression : channel.probabilities) {
    FailureOr<Value> value = scope.evaluate(expression);
    if (failed(value))
      return failure();
    if (value->number < 0 || value->number > 1)
      return sources.emitError(expression.getLocation(),
                               "a probability must be from 0 to 1");
    probabilities.push_back(value->number);
  }
  KrausOperators operators = channel.kind->makeOperators(probabilities);
  if (!preservesTrace(operators))
    return sources.emitError(channel.location,
                             "these probabilities add up to more than 1");
  return operators;
}

LogicalResult Interpreter::run(const Channel &channel, Scope &scope) {
  SmallVector<Qubit> targets;
  SmallDenseSet<Qubit, 8> seen;
  for (const Operand &operand : channel.operands) {
    FailureOr<Register> found = getQuantumRegister(operand, scope);
    if (failed(found))
      return failure();
    for (Qubit qubit : found->members)
      if (!seen.insert(qubit).second)
        return sources.emitError(operand.name.begin(),
                                 "this qubit is given twice to one gate");
    append_range(targets, found->members);
  }

  GateMatrix dilation = channel.dilation;
  size_t numQubits = channel.numQubits;
  if (channel.kind) {
    FailureOr<KrausOperators> operators = getOperators(channel, scope);
    if (failed(operators))
      return failure();
    numQubits = Log2_64(matrices::getDimension(operators->front()));
    dilation = dilate(std::move(*operators));
  }
  if (targets.size() != numQubits)
    return sources.emitError(
        channel.location,
        Twine(channel.isNoise ? "this channel" : "this matrix") + " takes " +
            countOf(numQubits, "qubit") + ", not " + Twine(targets.size()));

  if (failed(expansion.spendSteps(dilation.size())))
    return failure();
  if (!channel.isNoise)
    return failure(
        failed(expansion.append(makeGate(std::move(dilation), targets))) ||
        (!scope.isInGate() && failed(expansion.commit(guard.holds))));
  if (failed(expansion.spendEntries(dilation.size())))
    return failure();
  purifier.applyChannel(std::move(dilation), targets, channel.location,
                        guard.holds);
  return success();
}
