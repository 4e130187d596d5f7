//===- Fusion.cpp - Long runs on few qubits as single gates ---------------===//

#include "Fusion.h"

#include "Cancellation.h"
#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/Import/Circuit/Matrices.h"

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
struct GateRun {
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
    std::shared_ptr<GateRun> run;
    /// One-qubit gates since the run's last gate here. They join it only if
    /// another follows, for they could hide that its product is diagonal.
    GateSequence tail;
  };

  void add(const Gate *gate);
  size_t countJoinedQubits(ArrayRef<Qubit> qubits) const;
  void join(Qubit qubit, const std::shared_ptr<GateRun> &run);
  void multiplyOut(GateRun &run);
  void close(Qubit qubit);

  std::vector<Lane> lanes;
  size_t maxQubits;
  std::deque<Gate> &products;
  GateSequence result;
};

} // namespace

size_t Fuser::countJoinedQubits(ArrayRef<Qubit> qubits) const {
  SmallPtrSet<const GateRun *, 4> seen;
  size_t count = 0;
  for (Qubit qubit : qubits) {
    if (const GateRun *run = lanes[qubit].run.get(); !run)
      ++count;
    else if (seen.insert(run).second)
      count += run->qubits.size();
  }
  return count;
}

/// Brings `qubit`, with the run it is in, into `run`.
void Fuser::join(Qubit qubit, const std::shared_ptr<GateRun> &run) {
  std::shared_ptr<GateRun> other = lanes[qubit].run;
  if (other != run) {
    GateRun joining = other ? std::move(*other) : GateRun{{qubit}};
    for (Qubit member : joining.qubits)
      lanes[member].run = run;
    append_range(run->qubits, joining.qubits);
    append_range(run->gates, joining.gates);
    run->numEntangling += joining.numEntangling;
  }
  append_range(run->gates, lanes[qubit].tail);
  lanes[qubit].tail.clear();
}

/// For each column of a matrix that only permutes and turns, the row it goes
/// to.
static std::optional<SmallVector<size_t>>
getPermutation(const GateMatrix &matrix) {
  size_t dimension = matrices::getDimension(matrix);
  SmallVector<size_t> rows(dimension, dimension);
  for (auto [entry, value] : enumerate(matrix))
    if (value != 0.0 &&
        std::exchange(rows[entry % dimension], entry / dimension) != dimension)
      return std::nullopt;
  return rows;
}

/// The gate that, applied before `product`, does what `turn` does after it.
/// There is one if `product` keeps diagonal gates diagonal.
static std::optional<Gate> moveBefore(const Gate &product, const Gate &turn) {
  std::optional<SmallVector<size_t>> rows = getPermutation(product.matrix);
  if (!rows)
    return std::nullopt;
  // With 1 added to the weights, what the controls leave alone has weight 0
  // too.
  Gate shifted = turn;
  for (size_t at = 0; at < shifted.matrix.size();
       at += matrices::getDimension(turn.matrix) + 1)
    shifted.matrix[at] += 1;
  Gate after = makeIdentityGate(product.targets);
  appendToProduct(after, shifted);

  Gate before = after;
  before.angle = turn.angle;
  size_t diagonal = rows->size() + 1;
  for (auto [column, row] : enumerate(*rows))
    before.matrix[column * diagonal] = after.matrix[row * diagonal] - 1.0;
  return before;
}

/// Replaces the gates of `run` by their product, preceded by those of them that
/// have run-time angles, if these can be moved there. Gates whose product
/// would underflow are left apart.
void Fuser::multiplyOut(GateRun &run) {
  std::vector<Gate> fused;
  Gate product = makeIdentityGate(run.qubits);
  for (const Gate *gate : run.gates) {
    if (!gate->angle) {
      if (!matrices::canMultiply(product.matrix, gate->matrix))
        return;
      appendToProduct(product, *gate);
      continue;
    }
    // On more qubits, narrow gates would only be widened.
    std::optional<Gate> moved =
        run.qubits.size() == 2 ? moveBefore(product, *gate) : std::nullopt;
    if (!moved)
      return;
    fused.push_back(std::move(*moved));
  }
  if (fused.empty() || product.matrix != matrices::identityOf(4))
    fused.push_back(std::move(product));
  run.gates.clear();
  for (Gate &gate : fused)
    run.gates.push_back(&products.emplace_back(std::move(gate)));
}

void Fuser::close(Qubit qubit) {
  std::shared_ptr<GateRun> run = lanes[qubit].run;
  if (!run)
    return;
  if (run->numEntangling >= minGatesToFuse[run->qubits.size()])
    multiplyOut(*run);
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

  std::shared_ptr<GateRun> run = lanes[qubits.front()].run;
  if (!run)
    run = std::make_shared<GateRun>();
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
  auto [gates, phase] = cancelInverses(circuit);
  if (phase != 1.0)
    visit({{phase}});
  std::deque<Gate> products;
  for (size_t qubits = 2; qubits < std::size(minGatesToFuse); ++qubits)
    gates = Fuser(circuit.numQubits, qubits, products).fuse(gates);
  for (const Gate *gate : gates)
    visit(*gate);
}
