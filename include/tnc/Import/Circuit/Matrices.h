//===- Matrices.h - Gate matrices and their algebra -------------*- C++ -*-===//

#ifndef TNC_IMPORT_CIRCUIT_MATRICES_H
#define TNC_IMPORT_CIRCUIT_MATRICES_H

#include "tnc/Import/Circuit/Circuit.h"
#include "tnc/Import/Circuit/Rounding.h"

namespace tnc::matrices {

GateMatrix identityOf(size_t dimension);
GateMatrix pauliX();
GateMatrix pauliY();
GateMatrix pauliZ();
GateMatrix hadamard();
/// diag(1, e^(i angle)).
GateMatrix phase(double angle);
/// exp(-i angle/2 (X cos axis + Y sin axis)).
GateMatrix rotationXY(double axis, double angle);
/// exp(-i angle/2 Z).
GateMatrix rotationZ(double angle);
/// The square root of X cos axis + Y sin axis.
GateMatrix rootXY(double axis);
/// OpenQASM's U, with Qiskit's global phase: the top left entry is real.
GateMatrix euler(double theta, double phi, double lambda);
GateMatrix swapGate();
/// cos theta and -i sin theta in the 01/10 block, and e^(-i phi) on 11.
GateMatrix fsim(double theta, double phi);

size_t getDimension(const GateMatrix &matrix);
/// The product of two matrices of one dimension.
GateMatrix multiply(const GateMatrix &lhs, const GateMatrix &rhs);
GateMatrix scale(GateMatrix matrix, Complex factor);
GateMatrix adjoint(const GateMatrix &matrix);
/// To within what a matrix in single precision achieves.
bool isUnitary(const GateMatrix &matrix);
/// The same for the columns of a matrix that may have more rows.
bool isIsometry(llvm::ArrayRef<Complex> matrix, size_t numColumns);
/// The principal power of a unitary: its eigenvalues' angles are taken in
/// (-pi, pi].
GateMatrix power(const GateMatrix &unitary, double exponent);

} // namespace tnc::matrices

#endif // TNC_IMPORT_CIRCUIT_MATRICES_H
