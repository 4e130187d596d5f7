//===- Layout.cpp - Choose the index order of every tensor ----------------===//
//
// Layouts flow backwards. The kernel scatters its result into any order that
// has its lanes innermost, but reads its operands in one order only, so each
// tensor takes the order that its consumer wants.
//
//===----------------------------------------------------------------------===//

#include "Parts.h"
#include "tnc/Analysis/StepShape.h"
#include "tnc/Dialect/Teams.h"
#include "tnc/Transforms/Passes.h"

namespace mlir::tn {
#define GEN_PASS_DEF_LAYOUTPASS
#include "tnc/Generated/Passes.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;

/// Makes `use` see its value as `type`, through a pack that `builder` places.
static void packOperand(OpOperand &use, NamedTensorType type,
                        OpBuilder builder) {
  use.set(PackOp::create(builder, use.get().getLoc(), type, use.get()));
}

//===----------------------------------------------------------------------===//
// Updates in place
//===----------------------------------------------------------------------===//

/// Scattered tiles are fetched fast enough only in pieces of this size.
static constexpr double minRunBytes = 512;

/// Whether the bound on memory has no room for a second such tensor.
static bool fitsOnlyOnce(FuseOp group) {
  std::optional<uint64_t> bound =
      group->getParentOfType<ProgramOp>().getMemoryBound();
  constexpr double processBytes = 32 << 20;
  return bound && 2.05 * group.getType().getNumBytes() + processBytes > *bound;
}

/// The indices that `tensor`, the result of a group, has within one tile.
static Indices getProducedTile(Value tensor) {
  return subtract(indicesOf(tensor), tensor.getDefiningOp<FuseOp>().getOver());
}

/// Whether `group` would update its stem in place, given the right layouts.
static bool wantsUpdateInPlace(FuseOp group, const tnc::Machine &machine) {
  Value stem = group.getTensors().front();
  return exceedsCaches(group.getType(), machine) && stem.hasOneUse() &&
         stem.getDefiningOp<FuseOp>() &&
         stem.getParentBlock() == group->getBlock() &&
         group.getSummedIndices().empty() &&
         subtract(group.getOver(), indicesOf(stem)).empty() &&
         std::ranges::is_permutation(getExtents(indicesOf(stem)),
                                     getExtents(indicesOf(group)));
}

/// The layout of the stem of `group` in which each tile covers the memory of
/// the result's tile, if that memory lies in long enough runs.
static std::optional<NamedTensorType> getInPlaceLayout(FuseOp group) {
  Value stem = group.getTensors().front();
  ArrayRef<IndexAttr> lanes = typeOf(stem).getLanes();
  NamedTensorType result = group.getType();
  if ((result.getRunBytes(group.getOver()) < minRunBytes &&
       !fitsOnlyOnce(group)) ||
      !intersect(lanes, group.getOver()).empty())
    return std::nullopt;

  // The inner places go to what the producer's tiles hold too, so that its runs
  // are long as well.
  Indices tile = subtract(indicesOf(stem), group.getOver());
  Indices innerFirst =
      unite(Indices(llvm::reverse(lanes)),
            unite(intersect(tile, getProducedTile(stem)), tile));
  Indices layout(result.getIndices());
  for (IndexAttr &place : llvm::reverse(layout)) {
    if (llvm::is_contained(group.getOver(), place))
      continue;
    auto *index = llvm::find_if(innerFirst, [&](IndexAttr index) {
      return index.getExtent() == place.getExtent();
    });
    place = *index;
    innerFirst.erase(index);
  }
  if (ArrayRef(layout).take_back(lanes.size()) != lanes)
    return std::nullopt;
  return withLanes(result.withIndices(layout), lanes);
}

/// `type`, the layout that `consumer` wants of `tensor`, changed if need be so
/// that the group that produces the tensor can update it in place.
static NamedTensorType lengthenRuns(NamedTensorType type, Value tensor,
                                    FuseOp consumer) {
  ArrayRef<IndexAttr> producerOver = tensor.getDefiningOp<FuseOp>().getOver();
  Indices shared =
      subtract(type.getIndices(), unite(consumer.getOver(), producerOver));
  NamedTensorType longer = withLanes(
      type.withIndices(unite(subtract(type.getIndices(), shared), shared)),
      type.getLanes());
  return longer.getRunBytes(producerOver) >= minRunBytes ? longer : type;
}

//===----------------------------------------------------------------------===//
// What a team hands over
//===----------------------------------------------------------------------===//

/// `type`, the layout that `consumer` wants, changed if need be so that the
/// team of `producer` can put long runs. Its members hold different parts of a
/// tile already, so they cannot also gather the tiles of other teams.
static NamedTensorType shareRuns(NamedTensorType type, FuseOp producer,
                                 FuseOp consumer) {
  Indices inTeam = subtract(type.getIndices(), producer.getOver());
  Indices inMember = subtract(inTeam, getSections(producer).back().getOver());
  Indices unwritten = subtract(type.getIndices(), inMember);
  if (type.getRunBytes(unwritten) >= minRunBytes)
    return type;

  // Best is what one core holds on either side. The rest has to be traded
  // before the put or after the get.
  Indices unread = getFixedInTile(consumer);
  Indices inner = unite(subtract(inMember, unread), type.getLanes());
  Indices traded =
      unite(intersect(inMember, consumer.getOver()), subtract(inTeam, unread));
  traded = subtract(traded, inner);
  for (IndexAttr index : llvm::reverse(traded))
    if (getVolume(inner) * type.getElementBytes() < minRunBytes)
      inner.insert(inner.begin(), index);
  return withLanes(
      type.withIndices(unite(subtract(type.getIndices(), inner), inner)),
      type.getLanes());
}

//===----------------------------------------------------------------------===//
// Groups
//===----------------------------------------------------------------------===//

namespace {
/// Lays out the body and the operands of a group or a section whose result is
/// settled.
class GroupLayout {
public:
  GroupLayout(FuseOp group, const tnc::Machine &machine, bool inPlace,
              DenseSet<Value> &settled)
      : group(group), machine(machine), inPlace(inPlace), settled(settled) {}
  void run();

private:
  NamedTensorType chooseLayout(OpOperand &operand, NamedTensorType stacked);
  void supplyTile(OpOperand &use, NamedTensorType wanted);

