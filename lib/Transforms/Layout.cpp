//===- Layout.cpp - Choose the index order of every tensor ----------------===//
//
// Layouts flow backwards. The kernel scatters its result into any order that
// has its lanes innermost, but reads its operands in one order only, so each
// tensor takes the order that its consumer wants.
//
//===----------------------------------------------------------------------===//

#include "tnc/Analysis/StepShape.h"
#include "tnc/Transforms/Passes.h"

namespace mlir::tn {
#define GEN_PASS_DEF_LAYOUTPASS
#include "tnc/Generated/Passes.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;

/// `type` with `lanes` moved innermost.
static NamedTensorType withLanes(NamedTensorType type,
                                 ArrayRef<IndexAttr> lanes) {
  return type.withIndices(subtract(type.getIndices(), lanes), lanes);
}

/// The layout in which each tile is contiguous, and laid out as `tile`.
static NamedTensorType stackTiles(ArrayRef<IndexAttr> outer,
                                  NamedTensorType tile) {
  return withLanes(tile.withIndices(unite(outer, tile.getIndices())),
                   tile.getLanes());
}

/// Whether the one consumer of `tensor` may choose its layout.
static bool hasFreeLayout(Value tensor) {
  return tensor.hasOneUse() && !isa<YieldOp, ResultOp>(*tensor.user_begin()) &&
         isa<ContractOp, ReduceOp, PackOp, SelectOp, FuseOp>(
             tensor.getDefiningOp());
}

/// Makes `use` see its value as `type`, through a pack that `builder` places.
static void packOperand(OpOperand &use, NamedTensorType type,
                        OpBuilder builder) {
  use.set(PackOp::create(builder, use.get().getLoc(), type, use.get()));
}

/// Arranges for a step's `use` of a tile to have the layout `wanted`.
static void supplyTile(FuseOp group, OpOperand &use, NamedTensorType wanted) {
  auto tile = cast<BlockArgument>(use.get());
  OpOperand &operand = group->getOpOperand(tile.getArgNumber());
  Value tensor = operand.get();
  Indices outer = intersect(group.getOver(), indicesOf(tensor));
  NamedTensorType stacked = stackTiles(outer, wanted);

  if (hasFreeLayout(tensor)) {
    NamedTensorType type =
        stacked.without(subtract(stacked.getIndices(), indicesOf(tensor)));
    auto producer = tensor.getDefiningOp<FuseOp>();
    tensor.setType(producer ? withLanes(type, producer.getLanes()) : type);
  }

  // A pack of the whole tensor runs once but in scalar code, and a pack of the
  // tile in vector code but for every tile.
  constexpr double scalarSlowdown = 8;
  bool packWhole =
      tensor.getDefiningOp<ConstantOp>() ||
      (outer.empty() && getVolume(group.getOver()) > scalarSlowdown);
  if (packWhole && tensor.getType() != stacked) {
    OpBuilder builder(group.getContext());
    builder.setInsertionPointAfterValue(tensor);
    packOperand(operand, stacked, builder);
  }

  tile.setType(typeOf(operand.get()).without(group.getOver()));
  if (tile.getType() != wanted || !typeOf(operand.get()).hasContiguous(wanted))
    packOperand(use, wanted, OpBuilder(use.getOwner()));
}

/// Lays out the body and the operands of `group`, whose result is settled.
static void layOutGroup(FuseOp group, const tnc::Machine &machine) {
  // Successive tiles then write neighbouring memory.
  group.setOver(unite(intersect(indicesOf(group), group.getOver()),
                      group.getSummedIndices()));

  OpOperand &yielded = group.getBody()->getTerminator()->getOpOperand(0);
  NamedTensorType resultTile = group.getType().without(group.getOver());
  yielded.get().setType(withLanes(resultTile, group.getLanes()));
  // A sum over tiles builds up in scratch, and is stored when complete.
  if (yielded.get().getType() != resultTile ||
      !group.getSummedIndices().empty())
    packOperand(yielded, resultTile, OpBuilder(yielded.getOwner()));

  SmallVector<ContractOp> steps(group.getOps<ContractOp>());
  for (ContractOp step : llvm::reverse(steps)) {
    StepShape shape(step, machine);
    supplyTile(group, step.getRhsMutable(), shape.rhsType);
    if (isa<BlockArgument>(step.getLhs()))
      supplyTile(group, step.getLhsMutable(), shape.lhsType);
    else
      step.getLhs().setType(shape.lhsType);
  }
}

/// Removes the packs of an earlier layout from the body of `group`.
static void removePacks(FuseOp group) {
  for (PackOp pack : llvm::make_early_inc_range(group.getOps<PackOp>())) {
    pack.replaceAllUsesWith(pack.getSource());
    pack.erase();
  }
}

namespace {
struct LayoutPass : tn::impl::LayoutPassBase<LayoutPass> {
  void runOnOperation() override {
    ProgramOp program = getOperation();
    SmallVector<FuseOp> groups;
    program.walk([&](FuseOp group) {
      groups.push_back(group);
      removePacks(group);
      // In case its consumer has no wishes.
      if (hasFreeLayout(group))
        group.getResult().setType(withLanes(group.getType(), group.getLanes()));
    });
    for (FuseOp group : llvm::reverse(groups)) {
      layOutGroup(group, program.getTarget());
      tilePacks += llvm::range_size(group.getOps<PackOp>());
    }
    program.reachStage(Stage::Layout);
  }
};
} // namespace
