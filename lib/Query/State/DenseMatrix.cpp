//===- DenseMatrix.cpp - Small complex matrices of any shape --------------===//

#include "DenseMatrix.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;
using namespace tnc;
using Complex = DenseMatrix::Complex;

/// In parts, since a complex product would check for infinities.
static Complex multiply(Complex lhs, Complex rhs) {
  return {lhs.real() * rhs.real() - lhs.imag() * rhs.imag(),
          lhs.real() * rhs.imag() + lhs.imag() * rhs.real()};
}

void tnc::addMultiple(std::span<Complex> sum, Complex factor,
                      std::span<const Complex> term) {
  if (factor == 0.0)
    return;
  for (size_t at = 0; at < term.size(); ++at)
    sum[at] += multiply(factor, term[at]);
}

DenseMatrix DenseMatrix::getAdjoint() const {
  DenseMatrix adjoint(columns, rows);
  for (size_t row : seq(rows))
    for (size_t column : seq(columns))
      adjoint[column][row] = std::conj((*this)[row][column]);
  return adjoint;
}

DenseMatrix tnc::operator*(const DenseMatrix &lhs, const DenseMatrix &rhs) {
  DenseMatrix product(lhs.rows, rhs.columns);
  for (size_t row : seq(lhs.rows))
    for (size_t term : seq(lhs.columns))
      addMultiple(product[row], lhs[row][term], rhs[term]);
  return product;
}

static double getWeight(std::span<const Complex> values) {
  double weight = 0;
  for (Complex value : values)
    weight += value.real() * value.real() + value.imag() * value.imag();
  return weight;
}

/// Takes the part along `unit` out of `vector`, and returns its coefficient.
static Complex removePart(std::span<Complex> vector,
                          std::span<const Complex> unit) {
  Complex part = 0;
  for (size_t at = 0; at < unit.size(); ++at)
    part += multiply(std::conj(unit[at]), vector[at]);
  addMultiple(vector, -part, unit);
  return part;
}

/// Gram and Schmidt's method, on the heaviest column that is left. It finds
/// nearly the rank of a singular value decomposition, in far less time.
std::pair<DenseMatrix, DenseMatrix> tnc::factorize(const DenseMatrix &matrix,
                                                   double tolerance) {
  DenseMatrix rest = matrix.getAdjoint();
  DenseMatrix units(0, matrix.rows), parts(0, matrix.columns);
  std::vector<double> weights(rest.rows);
  while (units.rows < std::min(matrix.rows, matrix.columns)) {
    for (auto [column, weight] : enumerate(weights))
      weight = weight == 0 && units.rows > 0 ? 0 : getWeight(rest[column]);
    if (units.rows > 0 && sum_of(weights) < tolerance)
      break;
    size_t heaviest = max_element(weights) - weights.begin();
    append_range(units.values, rest[heaviest]);
    std::span<Complex> unit = units[units.rows];
    // What is left of a column is not as orthogonal as it is small.
    for (size_t earlier : seq(units.rows))
      removePart(unit, units[earlier]);
    double factor = 1 / std::sqrt(getWeight(unit));
    for (Complex &value : unit)
      value *= factor;
    for (auto [column, weight] : enumerate(weights))
      parts.values.push_back(
          weight == 0 ? 0 : std::conj(removePart(rest[column], unit)));
    weights[heaviest] = 0;
    parts.rows = ++units.rows;
  }
  return {units.getAdjoint(), std::move(parts)};
}
