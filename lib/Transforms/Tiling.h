//===- Tiling.h - Secondary slicing of one group of steps -------*- C++ -*-===//

#ifndef TNC_LIB_TRANSFORMS_TILING_H
#define TNC_LIB_TRANSFORMS_TILING_H

#include "tnc/Cost/Prices.h"
#include "tnc/Dialect/TNOps.h"

namespace mlir::tn {

/// One step of a stem: `result` is `stem` contracted with the smaller `branch`.
struct StemStep {
  Value stem, branch, result;
};

struct TilingOptions {
  /// Its `tileElements` bounds a tile of the stem, and those of all branches.
  tnc::cost::Prices prices;
  /// What `tileForTeams` may give one core, if its local memory has the room.
  double largestTile = 0;
  /// For each index, the last step of the whole stem whose result has it.
  const DenseMap<IndexAttr, unsigned> *lifetimeEnds = nullptr;
  /// The lanes in which the group's input arrives.
  Indices inputLanes;
  /// Indices along which an operand or the result is contiguous in memory. They
  /// are sliced only as a last resort.
  Indices contiguous;
  /// Indices that rows or loops will fix in the result, which lanes would
  /// interleave.
  Indices picked;
};

/// Steps between which a team neither trades indices nor changes lanes.
struct Section {
  /// The first step of the group after them.
  size_t end = 0;
  /// The indices that tell the members apart.
  Indices over;
  Indices lanes;
};

struct Tiling {
  /// The indices to slice.
  Indices over;
  Indices lanes;
  /// Indices that the last step should sum, but keeps so that they can serve as
  /// lanes or be shared among threads. They are summed after the group.
  Indices deferred;
  /// None unless a team holds the tiles. `lanes` are those of the last.
  SmallVector<Section, 0> sections;
  /// The model's time.
  double seconds = 0;
};

/// Slices `steps` until their tiles fit, using only indices that take part in
/// every step, so that no work is repeated. A single step can always be tiled.
std::optional<Tiling> tileGroup(ArrayRef<StemStep> steps,
                                const TilingOptions &options);

/// The same for cores with local memories, which bound the tiles. Several cores
/// may share a tile, and its lanes may change. An infinite time means that only
/// a longer group can be tiled well.
std::optional<Tiling> tileForTeams(ArrayRef<StemStep> steps,
                                   const TilingOptions &options);

/// Puts those of `lanes` that `previous` has in the same places as there, so
/// that changing lanes takes few kinds of shuffle.
Indices alignLanes(ArrayRef<IndexAttr> lanes, ArrayRef<IndexAttr> previous);

} // namespace mlir::tn

#endif // TNC_LIB_TRANSFORMS_TILING_H
