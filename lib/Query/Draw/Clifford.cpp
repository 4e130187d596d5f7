//===- Clifford.cpp - Circuits that stabiliser simulators take ------------===//

#include "Clifford.h"

#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/Import/Circuit/Matrices.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::matrices;

/// For a Hermitian unitary on one or two qubits, whose trace is 0. A Pauli
/// operator takes each column to the row that differs in the same bits, with
/// one phase, which is a power of i, but for signs.
static bool isPauli(const GateMatrix &matrix) {
  constexpr double tolerance = 1e-6;
  size_t dimension = getDimension(matrix);
  size_t flipped =
      find_if(matrix, [](Complex value) { return std::norm(value) > 0.5; }) -
      matrix.begin();
  if (flipped >= dimension)
    return false;
  Complex square = matrix[flipped] * matrix[flipped], product = 1;
  for (size_t row = 0; row < dimension; ++row) {
    Complex value = matrix[row * dimension + (row ^ flipped)];
    product *= value;
    if (std::abs(value * value - square) > tolerance)
      return false;
  }
  return std::abs(square * square - 1.0) < tolerance &&
         (dimension == 2 || std::abs(product - 1.0) < tolerance);
}

static bool isCliffordGate(const Gate &gate) {
  SmallVector<Qubit> qubits = getQubits(gate);
  if (qubits.empty())
    return true;
  if (gate.angle || qubits.size() > 2)
    return false;
  Gate inverse = gate;
  inverse.matrix = adjoint(gate.matrix);
  for (Qubit qubit : qubits)
    for (const GateMatrix &pauli : {pauliX(), pauliZ()}) {
      Gate image = makeIdentityGate(qubits);
      for (const Gate &factor : {inverse, makeGate(pauli, qubit), gate})
        appendToProduct(image, factor);
      if (!isPauli(image.matrix))
        return false;
    }
  return true;
}

bool tnc::isClifford(const Circuit &circuit) {
  return all_of(circuit.gates, isCliffordGate);
}
