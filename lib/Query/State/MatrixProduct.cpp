//===- MatrixProduct.cpp - A chain's state, while compiling ---------------===//
//
// Gates are applied in sweeps along the chain. The tensors on both sides of the
// sweep's place are isometries, so a change there changes the state by no more.
//
//===----------------------------------------------------------------------===//

#include "MatrixProduct.h"

#include "tnc/Import/Circuit/GateAlgebra.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;
using namespace tnc;

namespace {

class Sweeper {
public:
  Sweeper(const Circuit &circuit, Precision precision);

  std::optional<std::vector<DenseMatrix>> run(double maxSeconds) &&;

private:
  std::optional<Gate> takeGates(SmallVector<Qubit, 2> qubits);
  void pass(size_t place);
  void turnRound();

  std::vector<DenseMatrix> sites;
  /// The qubit at each place.
  std::vector<Qubit> order;
  /// For each qubit, the gates that are left, the next one last.
  std::vector<std::vector<const Gate *>> lanes;
  size_t numLeft = 0;
  double tolerance;
  double seconds = 0;
};

} // namespace

Sweeper::Sweeper(const Circuit &circuit, Precision precision)
    : sites(circuit.numQubits, DenseMatrix(1, 2)), lanes(circuit.numQubits),
      // The square of a rounding. In double precision it must exceed the noise.
      tolerance(precision == Precision::Single ? 0x1p-48 : 0x1p-94) {
  for (DenseMatrix &site : sites)
    site[0][0] = 1;
  append_range(order, seq(circuit.numQubits));
  for (const Gate &gate : reverse(circuit.gates))
    for (Qubit qubit : getQubits(gate)) {
      lanes[qubit].push_back(&gate);
      ++numLeft;
    }
}

/// The product of all that can come next on `qubits`, if there is anything.
std::optional<Gate> Sweeper::takeGates(SmallVector<Qubit, 2> qubits) {
  std::optional<Gate> product;
  auto takeNext = [&](Qubit owner) {
    if (lanes[owner].empty())
      return false;
    const Gate *gate = lanes[owner].back();
    SmallVector<Qubit> used = getQubits(*gate);
    if (!all_of(used, [&](Qubit qubit) {
          return is_contained(qubits, qubit) && lanes[qubit].back() == gate;
        }))
      return false;
    for (Qubit qubit : used)
      lanes[qubit].pop_back();
    numLeft -= used.size();
    if (!product)
      product = makeIdentityGate(qubits);
    appendToProduct(*product, *gate);
    return true;
  };
  while (any_of(qubits, takeNext))
    ;
  return product;
}

/// Each row of `tensor` has a piece for each value of the gate's qubits.
static void applyGate(const Gate &gate, DenseMatrix &tensor) {
  size_t pieces = size_t{1} << gate.targets.size(), bonds = tensor.rows;
  tensor.reshape(bonds * pieces);
  DenseMatrix result(tensor.rows, tensor.columns);
  for (size_t row : seq(tensor.rows))
    for (size_t term : seq(pieces))
      addMultiple(result[row], gate.matrix[row % pieces * pieces + term],
                  tensor[row - row % pieces + term]);
  tensor = std::move(result.reshape(bonds));
}

/// Moves on to the next place, and applies the gates between the two.
void Sweeper::pass(size_t place) {
  DenseMatrix &here = sites[place], &next = sites[place + 1];
  for (size_t each : {place, place + 1})
    if (std::optional<Gate> gate = takeGates({order[each]}))
      applyGate(*gate, sites[each]);
  size_t left = here.rows;
  std::optional<Gate> gate = takeGates({order[place], order[place + 1]});
  if (gate) {
    here = here.reshape(2 * left) * next;
    applyGate(*gate, here.reshape(left));
  }
  auto [isometry, rest] = factorize(here.reshape(2 * left), tolerance);
  constexpr double secondsPerPass = 2e-6, productsPerElement = 3;
  seconds +=
      secondsPerPass + DenseMatrix::secondsPerProduct * productsPerElement *
                           static_cast<double>(here.values.size() * rest.rows);
  here = std::move(isometry.reshape(left));
  next = gate ? std::move(rest) : rest * next;
}

void Sweeper::turnRound() {
  std::ranges::reverse(sites);
  std::ranges::reverse(order);
  for (DenseMatrix &site : sites) {
    DenseMatrix turned(site.columns / 2, 2 * site.rows);
    for (size_t left : seq(site.rows))
      for (size_t column : seq(site.columns))
        turned[column % turned.rows][column / turned.rows * site.rows + left] =
            site[left][column];
    site = std::move(turned);
  }
}

std::optional<std::vector<DenseMatrix>> Sweeper::run(double maxSeconds) && {
  while (numLeft > 0) {
    double secondsBefore = seconds, leftBefore = static_cast<double>(numLeft);
    for ([[maybe_unused]] bool isWayBack : {false, true}) {
      for (size_t place : seq(sites.size() - 1)) {
        pass(place);
        if (seconds > maxSeconds)
          return std::nullopt;
      }
      turnRound();
    }
    // Later sweeps are seldom quicker.
    auto left = static_cast<double>(numLeft);
    if (seconds + (seconds - secondsBefore) * left / (leftBefore - left) >
        maxSeconds)
      return std::nullopt;
  }
  return std::move(sites);
}

static bool joinsNeighbours(const Gate &gate) {
  SmallVector<Qubit> qubits = getQubits(gate);
  return qubits.empty() || *max_element(qubits) - *min_element(qubits) <= 1;
}

std::optional<std::vector<DenseMatrix>>
tnc::foldMatrixProduct(const Circuit &circuit, Precision precision,
                       double maxSeconds) {
  if (precision == Precision::Wide || circuit.numQubits < 2 ||
      !all_of(
          circuit.gates,
          [](const Gate &gate) {
            return !gate.angle && joinsNeighbours(gate);
          }))
    return std::nullopt;
  return Sweeper(circuit, precision).run(maxSeconds);
}
