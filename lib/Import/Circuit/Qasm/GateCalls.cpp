//===- GateCalls.cpp - Expanding OpenQASM gate calls ----------------------===//

#include "Interpreter.h"

#include "StandardGates.h"

#include "llvm/ADT/DenseSet.h"

#include <cmath>

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

/// A call with its expressions and operands evaluated.
struct Interpreter::BoundCall {
  const GateCall &call;
  /// The exponent of each `pow`, outermost first, and then the angles.
  SmallVector<Value> values;
  /// For each of the first operands, the value at which it lets the gate act.
  SmallVector<bool> controlValues;
  /// What `values` are for the outcome of measurements at hand.
  ArrayRef<Value> exponents, angles;
  SmallVector<Register> operands;
  /// The size of the operands that are whole registers.
  size_t numApplications = 1;
};

LogicalResult Interpreter::bindModifiers(BoundCall &bound, const Scope &scope) {
  for (const auto &[kind, argument] : bound.call.modifiers) {
    if (kind == Modifier::Pow) {
      FailureOr<Value> exponent = scope.evaluateAny(argument);
      if (failed(exponent))
        return failure();
      bound.values.push_back(*exponent);
    } else if (kind != Modifier::Inv) {
      FailureOr<int64_t> count =
          argument ? scope.evaluateInteger(argument, 1, maxCircuitQubits,
                                           "a number of controls")
                   : 1;
      if (failed(count) || failed(expansion.spendSteps(*count)))
        return failure();
      bound.controlValues.append(*count, kind == Modifier::Ctrl);
    }
  }
  return success();
}

LogicalResult Interpreter::bindOperands(BoundCall &bound, const Scope &scope) {
  const GateCall &call = bound.call;
  size_t numQubits = bound.controlValues.size() +
                     (call.builtin ? call.builtin->kind.numQubits
                                   : call.definition->qubits.size());
  // `gphase` may name the qubits that it applies to.
  bool isPhase = call.builtin && call.builtin->kind.numQubits == 0;
  if (call.operands.size() < numQubits ||
      (call.operands.size() > numQubits && !isPhase))
    return sources.emitError(
        call.name.begin(),
        quoteText(call.name) +
            (bound.controlValues.empty() ? "" : " with its controls") +
            " takes " + countOf(numQubits, "qubit") + ", not " +
            Twine(call.operands.size()));

  std::optional<size_t> size;
  for (const Operand &operand : call.operands) {
    FailureOr<Register> found = getQuantumRegister(operand, scope);
    if (failed(found))
      return failure();
    if (!found->isSingle) {
      if (size && size != found->members.size())
        return sources.emitError(operand.name.begin(),
                                 "registers of sizes " + Twine(*size) +
                                     " and " + Twine(found->members.size()) +
                                     " cannot be paired");
      size = found->members.size();
    }
    bound.operands.push_back(std::move(*found));
  }
  bound.numApplications = size.value_or(1);
  return success();
}

/// Gives a standard gate the phase that the specification adds, or notes
/// that it was left out.
LogicalResult Interpreter::applyConvention(const BoundCall &bound) {
  if (convention == UConvention::Qiskit)
    return success();
  for (auto [weight, angle] :
       zip(getSpecifiedPhase(bound.call), bound.angles)) {
    if (weight == 0)
      continue;
    if (!convention)
      phaseGap.add(weight, angle);
    else if (failed(expansion.append(makePhaseGate(weight, angle))))
      return failure();
  }
  return success();
}

/// A control turns a global phase into a relative one, and a root may take
/// another branch because of it.
void Interpreter::modifyPhaseGap(const BoundCall &bound) {
  bool shows = !bound.controlValues.empty();
  for (const Value &value : reverse(bound.exponents)) {
    double exponent = value.number;
    if (exponent != std::trunc(exponent)) {
      shows = true;
      break;
    }
    phaseGap.scale(exponent);
  }
  for (const Modifier &modifier : bound.call.modifiers)
    if (modifier.kind == Modifier::Inv)
      phaseGap.scale(-1);
  if (shows && !std::exchange(phaseGap, {}).vanishes())
    sources.emitWarning(
        bound.call.name.begin(), "phase of U",
        "the phase of U, u2 or u3 matters here, and Qiskit and the OpenQASM 3 "
        "specification differ on it. Qiskit's is used; choose with --u-phase "
        "qiskit or --u-phase spec");
}

