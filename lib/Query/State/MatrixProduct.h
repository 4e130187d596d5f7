//===- MatrixProduct.h - A chain's state, while compiling -------*- C++ -*-===//

#ifndef TNC_LIB_QUERY_STATE_MATRIXPRODUCT_H
#define TNC_LIB_QUERY_STATE_MATRIXPRODUCT_H

#include "DenseMatrix.h"
#include "tnc/Import/Circuit/Circuit.h"

namespace tnc {

/// The state of `circuit`, up to a phase, as a tensor for each qubit. That has
/// a row for each value of its left bond, and in it the right bond for 0 and
/// then for 1. The rows are orthonormal.
///
/// Bonds are as narrow as the rounding of `precision` allows. There is no state
/// unless the gates are known and join only neighbours, or once it is clear
/// that the model would count more than `maxSeconds`.
std::optional<std::vector<DenseMatrix>>
foldMatrixProduct(const Circuit &circuit, Precision precision,
                  double maxSeconds);

} // namespace tnc

#endif // TNC_LIB_QUERY_STATE_MATRIXPRODUCT_H
