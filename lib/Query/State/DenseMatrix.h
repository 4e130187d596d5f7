//===- DenseMatrix.h - Small complex matrices of any shape ------*- C++ -*-===//

#ifndef TNC_LIB_QUERY_STATE_DENSEMATRIX_H
#define TNC_LIB_QUERY_STATE_DENSEMATRIX_H

#include <complex>
#include <span>
#include <vector>

namespace tnc {

/// In row-major order.
struct DenseMatrix {
  using Complex = std::complex<double>;

  /// The model of one multiply-add in the functions below.
  static constexpr double secondsPerProduct = 1e-9;

  DenseMatrix(size_t rows, size_t columns)
      : rows(rows), columns(columns), values(rows * columns) {}

  std::span<Complex> operator[](size_t row) {
    return {values.data() + row * columns, columns};
  }
  std::span<const Complex> operator[](size_t row) const {
    return {values.data() + row * columns, columns};
  }

  /// The same values, in so many rows.
  DenseMatrix &reshape(size_t count) {
    rows = count;
    columns = values.size() / count;
    return *this;
  }
  DenseMatrix getAdjoint() const;

  size_t rows, columns;
  std::vector<Complex> values;
};

void addMultiple(std::span<DenseMatrix::Complex> sum,
                 DenseMatrix::Complex factor,
                 std::span<const DenseMatrix::Complex> term);

DenseMatrix operator*(const DenseMatrix &lhs, const DenseMatrix &rhs);

/// A matrix of few orthonormal columns, and one that it multiplies to give
/// `matrix`, but for squares that add up to less than `tolerance`.
std::pair<DenseMatrix, DenseMatrix> factorize(const DenseMatrix &matrix,
                                              double tolerance);

} // namespace tnc

#endif // TNC_LIB_QUERY_STATE_DENSEMATRIX_H
