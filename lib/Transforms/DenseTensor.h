//===- DenseTensor.h - Arithmetic on constants ------------------*- C++ -*-===//

#ifndef TNC_LIB_TRANSFORMS_DENSETENSOR_H
#define TNC_LIB_TRANSFORMS_DENSETENSOR_H

#include "tnc/Dialect/TNOps.h"

#include <complex>

namespace mlir::tn {

/// The value of a `tn.constant`: `values`, in row-major order, times
/// 2^`exponent`. An index may repeat.
struct DenseTensor {
  /// Fails unless `tensor` is a constant, and none of its values is so far
  /// below the largest that rescaling could lose it.
  static std::optional<DenseTensor> read(Value tensor);
  /// A constant with the element type of `like`.
  ConstantOp materialize(OpBuilder &builder, Location loc,
                         NamedTensorType like) const;

  /// Whether no term of the product with `other` can underflow.
  bool canContract(const DenseTensor &other) const;

  /// The product with `other`, summed over every index that is not in `kept`.
  DenseTensor contract(const DenseTensor &other,
                       ArrayRef<IndexAttr> kept) const;
  /// Diagonals of repeated indices, and sums over those not in `kept`.
  DenseTensor reduce(ArrayRef<IndexAttr> kept) const;
  /// Whether every value is exactly 0 where the two axes disagree.
  bool isDiagonal(unsigned firstAxis, unsigned secondAxis) const;

  Indices indices;
  SmallVector<std::complex<double>, 4> values;
  int64_t exponent = 0;
  /// The bits from the smallest value that is not 0 to the largest.
  int spread = 0;
};

} // namespace mlir::tn

#endif // TNC_LIB_TRANSFORMS_DENSETENSOR_H
