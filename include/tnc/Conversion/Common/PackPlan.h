//===- PackPlan.h - A change of layout as vector shuffles -------*- C++ -*-===//

#ifndef TNC_CONVERSION_COMMON_PACKPLAN_H
#define TNC_CONVERSION_COMMON_PACKPLAN_H

#include "tnc/Conversion/Common/Addressing.h"

namespace mlir::tn {

/// How `tnc/kernels/pack.h` carries out a `tn.pack` inside a group.
struct PackPlan {
  PackPlan(PackOp pack, int64_t vectorLanes);
  /// For a copy of `indices` between tensors of these types.
  PackPlan(ArrayRef<IndexAttr> indices, NamedTensorType source,
           NamedTensorType result, int64_t vectorLanes);

  /// Some axes of the copy, as they run through source and result.
  struct Map {
    SmallVector<Axis> from, to;
  };
  Map outer, middle, inner;

  /// Whether whole vectors move. If so `inner` holds the axes that become
  /// lanes, and `picks` the shuffles, which are none if the lanes stay.
  bool movesVectors = false;
  SmallVector<int64_t> picks;
};

} // namespace mlir::tn

#endif // TNC_CONVERSION_COMMON_PACKPLAN_H
