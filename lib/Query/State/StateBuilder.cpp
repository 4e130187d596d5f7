//===- StateBuilder.cpp - A circuit's state as a network ------------------===//

#include "StateBuilder.h"
#include "Fusion.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Twine.h"

#include <limits>

using namespace llvm;
using namespace tnc;
using namespace tnc::matrices;

/// More controls than this are first reduced by a chain of AND tensors.
static constexpr size_t maxDenseControls = 2;

/// A zero tensor over the indices of `inputs`, then `outputs`.
static BitTensor makeTensor(ArrayRef<Bit> inputs, ArrayRef<IndexId> outputs) {
  BitTensor tensor;
  for (Bit bit : inputs)
    if (bit.index && !is_contained(tensor.indices, *bit.index))
      tensor.indices.push_back(*bit.index);
  append_range(tensor.indices, outputs);
  tensor.values.resize(size_t{1} << tensor.indices.size());
  return tensor;
}

/// The tensor of `matrix` from `inputs` to `outputs`, which is the identity
/// where one of `conditions` is false.
static BitTensor makeGateTensor(const GateMatrix &matrix,
                                ArrayRef<Bit> conditions, ArrayRef<Bit> inputs,
                                ArrayRef<IndexId> outputs) {
  SmallVector<Bit> operands(conditions);
  append_range(operands, inputs);
  BitTensor tensor = makeTensor(operands, outputs);

  size_t dimension = size_t{1} << inputs.size();
  for (size_t start = 0; start < tensor.values.size(); start += dimension) {
    bool acts = all_of(conditions,
                       [&](Bit bit) { return tensor.evaluate(bit, start); });
    size_t column = 0;
    for (Bit bit : inputs)
      column = 2 * column + tensor.evaluate(bit, start);
    for (size_t row = 0; row < dimension; ++row)
      tensor.values[start + row] =
          acts ? matrix[row * dimension + column] : Complex(row == column);
  }
  return tensor;
}

StateBuilder::StateBuilder(const Circuit &circuit, ArrayRef<Qubit> given)
    : wires(circuit.numQubits) {
  for (Qubit qubit : given) {
    setBit(qubit, {addIndex(qubit)});
    // With so many users, no gate takes the index for its own output.
    indices.back().numUsers += 2;
  }
  forEachFusedGate(circuit, [&](const Gate &gate) { apply(gate); });
}

IndexId StateBuilder::addIndex(Qubit qubit) {
  indices.push_back({qubit});
  return indices.size() - 1;
}

/// Adds a factor to the state, as a new tensor only if it needs one.
void StateBuilder::addTensor(BitTensor tensor) {
  for (IndexId index : SmallVector<IndexId>(ArrayRef(tensor.indices)))
    if (indices[index].lastTensor && !tensor.dependsOn(index))
      tensor.substitute(index, {});

  if (tensor.indices.empty()) {
    globalPhase = times(globalPhase, tensor.values.front());
    return;
  }
  if (IndexId index = tensor.indices.front(); tensor.indices.size() == 1) {
    if (std::optional<size_t> host = indices[index].lastTensor;
        host && canMultiply(tensors[*host].values, tensor.values)) {
      tensors[*host].transform(index,
                               {tensor.values[0], 0, 0, tensor.values[1]});
      return;
    }
  }

  for (IndexId index : tensor.indices) {
    ++indices[index].numUsers;
    indices[index].lastTensor = tensors.size();
  }
  tensors.push_back(std::move(tensor));
}

void StateBuilder::setBit(Qubit qubit, Bit bit) {
  Wire &wire = wires[qubit];
  if (wire.bit.index)
    --indices[*wire.bit.index].numUsers;
  if (bit.index)
    ++indices[*bit.index].numUsers;
  wire = {bit};
}

std::optional<bool> StateBuilder::getKnownValue(Qubit qubit) const {
  const Wire &wire = wires[qubit];
  if (!wire.bit.index)
    for (bool value : {false, true})
      if (wire.pending[2 * !value + wire.bit.flipped] == 0.0)
        return value;
  return std::nullopt;
}

/// Leaves the qubit on an index that no other holds, with nothing pending.
void StateBuilder::applyPendingDensely(Qubit qubit) {
  auto [bit, pending] = wires[qubit];
  // Held by this wire and one tensor alone, the index can be used again.
  if (bit.index && indices[*bit.index].numUsers == 2 &&
      canMultiply(tensors[*indices[*bit.index].lastTensor].values, pending)) {
    tensors[*indices[*bit.index].lastTensor].transform(
        *bit.index, bit.flipped ? multiply(pending, pauliX()) : pending);
    setBit(qubit, {bit.index});
    return;
  }
  IndexId output = addIndex(qubit);
  addTensor(makeGateTensor(pending, {}, bit, output));
  setBit(qubit, {output});
}

