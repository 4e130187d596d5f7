//===- Matrices.cpp - Gate matrices and their algebra ---------------------===//

#include "Matrices.h"

#include "llvm/Support/MathExtras.h"

#include <numbers>

using namespace tnc;
using matrices::Complex;

static constexpr Complex i(0, 1);

static size_t getDimension(const GateMatrix &matrix) {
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
