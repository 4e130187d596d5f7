//===- Classical.cpp - The gates that samples need no amplitudes for ------===//

#include "Classical.h"

#include "Subcircuit.h"
#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/Import/Circuit/Matrices.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::matrices;

/// The bit of a row or column of `gate` that its target `position` has.
static size_t getMask(const Gate &gate, size_t position) {
  return size_t{1} << (gate.targets.size() - 1 - position);
}

Circuit QuantumCore::extract() const {
  Circuit alone = extractCircuit(
      circuit.gates, to_vector(seq(circuit.gates.size())), getQubits());
  alone.parameters = circuit.parameters;
  return alone;
}

std::vector<Qubit> QuantumCore::getQubits() const {
  std::vector<Qubit> qubits;
  for (auto [qubit, bit] : enumerate(bits))
    if (bit == 'x')
      qubits.push_back(qubit);
  return qubits;
}

/// Marks the qubits of the core's gates. A program needs an open qubit, so the
/// first is taken if there are none.
static void markQubits(QuantumCore &core) {
  for (const Gate &gate : core.circuit.gates)
    for (Qubit qubit : getQubits(gate))
      core.bits[qubit] = 'x';
  if (!is_contained(core.bits, 'x') &&
      std::exchange(core.bits.front(), 'x') == '1')
    core.circuit.gates.push_back(makeGate(pauliX(), Qubit{0}));
}

//===----------------------------------------------------------------------===//
// Known values
//===----------------------------------------------------------------------===//

namespace {

/// Keeps each qubit's state apart until a gate entangles it.
class Folder {
public:
  explicit Folder(const Circuit &circuit)
      : states(circuit.numQubits, identityOf(2)),
        core{{.numQubits = circuit.numQubits, .parameters = circuit.parameters},
             std::string(circuit.numQubits, '0')} {}

  void apply(Gate gate);
  QuantumCore finish() &&;

private:
  std::optional<bool> getValue(Qubit qubit) const;
  bool removeKnownTargets(Gate &gate, size_t mask);
  void release(Qubit qubit);

  /// What prepares each qubit from 0. Empty once that is part of the core.
  std::vector<GateMatrix> states;
  QuantumCore core;
};

} // namespace

std::optional<bool> Folder::getValue(Qubit qubit) const {
  const GateMatrix &state = states[qubit];
  if (state.empty() || (state[0] != 0.0 && state[2] != 0.0))
    return std::nullopt;
  return state[0] == 0.0;
}

/// Takes those of the targets in `mask` that are known out of the gate, if they
/// are known after it as well.
bool Folder::removeKnownTargets(Gate &gate, size_t mask) {
  size_t before = 0;
  for (auto [position, target] : enumerate(gate.targets)) {
    if (std::optional<bool> value = getValue(target); !value)
      mask &= ~getMask(gate, position);
    else if (*value)
      before |= mask & getMask(gate, position);
  }
  if (!mask)
    return false;

  size_t dimension = getDimension(gate.matrix);
  std::optional<size_t> after;
  if (gate.angle || !gate.controls.empty())
    after = before;
  for (auto [entry, value] : enumerate(gate.matrix)) {
    size_t row = entry / dimension & mask;
    if (value != 0.0 && (entry & mask) == before &&
        std::exchange(after, row).value_or(row) != row)
      return false;
  }

  GateMatrix block;
  for (auto [entry, value] : enumerate(gate.matrix))
    if ((entry & mask) == before && (entry / dimension & mask) == after)
      block.push_back(value);
  SmallVector<Qubit, 2> others;
  for (auto [position, target] : enumerate(gate.targets)) {
    size_t bit = getMask(gate, position);
    if (mask & bit)
      states[target] = *after & bit ? pauliX() : identityOf(2);
    else
      others.push_back(target);
  }
  gate.matrix = std::move(block);
  gate.targets = std::move(others);
  return true;
}

void Folder::release(Qubit qubit) {
  if (std::optional<bool> value = getValue(qubit))
    states[qubit] = *value ? pauliX() : GateMatrix();
  if (!states[qubit].empty())
    core.circuit.gates.push_back(
        makeGate(std::exchange(states[qubit], {}), qubit));
}

