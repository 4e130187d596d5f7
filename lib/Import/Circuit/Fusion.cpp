//===- Fusion.cpp - Long runs on few qubits as single gates ---------------===//

#include "Fusion.h"

#include "GateAlgebra.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallPtrSet.h"

#include <deque>
#include <memory>

using namespace llvm;
using namespace tnc;

/// By number of qubits, the fewest entangling gates that are worth fusing:
/// about as many as hold, at 8 values each, the 4^n values of their product. A
/// Toffoli gate's six are enough, since that product is sparse.
static constexpr size_t minGatesToFuse[] = {0, 0, 2, 6, 32, 128};

namespace {

using GateSequence = std::vector<const Gate *>;

/// Gates on a set of qubits that no other gate has come between.
struct Run {
  SmallVector<Qubit> qubits;
  GateSequence gates;
  size_t numEntangling = 0;
};

/// One greedy pass with runs of at most `maxQubits`.
class Fuser {
public:
  Fuser(unsigned numQubits, size_t maxQubits, std::deque<Gate> &products)
      : lanes(numQubits), maxQubits(maxQubits), products(products) {}

  GateSequence fuse(const GateSequence &gates) &&;

private:
  struct Lane {
    std::shared_ptr<Run> run;
    /// One-qubit gates since the run's last gate here. They join it only if
    /// another follows, for they could hide that its product is diagonal.
    GateSequence tail;
  };

  void add(const Gate *gate);
  size_t countJoinedQubits(ArrayRef<Qubit> qubits) const;
  void join(Qubit qubit, const std::shared_ptr<Run> &run);
  void close(Qubit qubit);

  std::vector<Lane> lanes;
  size_t maxQubits;
  std::deque<Gate> &products;
  GateSequence result;
};

} // namespace

size_t Fuser::countJoinedQubits(ArrayRef<Qubit> qubits) const {
  SmallPtrSet<const Run *, 4> seen;
  size_t count = 0;
  for (Qubit qubit : qubits) {
    if (const Run *run = lanes[qubit].run.get(); !run)
      ++count;
    else if (seen.insert(run).second)
      count += run->qubits.size();
  }
  return count;
}

/// Brings `qubit`, with the run it is in, into `run`.
void Fuser::join(Qubit qubit, const std::shared_ptr<Run> &run) {
  std::shared_ptr<Run> other = lanes[qubit].run;
  if (other != run) {
    Run joining = other ? std::move(*other) : Run{{qubit}};
    for (Qubit member : joining.qubits)
      lanes[member].run = run;
    append_range(run->qubits, joining.qubits);
    append_range(run->gates, joining.gates);
    run->numEntangling += joining.numEntangling;
  }
  append_range(run->gates, lanes[qubit].tail);
  lanes[qubit].tail.clear();
}

void Fuser::close(Qubit qubit) {
  std::shared_ptr<Run> run = lanes[qubit].run;
  if (!run)
    return;
  if (run->numEntangling >= minGatesToFuse[run->qubits.size()]) {
    Gate &product = products.emplace_back(makeIdentityGate(run->qubits));
    for (const Gate *gate : run->gates)
      appendToProduct(product, *gate);
    run->gates = {&product};
  }
  append_range(result, run->gates);
  for (Qubit member : run->qubits) {
    append_range(result, lanes[member].tail);
    lanes[member].tail.clear();
    lanes[member].run.reset();
  }
}

void Fuser::add(const Gate *gate) {
  SmallVector<Qubit> qubits = getQubits(*gate);
  if (qubits.size() <= 1) {
    bool inRun = !qubits.empty() && lanes[qubits.front()].run;
    (inRun ? lanes[qubits.front()].tail : result).push_back(gate);
    return;
  }

  if (countJoinedQubits(qubits) > maxQubits)
    for (Qubit qubit : qubits)
      close(qubit);
  if (qubits.size() > maxQubits) {
    result.push_back(gate);
    return;
  }

  std::shared_ptr<Run> run = lanes[qubits.front()].run;
  if (!run)
    run = std::make_shared<Run>();
  for (Qubit qubit : qubits)
    join(qubit, run);
  run->gates.push_back(gate);
  ++run->numEntangling;
}

GateSequence Fuser::fuse(const GateSequence &gates) && {
  for (const Gate *gate : gates)
    add(gate);
  for (Qubit qubit = 0; qubit < lanes.size(); ++qubit)
    close(qubit);
  return std::move(result);
}

void tnc::forEachFusedGate(const Circuit &circuit,
                           function_ref<void(const Gate &)> visit) {
  GateSequence gates;
  append_range(gates, make_pointer_range(circuit.gates));
  std::deque<Gate> products;
  for (size_t qubits = 2; qubits < std::size(minGatesToFuse); ++qubits)
    gates = Fuser(circuit.numQubits, qubits, products).fuse(gates);
  for (const Gate *gate : gates)
    visit(*gate);
}
