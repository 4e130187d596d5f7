//===- Blocks.cpp - A circuit as few dense gates --------------------------===//

#include "Blocks.h"

#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/Import/Circuit/Matrices.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;
using namespace tnc;

namespace {

using Qubits = SmallVector<Qubit, 4>;

/// All gates that can come next on some qubits.
struct Block {
  Qubits qubits;
  /// Positions in the circuit: those that it has, and those that end it.
  SmallVector<size_t, 16> gates, waiting;
  size_t numEntangling = 0;
};

class Scheduler {
public:
  Scheduler(const Circuit &circuit, unsigned maxQubits);

  /// The block with the most entangling gates, unless none of those is left.
  std::optional<Block> findBest();
  Block fill(const Qubits &qubits) const;
  void take(const Block &block);

private:
  bool isReady(size_t gate) const;
  size_t countNewQubits(size_t gate) const;
  void widen(const Block &block, ArrayRef<size_t> ready, Block &best) const;

  unsigned maxQubits;
  std::vector<Qubits> qubitsOf;
  /// For each qubit, the gates that are left, the next one last.
  std::vector<std::vector<size_t>> lanes;
  std::vector<bool> hasEntered;
};

} // namespace

Scheduler::Scheduler(const Circuit &circuit, unsigned maxQubits)
    : maxQubits(maxQubits), qubitsOf(circuit.gates.size()),
      lanes(circuit.numQubits), hasEntered(circuit.numQubits) {
  for (size_t gate : reverse(seq(circuit.gates.size()))) {
    qubitsOf[gate] = getQubits(circuit.gates[gate]);
    for (Qubit qubit : qubitsOf[gate])
      lanes[qubit].push_back(gate);
  }
}

Block Scheduler::fill(const Qubits &qubits) const {
  Block block = {qubits};
  SmallVector<ArrayRef<size_t>, 4> left;
  for (Qubit qubit : qubits)
    left.emplace_back(lanes[qubit]);
  auto takeNext = [&](ArrayRef<size_t> own) {
    if (own.empty())
      return false;
    size_t gate = own.back();
    auto awaits = [&](ArrayRef<size_t> lane) {
      return !lane.empty() && lane.back() == gate;
    };
    if (count_if(left, awaits) != std::ssize(qubitsOf[gate]))
      return false;
    for (ArrayRef<size_t> &lane : left)
      lane = lane.drop_back(awaits(lane));
    block.gates.push_back(gate);
    block.numEntangling += qubitsOf[gate].size() > 1;
    return true;
  };
  while (any_of(left, takeNext))
    ;
  for (ArrayRef<size_t> lane : left)
    if (!lane.empty())
      block.waiting.push_back(lane.back());
  return block;
}

void Scheduler::take(const Block &block) {
  for (size_t gate : block.gates)
    for (Qubit qubit : qubitsOf[gate])
      lanes[qubit].pop_back();
}

/// The next gate of `lane` that is not on its qubit alone.
static std::optional<size_t> findEntangling(ArrayRef<size_t> lane,
                                            ArrayRef<Qubits> qubitsOf) {
  for (size_t gate : reverse(lane))
    if (qubitsOf[gate].size() > 1)
      return gate;
  return std::nullopt;
}

bool Scheduler::isReady(size_t gate) const {
  return all_of(qubitsOf[gate], [&](Qubit qubit) {
    return findEntangling(lanes[qubit], qubitsOf) == gate;
  });
}

size_t Scheduler::countNewQubits(size_t gate) const {
  return count_if(qubitsOf[gate],
                  [&](Qubit qubit) { return !hasEntered[qubit]; });
}

/// Tries each way to add the qubits of a gate that waits for `block`, or that
/// is `ready` anyway.
void Scheduler::widen(const Block &block, ArrayRef<size_t> ready,
                      Block &best) const {
  if (std::pair(block.numEntangling, best.qubits.size()) >
      std::pair(best.numEntangling, block.qubits.size()))
    best = block;
  if (block.qubits.size() == maxQubits)
    return;
  auto add = [&](size_t gate, ArrayRef<size_t> others) {
    Qubits wider = block.qubits;
    for (Qubit qubit : qubitsOf[gate])
      if (!is_contained(wider, qubit))
        wider.push_back(qubit);
    if (wider.size() > block.qubits.size() && wider.size() <= maxQubits &&
        countNewQubits(gate) == 0)
      widen(fill(wider), others, best);
  };
  for (size_t gate : block.waiting)
    add(gate, ready);
  for (auto [number, gate] : enumerate(ready))
    add(gate, ready.drop_front(number + 1));
}

std::optional<Block> Scheduler::findBest() {
  SmallVector<size_t, 16> ready;
  for (auto [qubit, lane] : enumerate(lanes))
    if (std::optional<size_t> gate = findEntangling(lane, qubitsOf);
        gate && qubitsOf[*gate].front() == qubit && isReady(*gate))
      ready.push_back(*gate);
  if (ready.empty())
    return std::nullopt;
  sort(ready);
  // Each new qubit doubles the cost of all that follows.
  size_t cheapest = *std::ranges::min_element(
      ready, {}, [&](size_t gate) { return countNewQubits(gate); });
  for (Qubit qubit : qubitsOf[cheapest])
    hasEntered[qubit] = true;
  Block best;
  widen({}, ready, best);
  return best;
}

std::optional<std::vector<Gate>> tnc::fuseIntoBlocks(const Circuit &circuit,
                                                     unsigned maxQubits) {
  if (any_of(circuit.gates, [&](const Gate &gate) {
        return gate.angle ||
               gate.targets.size() + gate.controls.size() > maxQubits;
      }))
    return std::nullopt;
  Scheduler scheduler(circuit, maxQubits);
  std::vector<Block> blocks;
  while (std::optional<Block> block = scheduler.findBest())
    scheduler.take(blocks.emplace_back(std::move(*block)));
  for (Qubit qubit : seq(circuit.numQubits))
    if (Block block = scheduler.fill({qubit});
        !block.gates.empty() || blocks.empty())
      blocks.push_back(std::move(block));
  for (auto [position, gate] : enumerate(circuit.gates))
    if (gate.targets.empty() && gate.controls.empty())
      blocks.front().gates.push_back(position);

  std::vector<Gate> products;
  for (const Block &block : blocks) {
    Gate &product = products.emplace_back(makeIdentityGate(block.qubits));
    for (size_t position : block.gates) {
      const Gate &gate = circuit.gates[position];
      if (!matrices::canMultiply(product.matrix, gate.matrix))
        return std::nullopt;
      appendToProduct(product, gate);
    }
  }
  return products;
}
