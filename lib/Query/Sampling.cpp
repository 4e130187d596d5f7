//===- Sampling.cpp - Exact sampling, gate by gate ------------------------===//

#include "tnc/Query/Sampling.h"

#include "Subcircuit.h"
#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/Query/Amplitudes.h"

#include "llvm/ADT/IntEqClasses.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

#include <set>

using namespace llvm;
using namespace tnc;

namespace {

/// Takes the gates of a circuit into a growing prefix, block by block.
class Prefix {
public:
  Prefix(ArrayRef<Gate> gates, unsigned numQubits)
      : gates(gates), numQubits(numQubits), components(numQubits),
        waiting(to_vector(seq(gates.size()))) {}

  bool isComplete() const { return waiting.empty(); }
  /// Adds all gates that can come next while they change at most `limit`
  /// qubits, and returns those qubits.
  std::set<Qubit> grow(unsigned limit);
  /// The network of the prefix. Qubits that are not entangled with `open` only
  /// give all its amplitudes one factor, and are left out.
  Network build(const std::set<Qubit> &open,
                const SamplingLimits &limits) const;

private:
  ArrayRef<Gate> gates;
  unsigned numQubits;
  IntEqClasses components;
  SmallVector<size_t> taken;
  SmallVector<size_t> waiting;
};

} // namespace

std::set<Qubit> Prefix::grow(unsigned limit) {
  std::set<Qubit> open;
  std::vector<bool> isBlocked(numQubits);
  for (size_t position : std::exchange(waiting, {})) {
    SmallVector<Qubit> qubits = getQubits(gates[position]);
    bool fits = none_of(qubits, [&](Qubit qubit) { return isBlocked[qubit]; });
    SmallVector<Qubit> added;
    if (fits) {
      added = getMixedQubits(gates[position]);
      erase_if(added, [&](Qubit qubit) { return open.contains(qubit); });
      fits =
          added.empty() || open.empty() || open.size() + added.size() <= limit;
    }
    (fits ? taken : waiting).push_back(position);
    if (fits)
      open.insert(added.begin(), added.end());
    for (Qubit qubit : qubits) {
      if (fits)
        components.join(qubits.front(), qubit);
      else
        isBlocked[qubit] = true;
    }
  }
  return open;
}

Network Prefix::build(const std::set<Qubit> &open,
                      const SamplingLimits &limits) const {
  std::set<unsigned> leaders;
  for (Qubit qubit : open)
    leaders.insert(components.findLeader(qubit));
  auto matters = [&](Qubit qubit) {
    return leaders.contains(components.findLeader(qubit));
  };
  auto qubits = to_vector(make_filter_range(seq<Qubit>(numQubits), matters));
  auto chosen = to_vector(make_filter_range(taken, [&](size_t position) {
    return matters(getQubits(gates[position]).front());
  }));

  auto spell = [&](auto &&places) {
    std::string bits;
    for (Qubit qubit : places)
      bits += open.contains(qubit) ? 'x' : '0';
    return bits;
  };
  // Samples that differ only in the qubits that are left out still take a row
  // each.
  size_t closedBits = std::min<size_t>(numQubits - open.size(), 32);
  uint64_t rows =
      std::clamp<uint64_t>(limits.amplitudes >> open.size(), 1,
                           std::min(limits.samples, uint64_t{1} << closedBits));
  Network network = cantFail(buildAmplitudeNetwork(
      extractCircuit(gates, chosen, qubits), spell(qubits), rows));
  network.bitstring = spell(seq<Qubit>(numQubits));
  for (Pick &pick : network.picks)
    pick.qubit = qubits[pick.qubit];
  for (Tensor &tensor : network.tensors)
    if (auto *basis = std::get_if<BasisSource>(&tensor.source))
      basis->qubit = qubits[basis->qubit];
  return network;
}

Expected<std::vector<Network>>
tnc::buildSamplingRounds(const Circuit &circuit, const SamplingLimits &limits) {
  constexpr size_t maxWork = 5'000'000;
  std::vector<Gate> gates = getFusedGates(circuit);
  Prefix prefix(gates, circuit.numQubits);
  std::vector<Network> rounds;
  do {
    std::set<Qubit> open = prefix.grow(limits.openQubits);
    // A circuit of diagonal gates still needs a round.
    if (open.empty())
      open.insert(0);
    rounds.push_back(prefix.build(open, limits));
    rounds.back().parameters = circuit.parameters;
    if (rounds.size() > 1 &&
        rounds.size() * (gates.size() + circuit.numQubits) > maxWork)
      return createStringError(
          "the circuit is too large to sample gate by gate, and its state does "
          "not fit in memory; give more --memory, or use --correlated");
  } while (!prefix.isComplete());
  return rounds;
}
