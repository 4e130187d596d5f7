//===- CoarseEstimate.cpp - A plan's time, from its sizes -----------------===//

#include "Model/CoarseEstimate.h"

#include "tnc/Cost/Groups.h"
#include "tnc/Cost/Prices.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

namespace tnc::search {
namespace {

/// A step of a stem, by its sizes.
struct StepSketch : cost::StepSizes {
  /// For each index that it sums, the first step whose stem has that index, and
  /// its extent.
  llvm::SmallVector<std::pair<size_t, double>, 4> summed;
};

/// A group as far as sizes tell, without choosing its lanes and tiles.
struct GroupSketch {
  /// `step` becomes the last of the group that starts at step `begin`.
  void add(const StepSketch &step, size_t begin) {
    if (steps++ == 0)
      read = through = largest = step.stem;
    for (auto [since, extent] : step.summed)
      if (since <= begin)
        through = std::max(through / extent, 1.0);
    written = step.result;
    largest = std::max(largest, written);
    branches += step.branch;
    multiplyAdds += step.cost;
    moved += step.stem + step.result;
  }

  bool fitsOneCore(const cost::Prices &prices) const {
    return branches <= prices.tileElements &&
           largest * std::min(prices.lanes, through) <=
               through * prices.tileElements;
  }

  /// A team's lanes need not live through the group.
  bool needsTeam(const cost::Prices &prices) const {
    return prices.teamCores > 1 && steps > 1 && !fitsOneCore(prices) &&
           branches <= prices.tileElements &&
           largest <= through * prices.tileElements * prices.teamCores;
  }

  bool fits(const cost::Prices &prices) const {
    return fitsOneCore(prices) || needsTeam(prices);
  }

  cost::GroupWork countWork(const cost::Prices &prices, bool isApart) const {
    // A fat product has square tiles, and reads each operand many times.
    const double reread =
        fits(prices) ? 0 : multiplyAdds / std::sqrt(prices.tileElements);
    const double tiles = std::max(largest, reread) / prices.tileElements;
    // Indices that are summed can be lanes only of a tiny result.
    const double lanes =
        written <= prices.lanes * prices.lanes || needsTeam(prices)
            ? prices.lanes
            : std::min(prices.lanes, through);
    // A team trades and permutes the stem between its sections.
    constexpr double stepsPerSection = 4;
    const double traded = needsTeam(prices) ? moved / 2 / stepsPerSection : 0;
    return {.multiplyAdds = multiplyAdds,
            .kernelCalls = 2 * std::max(tiles, prices.cores) * steps,
            .cacheTraffic = moved + (2 * read) + (4 * reread) + (3 * traded),
            .memoryTraffic = read + branches + written + (2 * reread),
            .scalarCopies = lanes < prices.lanes ? read + written : 0,
            .tradedElements = traded,
            .lanes = lanes,
            .tasks = isApart ? prices.cores
                             : std::clamp(written / lanes, 1.0, prices.cores)};
  }

  double seconds = 0;
  double steps = 0, multiplyAdds = 0;
  /// Elements.
  double read = 0, written = 0, largest = 0, branches = 0, moved = 0;
  /// The volume of the indices that live through the group, and so can be lanes
  /// or tell its tiles apart.
  double through = 0;
};

class CoarseEstimate {
public:
  CoarseEstimate(const FixedTree &tree, const SliceShape &shape,
                 double peakBytes, const Machine &machine, IsSliced isSliced)
      : tree(tree), shape(shape), prices(machine, tree.problem().scalarType),
        isSliced(isSliced), peakBytes(peakBytes),
        isApart(cost::suitsThreadsOverSlices(peakBytes, shape.runs.back(),
                                             machine)) {}

