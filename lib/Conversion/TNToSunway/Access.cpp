//===- Access.cpp - How a group's tiles move through main memory ----------===//

#include "Access.h"
#include "tnc/Analysis/StepShape.h"
#include "tnc/Conversion/TNToSunway/Model.h"
#include "tnc/Dialect/Teams.h"

using namespace mlir;
using namespace mlir::tn;
using namespace mlir::tn::sunway;
using tnc::sunway::goodBlockBytes;

/// Longer blocks than this gain DMA little more.
static constexpr int64_t ampleBlockBytes = 4096;
/// A smaller request is not worth the barrier that a broadcast needs.
static constexpr int64_t minBroadcastBytes = 2048;

/// The stretches of memory that a tile covers, innermost first.
static SmallVector<Axis> getStretches(NamedTensorType type,
                                      ArrayRef<IndexAttr> fixed) {
  SmallVector<Axis> axes = getAxes(subtract(type.getIndices(), fixed), type);
  axes.push_back({type.getParts(), type.getImaginaryStride()});
  llvm::erase_if(axes, [](Axis axis) { return axis.extent == 1; });
  llvm::sort(axes, [](Axis a, Axis b) { return a.stride > b.stride; });
  // So that the first is a block, even if only of one real.
  axes.push_back({1, 1});
  return coalesce(axes);
}

Transfer::Transfer(NamedTensorType type, ArrayRef<IndexAttr> fixed) {
  SmallVector<Axis> stretches = getStretches(type, fixed);
  ArrayRef<Axis> rest = stretches;
  int64_t realBytes = type.getRealBytes();
  bytes = blockBytes = rest.consume_front().extent * realBytes;
  // One level of stride is the hardware's, if the gap fits its field.
  if (!rest.empty() && rest.front().stride * realBytes <= INT32_MAX) {
    gapBytes = rest.front().stride * realBytes - blockBytes;
    bytes *= rest.consume_front().extent;
  }
  requests.assign(rest.rbegin(), rest.rend());
  for (Axis axis : requests)
    requestCount *= axis.extent;
}

Trade::Trade(ArrayRef<IndexAttr> before, ArrayRef<IndexAttr> after)
    : gained(subtract(before, after)), lost(subtract(after, before)) {
  for (auto [bit, index] : llvm::enumerate(llvm::reverse(before)))
    if (llvm::is_contained(gained, index))
      bits |= 1U << bit;
}

Value tn::sunway::getTensorOf(Value tile) {
  while (auto pack = tile.getDefiningOp<PackOp>())
    tile = pack.getSource();
  auto section = cast<FuseOp>(tile.getParentBlock()->getParentOp());
  return getGroupOperand(section, cast<BlockArgument>(tile))->get();
}

static bool areBinary(ArrayRef<IndexAttr> indices) {
  return llvm::all_of(indices,
                      [](IndexAttr index) { return index.getExtent() == 2; });
}

/// `tasks` with `arriving` in the places of `leaving`. Unless they pair off,
/// those must be the last places.
static Indices renumber(Indices tasks, ArrayRef<IndexAttr> leaving,
                        ArrayRef<IndexAttr> arriving) {
  if (getExtents(leaving) != getExtents(arriving))
    return unite(subtract(tasks, leaving), arriving);
  for (auto [old, fresh] : llvm::zip(leaving, arriving))
    *llvm::find(tasks, old) = fresh;
  return tasks;
}

namespace {
/// In a cooperative get or put, the CPEs whose tiles differ in `sliced` each
/// move one of the `pieces` of all those tiles.
struct Cooperation {
  Indices sliced, pieces;

  bool isBinary() const { return areBinary(sliced) && areBinary(pieces); }
};

/// Where a section meets main memory: the get of the stem, or the put.
struct Border {
  NamedTensorType type;
  FuseOp section;
  /// A team may have any size only if it trades once, before its put.
  bool mustBeBinary;

