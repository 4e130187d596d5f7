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

/// The paper's cooperative access (section 5.3.2). Where sliced indices lie
/// innermost in the result, a tile alone could only be put in small blocks. The
/// CPEs whose tiles differ in those indices form a team, and trade them for
/// indices that lie further out.
struct Exchange {
  /// Sliced indices, which the members' tiles gain. None for no exchange.
  Indices team;
  /// Indices of the tile, of the same volume, which they lose.
  Indices pieces;
};

/// Who works on which tile, and what they can move together.
struct Access {
  explicit Access(FuseOp group);

  /// The stacked indices in the order that numbers the tasks. The team's are
  /// last, so that its members are neighbours.
  Indices tasks;
  Exchange exchange;

  /// The indices that select what a task puts, numbered as the tasks are.
  Indices getPutIndices() const {
    return unite(subtract(tasks, exchange.team), exchange.pieces);
  }
};

/// The CPEs that read the same tile of `operand` in every turn, if that is
/// worth a broadcast.
tnc_sw_scope getReaders(FuseOp group, Value operand, ArrayRef<IndexAttr> tasks);

inline int64_t getScopeSize(tnc_sw_scope scope) {
  if (scope == TNC_SW_ALONE)
    return 1;
  return scope == TNC_SW_ARRAY ? TNC_SW_GROUP_CPES : TNC_SW_ROW_CPES;
}

} // namespace mlir::tn::sunway

#endif // TNC_LIB_CONVERSION_TNTOSUNWAY_ACCESS_H
