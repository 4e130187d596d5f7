//===- Schedule.cpp - An order of gates that finishes qubits early --------===//

#include "Schedule.h"

#include "tnc/Import/Circuit/GateAlgebra.h"

#include "llvm/ADT/IntEqClasses.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

#include <map>
#include <set>

using namespace llvm;
using namespace tnc;

namespace {

class Scheduler {
public:
  explicit Scheduler(const Circuit &circuit);
  std::vector<Stretch> run(unsigned maxWidth);

private:
  struct Node {
    SmallVector<Qubit> qubits;
    /// The gates that must come first. Those that are diagonal on a qubit may
    /// pass each other there.
    SmallVector<size_t> needs;
    bool isTaken = false;
    size_t lastVisit = 0;
  };

  std::optional<Stretch> findCone(Qubit qubit, size_t maxEntered);
  std::optional<Stretch> findSmallestCone(const std::set<Qubit> &qubits,
                                          size_t maxEntered);
  void take(Stretch &stretch);

  std::vector<Node> nodes;
  /// For each qubit, the last gate that changes it.
  std::vector<std::optional<size_t>> lastMixing;
  std::vector<bool> hasEntered;
  /// The qubits that gates change, by the part of the circuit that has them.
  std::map<unsigned, std::set<Qubit>> parts;
  std::set<Qubit> active;
  size_t visit = 0;
};

} // namespace

Scheduler::Scheduler(const Circuit &circuit)
    : nodes(circuit.gates.size()), lastMixing(circuit.numQubits),
      hasEntered(circuit.numQubits) {
  IntEqClasses joined(circuit.numQubits);
  std::vector<SmallVector<size_t>> diagonalSince(circuit.numQubits);
  for (auto [position, gate, node] : enumerate(circuit.gates, nodes)) {
    node.qubits = getQubits(gate);
    SmallVector<Qubit> mixed = getMixedQubits(gate);
    for (Qubit qubit : node.qubits) {
      joined.join(node.qubits.front(), qubit);
      if (lastMixing[qubit])
        node.needs.push_back(*lastMixing[qubit]);
      if (is_contained(mixed, qubit)) {
        append_range(node.needs, std::exchange(diagonalSince[qubit], {}));
        lastMixing[qubit] = position;
      } else {
        diagonalSince[qubit].push_back(position);
      }
    }
  }
  joined.compress();
  for (Qubit qubit : seq(circuit.numQubits))
    if (lastMixing[qubit])
      parts[joined[qubit]].insert(qubit);
}

/// The gates that `qubit` still needs, unless they let too many qubits enter.
std::optional<Stretch> Scheduler::findCone(Qubit qubit, size_t maxEntered) {
  Stretch cone = {.gates = {*lastMixing[qubit]}};
  ++visit;
  for (size_t next = 0; next < cone.gates.size(); ++next) {
    const Node &node = nodes[cone.gates[next]];
    for (Qubit used : node.qubits)
      if (!hasEntered[used] && !is_contained(cone.entered, used))
        cone.entered.push_back(used);
    if (cone.entered.size() > maxEntered)
      return std::nullopt;
    for (size_t need : node.needs)
      if (!nodes[need].isTaken &&
          std::exchange(nodes[need].lastVisit, visit) != visit)
        cone.gates.push_back(need);
  }
  return cone;
}

std::optional<Stretch>
Scheduler::findSmallestCone(const std::set<Qubit> &qubits, size_t maxEntered) {
  std::optional<Stretch> best;
  for (Qubit qubit : qubits)
    if (std::optional<Stretch> cone = findCone(qubit, maxEntered);
        cone && (!best || cone->entered.size() < maxEntered ||
                 cone->gates.size() < best->gates.size())) {
      best = std::move(cone);
      maxEntered = best->entered.size();
    }
  return best;
}

void Scheduler::take(Stretch &stretch) {
  sort(stretch.gates);
  for (size_t position : stretch.gates)
    nodes[position].isTaken = true;
  for (Qubit qubit : stretch.entered) {
    hasEntered[qubit] = true;
    active.insert(qubit);
  }
  for (Qubit qubit : active)
    if (!lastMixing[qubit] || nodes[*lastMixing[qubit]].isTaken)
      stretch.finished.push_back(qubit);
  for (Qubit qubit : stretch.finished)
    active.erase(qubit);
}

std::vector<Stretch> Scheduler::run(unsigned maxWidth) {
  std::vector<Stretch> stretches;
  for (std::set<Qubit> &left : make_second_range(parts)) {
    for (bool isFirst = true; !left.empty(); isFirst = false) {
      // A chain is best begun at an end, which has the smallest cone.
      std::optional<Stretch> next =
          isFirst          ? findSmallestCone(left, maxWidth)
          : active.empty() ? findCone(*left.begin(), maxWidth)
                           : findSmallestCone(active, maxWidth - active.size());
      if (!next)
        return {};
      next->isIndependent = isFirst;
      take(*next);
      for (Qubit qubit : next->finished)
        left.erase(qubit);
      stretches.push_back(std::move(*next));
    }
  }
  return stretches;
}

std::vector<Stretch> tnc::scheduleStretches(const Circuit &circuit,
                                            unsigned maxWidth) {
  return Scheduler(circuit).run(maxWidth);
}