  int64_t getBlockBytes() const {
    return Transfer(type, getFixedInTile(section)).blockBytes;
  }
  double countBlocks() const {
    return type.getNumBytes() / static_cast<double>(getBlockBytes());
  }
  /// Aims at blocks of `enoughBytes`, with a team that includes `recruits`.
  Cooperation plan(ArrayRef<IndexAttr> recruits, int64_t enoughBytes);
};
} // namespace

/// The indices that tell the members of a team apart in `section`.
static Indices getMembers(FuseOp section) {
  return isSection(section) ? Indices(section.getOver()) : Indices();
}

Cooperation Border::plan(ArrayRef<IndexAttr> recruits, int64_t enoughBytes) {
  Indices members = unite(recruits, getMembers(section));
  Indices fixed = getFixedInTile(section);
  int64_t tileBytes = getBytes(type.without(fixed));
  int64_t blockBytes = getBlockBytes();
  Cooperation best;
  if (blockBytes >= goodBlockBytes)
    return best;

  ArrayRef<IndexAttr> indices = type.getIndices();
  for (size_t inner = 1; inner <= indices.size() && blockBytes < enoughBytes;
       ++inner) {
    Indices sliced = intersect(indices.take_back(inner), fixed);
    int64_t mates = getCount(sliced);
    if (getVolume(unite(members, sliced)) > TNC_SW_GROUP_CPES ||
        !intersect(sliced, section.getSummedIndices()).empty() ||
        (blockBytes >= goodBlockBytes && tileBytes / mates < goodBlockBytes))
      break;
    Cooperation next = {
        sliced, pickLargestVolume(subtract(indices.drop_back(inner),
                                           unite(fixed, section.getLanes())),
                                  mates)};
    if ((mustBeBinary || !members.empty()) && !next.isBinary())
      continue;
    int64_t gained =
        Transfer(type, unite(subtract(fixed, sliced), next.pieces)).blockBytes;
    if (getCount(next.pieces) == mates && gained > blockBytes) {
      best = std::move(next);
      blockBytes = gained;
    }
  }
  return best;
}

/// The get of the stem, if its blocks are small. A stem that several tasks
/// share is left to broadcasts.
static std::optional<Border> findScatteredGet(FuseOp group) {
  FuseOp first = getSections(group).front();
  Value tile = (*first.getOps<ContractOp>().begin()).getLhs();
  Border get = {typeOf(getTensorOf(tile)), first, /*mustBeBinary=*/true};
  ArrayRef<IndexAttr> stem = get.type.getIndices();
  if (get.getBlockBytes() >= goodBlockBytes ||
      !subtract(group.getStackedIndices(), stem).empty() ||
      !std::ranges::is_permutation(indicesOf(tile),
                                   subtract(stem, getFixedInTile(first))))
    return std::nullopt;
  return get;
}

/// For the get and for the put, which must make do with one team. The one
/// that would take longer has the first claim on it.
static std::pair<Cooperation, Cooperation> planCooperation(FuseOp group) {
  Border put = {group.getType(), getSections(group).back(),
                /*mustBeBinary=*/false};
  std::optional<Border> get = findScatteredGet(group);
  if (!get)
    return {{}, put.plan({}, ampleBlockBytes)};
  auto getRecruits = [&](const Cooperation &cooperation) {
    return intersect(cooperation.sliced, group.getOver());
  };
  Indices recruits;
  // A short put takes over twice as long as a short get.
  if (get->countBlocks() > 2 * put.countBlocks())
    recruits = getRecruits(get->plan({}, goodBlockBytes));
  Cooperation toPut = put.plan(recruits, goodBlockBytes);
  if (!toPut.isBinary())
    return {{}, toPut};
  return {get->plan(getRecruits(toPut), ampleBlockBytes), toPut};
}

