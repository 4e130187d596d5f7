//===- SliceRefiner.cpp - The paper's Algorithms 2 to 4 -------------------===//

#include "Model/Effort.h"
#include "Model/Quantities.h"
#include "Model/Random.h"
#include "Slice/SliceSet.h"
#include "Slice/Slicing.h"

#include "llvm/ADT/STLExtras.h"

namespace tnc::search {
namespace {

/// Temperatures, relative to the cost, at the ends of one cooling.
constexpr double hottest = 0.3;
constexpr double coldest = 0.002;
constexpr unsigned roundsPerSlice = 40;
constexpr unsigned maxCoolings = 24;

class SliceRefiner {
public:
  SliceRefiner(const FixedTree &tree, llvm::ArrayRef<IndexId> start,
               const Bounds &bounds, uint64_t seed)
      : tree(tree), bounds(bounds), random(seed), slices(tree, start),
        leastBits(leastSliceBits(tree.problem(), bounds)),
        width(bounds.bytes ? slices.width()
                           : bounds.width.value_or(slices.width())),
        best(start), bestCost(slices.cost()),
        coverage(tree.problem().extents.size()) {}

  /// Algorithm 2, cooled geometrically and restarted while effort remains.
  std::vector<IndexId> refine(Effort &effort) && {
    const size_t rounds = roundsPerSlice * best.size();
    const double alpha =
        std::pow(coldest / hottest, 1 / static_cast<double>(rounds));
    for (unsigned cooling = 0; cooling < maxCoolings; ++cooling) {
      double temperature = hottest;
      for (size_t round = 0; round < rounds; ++round, temperature *= alpha) {
        if (effort.isSpent() || slices.indices().empty())
          return std::move(best);
        replaceOne(temperature);
        keepIfBest();
        effort.spend(tree.leafCount());
      }
    }
    return std::move(best);
  }

private:
  void replaceOne(double temperature) {
    const SliceSet before = slices;
    const IndexId removed = random.pick(before.indices());
    slices.remove(removed);
    // Algorithm 4 wants one index on all critical tensors. Where there is none,
    // several together may do, and make others redundant.
    bool repaired = cover(criticalTensors(removed), removed, temperature);
    if (repaired)
      dropRedundant();
    double rise = (slices.cost() / before.cost()) - 1;
    if (!repaired || slices.countBits() < leastBits ||
        rise > temperature * random.exponential())
      slices = before;
  }

  /// Algorithm 3: the tensors that are too wide unless `index` is sliced.
  std::vector<uint32_t> criticalTensors(IndexId index) const {
    std::vector<uint32_t> critical = tree.lifetime(index).vec();
    std::erase_if(critical, [&](uint32_t tensor) { return fits(tensor, 0); });
    return critical;
  }

  bool fits(uint32_t tensor, double extraBits) const {
    return slices.sizeBits(tensor) + extraBits <= width + bitTolerance;
  }

  bool cover(std::vector<uint32_t> critical, IndexId banned,
             double temperature) {
    while (!critical.empty()) {
      IndexId index = chooseCandidate(critical, banned, temperature);
      if (index == none)
        return false;
      slices.add(index);
      std::erase_if(critical, [&](uint32_t tensor) { return fits(tensor, 0); });
    }
    return true;
  }

  /// Algorithm 4. Samples, by overhead, one of the indices that are on all of
  /// `critical`; sometimes, or if there is none, one that is on a part of it.
  IndexId chooseCandidate(const std::vector<uint32_t> &critical, IndexId banned,
                          double temperature) {
    for (uint32_t tensor : critical)
      for (IndexId index : tree.indices(tensor))
        ++coverage[index];
    const double gapWeight = random.exponential();
    std::pair<double, IndexId> choice{hugeCount, none};
    for (IndexId index : tree.indices(random.pick(critical))) {
      if (index == banned || !slices.canAdd(index))
        continue;
      double gap = 1 - (coverage[index] / static_cast<double>(critical.size()));
      double score = std::log(slices.overheadOf(index)) +
                     (gap > 0 ? gapWeight * (1 + gap) : 0) -
                     (temperature * random.gumbel());
      choice = std::min(choice, {score, index});
    }
    for (uint32_t tensor : critical)
      for (IndexId index : tree.indices(tensor))
        coverage[index] = 0;
    return choice.second;
  }

  /// Drops the indices whose lifetimes hold no critical tensor.
  void dropRedundant() {
    std::vector<IndexId> order = slices.indices();
    random.shuffle(order);
    for (IndexId index : order) {
      const double bits = tree.bits(index);
      if (slices.countBits() - bits >= leastBits &&
          llvm::all_of(tree.lifetime(index),
                       [&](uint32_t tensor) { return fits(tensor, bits); }))
        slices.remove(index);
    }
  }

  void keepIfBest() {
    if (slices.cost() >= bestCost * (1 - bitTolerance) ||
        slices.countBits() >= maxSliceBits)
      return;
    std::vector<IndexId> loops = slices.indices();
    if (bounds.bytes) {
      loops = orderLoops(tree, loops);
      if (!meetsBounds(tree, loops, bounds))
        return;
    }
    best = std::move(loops);
    bestCost = slices.cost();
  }

  const FixedTree &tree;
  const Bounds &bounds;
  Random random;
  SliceSet slices;
  double leastBits;
  /// The paper's target dimension.
  double width;
  std::vector<IndexId> best;
  double bestCost;
  /// Per index, the critical tensors that carry it; zero between uses.
  std::vector<uint32_t> coverage;
};

} // namespace

Plan refineSlices(const Problem &problem, Plan plan, const Bounds &bounds,
                  const Options &options) {
  if (plan.isNested())
    return plan;
  const FixedTree tree(problem, std::move(plan.steps));
  if (plan.slices.empty())
    return tree.schedule({});
  // A tenth of the run time, within limits.
  const double seconds = std::clamp(
      tree.predictSeconds(plan.slices, options.machine) / 10, 0.01, 0.5);
  Effort effort(options,
                options.seconds ? Effort::unlimited : seconds * movesPerSecond,
                options.seconds.value_or(Effort::unlimited));
  std::vector<IndexId> slices =
      SliceRefiner(tree, plan.slices, bounds, options.seed).refine(effort);
  std::vector<IndexId> loops = orderLoops(tree, slices);
  return tree.schedule(meetsBounds(tree, loops, bounds) ? loops : slices);
}

} // namespace tnc::search
