//===- Matrices.cpp - Gate matrices and their algebra ---------------------===//

#include "tnc/Import/Circuit/Matrices.h"

#include "llvm/ADT/STLExtras.h"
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
  Complex half = cis(angle / 2);
  double c = half.real();
  Complex s = -i * half.imag();
  return {c, s * cis(-axis), s * cis(axis), c};
}

GateMatrix matrices::rotationZ(double angle) {
  return {cis(-angle / 2), 0, 0, cis(angle / 2)};
}

GateMatrix matrices::rootXY(double axis) {
  constexpr Complex h(0.5, 0.5);
  return {h, times(std::conj(h), cis(-axis)), times(std::conj(h), cis(axis)),
          h};
}

GateMatrix matrices::euler(double theta, double phi, double lambda) {
  Complex half = cis(theta / 2);
  double c = half.real();
  double s = half.imag();
  return {c, -s * cis(lambda), s * cis(phi), c * times(cis(phi), cis(lambda))};
}

GateMatrix matrices::swapGate() {
  return {1, 0, 0, 0, //
          0, 0, 1, 0, //
          0, 1, 0, 0, //
          0, 0, 0, 1};
}

GateMatrix matrices::fsim(double theta, double phi) {
  Complex turn = cis(theta);
  double c = turn.real();
  Complex s = -i * turn.imag();
  return {1, 0, 0, 0, //
          0, c, s, 0, //
          0, s, c, 0, //
          0, 0, 0, cis(-phi)};
}

GateMatrix matrices::multiply(const GateMatrix &lhs, const GateMatrix &rhs) {
  size_t n = getDimension(lhs);
  GateMatrix product(n * n);
  for (size_t row = 0; row < n; ++row) {
    for (size_t column = 0; column < n; ++column) {
      ProductSum sum;
      for (size_t inner = 0; inner < n; ++inner)
        sum.add(lhs[row * n + inner], rhs[inner * n + column]);
      product[row * n + column] = sum.get();
    }
  }
  return product;
}

GateMatrix matrices::scale(GateMatrix matrix, Complex factor) {
  for (Complex &value : matrix)
    value = times(value, factor);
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

bool matrices::isUnitary(const GateMatrix &matrix) {
  return isIsometry(matrix, getDimension(matrix));
}

bool matrices::isIsometry(llvm::ArrayRef<Complex> matrix, size_t numColumns) {
  // An irregular vector goes there and back, as the whole product would take
  // far longer than reading the matrix did.
  constexpr double tolerance = 1e-5;
  size_t n = numColumns;
  std::vector<Complex> probe(n), back(n);
  for (size_t k = 0; k < n; ++k)
    probe[k] = cis(static_cast<double>(k * k + 1));
  for (size_t row = 0; row < matrix.size() / n; ++row) {
    Complex there = 0;
    for (size_t k = 0; k < n; ++k)
      there += matrix[row * n + k] * probe[k];
    for (size_t k = 0; k < n; ++k)
      back[k] += std::conj(matrix[row * n + k]) * there;
  }
  return llvm::equal(probe, back, [](Complex sent, Complex returned) {
    return std::abs(returned - sent) <= tolerance;
  });
}