  FuseOp group;
  const tnc::Machine &machine;
  bool inPlace;
  /// The tensors whose layouts a group relies on.
  DenseSet<Value> &settled;
};
} // namespace

/// The layout nearest to `stacked` that the operand's producer can write.
NamedTensorType GroupLayout::chooseLayout(OpOperand &operand,
                                          NamedTensorType stacked) {
  Value tensor = operand.get();
  NamedTensorType type =
      stacked.without(subtract(stacked.getIndices(), indicesOf(tensor)));
  if (std::optional<Indices> lanes = getProducedLanes(tensor))
    type = withLanes(type, *lanes);
  if (FuseOp team = getProducingGroup(tensor); hasTeam(team))
    return shareRuns(type, team, group);
  auto producer = tensor.getDefiningOp<FuseOp>();
  if (!producer || !inPlace)
    return type;
  if (operand.getOperandNumber() == 0 && wantsUpdateInPlace(group, machine))
    if (std::optional<NamedTensorType> layout = getInPlaceLayout(group))
      return *layout;
  return wantsUpdateInPlace(producer, machine)
             ? lengthenRuns(type, tensor, group)
             : type;
}

/// Arranges for a step's `use` of a tile to have the layout `wanted`.
void GroupLayout::supplyTile(OpOperand &use, NamedTensorType wanted) {
  auto tile = cast<BlockArgument>(use.get());
  OpOperand &own = group->getOpOperand(tile.getArgNumber());
  OpOperand *outermost = getGroupOperand(group, tile);
  OpOperand &operand = outermost ? *outermost : own;
  Indices over = outermost ? getFixedInTile(group) : Indices(group.getOver());
  Value tensor = operand.get();
  Indices outer = intersect(over, indicesOf(tensor));
  NamedTensorType stacked = stackTiles(outer, wanted);
  if (hasFreeLayout(tensor) && settled.insert(tensor).second)
    setLayout(tensor, chooseLayout(operand, stacked));

  // A pack of the whole tensor runs once but in scalar code and takes memory; a
  // pack of the tile runs each time that the tile is read.
  constexpr double minReads = 16;
  double reads = getVolume(subtract(over, outer));
  bool packWhole = tensor.getDefiningOp<ConstantOp>() ||
                   (reads >= minReads && !exceedsCaches(stacked, machine));
  if (packWhole && tensor.getType() != stacked) {
    OpBuilder builder(group.getContext());
    builder.setInsertionPointAfterValue(tensor);
    packOperand(operand, stacked, builder);
  }

  if (&operand != &own)
    own.get().setType(typeOf(operand.get())
                          .without(cast<FuseOp>(operand.getOwner()).getOver()));
  tile.setType(typeOf(operand.get()).without(over));
  if (tile.getType() != wanted || !typeOf(operand.get()).hasContiguous(wanted))
    packOperand(use, wanted, OpBuilder(use.getOwner()));
}

/// A pack that keeps the lanes only moves vectors, and the step can fetch them
/// while it computes.
static void gatherInPlaceOfPack(ContractOp step, StepShape &shape) {
  // Scattered vectors evict each other from the inner cache, which matters if
  // they are read often.
  constexpr double maxReads = 4;
  auto pack = step.getLhs().getDefiningOp<PackOp>();
  if (!pack || getVolume(shape.columns) > maxReads)
    return;
  Value tile = pack.getSource();
  Value whole =
      step->getParentOp()->getOperand(cast<BlockArgument>(tile).getArgNumber());
  if (typeOf(whole).getLanes() != ArrayRef(shape.lanes) ||
      failed(shape.followOrder(typeOf(tile))))
    return;
  pack.replaceAllUsesWith(tile);
  pack.erase();
}

void GroupLayout::run() {
  // Successive tiles then write neighbouring memory.
  group.setOver(unite(intersect(indicesOf(group), group.getOver()),
                      group.getSummedIndices()));

  OpOperand &yielded = group.getBody()->getTerminator()->getOpOperand(0);
  NamedTensorType resultTile = group.getType().without(group.getOver());
  if (hasTeam(group)) {
    yielded.get().setType(resultTile);
    SmallVector<FuseOp> sections = getSections(group);
    for (FuseOp section : llvm::reverse(sections))
      GroupLayout(section, machine, /*inPlace=*/false, settled).run();
    return;
  }
  yielded.get().setType(withLanes(resultTile, group.getLanes()));
  // A sum over tiles builds up in scratch, and is stored when complete.
  if (yielded.get().getType() != resultTile ||
      !group.getSummedIndices().empty())
    packOperand(yielded, resultTile, OpBuilder(yielded.getOwner()));

  SmallVector<ContractOp> steps(group.getOps<ContractOp>());
  for (ContractOp step : llvm::reverse(steps)) {
    StepShape shape(step, machine);
    shape.optimizeOrder(step.getType());
    if (isa<BlockArgument>(step.getLhs()))
      supplyTile(step.getLhsMutable(), shape.getLhsType());
    else
      step.getLhs().setType(shape.getLhsType());
    // An update in place must have read its tile before the last step writes.
    if (inPlace && step != steps.back())
      gatherInPlaceOfPack(step, shape);
    supplyTile(step.getRhsMutable(), shape.getRhsType());
  }
}

/// Removes the packs and blocks of an earlier layout from the body of `group`.
static void clearLayout(FuseOp group) {
  for (ContractOp step : group.getOps<ContractOp>())
    step->removeAttr(RegisterBlockAttr::attrName);
  for (PackOp pack : llvm::make_early_inc_range(group.getOps<PackOp>())) {
    pack.replaceAllUsesWith(pack.getSource());
    pack.erase();
  }
}

namespace {
struct LayoutPass : tn::impl::LayoutPassBase<LayoutPass> {
  using Base::Base;

