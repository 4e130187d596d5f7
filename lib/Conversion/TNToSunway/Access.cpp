//===- Access.cpp - How a group's tiles move through main memory ----------===//

#include "Access.h"
#include "tnc/Analysis/StepShape.h"
#include "tnc/Conversion/TNToSunway/Model.h"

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

static Exchange planExchange(FuseOp group) {
  NamedTensorType type = group.getType();
  ArrayRef<IndexAttr> over = group.getOver();
  int64_t tileBytes = getBytes(type.without(over));
  int64_t blockBytes = Transfer(type, over).blockBytes;
  Exchange best;
  if (blockBytes >= goodBlockBytes)
    return best;

  ArrayRef<IndexAttr> indices = type.getIndices();
  for (size_t inner = 1;
       inner <= indices.size() && blockBytes < ampleBlockBytes; ++inner) {
    Indices team = intersect(indices.take_back(inner), over);
    int64_t members = getCount(team);
    if (members > TNC_SW_GROUP_CPES ||
        (blockBytes >= goodBlockBytes && tileBytes / members < goodBlockBytes))
      break;
    Indices pieces = pickLargestVolume(
        subtract(indices.drop_back(inner), unite(over, group.getLanes())),
        members);
    int64_t gained =
        Transfer(type, unite(subtract(over, team), pieces)).blockBytes;
    if (getCount(pieces) == members && gained > blockBytes) {
      best = {std::move(team), std::move(pieces)};
      blockBytes = gained;
    }
  }
  return best;
}

/// The last of `indices`, if they have exactly `volume` points.
static std::optional<ArrayRef<IndexAttr>>
takeInnermost(ArrayRef<IndexAttr> indices, int64_t volume) {
  while (getCount(indices) > volume)
    indices = indices.drop_front();
  return getCount(indices) == volume ? std::optional(indices) : std::nullopt;
}

tnc_sw_scope tn::sunway::getReaders(FuseOp group, Value operand,
                                    ArrayRef<IndexAttr> tasks) {
  NamedTensorType type = typeOf(operand);
  auto array = takeInnermost(tasks, TNC_SW_GROUP_CPES);
  auto row = takeInnermost(tasks, TNC_SW_ROW_CPES);
  Transfer transfer(type, group.getOver());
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
      bytes +=
          typeOf(operand).without(group.getOver()).getNumBytes() /
          static_cast<double>(getScopeSize(getReaders(group, operand, tasks)));
  return bytes;
}

Access::Access(FuseOp group) : exchange(planExchange(group)) {
  Indices stacked = group.getStackedIndices();
  tasks = unite(subtract(stacked, exchange.team), exchange.team);

  // A step too fat for one LDM is blocked across the array: a row of CPEs
  // shares the tile of one operand, and a column that of another.
  for (Value forRows : group.getTensors()) {
    Indices row =
        extendAvoiding(exchange.team, TNC_SW_ROW_CPES, stacked, forRows);
    for (Value forColumns : group.getTensors()) {
      Indices array =
          extendAvoiding(row, TNC_SW_GROUP_CPES, stacked, forColumns);
      Indices order = unite(subtract(stacked, array), array);
      if (getReadBytes(group, order) < getReadBytes(group, tasks))
        tasks = std::move(order);
    }
  }
}