void Folder::apply(Gate gate) {
  if (any_of(gate.controls, [&](Control control) {
        return getValue(control.qubit) == !control.value;
      }))
    return;
  erase_if(gate.controls, [&](Control control) {
    return getValue(control.qubit).has_value();
  });
  if (!removeKnownTargets(gate, getDimension(gate.matrix) - 1))
    for (size_t position = gate.targets.size(); position-- > 0;)
      removeKnownTargets(gate, getMask(gate, position));

  SmallVector<Qubit> qubits = getQubits(gate);
  if (qubits.empty() ||
      (!gate.angle && gate.matrix == identityOf(getDimension(gate.matrix))))
    return;
  if (GateMatrix &state = states[qubits.front()];
      gate.controls.empty() && qubits.size() == 1 && !gate.angle &&
      !state.empty()) {
    state = multiply(gate.matrix, state);
    return;
  }
  for (Qubit qubit : qubits)
    release(qubit);
  core.circuit.gates.push_back(std::move(gate));
}

QuantumCore Folder::finish() && {
  for (Qubit qubit : seq(core.circuit.numQubits)) {
    if (std::optional<bool> value = getValue(qubit))
      core.bits[qubit] = *value ? '1' : '0';
    else
      release(qubit);
  }
  markQubits(core);
  return std::move(core);
}

QuantumCore tnc::foldKnownQubits(const Circuit &circuit) {
  Folder folder(circuit);
  for (Gate &gate : getFusedGates(circuit))
    folder.apply(std::move(gate));
  return std::move(folder).finish();
}

//===----------------------------------------------------------------------===//
// Permutations
//===----------------------------------------------------------------------===//

bool tnc::isPermutation(const Gate &gate) {
  return gate.angle || gate.matrix.size() - count(gate.matrix, 0.0) ==
                           getDimension(gate.matrix);
}

/// Takes the images of 0, 1, 2... back to their places in turn, by flips that
/// spare the earlier ones. Those flips in reverse are the permutation.
void tnc::appendFlips(const Gate &permutation, std::vector<Move> &moves) {
  if (permutation.angle)
    return;
  size_t dimension = getDimension(permutation.matrix);
  SmallVector<size_t> images(dimension);
  for (auto [entry, value] : enumerate(permutation.matrix))
    if (value != 0.0)
      images[entry % dimension] = entry / dimension;

  size_t first = moves.size();
  auto flip = [&](size_t bit, size_t condition) {
    for (size_t &image : images)
      image ^= (image & condition) == condition ? bit : 0;
    Move &move = moves.emplace_back(MoveKind::Flip);
    for (auto [qubit, value] : permutation.controls)
      move.reads.push_back(value ? qubit : -1 - int64_t{qubit});
    for (auto [position, target] : enumerate(permutation.targets))
      if (size_t mask = getMask(permutation, position);
          mask & (bit | condition))
        (mask == bit ? move.qubits : move.reads).push_back(target);
  };
  for (size_t place : seq(dimension)) {
    while (size_t missing = place & ~images[place])
      flip(missing & -missing, images[place]);
    while (size_t extra = images[place] & ~place)
      flip(extra & -extra, place);
  }
  std::reverse(moves.begin() + first, moves.end());
}

QuantumCore tnc::peelPermutations(const QuantumCore &folded) {
  unsigned numQubits = folded.circuit.numQubits;
  QuantumCore core = {
      {.numQubits = numQubits, .parameters = folded.circuit.parameters},
      std::string(numQubits, '0')};
  // What the later gates of the core do. A gate may pass those that it shares
  // only unchanged qubits with.
  std::vector<bool> isUsed(numQubits), isMixed(numQubits);
  std::vector<const Gate *> peeled;
  for (const Gate &gate : reverse(folded.circuit.gates)) {
    SmallVector<Qubit> qubits = getQubits(gate), mixed = getMixedQubits(gate);
    if (isPermutation(gate) &&
        none_of(qubits, [&](Qubit qubit) { return isMixed[qubit]; }) &&
        none_of(mixed, [&](Qubit qubit) { return isUsed[qubit]; })) {
      peeled.push_back(&gate);
      continue;
    }
    for (Qubit qubit : qubits)
      isUsed[qubit] = true;
    for (Qubit qubit : mixed)
      isMixed[qubit] = true;
    core.circuit.gates.push_back(gate);
  }
  std::ranges::reverse(core.circuit.gates);
  markQubits(core);

  for (const Gate *gate : reverse(peeled))
    appendFlips(*gate, core.flips);
  Move ones = {MoveKind::Flip};
  for (auto [qubit, bit] : enumerate(folded.bits))
    if (bit == '1')
      ones.qubits.push_back(qubit);
  if (!ones.qubits.empty())
    core.flips.push_back(std::move(ones));
  return core;
}
