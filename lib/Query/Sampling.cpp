//===- Sampling.cpp - Exact sampling, gate by gate ------------------------===//

#include "tnc/Query/Sampling.h"

#include "Draw/Classical.h"
#include "Subcircuit.h"
#include "tnc/Import/Circuit/GateAlgebra.h"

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
  explicit Prefix(const Circuit &circuit)
      : circuit(circuit), components(circuit.numQubits),
        waiting(to_vector(seq(circuit.gates.size()))) {}

  bool isComplete() const { return waiting.empty(); }
  /// Adds all gates that can come next while they change at most `limit`
  /// qubits, and returns those qubits.
  std::set<Qubit> grow(unsigned limit);
  /// Adds all gates that can come next and only permute.
  void permute(std::vector<Move> &moves);
  /// The network of the prefix. Qubits that are not entangled with `open` only
  /// give all its amplitudes one factor, and are left out.
  Network build(const std::set<Qubit> &open,
                const SamplingLimits &limits) const;

private:
  /// Adds the gates that can come next, as far as `accepts` lets it.
  void take(function_ref<bool(const Gate &)> accepts);

  const Circuit &circuit;
  IntEqClasses components;
  SmallVector<size_t> taken;
  SmallVector<size_t> waiting;
};

} // namespace

void Prefix::take(function_ref<bool(const Gate &)> accepts) {
  std::vector<bool> isBlocked(circuit.numQubits);
  for (size_t position : std::exchange(waiting, {})) {
    SmallVector<Qubit> qubits = getQubits(circuit.gates[position]);
    bool fits =
        none_of(qubits, [&](Qubit qubit) { return isBlocked[qubit]; }) &&
        accepts(circuit.gates[position]);
    (fits ? taken : waiting).push_back(position);
    for (Qubit qubit : qubits) {
      if (fits)
        components.join(qubits.front(), qubit);
      else
        isBlocked[qubit] = true;
    }
  }
}

std::set<Qubit> Prefix::grow(unsigned limit) {
  std::set<Qubit> open;
  take([&](const Gate &gate) {
    SmallVector<Qubit> added = getMixedQubits(gate);
    erase_if(added, [&](Qubit qubit) { return open.contains(qubit); });
    if (!added.empty() && !open.empty() && open.size() + added.size() > limit)
      return false;
    open.insert(added.begin(), added.end());
    return true;
  });
  return open;
}

void Prefix::permute(std::vector<Move> &moves) {
  take([&](const Gate &gate) {
    if (!isPermutation(gate))
      return false;
    appendFlips(gate, moves);
    return true;
  });
}

Network Prefix::build(const std::set<Qubit> &open,
                      const SamplingLimits &limits) const {
  unsigned numQubits = circuit.numQubits;
  std::set<unsigned> leaders;
  for (Qubit qubit : open)
    leaders.insert(components.findLeader(qubit));
  auto matters = [&](Qubit qubit) {
    return leaders.contains(components.findLeader(qubit));
  };
  auto qubits = to_vector(make_filter_range(seq<Qubit>(numQubits), matters));
  auto chosen = to_vector(make_filter_range(taken, [&](size_t position) {
    return matters(getQubits(circuit.gates[position]).front());
  }));

  std::string bits(numQubits, '0');
  for (Qubit qubit : open)
    bits[qubit] = 'x';
  // Samples that differ only in the qubits that are left out still take a row
  // each.
  size_t closedBits = std::min<size_t>(numQubits - open.size(), 32);
  uint64_t rows =
      std::clamp<uint64_t>(limits.amplitudes >> open.size(), 1,
                           std::min(limits.samples, uint64_t{1} << closedBits));
  return buildEmbeddedNetwork(circuit, chosen, qubits, bits, rows);
}

static Expected<std::vector<Network>> buildRounds(const Circuit &circuit,
                                                  const SamplingLimits &limits,
                                                  std::vector<Move> *moves) {
  constexpr size_t maxWork = 5'000'000;
  Circuit fused = {circuit.numQubits, getFusedGates(circuit),
                   circuit.parameters};
  Prefix prefix(fused);
  std::vector<Network> rounds;
  do {
    std::set<Qubit> open = prefix.grow(limits.openQubits);
    // A circuit of diagonal gates still needs a round.
    if (open.empty())
      open.insert(0);
    rounds.push_back(prefix.build(open, limits));
    if (moves) {
      moves->push_back(
          {MoveKind::Redraw, static_cast<unsigned>(rounds.size() - 1)});
      prefix.permute(*moves);
    }
    if (rounds.size() > 1 &&
        rounds.size() * (fused.gates.size() + circuit.numQubits) > maxWork)
      return createStringError(
          "the circuit is too large to sample gate by gate, and its state does "
          "not fit in memory; give more --memory, or use --correlated");
  } while (!prefix.isComplete());
  return rounds;
}

Expected<std::vector<Network>>
tnc::buildSamplingRounds(const Circuit &circuit, const SamplingLimits &limits) {
  return buildRounds(circuit, limits, nullptr);
}

Expected<std::vector<Network>>
tnc::buildSamplingRounds(const Circuit &circuit, const SamplingLimits &limits,
                         std::vector<Move> &moves) {
  return buildRounds(circuit, limits, &moves);
}
