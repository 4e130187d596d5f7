//===- Cancellation.cpp - Gates that undo each other ----------------------===//

#include "Cancellation.h"

#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/Import/Circuit/Matrices.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::matrices;

static bool isSame(const GateMatrix &lhs, const GateMatrix &rhs) {
  return std::ranges::equal(lhs, rhs, differOnlyByNoise);
}

static bool isNegationOf(const Angle &negation, const Angle &angle) {
  return !negation.empty() && negation.back() == Angle::value_type("neg") &&
         ArrayRef(negation).drop_back() == ArrayRef(angle);
}

/// For gates whose matrices are on the same qubits, in the same order.
static bool hasInverseMatrix(const Gate &first, const Gate &second) {
  if (!first.angle || !second.angle)
    return !first.angle && !second.angle &&
           isSame(second.matrix, adjoint(first.matrix));
  if (*first.angle == *second.angle)
    return isSame(second.matrix, scale(first.matrix, -1));
  return (isNegationOf(*first.angle, *second.angle) ||
          isNegationOf(*second.angle, *first.angle)) &&
         isSame(second.matrix, first.matrix);
}

/// The phase that is all the effect of two gates on `qubits`, if it is.
static std::optional<Complex>
getJointPhase(const Gate &first, const Gate &second, ArrayRef<Qubit> qubits) {
  constexpr size_t maxDenseQubits = 3;
  auto isSameControl = [](Control a, Control b) {
    return a.qubit == b.qubit && a.value == b.value;
  };
  if (first.targets == second.targets &&
      std::ranges::is_permutation(first.controls, second.controls,
                                  isSameControl) &&
      hasInverseMatrix(first, second))
    return 1;
  if (first.angle || second.angle || qubits.size() > maxDenseQubits ||
      !canMultiply(first.matrix, second.matrix))
    return std::nullopt;
  Gate product = makeIdentityGate(qubits);
  appendToProduct(product, first);
  appendToProduct(product, second);
  Complex phase = product.matrix.front();
  if (!isSame(product.matrix,
              scale(identityOf(getDimension(product.matrix)), phase)))
    return std::nullopt;
  return phase;
}

RemainingGates tnc::cancelInverses(const Circuit &circuit) {
  RemainingGates left;
  // For each qubit, the positions in `left.gates` of its gates so far.
  std::vector<SmallVector<size_t, 0>> stacks(circuit.numQubits);
  for (const Gate &gate : circuit.gates) {
    SmallVector<Qubit> qubits = getQubits(gate);
    std::optional<Complex> phase;
    if (!qubits.empty() && all_of(qubits, [&](Qubit qubit) {
          return !stacks[qubit].empty() &&
                 stacks[qubit].back() == stacks[qubits.front()].back();
        })) {
      const Gate *&last = left.gates[stacks[qubits.front()].back()];
      if (last->targets.size() + last->controls.size() == qubits.size())
        phase = getJointPhase(*last, gate, qubits);
      if (phase)
        last = nullptr;
    }
    if (phase) {
      left.phase = times(left.phase, *phase);
      for (Qubit qubit : qubits)
        stacks[qubit].pop_back();
      continue;
    }
    for (Qubit qubit : qubits)
      stacks[qubit].push_back(left.gates.size());
    left.gates.push_back(&gate);
  }
  std::erase(left.gates, nullptr);
  return left;
}
