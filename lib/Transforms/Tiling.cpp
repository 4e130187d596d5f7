//===- Tiling.cpp - Secondary slicing of one group of steps ---------------===//

#include "Tiling.h"
#include "LdmBound.h"
#include "tnc/Analysis/StepShape.h"

using namespace mlir;
using namespace mlir::tn;

/// A result may be kept in pieces only while summing them in scalar code costs
/// next to nothing.
static constexpr double minCostPerDeferredElement = 512;

namespace {

/// An index that may be sliced.
struct TileIndex {
  IndexAttr index;
  /// The tensors of the group that have it, as a set of positions in `Tiles`.
  uint64_t tensors = 0;
  bool isContiguous = false;
};

/// The state of the slicing. The tensors of a group of n steps are numbered:
/// 2s is the stem before step s, 2s + 1 its branch, and 2n the result.
struct Tiles {
  SmallVector<double, 32> elements;
  double count = 1;
  /// How many of them are independent, as opposed to summed in turn.
  double stacked = 1;
  /// Whether some tile is no longer made of whole vectors in memory.
  bool isScattered = false;
  /// Whether that is so for the stem, whose own lanes are sliced.
  bool splitsLanes = false;
};

class Tiler {
public:
  Tiler(ArrayRef<StemStep> steps, const TilingOptions &options);
  std::optional<Tiling> run();

private:
  void findCandidates();
  void chooseLanes();
  bool mayDefer(IndexAttr index) const;
  void defer(TileIndex &candidate);
  bool isStacked(const TileIndex &candidate) const {
    return candidate.tensors >> resultPosition != 0;
  }
  Tiles slice(const TileIndex &candidate) const;
  void commit(const TileIndex &candidate);
  bool overflowsLocalMemory() const;
  uint64_t getOversized() const;
  tnc::cost::GroupWork countWork(const Tiles &state) const;
  double getSeconds(const Tiles &state) const {
    return prices.getGroupSeconds(countWork(state));
  }
  bool sliceToFit();
  void sliceForThreads();

  const TilingOptions &options;
  const tnc::cost::Prices &prices;
  SmallVector<ArrayRef<IndexAttr>, 32> tensors;
  unsigned resultPosition;
  int64_t largestExtent;
  double cost = 0;
  /// Each tensor's elements before slicing.
  SmallVector<double, 32> whole;
  /// Longest-lived first.
  SmallVector<TileIndex> candidates;
  Tiles tiles;
  Tiling tiling;
};

} // namespace

Tiler::Tiler(ArrayRef<StemStep> steps, const TilingOptions &options)
    : options(options), prices(options.prices),
      resultPosition(2 * steps.size()), largestExtent(getLargestExtent(steps)) {
  for (const StemStep &step : steps) {
    tensors.append({indicesOf(step.stem), indicesOf(step.branch)});
    cost += step.result.getDefiningOp<ContractOp>().getCost();
  }
  tensors.push_back(indicesOf(steps.back().result));
  whole = llvm::map_to_vector<32>(tensors, getVolume);
  tiles.elements = whole;
}

void Tiler::findCandidates() {
  for (IndexAttr index : unite(tensors[0], tensors[1])) {
    TileIndex candidate = {.index = index,
                           .isContiguous =
                               llvm::is_contained(options.contiguous, index)};
    for (auto [position, indices] : llvm::enumerate(tensors))
      if (llvm::is_contained(indices, index))
        candidate.tensors |= uint64_t(1) << position;
    if (llvm::all_of(llvm::seq(resultPosition / 2), [&](unsigned step) {
          return (candidate.tensors >> (2 * step) & 3) != 0;
        }))
      candidates.push_back(candidate);
  }
  std::ranges::stable_sort(candidates, std::greater(),
                           [&](const TileIndex &each) {
                             return options.lifetimeEnds->lookup(each.index);
                           });
}

bool Tiler::mayDefer(IndexAttr index) const {
  return whole.back() * getVolume(index) * minCostPerDeferredElement <= cost;
}

void Tiler::defer(TileIndex &candidate) {
  candidate.tensors |= uint64_t(1) << resultPosition;
  whole.back() *= getVolume(candidate.index);
  tiles.elements.back() *= getVolume(candidate.index);
  tiling.deferred.push_back(candidate.index);
}

