//===- Access.h - How a group's tiles move through main memory --*- C++ -*-===//

#ifndef TNC_LIB_CONVERSION_TNTOSUNWAY_ACCESS_H
#define TNC_LIB_CONVERSION_TNTOSUNWAY_ACCESS_H

#include "tnc/Conversion/Common/Addressing.h"
#include "tnc/sunway/plan.h"

namespace mlir::tn::sunway {

inline int64_t getBytes(NamedTensorType type) {
  return static_cast<int64_t>(type.getNumBytes());
}

/// The DMA requests that move one tile, which is packed in LDM.
struct Transfer {
  /// Of a tensor of `type`, the part in which the indices `fixed` do not vary.
  Transfer(NamedTensorType type, ArrayRef<IndexAttr> fixed);

  /// Where each request starts.
  SmallVector<Axis> requests;
  int64_t requestCount = 1;
  /// A request moves `bytes`, in blocks that have a gap between them.
  int64_t bytes = 0, blockBytes = 0, gapBytes = 0;
};

/// What a team does by RMA, to go from one numbering of its tasks to another.
struct Trade {
  Trade(ArrayRef<IndexAttr> before, ArrayRef<IndexAttr> after);

  /// The indices that a member's tile gains, and those of the same volume that
  /// it loses. None if the numberings are the same.
  Indices gained, lost;
  /// Those of a CPE's number that `gained` stands for, if the extents are 2.
  unsigned bits = 0;
};

/// Who works on which tile, and what they can move together. Each list of
/// indices numbers the tasks. The lists differ only in their last indices, so
/// the CPEs that trade are neighbours.
struct Access {
  explicit Access(FuseOp group);

  /// For the steps of each section.
  SmallVector<Indices> tasks;
  /// For the get of the stem, and for the put. These are the paper's
  /// cooperative access (section 5.3.2): where sliced indices lie innermost in
  /// memory, a team trades them for indices that lie further out.
  Indices got, put;
  int64_t teamSize = 1;
};

/// The tensor in main memory that `tile` is a part or a copy of.
Value getTensorOf(Value tile);

/// The CPEs that read the same tile of an operand of `type` in every turn, if
/// that is worth a broadcast.
tnc_sw_scope getReaders(NamedTensorType type, ArrayRef<IndexAttr> tasks,
                        ArrayRef<IndexAttr> summed);

inline int64_t getScopeSize(tnc_sw_scope scope) {
  if (scope == TNC_SW_ALONE)
    return 1;
  return scope == TNC_SW_ARRAY ? TNC_SW_GROUP_CPES : TNC_SW_ROW_CPES;
}

} // namespace mlir::tn::sunway

#endif // TNC_LIB_CONVERSION_TNTOSUNWAY_ACCESS_H