/// Applies the qubit's pending gate, and returns its value.
Bit StateBuilder::settle(Qubit qubit) {
  auto [bit, pending] = wires[qubit];
  if (pending == identityOf(2))
    return bit;

  IndexId output = indices.size();
  BitTensor tensor = makeGateTensor(pending, {}, bit, output);
  if (std::optional<Bit> equal = tensor.findEqualBit(output)) {
    tensor.substitute(output, *equal);
    addTensor(std::move(tensor));
    setBit(qubit, *equal);
  } else {
    applyPendingDensely(qubit);
  }
  return wires[qubit].bit;
}

Bit StateBuilder::conjoin(Bit lhs, Bit rhs, Qubit namesake) {
  IndexId result = addIndex(namesake);
  addTensor(makeGateTensor(pauliX(), {lhs, rhs}, Bit{}, result));
  return {result};
}

void StateBuilder::applyDensely(const Gate &gate, ArrayRef<Bit> conditions) {
  SmallVector<Bit> inputs;
  for (Qubit qubit : gate.targets)
    inputs.push_back(settle(qubit));

  // Outputs take placeholders until it is known which of them need an index.
  SmallVector<IndexId> outputs;
  for (size_t i = 0; i < inputs.size(); ++i)
    outputs.push_back(std::numeric_limits<IndexId>::max() - i);
  BitTensor tensor = makeGateTensor(gate.matrix, conditions, inputs, outputs);

  for (auto [qubit, output] : zip_equal(gate.targets, outputs)) {
    std::optional<Bit> bit = tensor.findEqualBit(output);
    if (bit) {
      tensor.substitute(output, *bit);
    } else {
      bit = Bit{addIndex(qubit)};
      *find(tensor.indices, output) = *bit->index;
    }
    setBit(qubit, *bit);
  }
  addTensor(std::move(tensor));
}

void StateBuilder::applyTurn(const Gate &gate, ArrayRef<Bit> conditions) {
  SmallVector<Bit> bits(conditions);
  for (Qubit qubit : gate.targets)
    bits.push_back(settle(qubit));
  BitTensor shape = makeTensor(bits, {});
  PhaseSource phases = {*gate.angle};
  for (size_t position = 0; position < shape.values.size(); ++position) {
    auto holds = [&](Bit bit) { return shape.evaluate(bit, position); };
    size_t row = 0;
    for (Bit bit : drop_begin(bits, conditions.size()))
      row = 2 * row + holds(bit);
    phases.weights.push_back(
        all_of(conditions, holds)
            ? gate.matrix[row * (getDimension(gate.matrix) + 1)].real()
            : 0);
  }
  for (IndexId index : shape.indices)
    ++indices[index].numUsers;
  turns.emplace_back(tensors.size(),
                     Tensor{std::move(shape.indices), std::move(phases)});
}

void StateBuilder::apply(const Gate &gate) {
  SmallVector<Control> controls;
  for (Control control : gate.controls) {
    std::optional<bool> value = getKnownValue(control.qubit);
    if (!value)
      controls.push_back(control);
    else if (*value != control.value)
      return;
  }

  if (controls.empty() && gate.targets.size() == 1 && !gate.angle) {
    GateMatrix &pending = wires[gate.targets.front()].pending;
    if (!canMultiply(gate.matrix, pending))
      settle(gate.targets.front());
    pending = multiply(gate.matrix, pending);
    return;
  }

  SmallVector<Bit> conditions;
  for (Control control : controls) {
    if (conditions.size() == maxDenseControls)
      conditions = {conjoin(conditions[0], conditions[1], control.qubit)};
    Bit bit = settle(control.qubit);
    conditions.push_back({bit.index, bit.flipped != !control.value});
  }
  if (gate.angle)
    applyTurn(gate, conditions);
  else
    applyDensely(gate, conditions);
}

Network StateBuilder::finish(StringRef bitstring) && {
  Network network;
  DenseSet<IndexId> openIndices;
  for (Qubit qubit = 0; qubit < wires.size(); ++qubit) {
    bool isOpen = bitstring[qubit] == 'x';
    Bit bit = settle(qubit);
    if (!bit.index || bit.flipped ||
        (isOpen && openIndices.contains(*bit.index)))
      applyPendingDensely(qubit);
    network.output.push_back(*wires[qubit].bit.index);
    if (isOpen)
      openIndices.insert(network.output.back());
  }

  std::vector<unsigned> numNamed(wires.size());
  for (const IndexInfo &index : indices)
    network.indices.push_back(
        {("q" + Twine(index.qubit) + "_" + Twine(numNamed[index.qubit]++))
             .str()});
  if (tensors.empty())
    tensors.push_back({{}, {1}});
  for (Complex &value : tensors.front().values)
    value = times(value, globalPhase);
  auto turn = turns.begin();
  for (auto [position, tensor] : enumerate(tensors)) {
    network.tensors.push_back(
        {std::move(tensor.indices), ConstantSource{std::move(tensor.values)}});
    for (; turn != turns.end() && turn->first <= position + 1; ++turn)
      network.tensors.push_back(std::move(turn->second));
  }
  return network;
}
