//===- Factors.cpp - Gates as products of turns ---------------------------===//

#include "Factors.h"

#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/Import/Circuit/Matrices.h"

#include "llvm/ADT/STLExtras.h"

#include <numbers>

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;
using namespace tnc::matrices;

void Factors::apply(GateMatrix matrix) {
  gates.push_back(makeGate(std::move(matrix), qubits));
}

void Factors::turn(const Value &angle, ArrayRef<double> weights) {
  GateMatrix matrix(weights.size() * weights.size());
  for (auto [row, weight] : enumerate(weights))
    matrix[row * (weights.size() + 1)] =
        angle.symbolic ? weight : cis(weight * angle.number);
  apply(std::move(matrix));
  gates.back().angle = angle.symbolic;
}

/// The change of basis undoes itself, so it needs no controls.
void Factors::rotate(const Value &angle, char axis, size_t count,
                     double factor) {
  GateMatrix basis = axis == 'X'   ? hadamard()
                     : axis == 'Y' ? rotationXY(0, std::numbers::pi / 2)
                                   : identityOf(2);
  double half = factor / 2;
  double parities[] = {-half, half, half, -half};
  for (Qubit qubit : qubits.take_back(count))
    gates.push_back(makeGate(basis, qubit));
  turn(angle, ArrayRef(parities).take_front(2 * count));
  for (Qubit qubit : qubits.take_back(count))
    gates.push_back(makeGate(adjoint(basis), qubit));
}