Indices tn::alignLanes(ArrayRef<IndexAttr> lanes,
                       ArrayRef<IndexAttr> previous) {
  if (lanes.size() != previous.size())
    return Indices(lanes);
  Indices fresh = subtract(lanes, previous);
  return llvm::map_to_vector(previous, [&](IndexAttr index) {
    return llvm::is_contained(lanes, index) ? index : fresh.pop_back_val();
  });
}

void Tiler::chooseLanes() {
  constexpr uint64_t branches = 0xAAAA'AAAA'AAAA'AAAA;
  // Best are lanes that need no shuffle; worst those that a branch has too.
  auto getRank = [&](const TileIndex &candidate) {
    return std::tuple(!isStacked(candidate),
                      llvm::is_contained(options.picked, candidate.index),
                      (candidate.tensors & branches) != 0,
                      !llvm::is_contained(options.inputLanes, candidate.index));
  };
  SmallVector<TileIndex> ranked = candidates;
  std::ranges::stable_sort(ranked, {}, getRank);
  auto width = static_cast<int64_t>(prices.lanes);
  bool resultIsTiny = whole.back() <= static_cast<double>(width * width);
  Indices eligible;
  for (const TileIndex &candidate : ranked)
    if ((candidate.tensors & 1) && (isStacked(candidate) || resultIsTiny))
      eligible.push_back(candidate.index);
  tiling.lanes =
      alignLanes(pickLargestVolume(eligible, width), options.inputLanes);

  auto isLane = [&](const TileIndex &candidate) {
    return llvm::is_contained(tiling.lanes, candidate.index);
  };
  for (TileIndex &lane : llvm::make_filter_range(candidates, isLane))
    if (!isStacked(lane))
      defer(lane);
  llvm::erase_if(candidates, isLane);
  // A branch with any lane is spread over all of them.
  for (unsigned branch = 1; branch < resultPosition; branch += 2)
    if (!intersect(tiling.lanes, tensors[branch]).empty())
      tiles.elements[branch] *=
          getVolume(subtract(tiling.lanes, tensors[branch]));
}

Tiles Tiler::slice(const TileIndex &candidate) const {
  Tiles next = tiles;
  double extent = getVolume(candidate.index);
  for (auto [position, elements] : llvm::enumerate(next.elements))
    if (candidate.tensors >> position & 1)
      elements /= extent;
  next.count *= extent;
  next.isScattered |= candidate.isContiguous;
  next.splitsLanes |= llvm::is_contained(options.inputLanes, candidate.index);
  if (isStacked(candidate))
    next.stacked *= extent;
  return next;
}

void Tiler::commit(const TileIndex &candidate) {
  tiles = slice(candidate);
  tiling.over.push_back(candidate.index);
  candidates.erase(&candidate);
}

bool Tiler::overflowsLocalMemory() const {
  return prices.table.localBytes > 0 &&
         boundLdmBytes({.elements = tiles.elements,
                        .lanes = getVolume(tiling.lanes),
                        .largestExtent = largestExtent,
                        .sumsTiles = tiles.count > tiles.stacked},
                       prices) > prices.table.localBytes;
}

/// The tensors whose tiles must shrink, as a set of positions.
uint64_t Tiler::getOversized() const {
  uint64_t oversized = 0;
  double branchElements = 0;
  unsigned largestBranch = 1;
  for (auto [position, elements] : llvm::enumerate(tiles.elements)) {
    if (elements > prices.tileElements)
      oversized |= uint64_t(1) << position;
    if (position % 2 == 0)
      continue;
    branchElements += elements;
    if (elements > tiles.elements[largestBranch])
      largestBranch = position;
  }
  if (branchElements > prices.tileElements)
    oversized |= uint64_t(1) << largestBranch;
  if (!oversized && overflowsLocalMemory())
    oversized = uint64_t(1)
                << (llvm::max_element(tiles.elements) - tiles.elements.begin());
  return oversized;
}