LogicalResult Interpreter::expand(const BoundCall &bound,
                                  ArrayRef<Qubit> targets, const Scope &scope) {
  const GateCall &call = bound.call;
  if (const StandardGate *builtin = call.builtin) {
    if (failed(applyConvention(bound)))
      return failure();
    for (Gate &gate :
         applyStandardGate(*builtin, bound.angles,
                           targets.take_front(builtin->kind.numQubits)))
      if (failed(expansion.append(std::move(gate))))
        return failure();
    return success();
  }

  const GateDefinition &gate = *call.definition;
  if (gate.isOpaque)
    return sources.emitError(call.name.begin(),
                             "the gate " + quoteText(call.name) +
                                 " is opaque, so its matrix is unknown");
  Scope body = scope.enterGate();
  for (auto [name, angle] : zip_equal(gate.parameters, bound.angles))
    if (failed(body.declare(
            name, Value{angle.number, /*isInteger=*/false, angle.symbolic})))
      return failure();
  for (auto [name, qubit] : zip_equal(gate.qubits, targets))
    if (failed(body.declare(
            name, Register{{qubit}, /*isQuantum=*/true, /*isSingle=*/true})))
      return failure();
  return runBlock(gate.body, body);
}

/// Applies the gate to one member of each register.
LogicalResult Interpreter::applyOnce(const BoundCall &bound, size_t member,
                                     const Scope &scope) {
  SmallVector<Control> controls;
  SmallVector<Qubit> targets;
  SmallDenseSet<Qubit, 8> seen;
  for (auto [position, operand] : enumerate(bound.operands)) {
    Qubit qubit = operand.members[operand.isSingle ? 0 : member];
    if (!seen.insert(qubit).second)
      return sources.emitError(bound.call.operands[position].name.begin(),
                               "this qubit is given twice to one gate");
    if (position < bound.controlValues.size())
      controls.push_back({qubit, bound.controlValues[position]});
    else
      targets.push_back(qubit);
  }

  size_t first = expansion.getGates().size();
  PhaseGap earlierGap = std::exchange(phaseGap, {});
  if (failed(expansion.spendSteps(bound.operands.size() + bound.angles.size() +
                                  bound.call.modifiers.size())) ||
      failed(expand(bound, targets, scope)))
    return failure();
  modifyPhaseGap(bound);
  phaseGap.add(earlierGap);

  // Controls commute with inverses and powers, so they can come last.
  auto exponent = bound.exponents.rbegin();
  for (const auto &[kind, argument] : reverse(bound.call.modifiers)) {
    if (kind == Modifier::Pow && exponent->symbolic)
      return sources.emitError(argument.getLocation(), needsValueNow);
    if ((kind == Modifier::Inv && failed(expansion.invert(first))) ||
        (kind == Modifier::Pow &&
         failed(expansion.raise(first, exponent++->number,
                                argument.getLocation()))))
      return failure();
  }
  return expansion.control(first, controls);
}

LogicalResult Interpreter::applyToAll(const BoundCall &bound,
                                      const Scope &scope) {
  const GateDefinition *definition = bound.call.definition;
  if (failed(expansion.checkRoomFor(static_cast<double>(bound.numApplications) *
                                    (definition ? definition->minGates : 1))))
    return failure();
  for (size_t member = 0; member < bound.numApplications; ++member)
    if (failed(applyOnce(bound, member, scope)))
      return failure();
  return scope.isInGate() ? success() : expansion.commit(guard.holds);
}

LogicalResult Interpreter::run(const GateCall &call, Scope &scope) {
  BoundCall bound{call};
  if (failed(bindModifiers(bound, scope)))
    return failure();
  for (const Expression &argument : call.arguments) {
    FailureOr<Value> angle = scope.evaluateAny(argument);
    if (failed(angle))
      return failure();
    bound.values.push_back(std::move(*angle));
  }
  if (failed(bindOperands(bound, scope)))
    return failure();

  return logic.forEachCase(
      bound.values, call.name.begin(),
      [&](const Condition &outcome, ArrayRef<Value> values) {
        bound.exponents = values.drop_back(call.arguments.size());
        bound.angles = values.take_back(call.arguments.size());
        return runWhere(outcome, [&] { return applyToAll(bound, scope); });
      });
}
