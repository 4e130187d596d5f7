//===- Measurement.cpp - A circuit as its classical bits see it -----------===//

#include "tnc/Query/Measurement.h"

#include "LightCone.h"
#include "State/StateBuilder.h"
#include "Subcircuit.h"
#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/Query/Amplitudes.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace tnc;

bool tnc::hasMeasurements(const Circuit &circuit) {
  return any_of(circuit.classicalBits, [](std::optional<unsigned> qubit) {
    return qubit.has_value();
  });
}

Circuit tnc::orderByClassicalBits(const Circuit &circuit) {
  Circuit ordered = {.numQubits =
                         static_cast<unsigned>(circuit.classicalBits.size()),
                     .gates = circuit.gates,
                     .parameters = circuit.parameters};
  std::vector<std::optional<Qubit>> places(circuit.numQubits);
  std::vector<Gate> copies;
  for (auto [position, qubit] : enumerate(circuit.classicalBits)) {
    auto bit = static_cast<Qubit>(position);
    if (qubit && places[*qubit])
      copies.push_back(makeGate(matrices::pauliX(), {*places[*qubit], bit}));
    else if (qubit)
      places[*qubit] = bit;
  }

  auto renumber = [&](Qubit &qubit) {
    if (!places[qubit])
      places[qubit] = ordered.numQubits++;
    qubit = *places[qubit];
  };
  for (Gate &gate : ordered.gates) {
    for (Control &control : gate.controls)
      renumber(control.qubit);
    for_each(gate.targets, renumber);
  }
  append_range(ordered.gates, copies);
  return ordered;
}

Circuit tnc::keepMarginal(const Circuit &circuit, unsigned count) {
  std::vector<Gate> gates = getFusedGates(circuit);
  // A projector on bitstrings commutes with all that Z on each qubit does.
  PauliTerm projector;
  for (Qubit qubit : seq(count))
    projector.factors[qubit] = 'Z';
  BitVector kept(gates.size());
  std::vector<Qubit> qubits =
      LightCones(gates, circuit.numQubits).find(projector, kept);
  Circuit cone =
      extractCircuit(gates, to_vector_of<size_t>(kept.set_bits()), qubits);
  cone.parameters = circuit.parameters;
  return cone;
}

/// An unmeasured qubit that may end as a mixture or superposition of 0 and 1.
static std::optional<Qubit> findUnsettledQubit(const Circuit &circuit) {
  BitVector unmeasured(circuit.numQubits, true);
  for (std::optional<unsigned> qubit : circuit.classicalBits)
    if (qubit)
      unmeasured.reset(*qubit);
  if (unmeasured.none())
    return std::nullopt;
  StateBuilder state(circuit);
  for (Qubit qubit : unmeasured.set_bits())
    if (!state.getKnownValue(qubit).has_value())
      return qubit;
  return std::nullopt;
}

/// The amplitudes of `bits`, with the qubits after them open.
static Network buildWithOpenRest(const Circuit &circuit, StringRef bits,
                                 uint64_t rows) {
  std::string places = bits.str();
  places.resize(circuit.numQubits, 'x');
  Network network = cantFail(buildAmplitudeNetwork(circuit, places, rows));
  network.bitstring = bits.str();
  return network;
}

Expected<Network> tnc::buildMeasuredAmplitudeNetwork(const Circuit &circuit,
                                                     StringRef bits,
                                                     uint64_t rows) {
  if (std::optional<Qubit> qubit = findUnsettledQubit(circuit))
    return createStringError(formatv(
        "the classical bits have probabilities but no amplitudes, since qubit "
        "{0} is not measured and not known to end as 0 or as 1; use --samples "
        "or --xeb, or give bitstrings of all {1} qubits without --measured",
        *qubit, circuit.numQubits));
  Network network =
      buildWithOpenRest(orderByClassicalBits(circuit), bits, rows);
  // The sum over an unmeasured qubit has only one term.
  network.output.resize(bits.count('x'));
  return network;
}

Network tnc::buildProbabilityNetwork(const Circuit &circuit, unsigned count,
                                     uint64_t rows) {
  Network network = buildWithOpenRest(circuit, std::string(count, '0'), rows);
  // Ket and bra share the last index of every qubit.
  std::vector<std::optional<IndexId>> braIndices(network.indices.size());
  for (IndexId index : std::exchange(network.output, {}))
    braIndices[index] = index;
  for (const Pick &pick : network.picks)
    braIndices[pick.index] = pick.index;
  for (const Tensor &tensor : network.tensors)
    if (std::holds_alternative<BasisSource>(tensor.source))
      braIndices[tensor.indices.front()] = tensor.indices.front();
  appendBra(network, network.tensors.size(), std::move(braIndices));
  return network;
}
