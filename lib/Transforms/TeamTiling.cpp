//===- TeamTiling.cpp - Secondary slicing for a team of cores -------------===//
//
// Only the indices that tell teams apart must live through the whole group.
// Those that tell the members of a team apart, and the lanes, need only live
// through a section. So every index of a team's tile can be contracted.
//
//===----------------------------------------------------------------------===//

#include "LdmBound.h"
#include "Tiling.h"

using namespace mlir;
using namespace mlir::tn;

namespace {
class TeamTiler {
public:
  TeamTiler(ArrayRef<StemStep> steps, const TilingOptions &options);
  /// With tiles of at most `capacity` elements for each core.
  std::optional<Tiling> run(double capacity) const;

private:
  unsigned getLifetimeEnd(IndexAttr index) const {
    return options.lifetimeEnds->lookup(index);
  }
  bool isContiguous(IndexAttr index) const {
    return llvm::is_contained(options.contiguous, index);
  }
  Indices chooseOver(double capacity) const;
  std::optional<Section> chooseSection(const Section &previous, size_t places,
                                       ArrayRef<IndexAttr> over) const;
  Indices chooseLanes(Indices free, const Section &previous, size_t end) const;
  SmallVector<double, 32> getTileElements(const Tiling &tiling) const;
  tnc::cost::GroupWork countWork(const Tiling &tiling,
                                 ArrayRef<double> elements) const;

  ArrayRef<StemStep> steps;
  const TilingOptions &options;
  const tnc::cost::Prices &prices;
  size_t laneCount;
  int64_t largestExtent;
  double largestStem;
  /// For each step and each index of its stem, the first step from there on
  /// that sums it, or else the number of steps.
  SmallVector<llvm::SmallDenseMap<IndexAttr, size_t, 64>, 0> summedAt;
};
} // namespace

TeamTiler::TeamTiler(ArrayRef<StemStep> steps, const TilingOptions &options)
    : steps(steps), options(options), prices(options.prices),
      laneCount(llvm::Log2_64(static_cast<uint64_t>(prices.lanes))),
      largestExtent(getLargestExtent(steps)),
      largestStem(typeOf(steps.back().result).getNumElements()),
      summedAt(steps.size() + 1) {
  for (IndexAttr index : indicesOf(steps.back().result))
    summedAt.back()[index] = steps.size();
  for (size_t step = steps.size(); step-- > 0;) {
    NamedTensorType stem = typeOf(steps[step].stem);
    largestStem = std::max(largestStem, stem.getNumElements());
    for (IndexAttr index : stem.getIndices())
      summedAt[step][index] = summedAt[step + 1].lookup_or(index, step);
  }
}

/// Slices the longest-lived indices, until one core could hold the rest or none
/// is left.
Indices TeamTiler::chooseOver(double capacity) const {
  Indices lasting;
  for (IndexAttr index : indicesOf(steps.front().stem))
    if (summedAt.front().at(index) == steps.size() && !isContiguous(index))
      lasting.push_back(index);
  std::ranges::stable_sort(lasting, std::greater(), [&](IndexAttr index) {
    return getLifetimeEnd(index);
  });
  Indices over;
  for (IndexAttr index : lasting)
    if (largestStem > capacity * getVolume(over))
      over.push_back(index);
  return over;
}

Indices TeamTiler::chooseLanes(Indices free, const Section &previous,
                               size_t end) const {
  bool isLast = end == steps.size();
  // The next group cannot slice the lanes that it is handed, so they should be
  // indices that it sums anyway. Elsewhere, lanes that stay need no shuffle.
  bool handsOver = isLast && previous.end > 0;
  auto getRank = [&](IndexAttr index) {
    bool isInBranch =
        llvm::any_of(steps.slice(previous.end, end - previous.end),
                     [&](const StemStep &step) {
                       return typeOf(step.branch).contains(index);
                     });
    return std::tuple(isLast && llvm::is_contained(options.picked, index),
                      isInBranch, handsOver ? getLifetimeEnd(index) : 0,
                      !llvm::is_contained(previous.lanes, index));
  };
  std::ranges::stable_sort(free, {}, getRank);
  return alignLanes(ArrayRef(free).take_front(laneCount), previous.lanes);
}

/// The longest section after `previous` that leaves alone enough indices for
/// its lanes and for `places` more.
std::optional<Section>
TeamTiler::chooseSection(const Section &previous, size_t places,
                         ArrayRef<IndexAttr> over) const {
  size_t begin = previous.end;
  auto getEnd = [&](IndexAttr index) { return summedAt[begin].at(index); };
  Indices free = subtract(indicesOf(steps[begin].stem), over);
  llvm::erase_if(free, [](IndexAttr index) { return index.getExtent() != 2; });
  if (free.size() < places + laneCount)
    return std::nullopt;
  std::ranges::stable_sort(free, std::greater(), getEnd);
  size_t end = getEnd(free[places + laneCount - 1]);
  if (end == begin)
    return std::nullopt;
  llvm::erase_if(free, [&](IndexAttr index) { return getEnd(index) < end; });

  // Lanes cannot be traded. Indices that stay in their places need not be.
  bool meetsMemory = begin == 0 || end == steps.size();
  std::ranges::stable_sort(free, std::greater(), [&](IndexAttr index) {
    return std::tuple(!llvm::is_contained(previous.lanes, index),
                      !(meetsMemory && isContiguous(index)),
                      llvm::is_contained(previous.over, index),
                      getLifetimeEnd(index));
  });
  Indices spread(ArrayRef(free).take_front(places));
  return Section{end, spread,
                 chooseLanes(subtract(free, spread), previous, end)};
}

