//===- Addressing.h - From layouts to offsets -------------------*- C++ -*-===//

#ifndef TNC_CONVERSION_COMMON_ADDRESSING_H
#define TNC_CONVERSION_COMMON_ADDRESSING_H

#include "tnc/Conversion/Common/CBuilder.h"
#include "tnc/Dialect/TNOps.h"
#include "tnc/kernels/records.h"

namespace mlir::tn {

/// One loop of a walk through memory. The stride counts reals.
struct Axis {
  int64_t extent = 1;
  int64_t stride = 0;
};

/// How `indices` run through a tensor of `type`.
SmallVector<Axis> getAxes(ArrayRef<IndexAttr> indices, NamedTensorType type);

/// Joins neighbours that together step evenly. Innermost first.
SmallVector<Axis> coalesce(ArrayRef<Axis> axes);

/// The offset of every point, the last axis moving fastest.
SmallVector<int64_t> listOffsets(ArrayRef<Axis> axes);

/// Computes the offset of point number `point` at run time.
Value buildOffset(const CBuilder &c, OpBuilder &builder, ArrayRef<Axis> axes,
                  Value point);

/// How the reals of a slice of `loop` run through its result. Innermost first,
/// and the first has a stride of 1.
SmallVector<Axis> getStackingAxes(InnerLoopOp loop);

/// How the loops around it move `tensor` through its whole, if it is a view.
SmallVector<tnc_fixed_axis> getViewAxes(Value tensor);

/// The type whose strides address a value inside `group`: that of the whole
/// tensor for the tiles of operands and result, which are not copied.
NamedTensorType getStorageType(FuseOp group, Value tile);

} // namespace mlir::tn

#endif // TNC_CONVERSION_COMMON_ADDRESSING_H
