//===- Expansion.cpp - The growing list of gates, and its limits ----------===//

#include "Expansion.h"

#include "Value.h"
#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/Import/Circuit/Matrices.h"
#include "tnc/Import/Circuit/Scanning.h"

#include "llvm/ADT/SetVector.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

LogicalResult Expansion::spendSteps(size_t count) {
  steps += count;
  if (steps <= maxSteps)
    return checkRoomFor(0);
  return sources.emitError(blamed,
                           "expanding the program takes more than the limit "
                           "of " +
                               countOf(maxSteps, "step"));
}

LogicalResult Expansion::checkRoomFor(double count) {
  // A measurement may become a gate.
  size_t size =
      std::max(purifier.getNumGates() + gates.size() + numAddedControls,
               purifier.getNumWires() - purifier.getNumQubits());
  if (static_cast<double>(size) + count <= maxCircuitGates)
    return success();
  return sources.emitError(blamed, describeGateLimit());
}

LogicalResult Expansion::spendEntries(size_t count) {
  numEntries += count;
  if (numEntries <= maxEntries)
    return success();
  return sources.emitError(
      blamed, "the circuit's matrices have more than the limit of " +
                  countOf(maxEntries, "entry", "entries"));
}

LogicalResult Expansion::push(Gate gate) {
  if (failed(spendEntries(gate.matrix.size())))
    return failure();
  gates.push_back(std::move(gate));
  return success();
}

LogicalResult Expansion::commit(const Condition &guard) {
  if (failed(checkRoomFor(static_cast<double>(gates.size()) *
                          static_cast<double>(guard.controls.size()))))
    return failure();
  for (Gate &gate : gates)
    purifier.apply(std::move(gate), guard);
  gates.clear();
  return success();
}

LogicalResult Expansion::append(Gate gate) {
  if (failed(checkRoomFor(1)))
    return failure();
  // Left out, `id` and `delay` leave a measurement before them a final one.
  if (gate.angle || gate.matrix != matrices::identityOf(2))
    return push(std::move(gate));
  return success();
}

LogicalResult Expansion::invert(size_t first) {
  MutableArrayRef<Gate> range = MutableArrayRef(gates).drop_front(first);
  std::reverse(range.begin(), range.end());
  for (Gate &gate : range) {
    if (failed(spendSteps(gate.matrix.size())))
      return failure();
    gate.matrix = gate.angle ? matrices::scale(gate.matrix, -1)
                             : matrices::adjoint(gate.matrix);
  }
  return success();
}

LogicalResult Expansion::control(size_t first, ArrayRef<Control> controls) {
  if (controls.empty())
    return success();
  numAddedControls += (gates.size() - first) * controls.size();
  if (failed(checkRoomFor(0)))
    return failure();
  for (Gate &gate : drop_begin(gates, first))
    append_range(gate.controls, controls);
  return success();
}

LogicalResult Expansion::raiseByRepeating(size_t first, double exponent) {
  if (exponent < 0 && failed(invert(first)))
    return failure();
  double times = std::abs(exponent);
  size_t length = gates.size() - first;
  if (failed(checkRoomFor((times - 1) * static_cast<double>(length))))
    return failure();
  size_t end = first + static_cast<size_t>(times) * length;
  while (gates.size() < end) {
    Gate copy = gates[gates.size() - length];
    if (failed(spendSteps(copy.matrix.size() + copy.controls.size())) ||
        failed(push(std::move(copy))))
      return failure();
  }
  return success();
}

LogicalResult Expansion::multiplyOut(size_t first, ArrayRef<Qubit> qubits) {
  Gate product = makeIdentityGate(qubits);
  if (failed(spendSteps((gates.size() - first) * product.matrix.size())))
    return failure();
  for (const Gate &gate : drop_begin(gates, first)) {
    if (!matrices::canMultiply(product.matrix, gate.matrix))
      return sources.emitError(blamed,
                               "this power needs the matrix of its gate, whose "
                               "entries are too small for a double");
    appendToProduct(product, gate);
  }
  gates.resize(first);
  gates.push_back(std::move(product));
  return success();
}

LogicalResult Expansion::raise(size_t first, double exponent,
                               Location location) {
  if (exponent == 0)
    gates.resize(first);
  if (gates.size() == first)
    return success();

  // The principal branch of a root would depend on the angle.
  if (any_of(drop_begin(gates, first),
             [](const Gate &gate) { return gate.angle; })) {
    if (exponent != std::trunc(exponent))
      return sources.emitError(location,
                               "a fractional power of " + needsValueNow);
    return raiseByRepeating(first, exponent);
  }

  if (gates.size() > first + 1) {
    SetVector<Qubit> qubits;
    for (const Gate &gate : drop_begin(gates, first)) {
      if (failed(spendSteps(1 + gate.controls.size())))
        return failure();
      qubits.insert_range(getQubits(gate));
    }
    // Repetition keeps a gate's structure, unless there would be very many.
    constexpr double maxRepetitions = 64;
    bool isNarrow = qubits.size() <= maxFractionalPowerQubits;
    if (exponent == std::trunc(exponent) &&
        (!isNarrow || std::abs(exponent) <= maxRepetitions))
      return raiseByRepeating(first, exponent);
    if (!isNarrow)
      return sources.emitError(
          location, "a fractional power needs a standard gate, or one on at "
                    "most " +
                        countOf(maxFractionalPowerQubits, "qubit"));
    if (failed(multiplyOut(first, qubits.getArrayRef())))
      return failure();
  }

  GateMatrix &matrix = gates.back().matrix;
  if (std::abs(exponent) > 0x1p53)
    return sources.emitError(location, "an exponent must be at most 2**53");
  if (failed(spendSteps(8 * matrix.size() * matrices::getDimension(matrix))))
    return failure();
  matrix = matrices::power(matrix, exponent);
  return success();
}