/// The last of `indices`, if they have exactly `volume` points.
static std::optional<ArrayRef<IndexAttr>>
takeInnermost(ArrayRef<IndexAttr> indices, int64_t volume) {
  while (getCount(indices) > volume)
    indices = indices.drop_front();
  return getCount(indices) == volume ? std::optional(indices) : std::nullopt;
}

tnc_sw_scope tn::sunway::getReaders(NamedTensorType type,
                                    ArrayRef<IndexAttr> tasks,
                                    ArrayRef<IndexAttr> summed) {
  auto array = takeInnermost(tasks, TNC_SW_GROUP_CPES);
  auto row = takeInnermost(tasks, TNC_SW_ROW_CPES);
  Transfer transfer(type, unite(tasks, summed));
  if (!array || !row || transfer.bytes < minBroadcastBytes)
    return TNC_SW_ALONE;
  bool alongRow = intersect(*row, type.getIndices()).empty();
  bool alongColumn =
      intersect(subtract(*array, *row), type.getIndices()).empty();
  if (alongRow)
    return alongColumn ? TNC_SW_ARRAY : TNC_SW_ROW;
  return alongColumn ? TNC_SW_COLUMN : TNC_SW_ALONE;
}

/// Extends `inner` outwards to `volume` points with indices that `operand`
/// lacks, as far as there are any.
static Indices extendAvoiding(ArrayRef<IndexAttr> inner, int64_t volume,
                              ArrayRef<IndexAttr> stacked, Value operand) {
  Indices spare = subtract(Indices(llvm::reverse(stacked)), inner);
  Indices ranked = unite(subtract(spare, indicesOf(operand)), spare);
  return unite(
      intersect(stacked, pickLargestVolume(ranked, volume / getCount(inner))),
      inner);
}

/// The bytes read for a turn, on average.
static double getReadBytes(FuseOp group, ArrayRef<IndexAttr> tasks) {
  double bytes = 0;
  for (Value operand : group.getTensors())
    if (!intersect(group.getOver(), indicesOf(operand)).empty())
      bytes += typeOf(operand).without(group.getOver()).getNumBytes() /
               static_cast<double>(getScopeSize(getReaders(
                   typeOf(operand), tasks, group.getSummedIndices())));
  return bytes;
}

/// Numbers the tasks of `group` with `team` last. A step too fat for one LDM is
/// blocked across the array: a row of CPEs shares the tile of one operand, and
/// a column that of another.
static Indices orderTasks(FuseOp group, ArrayRef<IndexAttr> team) {
  Indices stacked = group.getStackedIndices();
  Indices tasks = unite(subtract(stacked, team), team);
  if (hasTeam(group))
    return tasks;
  for (Value forRows : group.getTensors()) {
    Indices row = extendAvoiding(team, TNC_SW_ROW_CPES, stacked, forRows);
    for (Value forColumns : group.getTensors()) {
      Indices array =
          extendAvoiding(row, TNC_SW_GROUP_CPES, stacked, forColumns);
      Indices order = unite(subtract(stacked, array), array);
      if (getReadBytes(group, order) < getReadBytes(group, tasks))
        tasks = std::move(order);
    }
  }
  return tasks;
}

Access::Access(FuseOp group) {
  SmallVector<FuseOp> sections = getSections(group);
  auto [toGet, toPut] = planCooperation(group);
  Indices team =
      unite(intersect(unite(toGet.sliced, toPut.sliced), group.getOver()),
            getMembers(sections.front()));
  teamSize = getCount(team);

  tasks = {orderTasks(group, team)};
  for (auto [before, after] : llvm::zip(sections, llvm::drop_begin(sections)))
    tasks.push_back(renumber(tasks.back(),
                             subtract(before.getOver(), after.getOver()),
                             subtract(after.getOver(), before.getOver())));
  got = renumber(tasks.front(), toGet.sliced, toGet.pieces);
  put = renumber(tasks.back(), toPut.sliced, toPut.pieces);
}
