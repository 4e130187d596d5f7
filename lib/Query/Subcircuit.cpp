//===- Subcircuit.cpp - Some gates as a circuit of their own --------------===//

#include "Subcircuit.h"

#include "State/DenseState.h"
#include "State/Fusion.h"
#include "tnc/Query/Amplitudes.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace tnc;

std::vector<Gate> tnc::getFusedGates(const Circuit &circuit) {
  std::vector<Gate> gates;
  forEachFusedGate(circuit, [&](const Gate &gate) {
    if (!gate.targets.empty() || !gate.controls.empty())
      gates.push_back(gate);
  });
  return gates;
}

void tnc::renumberGate(Gate &gate, function_ref<Qubit(Qubit)> numbers) {
  for (Qubit &target : gate.targets)
    target = numbers(target);
  for (Control &control : gate.controls)
    control.qubit = numbers(control.qubit);
}

Circuit tnc::extractCircuit(ArrayRef<Gate> gates, ArrayRef<size_t> chosen,
                            ArrayRef<Qubit> qubits) {
  Circuit circuit = {static_cast<unsigned>(qubits.size())};
  for (size_t position : chosen)
    renumberGate(circuit.gates.emplace_back(gates[position]),
                 [&](Qubit qubit) -> Qubit {
                   return lower_bound(qubits, qubit) - qubits.begin();
                 });
  return circuit;
}

Network tnc::buildEmbeddedNetwork(const Circuit &circuit,
                                  ArrayRef<size_t> chosen,
                                  ArrayRef<Qubit> qubits, StringRef bits,
                                  uint64_t rows) {
  Circuit part = extractCircuit(circuit.gates, chosen, qubits);
  std::string places;
  for (Qubit qubit : qubits)
    places += bits[qubit];
  Network network =
      places.find_first_not_of('x') == std::string::npos && rows == 1
          ? buildStateNetwork(part)
          : cantFail(buildAmplitudeNetwork(part, places, rows));
  network.bitstring = bits.str();
  network.parameters = circuit.parameters;
  for (Pick &pick : network.picks)
    pick.qubit = qubits[pick.qubit];
  for (Tensor &tensor : network.tensors)
    if (auto *basis = std::get_if<BasisSource>(&tensor.source))
      basis->qubit = qubits[basis->qubit];
  return network;
}
