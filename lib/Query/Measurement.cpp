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

Circuit tnc::measureDeclaredQubits(Circuit circuit) {
  circuit.classicalBits.clear();
  append_range(circuit.classicalBits, seq(circuit.getNumDeclared()));
  return circuit;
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

/// What bears on operators on the first `count` qubits, if they commute with
/// all that `letter` on each of them does.
static Circuit keepLightCone(const Circuit &circuit, unsigned count,
                             char letter) {
  std::vector<Gate> gates = getFusedGates(circuit);
  PauliTerm term;
  for (Qubit qubit : seq(count))
    term.factors[qubit] = letter;
  BitVector kept(gates.size());
  std::vector<Qubit> qubits =
      LightCones(gates, circuit.numQubits).find(term, kept);
  Circuit cone =
      extractCircuit(gates, to_vector_of<size_t>(kept.set_bits()), qubits);
  cone.parameters = circuit.parameters;
  return cone;
}

Circuit tnc::keepMarginal(const Circuit &circuit, unsigned count) {
  return keepLightCone(circuit, count, 'Z');
}

/// The last hidden or unmeasured qubit that may end as a mixture or
/// superposition of 0 and 1.
static std::optional<Qubit> findUnsettledQubit(const Circuit &circuit) {
  BitVector unmeasured(circuit.numQubits, true);
  for (std::optional<unsigned> qubit : circuit.classicalBits)
    if (qubit && *qubit < circuit.getNumDeclared())
      unmeasured.reset(*qubit);
  if (unmeasured.none())
    return std::nullopt;
  StateBuilder state(circuit);
  std::optional<Qubit> last;
  for (Qubit qubit : unmeasured.set_bits())
    if (!state.getKnownValue(qubit).has_value())
      last = qubit;
  return last;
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
  std::optional<Qubit> qubit = findUnsettledQubit(circuit);
  if (qubit >= circuit.getNumDeclared())
    return createStringError(
        "the circuit has probabilities but no amplitudes, since " +
        circuit.hiddenCause +
        ", or a later measurement, reset or channel, may leave a mixed state; "
        "use --samples, --xeb, --expect or --marginal");
  if (qubit)
    return createStringError(formatv(
        "the classical bits have probabilities but no amplitudes, since qubit "
        "{0} is not measured and not known to end as 0 or as 1; use --samples "
        "or --xeb, or give bitstrings of all {1} qubits without --measured",
        *qubit, circuit.getNumDeclared()));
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

Network tnc::buildReducedNetwork(const Circuit &circuit, unsigned count,
                                 Reduction reduction) {
  bool isDiagonal = reduction == Reduction::Probabilities;
  Network network = buildWithOpenRest(
      keepLightCone(circuit, count, isDiagonal ? 'Z' : 'X'), "", 1);
  std::vector<std::optional<IndexId>> braIndices(network.indices.size());
  for (IndexId index : network.output)
    braIndices[index] = index;
  network.output.resize(count);
  for (size_t place = 0; !isDiagonal && place < count; ++place) {
    IndexId ket = network.output[place];
    braIndices[ket] = network.indices.size();
    network.output.push_back(*braIndices[ket]);
    network.indices.push_back({network.indices[ket].name + "_bra"});
  }
  appendBra(network, network.tensors.size(), std::move(braIndices));
  network.bitstring = std::string(network.output.size(), 'x');
  return network;
}
