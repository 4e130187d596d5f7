//===- DenseState.cpp - A small state, folded while compiling -------------===//

#include "DenseState.h"

#include "tnc/Import/Circuit/Matrices.h"
#include "tnc/Query/Amplitudes.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;
using namespace tnc;
using matrices::Complex;

static void applyGate(const Gate &gate, MutableArrayRef<Complex> state) {
  auto getMask = [&](Qubit qubit) { return state.size() >> (qubit + 1); };
  SmallVector<size_t> offsets{0};
  for (Qubit target : reverse(gate.targets))
    for (size_t i = 0, count = offsets.size(); i < count; ++i)
      offsets.push_back(offsets[i] | getMask(target));
  size_t fixed = offsets.back(), controls = 0;
  for (Control control : gate.controls) {
    fixed |= getMask(control.qubit);
    controls |= control.value ? getMask(control.qubit) : 0;
  }

  SmallVector<Complex> old(offsets.size());
  for (size_t free = 0; free < state.size();
       free = ((free | fixed) + 1) & ~fixed) {
    Complex *part = &state[free | controls];
    for (size_t column = 0; column < old.size(); ++column)
      old[column] = part[offsets[column]];
    const Complex *entry = gate.matrix.data();
    for (size_t offset : offsets) {
      // Apart, since a complex product would check for infinities.
      double real = 0, imag = 0;
      for (Complex value : old) {
        real += entry->real() * value.real() - entry->imag() * value.imag();
        imag += entry->real() * value.imag() + entry->imag() * value.real();
        ++entry;
      }
      part[offset] = {real, imag};
    }
  }
}

Network tnc::buildStateNetwork(const Circuit &circuit) {
  // A gate on that many amplitudes takes about as long as planning its step.
  constexpr unsigned maxQubits = 14;
  constexpr size_t minGates = 1000;
  std::string bits(circuit.numQubits, 'x');
  if (circuit.numQubits > maxQubits || circuit.gates.size() < minGates ||
      any_of(circuit.gates, [](const Gate &gate) { return bool(gate.angle); }))
    return cantFail(buildAmplitudeNetwork(circuit, bits));

  ConstantSource state = {std::vector<Complex>(size_t{1} << circuit.numQubits)};
  state.values.front() = 1;
  // One-qubit gates wait until another gate needs their qubit.
  std::vector<GateMatrix> pending(circuit.numQubits);
  auto settle = [&](Qubit qubit) {
    if (!pending[qubit].empty())
      applyGate({std::exchange(pending[qubit], {}), {qubit}}, state.values);
  };
  for (const Gate &gate : circuit.gates) {
    if (gate.targets.size() == 1 && gate.controls.empty()) {
      GateMatrix &matrix = pending[gate.targets.front()];
      matrix = matrix.empty() ? gate.matrix
                              : matrices::multiply(gate.matrix, matrix);
      continue;
    }
    for_each(gate.targets, settle);
    for (Control control : gate.controls)
      settle(control.qubit);
    applyGate(gate, state.values);
  }

  Network network = {.bitstring = bits, .parameters = circuit.parameters};
  for (Qubit qubit : seq(circuit.numQubits)) {
    settle(qubit);
    network.indices.push_back({"q" + std::to_string(qubit)});
    network.output.push_back(qubit);
  }
  network.tensors.push_back({network.output, std::move(state)});
  return network;
}
