//===- SliceFinder.cpp - The paper's Algorithm 1 --------------------------===//

#include "Model/Quantities.h"
#include "Slice/SliceSet.h"
#include "Slice/Slicing.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

namespace tnc::search {
namespace {

/// Trees that need this many bits of slices are beyond comparing.
constexpr double hopelessSliceBits = 512;

class SliceFinder {
public:
  SliceFinder(const FixedTree &tree, llvm::ArrayRef<IndexId> slices)
      : tree(tree), slices(tree, slices),
        isOutput(markIndices(tree.problem(), tree.problem().output)) {}

  const SliceSet &result() const { return slices; }

  /// Slices until no tensor exceeds `width`: first the stem, then any branch.
  void narrowTo(double width) {
    narrowPath(tree.stem(), width);
    narrowPath(llvm::to_vector_of<uint32_t>(llvm::seq(tree.tensorCount())),
               width);
  }

  /// Slices the cheapest indices until there are 2^`bits` slices.
  void multiplyTo(double bits) {
    while (slices.countBits() < bits) {
      std::pair<double, IndexId> best{hugeCount, none};
      for (IndexId index : llvm::seq(indexCount()))
        if (slices.canAdd(index) && !tree.lifetime(index).empty())
          best = std::min(best, {overheadPerBit(index), index});
      slices.add(best.second);
    }
  }

private:
  IndexId indexCount() const { return tree.problem().extents.size(); }

  double overheadPerBit(IndexId index) const {
    // Sliced outputs have to be stacked, so they lose ties.
    constexpr double outputHandicap = 1e-6;
    return (std::log2(slices.overheadOf(index)) / tree.bits(index)) +
           (isOutput[index] ? outputHandicap : 0);
  }

  /// Takes the smaller end of what is still too wide in `path`, and slices its
  /// indices that live longest there. The paper takes all that the end needs at
  /// once; one at a time, lifetimes are up to date for each choice.
  void narrowPath(llvm::ArrayRef<uint32_t> tensors, double width) {
    std::vector<uint32_t> path = tensors.vec();
    auto isNarrow = [&](uint32_t tensor) {
      return slices.sizeBits(tensor) <= width + bitTolerance;
    };
    std::erase_if(path, isNarrow);
    while (!path.empty() && slices.countBits() < hopelessSliceBits) {
      uint32_t end = path.front();
      if (slices.sizeBits(path.back()) <= slices.sizeBits(end))
        end = path.back();
      if (IndexId index = longestLived(end, path); index != none)
        slices.add(index);
      else
        std::erase(path, end);
      std::erase_if(path, isNarrow);
    }
  }

  IndexId longestLived(uint32_t tensor, llvm::ArrayRef<uint32_t> path) const {
    std::vector<bool> onPath(tree.tensorCount());
    for (uint32_t member : path)
      onPath[member] = true;
    std::tuple<ptrdiff_t, double, IndexId> best{0, 0, none};
    for (IndexId index : tree.indices(tensor)) {
      if (!slices.canAdd(index))
        continue;
      ptrdiff_t length = llvm::count_if(
          tree.lifetime(index), [&](uint32_t held) { return onPath[held]; });
      best = std::min(best, {-length, overheadPerBit(index), index});
    }
    return std::get<IndexId>(best);
  }

  const FixedTree &tree;
  SliceSet slices;
  std::vector<bool> isOutput;
};

/// The width of the widest intermediate tensor.
double intermediateWidth(const SliceSet &slices) {
  double width = 0;
  for (uint32_t tensor :
       llvm::seq(slices.tree().leafCount(), slices.tree().tensorCount()))
    width = std::max(width, slices.sizeBits(tensor));
  return width;
}

} // namespace

llvm::Expected<std::vector<IndexId>>
completeSlices(const FixedTree &tree, llvm::ArrayRef<IndexId> slices,
               const Bounds &bounds, TreeOrigin origin) {
  if (meetsBounds(tree, slices, bounds))
    return slices.vec();
  double width = bounds.width.value_or(hugeCount);
  if (width < 0)
    return llvm::createStringError("no tensor fits in a width below 0");
  if (bounds.bytes) {
    double elements =
        *bounds.bytes / getElementBytes(tree.problem().scalarType);
    width = std::min(width, std::log2(std::max(elements, 1.0)));
  }
  if (double excess = SliceSet(tree, slices).width() - width;
      excess > hopelessSliceBits)
    return refuseSliceCount(tree, bounds, excess, origin);

  // The paper bounds the width. Under a bound on bytes, the width falls until
  // the tensors that are alive together fit.
  while (true) {
    SliceFinder finder(tree, slices);
    finder.narrowTo(width);
    if (finder.result().countBits() >= hopelessSliceBits)
      return refuseSliceCount(tree, bounds, hopelessSliceBits, origin);
    finder.multiplyTo(leastSliceBits(tree.problem(), bounds));
    std::vector<IndexId> loops = orderLoops(tree, finder.result().indices());
    if (meetsBounds(tree, loops, bounds))
      return loops;
    if (finder.result().width() >
        bounds.width.value_or(hugeCount) + bitTolerance)
      return llvm::createStringError(
          "the width cannot be met without slicing open qubits, which this "
          "query must keep whole; try a larger --width, or fewer open qubits");
    double reached = std::min(width, intermediateWidth(finder.result()));
    if (reached <= bitTolerance)
      return llvm::createStringError(
          "the contraction needs at least %.0f bytes however it is sliced, "
          "which is more than the memory bound leaves; try a larger --memory",
          tree.leastPeakBytes(tree.shape(loops)));
    constexpr double widthStep = 0.5;
    width = std::max(0.0, reached - widthStep);
  }
}

llvm::Expected<Plan> sliceOrRefuse(const Problem &problem, Plan plan,
                                   const Bounds &bounds, TreeOrigin origin) {
  const FixedTree tree(problem, std::move(plan.steps));
  auto slices = completeSlices(tree, plan.slices, bounds, origin);
  if (!slices)
    return slices.takeError();
  double bits = 0;
  for (IndexId index : *slices)
    bits += tree.bits(index);
  if (bits >= maxSliceBits)
    return refuseSliceCount(tree, bounds, bits, origin);
  return tree.schedule(std::move(*slices));
}

} // namespace tnc::search
