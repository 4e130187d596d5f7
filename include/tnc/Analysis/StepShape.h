//===- StepShape.h - A contraction as a batched matrix product --*- C++ -*-===//

#ifndef TNC_ANALYSIS_STEPSHAPE_H
#define TNC_ANALYSIS_STEPSHAPE_H

#include "tnc/Dialect/TNOps.h"

namespace mlir::tn {

/// The subset of `candidates` with the largest volume of at most `limit`. Among
/// equals, earlier candidates win.
Indices pickLargestVolume(ArrayRef<IndexAttr> candidates, int64_t limit);

/// A step of a fused group, as the vector kernel runs it:
///
///   result[batch, row, column | lanes] =
///       sum over depth of lhs[batch, row, depth | lanes] *
///                         rhs[batch, column, depth]
///
/// A register block is `blockRows` by `blockColumns`. The kernel reads both
/// operands from start to end, which fixes their layouts, and can scatter its
/// result into any layout that has the lanes.
struct StepShape {
  /// Orders each kind of index as the result does, so that stores stay close.
  StepShape(ContractOp step, const tnc::Machine &machine);

  Indices batch;
  Indices rows, blockRows;
  Indices columns, blockColumns;
  Indices depth;
  Indices lanes;
  /// Whether the right operand varies along a lane, and is thus read as vectors
  /// rather than broadcast.
  bool rhsHasLanes = false;

  NamedTensorType lhsType, rhsType;
};

} // namespace mlir::tn

#endif // TNC_ANALYSIS_STEPSHAPE_H
