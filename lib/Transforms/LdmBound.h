//===- LdmBound.h - The local memory that a group takes ---------*- C++ -*-===//

#ifndef TNC_LIB_TRANSFORMS_LDMBOUND_H
#define TNC_LIB_TRANSFORMS_LDMBOUND_H

#include "Tiling.h"

namespace mlir::tn {

/// What one core holds of a group.
struct TileSizes {
  /// Of the stem before each step, of that step's branch, and of the result.
  ArrayRef<double> elements;
  /// The lanes that are in use.
  double lanes = 1;
  int64_t largestExtent = 2;
  size_t sections = 1;
  bool sumsTiles = false;
};

int64_t getLargestExtent(ArrayRef<StemStep> steps);

/// The most bytes that `-convert-tn-to-sunway` can need for these tiles,
/// whatever their layouts. It follows the placement in that pass's Ldm.cpp.
double boundLdmBytes(const TileSizes &tiles, const tnc::cost::Prices &prices);

} // namespace mlir::tn

#endif // TNC_LIB_TRANSFORMS_LDMBOUND_H
