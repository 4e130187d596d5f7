//===- PackPlan.cpp - A change of layout as vector shuffles ---------------===//

#include "tnc/Conversion/Common/PackPlan.h"

using namespace mlir;
using namespace mlir::tn;

namespace {
/// An index of the copy, or the difference between real and imaginary parts.
struct CopyAxis {
  int64_t extent, from, to;
  bool operator==(const CopyAxis &) const = default;
};
} // namespace

using CopyAxes = SmallVector<CopyAxis>;

/// Outermost in the result first.
static CopyAxes getCopyAxes(ArrayRef<IndexAttr> indices, NamedTensorType from,
                            NamedTensorType to) {
  CopyAxes axes;
  for (IndexAttr index : indices)
    if (index.getExtent() > 1)
      axes.push_back(
          {index.getExtent(), from.getStride(index), to.getStride(index)});
  if (to.getParts() == 2)
    axes.push_back({2, from.getImaginaryStride(), to.getImaginaryStride()});
  llvm::sort(axes, [](CopyAxis a, CopyAxis b) { return a.to > b.to; });
  return axes;
}

/// The axes that are bits 0, 1, ... of a lane's number on one `side`, if its
/// vectors are made of axes of extent 2.
static std::optional<CopyAxes> findLaneAxes(ArrayRef<CopyAxis> axes,
                                            int64_t CopyAxis::*side,
                                            int64_t vectorLanes) {
  CopyAxes lanes;
  for (int64_t stride = 1; stride < vectorLanes; stride *= 2) {
    const auto *axis = llvm::find_if(axes, [&](const CopyAxis &axis) {
      return axis.*side == stride && axis.extent == 2;
    });
    if (axis == axes.end())
      return std::nullopt;
    lanes.push_back(*axis);
  }
  return lanes;
}

static void addAxis(PackPlan::Map &map, int64_t extent, int64_t from,
                    int64_t to) {
  map.from.insert(map.from.begin(), {extent, from});
  map.to.insert(map.to.begin(), {extent, to});
}

/// Moves the innermost of `axes` to `map` until it has `points` points.
static void fillMap(PackPlan::Map &map, CopyAxes &axes, double points) {
  for (int64_t taken = 1; !axes.empty() && taken < points;) {
    CopyAxis axis = axes.pop_back_val();
    addAxis(map, axis.extent, axis.from, axis.to);
    taken *= axis.extent;
  }
}

/// Plans the rounds of shuffles that turn the lanes `current` into `wanted`.
static void planShuffles(PackPlan &plan, CopyAxes current,
                         ArrayRef<CopyAxis> wanted) {
  int64_t vectorLanes = int64_t(1) << wanted.size();
  for (auto [wantedBit, arriving] : llvm::enumerate(wanted)) {
    if (llvm::is_contained(current, arriving))
      continue;
    auto isLeaving = [&](CopyAxis axis) {
      return !llvm::is_contained(wanted, axis);
    };
    int64_t bit = isLeaving(current[wantedBit])
                      ? static_cast<int64_t>(wantedBit)
                      : llvm::find_if(current, isLeaving) - current.begin();
    // Of a pair of vectors that differ in `arriving`, make a pair that differ
    // in the axis that leaves: its old lane bit now says which vector to read.
    for (int64_t half : {0, 1})
      for (int64_t lane = 0; lane < vectorLanes; ++lane)
        plan.picks.push_back((lane >> bit & 1) * vectorLanes +
                             ((lane & ~(1 << bit)) | half << bit));
    addAxis(plan.inner, 2, arriving.from, current[bit].to);
    current[bit] = arriving;
  }
  if (ArrayRef(current) == wanted)
    return;

  // The last round also puts the lanes in order.
  if (plan.picks.empty())
    plan.picks = llvm::to_vector(llvm::seq(vectorLanes));
  SmallVector<int64_t> unordered = plan.picks;
  for (int64_t at =
           std::max<int64_t>(0, std::ssize(unordered) - 2 * vectorLanes);
       at < std::ssize(unordered); ++at) {
    int64_t source = at - at % vectorLanes;
    for (auto [bit, axis] : llvm::enumerate(wanted))
      source |= (at >> bit & 1)
                << (llvm::find(current, axis) - current.begin());
    plan.picks[at] = unordered[source];
  }
}

PackPlan::PackPlan(PackOp pack, int64_t vectorLanes)
    : PackPlan(
          indicesOf(pack),
          getStorageType(pack->getParentOfType<FuseOp>(), pack.getSource()),
          getStorageType(pack->getParentOfType<FuseOp>(), pack), vectorLanes) {}

PackPlan::PackPlan(ArrayRef<IndexAttr> indices, NamedTensorType source,
                   NamedTensorType result, int64_t vectorLanes) {
  CopyAxes axes = getCopyAxes(indices, source, result);
  std::optional<CopyAxes> from =
      findLaneAxes(axes, &CopyAxis::from, vectorLanes);
  std::optional<CopyAxes> to = findLaneAxes(axes, &CopyAxis::to, vectorLanes);
  movesVectors = from && to;
  if (movesVectors) {
    planShuffles(*this, *from, *to);
    llvm::erase_if(axes, [&](CopyAxis axis) {
      return llvm::is_contained(*from, axis) || llvm::is_contained(*to, axis);
    });
  } else {
    fillMap(inner, axes, 32);
  }

  // The paper's reduction of permutation maps: two maps of about the square
  // root of the points stand for one of them all.
  double points = 1;
  for (CopyAxis axis : axes)
    points *= static_cast<double>(axis.extent);
  fillMap(middle, axes, std::sqrt(points));
  fillMap(outer, axes, INFINITY);
}
