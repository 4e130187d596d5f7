//===- Matrices.cpp - Gate matrices and their algebra ---------------------===//

#include "Matrices.h"

#include "llvm/Support/MathExtras.h"

#include <numbers>

using namespace tnc;
using matrices::Complex;

static constexpr Complex i(0, 1);

size_t matrices::getDimension(const GateMatrix &matrix) {
  return size_t{1} << llvm::Log2_64(matrix.size()) / 2;
}

GateMatrix matrices::identityOf(size_t dimension) {
  GateMatrix matrix(dimension * dimension);
  for (size_t row = 0; row < dimension; ++row)
    matrix[row * dimension + row] = 1;
  return matrix;
}

GateMatrix matrices::pauliX() { return {0, 1, 1, 0}; }
GateMatrix matrices::pauliY() { return {0, -i, i, 0}; }
GateMatrix matrices::pauliZ() { return {1, 0, 0, -1}; }

GateMatrix matrices::hadamard() {
  constexpr double r = std::numbers::sqrt2 / 2;
  return {r, r, r, -r};
}

GateMatrix matrices::phase(double angle) { return {1, 0, 0, cis(angle)}; }

GateMatrix matrices::rotationXY(double axis, double angle) {
  double c = std::cos(angle / 2);
  Complex s = -i * std::sin(angle / 2);
  return {c, s * cis(-axis), s * cis(axis), c};
}

GateMatrix matrices::rotationZ(double angle) {
  return {cis(-angle / 2), 0, 0, cis(angle / 2)};
}

GateMatrix matrices::rootXY(double axis) {
  constexpr Complex h(0.5, 0.5);
  return {h, std::conj(h) * cis(-axis), std::conj(h) * cis(axis), h};
}

GateMatrix matrices::euler(double theta, double phi, double lambda) {
  double c = std::cos(theta / 2);
  double s = std::sin(theta / 2);
  return {c, -s * cis(lambda), s * cis(phi), c * cis(phi) * cis(lambda)};
}

GateMatrix matrices::swapGate() {
  return {1, 0, 0, 0, //
          0, 0, 1, 0, //
          0, 1, 0, 0, //
          0, 0, 0, 1};
}

GateMatrix matrices::fsim(double theta, double phi) {
  double c = std::cos(theta);
  Complex s = -i * std::sin(theta);
  return {1, 0, 0, 0, //
          0, c, s, 0, //
          0, s, c, 0, //
          0, 0, 0, cis(-phi)};
}

GateMatrix matrices::multiply(const GateMatrix &lhs, const GateMatrix &rhs) {
  size_t n = getDimension(lhs);
  GateMatrix product(n * n);
  for (size_t row = 0; row < n; ++row)
    for (size_t inner = 0; inner < n; ++inner)
      for (size_t column = 0; column < n; ++column)
        product[row * n + column] +=
            lhs[row * n + inner] * rhs[inner * n + column];
  return product;
}

GateMatrix matrices::scale(GateMatrix matrix, Complex factor) {
  for (Complex &value : matrix)
    value *= factor;
  return matrix;
}

GateMatrix matrices::adjoint(const GateMatrix &matrix) {
  size_t n = getDimension(matrix);
  GateMatrix result(n * n);
  for (size_t row = 0; row < n; ++row)
    for (size_t column = 0; column < n; ++column)
      result[row * n + column] = std::conj(matrix[column * n + row]);
  return result;
}

/// One sweep of Jacobi rotations on the Hermitian part of `tilt * form`,
/// keeping `basis * form * basis^H` unchanged. Returns whether any was needed.
static bool sweepJacobi(GateMatrix &form, GateMatrix &basis, Complex tilt) {
  size_t n = matrices::getDimension(form);
  bool rotated = false;
  for (size_t p = 0; p < n; ++p) {
    for (size_t q = p + 1; q < n; ++q) {
      Complex coupling =
          tilt * form[p * n + q] + std::conj(tilt * form[q * n + p]);
      if (matrices::isZero(coupling))
        continue;
      double gap = std::real(tilt * (form[p * n + p] - form[q * n + q]));
      double angle =
          std::copysign(std::atan2(std::abs(coupling), std::abs(gap)) / 2, gap);
      double c = std::cos(angle);
      Complex s = std::sin(angle) * coupling / std::abs(coupling);
      auto rotate = [c](Complex &a, Complex &b, Complex sine) {
        std::tie(a, b) =
            std::pair(c * a + sine * b, c * b - std::conj(sine) * a);
      };
      for (size_t k = 0; k < n; ++k)
        rotate(form[p * n + k], form[q * n + k], s);
      for (size_t k = 0; k < n; ++k) {
        rotate(form[k * n + p], form[k * n + q], std::conj(s));
        rotate(basis[k * n + p], basis[k * n + q], std::conj(s));
      }
      rotated = true;
    }
  }
  return rotated;
}

GateMatrix matrices::power(const GateMatrix &unitary, double exponent) {
  size_t n = getDimension(unitary);
  GateMatrix form = unitary;
  GateMatrix basis = identityOf(n);
  // A unitary shares its eigenvectors with its Hermitian part. Eigenvalues with
  // one real part are told apart by a second look from another angle.
  constexpr unsigned maxSweeps = 20;
  for (double tilt : {0.4, 1.7})
    for (unsigned sweep = 0; sweep < maxSweeps; ++sweep)
      if (!sweepJacobi(form, basis, cis(tilt)))
        break;

  GateMatrix diagonal(n * n);
  for (size_t k = 0; k < n; ++k) {
    double angle = std::arg(form[k * n + k]);
    // Rounding must not take -1 across the branch cut.
    if (angle < 1e-12 - std::numbers::pi)
      angle += 2 * std::numbers::pi;
    diagonal[k * n + k] = cis(angle * exponent);
  }
  return multiply(multiply(basis, diagonal), adjoint(basis));
}
