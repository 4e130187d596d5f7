//===- TimeModel.cpp - How long a plan is expected to run -----------------===//

#include "tnc/Search/TimeModel.h"

#include "StepTimes.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

namespace tnc::search {

StepTimes::StepTimes(const Machine &machine, ScalarType type) {
  const double flops = (isComplex(type) ? 8 : 2) * (isDouble(type) ? 2 : 1);
  const double peakSeconds = flops / (machine.flopsPerCore * machine.cores);
  const double bytes = getElementBytes(type);
  fusedSeconds = peakSeconds / calibration::fusedEfficiency;
  gemmSeconds = peakSeconds / calibration::gemmEfficiency;
  cacheSeconds = bytes / (machine.cacheBandwidthPerCore * machine.cores);
  memorySeconds =
      bytes / (machine.memoryBandwidth * calibration::memoryEfficiency);
  // An operand and a result share the cache.
  cachedElements =
      static_cast<double>(machine.outerCacheBytes) * machine.cores / bytes / 2;
}

namespace {

/// Consecutive steps that work on one tile of a big tensor.
struct Run {
  uint32_t last = none;
  /// The elements of the input that no step has touched: the number of tiles.
  double tiles = 1;
  double largest = 1;
  double compute = 0;
  /// Seconds to read the operands.
  double reads = 0;
};

/// Cuts a tree into runs, as fusion does.
class RunFinder {
public:
  RunFinder(const FixedTree &tree, llvm::ArrayRef<IndexId> slices,
            const SliceShape &shape, const StepTimes &times)
      : tree(tree), shape(shape), times(times),
        extents(tree.problem().extents.begin(), tree.problem().extents.end()),
        openRun(tree.tensorCount(), none), touchedBy(extents.size(), none) {
    for (IndexId index : slices)
      extents[index] = 1;
  }

  std::vector<Run> find() && {
    for (uint32_t tensor : llvm::seq(tree.leafCount(), tree.tensorCount()))
      place(tensor);
    return std::move(runs);
  }

private:
  bool isPicked(uint32_t tensor) const {
    return tree.picks(tensor) != 0 && !tree.isPerRow(tensor) &&
           tree.isPerRow(tree.parent(tensor));
  }

  double sizeAsOperand(uint32_t tensor) const {
    return shape.sizes[tensor] /
           (isPicked(tensor) ? std::exp2(tree.picks(tensor)) : 1);
  }

  void place(uint32_t tensor) {
    auto [big, small] = tree.operands(tensor);
    if (sizeAsOperand(big) < sizeAsOperand(small))
      std::swap(big, small);
    const StepShape step{sizeAsOperand(big), sizeAsOperand(small),
                         shape.sizes[tensor], shape.costs[tensor]};
    const bool fusible = !StepTimes::isScalar(step) && !StepTimes::isGemm(step);
    uint32_t id = openRun[big];
    if (!fusible || id == none || shape.levels[big] != shape.levels[tensor] ||
        !fits(id, big, small, step)) {
      id = runs.size();
      runs.push_back({.tiles = step.big,
                      .largest = step.big,
                      .reads = times.traffic(step.big)});
    }
    Run &run = runs[id];
    run.last = tensor;
    run.tiles /= newlyTouched(id, big, small);
    run.largest = std::max(run.largest, step.result);
    run.compute += times.compute(step);
    for (uint32_t operand : {big, small})
      if (isPicked(operand))
        run.compute += times.pick(sizeAsOperand(operand));
    run.reads += times.traffic(step.small);
    for (IndexId index : tree.indices(small))
      touchedBy[index] = id;
    if (fusible)
      openRun[tensor] = id;
  }

  /// The factor by which `small` widens the tile of the run's input.
  double newlyTouched(uint32_t id, uint32_t big, uint32_t small) const {
    double factor = 1;
    for (IndexId index : tree.indices(small))
      if (touchedBy[index] != id &&
          llvm::binary_search(tree.indices(big), index))
        factor = saturate(factor * extents[index]);
    return factor;
  }

  bool fits(uint32_t id, uint32_t big, uint32_t small,
            const StepShape &step) const {
    double tiles = runs[id].tiles / newlyTouched(id, big, small);
    return std::max(runs[id].largest, step.result) <=
           tiles * std::exp2(calibration::runBits);
  }

  const FixedTree &tree;
  const SliceShape &shape;
  const StepTimes &times;
  std::vector<double> extents;
  std::vector<Run> runs;
  /// Per tensor, the run that ends in it and may go on.
  std::vector<uint32_t> openRun;
  /// Per index, the last run whose tile holds it.
  std::vector<uint32_t> touchedBy;
};

/// A sliced result is summed in double precision, in memory of its own.
double sumSeconds(const FixedTree &tree, const SliceShape &shape) {
  const Problem &problem = tree.problem();
  const double tasks = shape.runs.back();
  if (tasks == 1)
    return 0;
  double bytes =
      sizeof(double) * (isComplex(problem.scalarType) ? 2 : 1) * problem.rows;
  const std::vector<bool> isPicked = markIndices(problem, problem.picked);
  for (IndexId index : problem.output)
    bytes = saturate(bytes * (isPicked[index] ? 1 : problem.extents[index]));
  const uint32_t root = tree.tensorCount() - 1;
  const double elements =
      shape.sizes[root] /
      (tree.isPerRow(root) ? 1 : std::exp2(tree.picks(root)));
  return saturate((bytes * calibration::firstTouchSecondsPerByte) +
                  (tasks * elements * calibration::sumSecondsPerElement));
}

} // namespace

double predictSeconds(const FixedTree &tree, llvm::ArrayRef<IndexId> slices,
                      const Machine &machine) {
  const SliceShape shape = tree.shape(slices);
  const StepTimes times(machine, tree.problem().scalarType);
  double seconds =
      tree.leastPeakBytes(shape) * calibration::firstTouchSecondsPerByte +
      sumSeconds(tree, shape);
  for (const Run &run : RunFinder(tree, slices, shape, times).find()) {
    double traffic = run.reads + times.traffic(shape.sizes[run.last]);
    seconds = saturate(seconds + (StepTimes::overlapped(run.compute, traffic) *
                                  shape.runs[shape.levels[run.last]]));
  }
  return seconds;
}

double predictSeconds(const Problem &problem, const Plan &plan,
                      const Machine &machine) {
  return predictSeconds(FixedTree(problem, plan.steps), plan.slices, machine);
}

} // namespace tnc::search
