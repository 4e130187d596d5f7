//===- StateVector.cpp - A state that gates update in place ---------------===//

#include "StateVector.h"

#include "Blocks.h"
#include "Estimate.h"
#include "Fusion.h"
#include "tnc/Cost/Compiling.h"
#include "tnc/Cost/Strided.h"
#include "tnc/Query/Amplitudes.h"
#include "tnc/strided.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

#include <cmath>

using namespace llvm;
using namespace tnc;

namespace {

/// Grows the state, and its tree, block by block.
class Evolution {
public:
  Evolution(unsigned numQubits, const Circumstances &options)
      : wires(numQubits), machine(options.search.machine),
        type(getScalarType(true, options.precision)), prices(machine, type) {}

  void apply(const Gate &block);
  StateVector finish() &&;

private:
  IndexId renew(Qubit qubit);
  void grow(ArrayRef<Qubit> qubits, ConstantSource values);
  void addStep(double cycles);

  StateVector state;
  std::vector<std::optional<IndexId>> wires;
  double elements = 1;
  Machine machine;
  ScalarType type;
  cost::Prices prices;
};

} // namespace

IndexId Evolution::renew(Qubit qubit) {
  std::vector<Index> &indices = state.network.indices;
  wires[qubit] = indices.size();
  indices.push_back(
      {"q" + std::to_string(qubit) + "_" + std::to_string(indices.size())});
  return *wires[qubit];
}

void Evolution::addStep(double cycles) {
  bool isCached = 2 * elements * getElementBytes(type) <=
                  static_cast<double>(machine.outerCacheBytes);
  state.seconds +=
      cost::getStridedSeconds(machine, prices, cycles, isCached ? 0 : elements);
}

/// Multiplies the state by that of new `qubits`.
void Evolution::grow(ArrayRef<Qubit> qubits, ConstantSource values) {
  constexpr double cyclesPerElement = 4;
  values.values.resize(size_t{1} << qubits.size());
  elements *= static_cast<double>(values.values.size());
  Tensor tensor = {.source = std::move(values)};
  for (Qubit qubit : qubits)
    tensor.indices.push_back(renew(qubit));
  state.network.tensors.push_back(std::move(tensor));
  addStep(cyclesPerElement * elements);
}

void Evolution::apply(const Gate &block) {
  SmallVector<Qubit, 2> fresh = block.targets;
  erase_if(fresh, [&](Qubit qubit) { return wires[qubit].has_value(); });
  if (fresh.size() == block.targets.size()) {
    ConstantSource firstColumn;
    for (size_t row : seq(size_t{1} << fresh.size()))
      firstColumn.values.push_back(block.matrix[row << fresh.size()]);
    grow(fresh, std::move(firstColumn));
    return;
  }
  if (!fresh.empty())
    grow(fresh, {{1}});
  std::vector<IndexId> rows, columns;
  for (Qubit qubit : block.targets) {
    columns.push_back(*wires[qubit]);
    rows.push_back(renew(qubit));
  }
  append_range(rows, columns);
  state.network.tensors.push_back(
      {std::move(rows),
       ConstantSource{{block.matrix.begin(), block.matrix.end()}}});
  addStep(
      tnc_gate_cycles(elements * getElementBytes(type) / machine.vectorBytes,
                      static_cast<int>(columns.size())));
}

StateVector Evolution::finish() && {
  Network &network = state.network;
  for (Qubit qubit : seq<Qubit>(wires.size())) {
    if (!wires[qubit])
      grow(qubit, {{1}});
    network.output.push_back(*wires[qubit]);
  }
  network.bitstring.emplace(wires.size(), 'x');
  auto count = static_cast<uint32_t>(network.tensors.size());
  network.tree.emplace();
  for (uint32_t next = 1; next < count; ++next)
    network.tree->push_back({next == 1 ? 0 : count + next - 2, next});
  state.seconds += getPlanningSeconds(count);
  return std::move(state);
}

std::optional<StateVector> tnc::buildStateVector(const Circuit &circuit,
                                                 const search::Bounds &bounds,
                                                 const Circumstances &options) {
  constexpr unsigned leastQubits = 15, mostQubits = 40;
  double bytes = std::exp2(circuit.numQubits) *
                 getElementBytes(getScalarType(true, options.precision));
  if (!options.isPlainRun || options.search.seconds ||
      options.precision == Precision::Wide || circuit.numQubits < leastQubits ||
      circuit.numQubits > bounds.width.value_or(mostQubits) ||
      1.5 * bytes >
          leaveRoomForThreads(bounds, options).bytes.value_or(INFINITY))
    return std::nullopt;
  Circuit fused = {circuit.numQubits};
  forEachFusedGate(circuit,
                   [&](const Gate &gate) { fused.gates.push_back(gate); });
  std::optional<std::vector<Gate>> blocks =
      fuseIntoBlocks(fused, TNC_MAX_GATE_TARGETS);
  if (!blocks)
    return std::nullopt;
  Evolution evolution(circuit.numQubits, options);
  for (const Gate &block : *blocks)
    evolution.apply(block);
  StateVector state = std::move(evolution).finish();
  state.network.parameters = circuit.parameters;
  return state;
}

bool tnc::isSearchQuicker(const StateVector &state, const Circuit &circuit,
                          const search::Bounds &bounds,
                          const Circumstances &options) {
  // A searched tree has about two steps for each block. The search takes as
  // long as the C compiler does for them.
  double preparing =
      2 * cost::getCompileSeconds(
              2 * static_cast<double>(state.network.tensors.size()));
  if (state.seconds < preparing)
    return false;
  search::Problem problem = getProblem(
      cantFail(buildAmplitudeNetwork(circuit, *state.network.bitstring)),
      options);
  constexpr double gainOfSearch = 2;
  double first = getSlicedSeconds(
      problem, findFirstTree(problem, bounds, Foresight::Glance, options),
      bounds, options);
  return preparing + std::min(first, state.seconds) / gainOfSearch <
         state.seconds;
}
