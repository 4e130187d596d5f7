//===- Cone.cpp - Terms with the gates that they need ---------------------===//

#include "Cone.h"

#include "Subcircuit.h"
#include "tnc/Import/Circuit/GateAlgebra.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/SetVector.h"

using namespace llvm;
using namespace tnc;

void tnc::renumberTerms(MutableArrayRef<PauliTerm> terms,
                        function_ref<Qubit(Qubit)> numbers) {
  for (PauliTerm &term : terms)
    for (auto [qubit, letter] : std::exchange(term.factors, {}))
      term.factors[numbers(qubit)] = letter;
}

/// The new number of each qubit.
static std::vector<Qubit> numberOutwards(const Cone &cone) {
  std::vector<SmallVector<const Gate *>> gatesOn(cone.circuit.numQubits);
  for (const Gate &gate : reverse(cone.circuit.gates))
    for (Qubit qubit : getQubits(gate))
      gatesOn[qubit].push_back(&gate);
  SetVector<Qubit> order;
  for (const PauliTerm &term : cone.terms)
    order.insert_range(make_first_range(term.factors));
  std::vector<Qubit> numbers(cone.circuit.numQubits);
  for (Qubit next = 0; next < order.size(); ++next) {
    numbers[order[next]] = next;
    for (const Gate *gate : gatesOn[order[next]])
      order.insert_range(getQubits(*gate));
  }
  assert(order.size() == numbers.size() && "a cone's gates join its qubits");
  return numbers;
}

/// Writes a gate on two qubits with the lower one first, if it can.
static void orient(Gate &gate) {
  SmallVector<Qubit> qubits = getQubits(gate);
  if (qubits.size() != 2)
    return;
  sort(qubits);
  if (!gate.angle) {
    Gate dense = makeIdentityGate(qubits);
    appendToProduct(dense, gate);
    gate = std::move(dense);
  } else if (gate.controls.empty() && gate.targets.front() != qubits.front()) {
    std::swap(gate.targets[0], gate.targets[1]);
    std::swap(gate.matrix[5], gate.matrix[10]);
  }
}

void tnc::normalizeCone(Cone &cone) {
  std::vector<Qubit> numbers = numberOutwards(cone);
  auto getNumber = [&](Qubit qubit) { return numbers[qubit]; };
  renumberTerms(cone.terms, getNumber);

  // A gate's layer is the first after all that it does not commute with.
  std::vector<size_t> lastUsed(numbers.size()), lastMixed(numbers.size());
  std::multimap<std::pair<size_t, SmallVector<Qubit>>, Gate> sorted;
  for (Gate &gate : cone.circuit.gates) {
    renumberGate(gate, getNumber);
    orient(gate);
    SmallVector<Qubit> qubits = getQubits(gate), mixed = getMixedQubits(gate);
    size_t layer = 0;
    for (Qubit qubit : qubits)
      layer =
          std::max(layer, 1 + (is_contained(mixed, qubit) ? lastUsed
                                                          : lastMixed)[qubit]);
    for (Qubit qubit : qubits)
      lastUsed[qubit] = std::max(lastUsed[qubit], layer);
    for (Qubit qubit : mixed)
      lastMixed[qubit] = layer;
    sorted.emplace(std::pair(layer, qubits), std::move(gate));
  }
  for (auto [gate, entry] : zip_equal(cone.circuit.gates, sorted))
    gate = std::move(entry.second);
}
