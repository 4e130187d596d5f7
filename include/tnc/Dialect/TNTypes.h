//===- TNTypes.h - The tn dialect, its attributes and types -----*- C++ -*-===//

#ifndef TNC_DIALECT_TNTYPES_H
#define TNC_DIALECT_TNTYPES_H

#include "tnc/Model/Enums.h"
#include "tnc/Model/Machine.h"
#include "tnc/Model/Network.h"

#include "mlir/IR/BuiltinAttributes.h"
#include "mlir/IR/Dialect.h"
#include "mlir/IR/OpImplementation.h"

#include "tnc/Generated/TNDialect.h.inc"

namespace mlir::tn {
using tnc::QueryKind, tnc::stringifyQueryKind, tnc::symbolizeQueryKind;
using tnc::Stage, tnc::stringifyStage, tnc::symbolizeStage;
} // namespace mlir::tn

#define GET_ATTRDEF_CLASSES
#include "tnc/Generated/TNAttributes.h.inc"

#define GET_TYPEDEF_CLASSES
#include "tnc/Generated/TNTypes.h.inc"

namespace mlir::tn {

using Indices = SmallVector<IndexAttr>;

SmallVector<int64_t> getExtents(ArrayRef<IndexAttr> indices);

/// The product of the extents.
double getVolume(ArrayRef<IndexAttr> indices);

/// The same, for indices of a tensor that is known to fit in memory.
inline int64_t getCount(ArrayRef<IndexAttr> indices) {
  return static_cast<int64_t>(getVolume(indices));
}

/// Set operations that keep the order of `lhs`, then of `rhs`.
Indices intersect(ArrayRef<IndexAttr> lhs, ArrayRef<IndexAttr> rhs);
Indices subtract(ArrayRef<IndexAttr> lhs, ArrayRef<IndexAttr> rhs);
Indices unite(ArrayRef<IndexAttr> lhs, ArrayRef<IndexAttr> rhs);

/// The indices that make up each axis of an input or a result, if its axes are
/// `padded` to these extents.
SmallVector<ArrayRef<IndexAttr>>
getArrayAxes(ArrayRef<IndexAttr> indices,
             std::optional<ArrayRef<int64_t>> padded);

Type getElementType(MLIRContext *context, tnc::ScalarType type);

inline NamedTensorType typeOf(Value tensor) {
  return cast<NamedTensorType>(tensor.getType());
}

inline ArrayRef<IndexAttr> indicesOf(Value tensor) {
  return typeOf(tensor).getIndices();
}

} // namespace mlir::tn

#endif // TNC_DIALECT_TNTYPES_H
