//===- ProgramData.h - The binary data of a generated program ---*- C++ -*-===//

#ifndef TNC_CONVERSION_COMMON_PROGRAMDATA_H
#define TNC_CONVERSION_COMMON_PROGRAMDATA_H

#include "tnc/Dialect/TNOps.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringMap.h"

namespace mlir::tn {

/// Collects constants, default inputs and the records that
/// `tnc/kernels/table.h` interprets. Methods return offsets in the data.
class ProgramData {
public:
  /// Adds consecutive records for `ops`, none of which is an input or a group.
  int64_t addRecords(ArrayRef<StoredOp> ops);
  /// Adds the `tnc_inner_loops` of a loop and those that close with it.
  int64_t addInnerLoops(InnerLoopOp outermost);
  /// Adds `values` in row-major order.
  int64_t addArray(DenseElementsAttr values);
  int64_t append(StringRef block);
  /// Appends `block` unless an equal one is there.
  int64_t intern(StringRef block);

  /// Returns its number among the angles.
  int64_t addAngle(ArrayAttr angle) {
    return angles.try_emplace(angle, angles.size()).first->second;
  }
  /// The distinct angles of the phases so far, as `tnc_query` lists them.
  size_t getAngleCount() const { return angles.size(); }
  int64_t addAngles();

  StringRef getBytes() const { return bytes; }

private:
  std::string bytes;
  llvm::StringMap<int64_t> interned;
  llvm::MapVector<ArrayAttr, int64_t> angles;
};

} // namespace mlir::tn

#endif // TNC_CONVERSION_COMMON_PROGRAMDATA_H