tnc::cost::GroupWork Tiler::countWork(const Tiles &state) const {
  tnc::cost::GroupWork work = {.multiplyAdds = cost,
                               .kernelCalls = state.count * resultPosition,
                               .memoryTraffic = whole.back(),
                               .lanes = getVolume(tiling.lanes),
                               .tasks = state.stacked};
  // Each step reads one tile of the stem and writes the next.
  double moved = 0;
  for (unsigned stem = 0; stem < resultPosition; stem += 2)
    moved += state.elements[stem] + state.elements[stem + 2];
  // The stem is packed as it is read, and a sum over tiles as it is stored.
  double packed = state.count * state.elements.front() +
                  (state.count > state.stacked ? whole.back() : 0);
  work.cacheTraffic = state.count * moved + 2 * packed;
  // Only whole vectors can be shuffled, here or by the next group.
  if (state.isScattered || work.lanes < prices.lanes)
    work.scalarCopies = packed + whole.back();

  // An operand is read again for each tile unless it stays in cache.
  for (unsigned position = 0; position < resultPosition; ++position)
    if (position == 0 || position % 2 == 1)
      work.memoryTraffic += whole[position] <= prices.tileElements
                                ? whole[position]
                                : state.count * state.elements[position];

  // DMA takes as long for a part of a vector as for some 50 such parts in a
  // row. Cores can join their gets only if each has its own part of the stem.
  constexpr double shortBlockSlowdown = 50;
  double got = state.count * state.elements.front();
  if (prices.table.localBytes > 0 && state.splitsLanes &&
      (got > whole.front() || state.count > state.stacked))
    work.memoryTraffic += shortBlockSlowdown * got;
  return work;
}

/// Greedily slices what shrinks an oversized tile at the least cost.
bool Tiler::sliceToFit() {
  while (uint64_t oversized = getOversized()) {
    const TileIndex *best = nullptr;
    std::pair<bool, double> bestKey;
    tnc::cost::GroupWork now = countWork(tiles);
    for (const TileIndex &candidate : candidates) {
      if (!(candidate.tensors & oversized))
        continue;
      tnc::cost::GroupWork next = countWork(slice(candidate));
      double added =
          (prices.getComputeSeconds(next) - prices.getComputeSeconds(now)) /
              prices.cores +
          prices.getMemorySeconds(next.memoryTraffic - now.memoryTraffic);
      std::pair key(candidate.isContiguous,
                    added / std::log2(getVolume(candidate.index)));
      if (!best || key < bestKey)
        std::tie(best, bestKey) = std::pair(&candidate, key);
    }
    if (!best)
      return false;
    commit(*best);
  }
  return true;
}

/// Makes enough independent tiles to keep every core busy.
void Tiler::sliceForThreads() {
  // Several tiles a core even out cores of unequal speed.
  double wanted = 4.0 * prices.cores;

  // Split-K: loops that are summed anyway can run side by side instead.
  for (IndexAttr index : subtract(tiling.over, tensors.back())) {
    if (tiles.stacked >= wanted || !mayDefer(index))
      break;
    whole.back() *= getVolume(index);
    tiles.stacked *= getVolume(index);
    tiling.deferred.push_back(index);
  }

  while (tiles.stacked < wanted) {
    const TileIndex *best = nullptr;
    double bestSeconds = getSeconds(tiles) * 1.02;
    for (const TileIndex &candidate : candidates) {
      if (!isStacked(candidate) || candidate.isContiguous)
        continue;
      double seconds = getSeconds(slice(candidate));
      if (seconds < bestSeconds)
        std::tie(best, bestSeconds) = std::pair(&candidate, seconds);
    }
    if (!best)
      return;
    commit(*best);
  }
}

std::optional<Tiling> Tiler::run() {
  findCandidates();
  chooseLanes();
  if (!sliceToFit())
    return std::nullopt;
  sliceForThreads();
  tiling.seconds = getSeconds(tiles);
  return std::move(tiling);
}

std::optional<Tiling> tn::tileGroup(ArrayRef<StemStep> steps,
                                    const TilingOptions &options) {
  assert(!steps.empty() && steps.size() < 32 &&
         "positions must fit in 64 bits");
  return Tiler(steps, options).run();
}