  void runOnOperation() override {
    ProgramOp program = getOperation();
    SmallVector<FuseOp> groups;
    program.walk([&](FuseOp group) {
      if (!isSection(group))
        groups.push_back(group);
    });
    for (FuseOp group : groups) {
      if (isa<FuseOp>(group->getParentOp())) {
        group.emitOpError("is nested; -tn-layout must come before -tn-subtile");
        return signalPassFailure();
      }
      llvm::for_each(getSections(group), clearLayout);
      // In case its consumer has no wishes.
      if (hasFreeLayout(group))
        group.getResult().setType(withLanes(group.getType(), group.getLanes()));
    }
    program.walk([](StoredOp op) {
      Value tensor = op->getResult(0);
      if (isa<PickOp>(op) && !hasFreeLayout(tensor))
        setLayout(tensor, withLanes(typeOf(tensor), {}));
      else if (getMovedTensor(tensor) && hasFreeLayout(tensor))
        setLayout(tensor,
                  withLanes(typeOf(tensor),
                            getProducedLanes(tensor).value_or(Indices())));
    });
    tnc::Machine machine = program.getTarget();
    DenseSet<Value> settled;
    for (FuseOp group : llvm::reverse(groups)) {
      // Tensors that may go to disk must be read in whole pages.
      GroupLayout(group, machine, inPlace && !program.getDisk(), settled).run();
      group.walk([&](PackOp) { ++tilePacks; });
    }
    program.reachStage(Stage::Layout);
  }
};
} // namespace