/// In the order of `TileSizes::elements`.
SmallVector<double, 32> TeamTiler::getTileElements(const Tiling &tiling) const {
  double tiles =
      getVolume(tiling.over) * getVolume(tiling.sections.front().over);
  SmallVector<double, 32> elements = {
      typeOf(steps.front().stem).getNumElements() / tiles};
  const Section *section = tiling.sections.begin();
  for (auto [number, step] : llvm::enumerate(steps)) {
    if (number == section->end)
      ++section;
    Indices branch =
        subtract(subtract(indicesOf(step.branch), tiling.over), section->over);
    // A branch with any lane is spread over all of them.
    if (!intersect(branch, section->lanes).empty())
      branch = unite(branch, section->lanes);
    elements.append(
        {getVolume(branch), typeOf(step.result).getNumElements() / tiles});
  }
  return elements;
}

/// All but the put.
tnc::cost::GroupWork TeamTiler::countWork(const Tiling &tiling,
                                          ArrayRef<double> elements) const {
  double tiles =
      getVolume(tiling.over) * getVolume(tiling.sections.front().over);
  tnc::cost::GroupWork work = {
      .kernelCalls = tiles * static_cast<double>(2 * steps.size()),
      .cacheTraffic = 2 * tiles * elements.front(),
      .memoryTraffic = tiles * elements.front(),
      .lanes = prices.lanes,
      .tasks = tiles};
  for (auto [number, step] : llvm::enumerate(steps)) {
    work.multiplyAdds += step.result.getDefiningOp<ContractOp>().getCost();
    work.cacheTraffic +=
        tiles * (elements[2 * number] + elements[2 * number + 2]);
    double whole = typeOf(step.branch).getNumElements();
    double tile = elements[2 * number + 1];
    work.memoryTraffic += whole <= tile ? whole : tiles * tile;
  }
  ArrayRef<Section> sections = tiling.sections;
  for (auto [before, after] : llvm::zip(sections, sections.drop_front())) {
    double stem = tiles * elements[2 * before.end];
    // A load, a shuffle and a store.
    work.cacheTraffic += 3 * stem;
    if (double mates = getVolume(subtract(after.over, before.over));
        mates > 1) {
      work.tradedElements += stem;
      work.kernelCalls += tiles * mates;
    }
  }
  return work;
}

std::optional<Tiling> TeamTiler::run(double capacity) const {
  Tiling tiling = {.over = chooseOver(capacity)};
  double members = std::ceil(largestStem / getVolume(tiling.over) / capacity);
  if (members > prices.teamCores)
    return std::nullopt;
  size_t places = llvm::Log2_64_Ceil(static_cast<uint64_t>(members));

  Section section = {.lanes = options.inputLanes};
  while (section.end < steps.size()) {
    std::optional<Section> next = chooseSection(section, places, tiling.over);
    if (!next)
      return std::nullopt;
    section = tiling.sections.emplace_back(std::move(*next));
  }
  tiling.lanes = section.lanes;
  Indices neverTraded = section.over;
  for (const Section &each : tiling.sections)
    neverTraded = intersect(neverTraded, each.over);
  // This would scatter the tiles, but a longer group may trade such an index.
  if (!intersect(neverTraded, options.contiguous).empty())
    return Tiling{.seconds = INFINITY};
  llvm::append_range(tiling.over, neverTraded);
  for (Section &each : tiling.sections)
    each.over = subtract(each.over, neverTraded);

  SmallVector<double, 32> elements = getTileElements(tiling);
  double spareBytes = prices.table.localBytes -
                      boundLdmBytes({elements, prices.lanes, largestExtent,
                                     tiling.sections.size()},
                                    prices);
  if (spareBytes < 0)
    return std::nullopt;

  // Without a buffer of its own, the put holds up the next tile.
  tnc::cost::GroupWork work = countWork(tiling, elements);
  double result = typeOf(steps.back().result).getNumElements();
  if (spareBytes >= elements.back() * prices.elementBytes)
    work.memoryTraffic += result;
  else
    tiling.seconds = prices.getMemorySeconds(result) * prices.cores /
                     prices.getBusyCores(work.tasks);
  tiling.seconds += prices.getGroupSeconds(work);
  if (tiling.sections.size() == 1)
    tiling.sections.clear();
  return tiling;
}

std::optional<Tiling> tn::tileForTeams(ArrayRef<StemStep> steps,
                                       const TilingOptions &options) {
  // Smaller tiles leave room for large branches, or keep more cores busy.
  constexpr int sizesToTry = 4;
  // They also take more requests and barriers, which have no price here.
  constexpr double margin = 0.98;
  TeamTiler tiler(steps, options);
  std::optional<Tiling> best;
  for (int halvings = 0; halvings < sizesToTry; ++halvings) {
    std::optional<Tiling> tiling =
        tiler.run(std::ldexp(options.largestTile, -halvings));
    if (tiling && (!best || tiling->seconds < margin * best->seconds))
      best = std::move(tiling);
  }
  return best;
}
