//===- Teams.cpp - Groups whose tiles several cores hold ------------------===//

#include "tnc/Dialect/Teams.h"

#include "Verifiers.h"

using namespace mlir;
using namespace mlir::tn;

SmallVector<FuseOp> tn::getSections(FuseOp group) {
  if (!hasTeam(group))
    return {group};
  return SmallVector<FuseOp>(group.getOps<FuseOp>());
}

Indices tn::getFixedInTile(FuseOp section) {
  if (!isSection(section))
    return Indices(section.getOver());
  return unite(section->getParentOfType<FuseOp>().getOver(), section.getOver());
}

OpOperand *tn::getGroupOperand(FuseOp section, BlockArgument tile) {
  OpOperand &operand = section->getOpOperand(tile.getArgNumber());
  if (!isSection(section))
    return &operand;
  auto shared = dyn_cast<BlockArgument>(operand.get());
  return shared ? &section->getParentOp()->getOpOperand(shared.getArgNumber())
                : nullptr;
}

static LogicalResult verifySection(FuseOp section, FuseOp first) {
  if (!section.getOps<FuseOp>().empty() ||
      !subtract(unite(section.getOver(), section.getLanes()),
                indicesOf(section.getOperand(0)))
           .empty())
    return section.emitOpError("must take its lanes and what it slices from "
                               "its first operand, and have no nested tiles");
  if (section.getOver().size() != first.getOver().size() ||
      llvm::any_of(section.getOver(),
                   [](IndexAttr index) { return index.getExtent() != 2; }))
    return section.emitOpError(
        "must slice as many indices as the first section, all of extent 2");
  Value stem = (*section.getOps<ContractOp>().begin()).getLhs();
  while (auto pack = stem.getDefiningOp<PackOp>())
    stem = pack.getSource();
  if (stem != section.getBody()->getArgument(0))
    return section.emitOpError("must start from its first operand");
  return success();
}

LogicalResult tn::verifyTeam(FuseOp group) {
  SmallVector<FuseOp> sections = getSections(group);
  if (sections.size() < 2 || !group.getOps<ContractOp>().empty() ||
      !group.getOps<PackOp>().empty() || !group.getSummedIndices().empty())
    return group.emitOpError("has a team, so it must consist of two or more "
                             "sections, and sum no tiles");
  Indices neverTraded(sections.front().getOver());
  for (FuseOp section : sections) {
    if (failed(verifySection(section, sections.front())))
      return failure();
    neverTraded = intersect(neverTraded, section.getOver());
  }
  if (!neverTraded.empty())
    return group.emitOpError()
           << "must itself slice " << neverTraded.front().getName()
           << ", since all its sections do";
  if (group.getLanes() != sections.back().getLanes())
    return group.emitOpError("must have the lanes of its last section");
  return success();
}
