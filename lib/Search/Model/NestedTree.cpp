//===- NestedTree.cpp - A tree whose loops close below its root -----------===//

#include "Model/NestedTree.h"

#include "Model/CoarseEstimate.h"
#include "Model/TreeOrder.h"

#include "tnc/Cost/Prices.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

#include <numeric>

namespace tnc::search {

NestedTree::NestedTree(const FixedTree &tree, const Plan &plan)
    : tree(tree), plan(plan), bodies(1), slice(tree.shape({})),
      homes(tree.tensorCount()), storedSizes(slice.sizes) {
  placeSteps();
  for (uint32_t tensor : llvm::seq(tree.tensorCount()))
    measure(tensor);
}

uint32_t NestedTree::addBody(uint32_t parent, IndexId index, uint32_t top,
                             double trips) {
  bodies.push_back({parent, index, bodies[parent].depth + 1, top});
  slice.runs.push_back(saturate(slice.runs[parent] * trips));
  return bodies.size() - 1;
}

void NestedTree::placeSteps() {
  const Problem &problem = tree.problem();
  const uint32_t root = tree.tensorCount() - 1;
  slice.runs = {1};
  slice.levels.assign(tree.tensorCount(), 0);
  for (uint32_t step : llvm::reverse(llvm::seq(tree.leafCount(), root + 1))) {
    const llvm::ArrayRef<IndexId> loops = loopsOf(step);
    uint32_t body = 0;
    if (const uint32_t user = tree.parent(step); user != none)
      body = enclosing(slice.levels[user],
                       std::ranges::mismatch(loops, loopsOf(user)).in1 -
                           loops.begin());
    homes[step] = body;
    for (IndexId index : loops.drop_front(bodies[body].depth))
      body = addBody(body, index, step, problem.extents[index]);
    slice.levels[step] = body;
  }

  const uint32_t outer = homes[root] = slice.levels[root];
  slice.slices = slice.runs[outer];
  double rows = problem.rows;
  for (IndexId index : problem.picked)
    rows /= llvm::is_contained(plan.slices, index) ? 2 : 1;
  const uint32_t rowBody = addBody(outer, none, root, rows);
  for (uint32_t step : llvm::seq(tree.leafCount(), root + 1))
    if (tree.isPerRow(step))
      homes[step] = slice.levels[step] = rowBody;
}

uint32_t NestedTree::enclosing(uint32_t body, uint32_t depth) const {
  while (bodies[body].depth > depth)
    body = bodies[body].parent;
  return body;
}

bool NestedTree::slices(uint32_t step, IndexId index) const {
  return llvm::is_contained(loopsOf(step), index);
}

double NestedTree::sizeIn(uint32_t tensor, uint32_t body) const {
  llvm::SmallVector<IndexId, 64> left(tree.indices(tensor));
  for (; body != 0; body = bodies[body].parent)
    llvm::erase(left, bodies[body].index);
  double size = 1;
  for (IndexId index : left)
    size = saturate(size * tree.problem().extents[index]);
  return size;
}

void NestedTree::measure(uint32_t tensor) {
  const Problem &problem = tree.problem();
  const uint32_t user = tree.parent(tensor);
  const uint32_t reader = user == none ? tensor : user;
  double &read = slice.readSizes[tensor] = sizeIn(tensor, slice.levels[reader]);
  if (tensor < tree.leafCount()) {
    storedSizes[tensor] = slice.sizes[tensor] = read;
  } else {
    slice.sizes[tensor] = sizeIn(tensor, slice.levels[tensor]);
    storedSizes[tensor] = sizeIn(tensor, homes[tensor]);
    for (IndexId index : loopsOf(tensor))
      if (llvm::binary_search(tree.stepsWith(index), tensor))
        slice.costs[tensor] /= problem.extents[index];
  }
  if (tree.isPicked(tensor))
    for (IndexId index : problem.picked)
      if (llvm::binary_search(tree.indices(tensor), index) &&
          !slices(reader, index))
        read /= 2;
}

IndexId NestedTree::findIdleLoop() const {
  std::vector<bool> isUsed(bodies.size());
  for (uint32_t step : llvm::seq(tree.leafCount(), tree.tensorCount()))
    for (uint32_t body = slice.levels[step]; body != 0;
         body = bodies[body].parent)
      for (uint32_t operand : tree.operands(step))
        if (llvm::binary_search(tree.indices(operand), bodies[body].index))
          isUsed[body] = true;
  for (auto [number, body] : llvm::enumerate(bodies))
    if (body.index != none && !isUsed[number])
      return body.index;
  return none;
}

uint32_t NestedTree::findSelection(uint32_t tensor) const {
  if (tensor < tree.leafCount() || tree.parent(tensor) == none)
    return none;
  for (uint32_t body = slice.levels[tree.parent(tensor)]; body != homes[tensor];
       body = bodies[body].parent)
    if (llvm::binary_search(tree.indices(tensor), bodies[body].index))
      return body;
  return none;
}

/// A body runs its steps and inner loops in the order of their last steps.
NestedTree::Timeline NestedTree::getTimeline() const {
  const auto steps = llvm::seq(tree.leafCount(), tree.tensorCount());
  std::vector<uint32_t> counts(bodies.size());
  for (uint32_t step : steps)
    for (uint32_t body = slice.levels[step]; body != none;
         body = bodies[body].parent)
      ++counts[body];

  // Each body is filled from its end, and meets its top first.
  Timeline times{.steps = std::vector<uint32_t>(tree.tensorCount())};
  times.bodies.assign(bodies.size(), {0, counts[0] - 1});
  std::vector<uint32_t> ends(bodies.size(), none);
  ends[0] = counts[0];
  for (uint32_t step : llvm::reverse(steps)) {
    llvm::SmallVector<uint32_t> opened;
    for (uint32_t body = slice.levels[step]; ends[body] == none;
         body = bodies[body].parent)
      opened.push_back(body);
    for (uint32_t body : llvm::reverse(opened)) {
      uint32_t &outerEnd = ends[bodies[body].parent];
      ends[body] = std::exchange(outerEnd, outerEnd - counts[body]);
      times.bodies[body] = {outerEnd, ends[body] - 1};
    }
    times.steps[step] = --ends[slice.levels[step]];
  }
  return times;
}

double NestedTree::peakBytes() const {
  const Timeline times = getTimeline();
  // A step in an inner loop takes as long as that loop, seen from `home`.
  auto getSpan = [&](uint32_t step, uint32_t home) {
    const uint32_t body = slice.levels[step];
    return body == home ? std::pair(times.steps[step], times.steps[step])
                        : times.bodies[enclosing(body, bodies[home].depth + 1)];
  };
  std::vector<double> changes(tree.steps().size() + 1);
  auto hold = [&](uint32_t first, uint32_t last, double size) {
    changes[first] += size;
    changes[last + 1] -= size;
  };
  for (uint32_t step : llvm::seq(tree.leafCount(), tree.tensorCount())) {
    const uint32_t user = tree.parent(step) == none ? step : tree.parent(step);
    hold(getSpan(step, homes[step]).first, getSpan(user, homes[step]).second,
         storedSizes[step]);
    if (closes(step))
      hold(times.steps[step], times.steps[step], slice.sizes[step]);
    if (const uint32_t body = findSelection(step); body != none) {
      auto [first, last] = getSpan(user, body);
      hold(first, last, sizeIn(step, body));
    }
  }
  std::partial_sum(changes.begin(), changes.end(), changes.begin());
  return saturate(*llvm::max_element(changes) *
                  getElementBytes(tree.problem().scalarType));
}

PlanCost NestedTree::evaluate() const {
  PlanCost total{.width = std::log2(*llvm::max_element(storedSizes)),
                 .slices = slice.slices,
                 .peakBytes = peakBytes()};
  for (auto [cost, level] : llvm::zip_equal(slice.costs, slice.levels))
    total.executedCost =
        saturate(total.executedCost + (cost * slice.runs[level]));
  return total;
}

double NestedTree::predictSeconds(const Machine &machine) const {
  const cost::Prices prices(machine, tree.problem().scalarType);
  double seconds = estimateSeconds(
      tree, slice, peakBytes(), machine,
      [&](uint32_t step, IndexId index) { return slices(step, index); });
  for (uint32_t step : llvm::seq(tree.leafCount(), tree.tensorCount())) {
    if (closes(step))
      seconds += slice.runs[slice.levels[step]] *
                 prices.getSliceMoveSeconds(slice.sizes[step]);
    if (const uint32_t body = findSelection(step); body != none)
      seconds +=
          slice.runs[body] * prices.getSliceMoveSeconds(sizeIn(step, body));
  }
  return saturate(seconds);
}

Plan scheduleNested(const Problem &problem, const Plan &plan) {
  const FixedTree tree(problem, plan.steps);
  // Each body takes its own steps from one walk through the whole tree.
  SliceShape shape = NestedTree(tree, plan).shape();
  llvm::fill(shape.levels, 0);
  const std::vector<uint32_t> order = tree.lowMemoryOrder(shape);
  Plan ordered{.steps = stepsInOrder(
                   order, [&](uint32_t step) { return tree.operands(step); }),
               .slices = plan.slices,
               .flat = plan.flat};
  for (uint32_t step : order)
    ordered.loops.push_back(plan.loops[step - tree.leafCount()]);
  return ordered;
}

} // namespace tnc::search
