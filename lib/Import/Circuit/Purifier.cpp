//===- Purifier.cpp - Measurement and noise as unitary gates --------------===//

#include "Purifier.h"

#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/Import/Circuit/Matrices.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;
using namespace tnc;

static void renumber(Gate &gate, ArrayRef<Qubit> numbers) {
  for (Qubit &target : gate.targets)
    target = numbers[target];
  for (Control &control : gate.controls)
    control.qubit = numbers[control.qubit];
}

Purifier::Wire Purifier::addWire() {
  wires.emplace_back();
  return wires.size() - 1;
}

void Purifier::growTo(size_t numQubits) {
  while (qubits.size() < numQubits)
    qubits.push_back(addWire());
}

void Purifier::blame(StringRef operation, Location location) {
  if (cause.empty())
    std::tie(cause, causeLocation) = std::pair(operation, location);
}

void Purifier::copyIfMeasured(Wire wire) {
  std::optional<Wire> record = std::exchange(wires[wire].record, std::nullopt);
  if (!record)
    return;
  blame("measurement", wires[wire].measurement);
  wires[*record].source.reset();
  gates.push_back(makeGate(matrices::pauliX(), {wire, *record}));
}

/// `gate` is on wires.
void Purifier::push(Gate gate, const Condition &guard) {
  if (guard.isAlways(false))
    return;
  for (Wire wire : getQubits(gate)) {
    copyIfMeasured(wire);
    wires[wire].hasGate = true;
  }
  for (Control control : asControls(guard).controls) {
    if (std::optional<Wire> source = wires[control.qubit].source;
        source && !wires[*source].isRetired)
      copyIfMeasured(*source);
    gate.controls.push_back(control);
    ++numAddedControls;
  }
  gates.push_back(std::move(gate));
}

void Purifier::flip(Wire wire, const Condition &guard) {
  push(makeGate(matrices::pauliX(), wire), guard);
}

//===----------------------------------------------------------------------===//
// Operations
//===----------------------------------------------------------------------===//

void Purifier::apply(Gate gate, const Condition &guard) {
  renumber(gate, qubits);
  push(std::move(gate), guard);
}

Condition Purifier::measure(Qubit qubit, Location location,
                            const Condition &guard) {
  Wire wire = qubits[qubit];
  if (!guard.isConstant()) {
    Wire record = addWire();
    push(makeGate(matrices::pauliX(), {wire, record}), guard);
    return {{{record}}};
  }
  if (!wires[wire].record) {
    Wire record = addWire();
    wires[record].source = wire;
    wires[wire].record = record;
    wires[wire].measurement = location;
  }
  return {{{*wires[wire].record}}};
}

void Purifier::reset(Qubit qubit, Location location, const Condition &guard) {
  Wire wire = qubits[qubit];
  if (!wires[wire].hasGate)
    return;
  Wire fresh = addWire();
  if (guard.isConstant()) {
    wires[wire].isRetired = true;
    qubits[qubit] = fresh;
  } else {
    push(makeGate(matrices::swapGate(), {wire, fresh}), guard);
  }
  blame("reset", location);
}

void Purifier::applyChannel(GateMatrix dilation, ArrayRef<Qubit> targets,
                            Location location, const Condition &guard) {
  SmallVector<Wire> operands;
  for (Qubit qubit : targets)
    operands.push_back(qubits[qubit]);
  while (operands.size() < Log2_64(matrices::getDimension(dilation))) {
    blame("noise", location);
    operands.push_back(addWire());
  }
  if (dilation != matrices::identityOf(size_t{1} << targets.size()))
    push(makeGate(std::move(dilation), operands), guard);
}

//===----------------------------------------------------------------------===//
// Logic
//===----------------------------------------------------------------------===//

Condition Purifier::asControls(const Condition &condition) {
  if (!condition.isNegated || condition.isConstant())
    return condition;
  if (Control only = condition.controls.front(); condition.controls.size() == 1)
    return {{{only.qubit, !only.value}}};
  Wire wire = addWire();
  flip(wire, !condition);
  return {{{wire, false}}};
}

Condition Purifier::getAll(ArrayRef<Condition> conditions) {
  SmallVector<const Condition *> open;
  for (const Condition &condition : conditions) {
    if (condition.isAlways(false))
      return condition;
    if (!condition.isConstant())
      open.push_back(&condition);
  }
  if (open.size() == 1)
    return *open.front();

  Condition all;
  SmallDenseMap<Wire, bool> values;
  for (const Condition *condition : open)
    for (Control control : asControls(*condition).controls) {
      auto [entry, isNew] = values.try_emplace(control.qubit, control.value);
      if (entry->second != control.value)
        return Condition::constant(false);
      if (isNew)
        all.controls.push_back(control);
    }
  return all;
}

Condition Purifier::getParity(ArrayRef<Condition> conditions) {
  SmallVector<Condition> open;
  bool isOdd = false;
  for (const Condition &condition : conditions) {
    isOdd ^= condition.isNegated != condition.isConstant();
    if (!condition.isConstant())
      open.push_back({condition.controls});
  }
  if (open.empty())
    return Condition::constant(isOdd);
  if (open.size() == 1)
    return {open.front().controls, isOdd};
  Wire wire = addWire();
  for (const Condition &condition : open)
    flip(wire, condition);
  return {{{wire, !isOdd}}};
}

Condition Purifier::choose(const Condition &condition, const Condition &ifTrue,
                           const Condition &ifFalse) {
  if (ifTrue.isNegated == ifFalse.isNegated &&
      equal(ifTrue.controls, ifFalse.controls, [](Control a, Control b) {
        return a.qubit == b.qubit && a.value == b.value;
      }))
    return ifTrue;
  return getParity(
      {getAll({condition, ifTrue}), getAll({!condition, ifFalse})});
}

//===----------------------------------------------------------------------===//
// The circuit
//===----------------------------------------------------------------------===//

/// A wire that ends as `bit` does, unless that is always 0.
std::optional<Purifier::Wire> Purifier::getWire(const Condition &bit) {
  if (bit.isAlways(false))
    return std::nullopt;
  if (bit.controls.size() == 1 && bit.controls.front().value != bit.isNegated)
    return bit.controls.front().qubit;
  Wire wire = addWire();
  flip(wire, bit);
  return wire;
}

Circuit Purifier::finish(ArrayRef<Condition> bits,
                         function_ref<std::string(Location)> locate) && {
  Circuit circuit = {.numQubits = static_cast<unsigned>(qubits.size())};
  for (const Condition &bit : bits)
    circuit.classicalBits.push_back(getWire(bit));

  constexpr Qubit unnumbered = ~Qubit{0};
  std::vector<Qubit> numbers(wires.size(), unnumbered);
  for (auto [qubit, wire] : enumerate(qubits))
    numbers[wire] = qubit;
  // A record is younger than its source.
  for (auto [number, wire] : zip_equal(numbers, wires))
    if (number == unnumbered)
      number = wire.source ? numbers[*wire.source] : circuit.numQubits++;
  for (Gate &gate : gates)
    renumber(gate, numbers);
  for (std::optional<unsigned> &bit : circuit.classicalBits)
    if (bit)
      bit = numbers[*bit];

  circuit.gates = std::move(gates);
  circuit.numHidden = circuit.numQubits - qubits.size();
  if (!cause.empty())
    circuit.hiddenCause = "the " + cause.str() + " at " + locate(causeLocation);
  return circuit;
}
