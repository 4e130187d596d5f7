//===- LightCone.cpp - What remains between a ket and its bra -------------===//

#include "LightCone.h"

#include "tnc/Import/Circuit/GateAlgebra.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace tnc;

LightCones::LightCones(ArrayRef<Gate> gates, unsigned numQubits)
    : gateActions(gates.size()), numQubits(numQubits) {
  for (auto [gate, actions] : zip_equal(gates, gateActions)) {
    SmallVector<Qubit> mixed = getMixedQubits(gate);
    for (Qubit qubit : getQubits(gate))
      actions.emplace_back(qubit, is_contained(mixed, qubit)
                                      ? Action::Mixing
                                      : Action::Diagonal);
  }
}

/// Two operators commute if both are diagonal on each qubit that they share.
std::vector<Qubit> LightCones::find(const PauliTerm &term,
                                    BitVector &kept) const {
  std::vector<Action> actions(numQubits, Action::None);
  for (auto [qubit, letter] : term.factors)
    actions[qubit] = letter == 'Z' ? Action::Diagonal : Action::Mixing;
  auto clashes = [&](std::pair<Qubit, Action> own) {
    Action other = actions[own.first];
    return other != Action::None &&
           std::max(other, own.second) == Action::Mixing;
  };
  for (size_t position = gateActions.size(); position-- > 0;) {
    if (none_of(gateActions[position], clashes))
      continue;
    kept.set(position);
    for (auto [qubit, action] : gateActions[position])
      actions[qubit] = std::max(actions[qubit], action);
  }

  std::vector<Qubit> qubits;
  for (auto [qubit, action] : enumerate(actions))
    if (action != Action::None)
      qubits.push_back(qubit);
  return qubits;
}

void tnc::appendBra(Network &network, size_t ketSize,
                    std::vector<std::optional<IndexId>> braIndices) {
  for (auto [ket, bra] : enumerate(braIndices))
    if (!bra) {
      bra = network.indices.size();
      network.indices.push_back({network.indices[ket].name + "_bra"});
    }
  for (size_t position = ketSize; position-- > 0;) {
    Tensor tensor = network.tensors[position];
    if (std::holds_alternative<BasisSource>(tensor.source))
      continue;
    for (IndexId &index : tensor.indices)
      index = *braIndices[index];
    if (auto *constant = std::get_if<ConstantSource>(&tensor.source))
      for (std::complex<double> &value : constant->values)
        value = std::conj(value);
    else
      for (double &weight : std::get<PhaseSource>(tensor.source).weights)
        weight = -weight;
    // The product is real, so the bra adds as much to a derivative as the ket.
    if (auto *phase = std::get_if<PhaseSource>(&tensor.source)) {
      std::get<PhaseSource>(network.tensors[position].source).multiplicity = 2;
      phase->multiplicity = 0;
    }
    network.tensors.push_back(std::move(tensor));
  }
}