  double getSeconds() const {
    double seconds =
        prices.getStartSeconds(peakBytes + getInputBytes()) + getSumSeconds();
    // Per tensor, the stem that ends in it.
    std::vector<std::vector<uint32_t>> stems(tree.tensorCount());
    for (uint32_t step : llvm::seq(tree.leafCount(), tree.tensorCount())) {
      auto [stem, branch] = getOperands(step);
      double scalar = 0;
      for (uint32_t operand : {stem, branch})
        if (tree.isPicked(operand))
          scalar += prices.getCopySeconds(sizeAsOperand(operand));
      if (prices.isScalar(shape.costs[step])) {
        scalar +=
            prices.getScalarSeconds(shape.costs[step] + shape.sizes[step]);
      } else {
        if (shape.levels[stem] == shape.levels[step])
          stems[step].swap(stems[stem]);
        stems[step].push_back(step);
      }
      seconds += saturate(
          scalar * std::ceil(getTrips(step) / (isApart ? prices.cores : 1)));
    }
    for (const std::vector<uint32_t> &stem : stems)
      if (!stem.empty())
        seconds +=
            saturate(getStemSeconds(sketch(stem)) * getTrips(stem.back()));
    return saturate(seconds);
  }

private:
  double getInputBytes() const {
    return getElementBytes(tree.problem().scalarType) *
           llvm::sum_of(
               llvm::ArrayRef(shape.sizes).take_front(tree.leafCount()));
  }

  double getTrips(uint32_t step) const {
    return shape.runs[shape.levels[step]];
  }

  double sizeAsOperand(uint32_t tensor) const {
    return shape.readSizes[tensor];
  }

  /// The larger comes first.
  Step getOperands(uint32_t step) const {
    auto [lhs, rhs] = tree.operands(step);
    return sizeAsOperand(lhs) < sizeAsOperand(rhs) ? Step{rhs, lhs}
                                                   : Step{lhs, rhs};
  }

  std::vector<StepSketch> sketch(llvm::ArrayRef<uint32_t> steps) const {
    std::vector<StepSketch> sketches;
    llvm::DenseMap<IndexId, size_t> since;
    for (uint32_t step : steps) {
      auto [stem, branch] = getOperands(step);
      sketches.push_back({{sizeAsOperand(stem), sizeAsOperand(branch),
                           shape.sizes[step], shape.costs[step]}});
      for (IndexId index : tree.indices(branch)) {
        if (!llvm::binary_search(tree.indices(stem), index))
          since[index] = sketches.size();
        else if (!llvm::binary_search(tree.indices(step), index) &&
                 !isSliced(step, index))
          sketches.back().summed.emplace_back(since.lookup(index),
                                              tree.problem().extents[index]);
      }
    }
    return sketches;
  }

  double getStemSeconds(llvm::ArrayRef<StepSketch> stem) const {
    constexpr size_t maxSteps = 24;
    GroupSketch group;
    auto extend = [&](size_t begin, size_t end, const GroupSketch &) {
      if (end == begin + 1)
        group = {};
      group.add(stem[end - 1], begin);
      group.seconds =
          saturate(prices.getGroupSeconds(group.countWork(prices, isApart)));
      return group.steps == 1 || group.fits(prices) ? std::optional(group)
                                                    : std::nullopt;
    };
    double seconds = 0;
    for (const auto &cut :
         cost::cutIntoGroups(stem.size(), maxSteps, group, extend))
      seconds += cut.group.seconds;
    return seconds;
  }

  /// A sliced result is summed in double precision, in memory of its own.
  double getSumSeconds() const {
    const Problem &problem = tree.problem();
    const double tasks = shape.runs.back();
    if (tasks == 1)
      return 0;
    double bytes =
        sizeof(double) * (isComplex(problem.scalarType) ? 2 : 1) * problem.rows;
    const std::vector<bool> isPicked = markIndices(problem, problem.picked);
    for (IndexId index : problem.output)
      bytes = saturate(bytes * (isPicked[index] ? 1 : problem.extents[index]));
    const double elements = sizeAsOperand(tree.tensorCount() - 1);
    return saturate((bytes * prices.table.secondsPerFreshByte) +
                    (tasks * prices.getSumSeconds(elements)));
  }

  const FixedTree &tree;
  const SliceShape &shape;
  const cost::Prices prices;
  IsSliced isSliced;
  double peakBytes;
  /// Whether each thread takes slices of its own.
  bool isApart;
};

} // namespace

double estimateSeconds(const FixedTree &tree, const SliceShape &shape,
                       double peakBytes, const Machine &machine,
                       IsSliced isSliced) {
  return CoarseEstimate(tree, shape, peakBytes, machine, isSliced).getSeconds();
}

} // namespace tnc::search
