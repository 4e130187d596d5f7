//===- Parts.h - Tensors that are cut up or put together --------*- C++ -*-===//
//
// A selection, a pick or an inner loop only moves or adds the elements of
// another tensor. So both tensors should have one layout, and the groups at
// either end should know of each other.
//
//===----------------------------------------------------------------------===//

#ifndef TNC_LIB_TRANSFORMS_PARTS_H
#define TNC_LIB_TRANSFORMS_PARTS_H

#include "tnc/Dialect/TNOps.h"

namespace mlir::tn {

/// The tensor that such an op makes `tensor` of. Null after any other op.
Value getMovedTensor(Value tensor);

/// The group whose result reaches `tensor` through any number of them, if any.
FuseOp getProducingGroup(Value tensor);

/// The indices that selections and picks go on to fix in `tensor`.
Indices getIndicesFixedLater(Value tensor);

/// Whether a consumer of `tensor` may choose its layout. Of several, the first
/// to be laid out does, and the others pack their tiles.
bool hasFreeLayout(Value tensor);

/// The lanes in which `tensor` is best written, if it comes from a group.
std::optional<Indices> getProducedLanes(Value tensor);

/// Gives `tensor` the layout `type`, or the nearest in which its slices are
/// stacked in long runs. What it is made of follows, so that a part is one
/// block of its whole.
void setLayout(Value tensor, NamedTensorType type);

/// `type` with `lanes` moved innermost.
NamedTensorType withLanes(NamedTensorType type, ArrayRef<IndexAttr> lanes);

/// The layout in which each tile is contiguous, and laid out as `tile`.
NamedTensorType stackTiles(ArrayRef<IndexAttr> outer, NamedTensorType tile);

} // namespace mlir::tn

#endif // TNC_LIB_TRANSFORMS_PARTS_H
