//===- DenseState.cpp - A small state, folded while compiling -------------===//

#include "DenseState.h"

#include "Blocks.h"
#include "tnc/Import/Circuit/Matrices.h"
#include "tnc/Query/Amplitudes.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

#include <span>

using namespace llvm;
using namespace tnc;
using matrices::Complex;

/// Multiplies the elements of `part` at `offsets` by `matrix`. With a fixed
/// `Extent` they stay in registers.
template <size_t Extent>
static void mix(Complex *part, std::span<const size_t, Extent> offsets,
                const Complex *matrix, std::span<Complex, Extent> old) {
  for (size_t column = 0; column < offsets.size(); ++column)
    old[column] = part[offsets[column]];
  for (size_t offset : offsets) {
    // Apart, since a complex product would check for infinities.
    Complex byReal = 0, byImaginary = 0;
    for (Complex value : old) {
      byReal += matrix->real() * value;
      byImaginary += matrix->imag() * value;
      ++matrix;
    }
    part[offset] = {byReal.real() - byImaginary.imag(),
                    byReal.imag() + byImaginary.real()};
  }
}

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
    if (std::array<Complex, 4> few; offsets.size() == few.size())
      mix<4>(part, std::span(offsets).first<4>(), gate.matrix.data(), few);
    else
      mix<std::dynamic_extent>(part, offsets, gate.matrix.data(), old);
  }
}

std::optional<std::vector<Complex>> tnc::foldState(const Circuit &circuit) {
  // A gate on that many amplitudes takes about as long as planning its step.
  constexpr unsigned maxQubits = 14;
  constexpr size_t minGates = 1000;
  if (circuit.numQubits > maxQubits || circuit.gates.size() < minGates ||
      any_of(circuit.gates, [](const Gate &gate) { return bool(gate.angle); }))
    return std::nullopt;
  std::vector<Complex> state(size_t{1} << circuit.numQubits);
  state.front() = 1;
  std::optional<std::vector<Gate>> blocks = fuseIntoBlocks(circuit, 2);
  for (const Gate &gate : blocks ? *blocks : circuit.gates)
    applyGate(gate, state);
  return state;
}

Network tnc::buildStateNetwork(const Circuit &circuit) {
  std::string bits(circuit.numQubits, 'x');
  std::optional<std::vector<Complex>> state = foldState(circuit);
  if (!state)
    return cantFail(buildAmplitudeNetwork(circuit, bits));
  Network network = {.bitstring = bits, .parameters = circuit.parameters};
  for (Qubit qubit : seq(circuit.numQubits)) {
    network.indices.push_back({"q" + std::to_string(qubit)});
    network.output.push_back(qubit);
  }
  network.tensors.push_back(
      {network.output, ConstantSource{std::move(*state)}});
  return network;
}
