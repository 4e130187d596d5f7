//===- Teams.h - Groups whose tiles several cores hold ----------*- C++ -*-===//
//
// The body of a `tn.fuse` that is marked `tn.team` is a chain of nested ones,
// its sections. A team of cores holds one tile of the group, and each member
// works on one tile of a section. Between sections the lanes may change, and
// the members trade the indices that tell them apart.
//
//===----------------------------------------------------------------------===//

#ifndef TNC_DIALECT_TEAMS_H
#define TNC_DIALECT_TEAMS_H

#include "tnc/Dialect/TNOps.h"

namespace mlir::tn {

constexpr StringLiteral teamAttrName = "tn.team";

inline bool hasTeam(Operation *op) { return op && op->hasAttr(teamAttrName); }
inline bool isSection(Operation *op) { return hasTeam(op->getParentOp()); }

/// The ops that hold the steps of `group`: its sections, or else itself.
SmallVector<FuseOp> getSections(FuseOp group);

/// The indices that have one value in the tile of one core.
Indices getFixedInTile(FuseOp section);

/// The operand of the group around `section` of which `tile`, an argument of
/// the section, is a part. Null if the section before computes it.
OpOperand *getGroupOperand(FuseOp section, BlockArgument tile);

} // namespace mlir::tn

#endif // TNC_DIALECT_TEAMS_H
