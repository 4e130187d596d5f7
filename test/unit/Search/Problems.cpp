//===- Problems.cpp - Seeded networks and naive costs for tests -----------===//

#include "Problems.h"

#include "llvm/ADT/ArrayRef.h"

#include <algorithm>
#include <numeric>
#include <set>

namespace tnc::search::test {

static IndexId addIndex(Problem &problem, int64_t extent = 2) {
  problem.extents.push_back(extent);
  return problem.extents.size() - 1;
}

Problem irregularProblem(unsigned tensors, Generator &generator) {
  Problem problem;
  problem.inputs.resize(tensors);
  for (unsigned count = 1 + (generator() % (2 * tensors)); count > 0; --count) {
    const IndexId index = addIndex(problem, 1 + (generator() % 4));
    std::set<unsigned> holders;
    for (unsigned pins = 2 + (generator() % 8 / 5); pins > 0; --pins)
      holders.insert(generator() % tensors);
    for (unsigned holder : holders)
      problem.inputs[holder].push_back(index);
    if (generator() % 8 == 0)
      problem.output.push_back(index);
  }
  for (std::vector<IndexId> &input : problem.inputs)
    std::ranges::shuffle(input, generator);
  return problem;
}

Problem latticeProblem(unsigned rows, unsigned columns) {
  Problem problem;
  problem.inputs.resize(rows * columns);
  auto link = [&](unsigned from, unsigned to) {
    const IndexId index = addIndex(problem);
    problem.inputs[from].push_back(index);
    problem.inputs[to].push_back(index);
  };
  for (unsigned site = 0; site < rows * columns; ++site) {
    if (site % columns > 0)
      link(site - 1, site);
    if (site >= columns)
      link(site - columns, site);
  }
  return problem;
}

Problem circuitProblem(unsigned qubits, unsigned gates, Generator &generator) {
  Problem problem;
  std::vector<IndexId> wires;
  for (unsigned qubit = 0; qubit < qubits; ++qubit)
    problem.inputs.push_back({wires.emplace_back(addIndex(problem))});
  for (unsigned gate = 0; gate < gates; ++gate) {
    const unsigned first = generator() % qubits;
    const unsigned second = (first + 1 + (generator() % (qubits - 1))) % qubits;
    std::vector<IndexId> &input = problem.inputs.emplace_back();
    for (unsigned qubit : {first, second}) {
      input.push_back(wires[qubit]);
      input.push_back(wires[qubit] = addIndex(problem));
    }
  }
  for (IndexId wire : wires)
    problem.inputs.push_back({wire});
  return problem;
}

std::vector<Step> randomTree(const Problem &problem, Generator &generator) {
  std::vector<uint32_t> alive(problem.inputs.size());
  std::iota(alive.begin(), alive.end(), 0);
  std::vector<Step> steps;
  while (alive.size() > 1) {
    std::ranges::shuffle(alive, generator);
    steps.push_back({alive.front(), alive.back()});
    alive.front() = problem.inputs.size() + steps.size() - 1;
    alive.pop_back();
  }
  return steps;
}

std::vector<Step> chainTree(const Problem &problem) {
  const uint32_t leaves = problem.inputs.size();
  std::vector<Step> steps;
  for (uint32_t leaf = 1; leaf < leaves; ++leaf)
    steps.push_back({leaf == 1 ? 0 : leaves + leaf - 2, leaf});
  return steps;
}

bool isWellFormed(const Problem &problem, const Plan &plan) {
  std::vector<bool> alive(problem.inputs.size(), true);
  for (const Step &step : plan.steps) {
    for (uint32_t operand : step) {
      if (operand >= alive.size() || !alive[operand])
        return false;
      alive[operand] = false;
    }
    alive.push_back(true);
  }
  return std::ranges::count(alive, true) == 1 &&
         std::set(plan.slices.begin(), plan.slices.end()).size() ==
             plan.slices.size();
}

namespace {

using Indices = std::set<IndexId>;

struct Subtree {
  std::set<uint32_t> leaves;
  /// The indices that are needed outside, and all that are on the leaves.
  Indices open;
  Indices touched;
  size_t level = 0;
};

Subtree describe(const Problem &problem, const Plan &plan,
                 std::set<uint32_t> leaves) {
  Subtree subtree{std::move(leaves)};
  Indices outside(problem.output.begin(), problem.output.end());
  for (uint32_t leaf = 0; leaf < problem.inputs.size(); ++leaf)
    (subtree.leaves.contains(leaf) ? subtree.touched : outside)
        .insert(problem.inputs[leaf].begin(), problem.inputs[leaf].end());
  std::ranges::set_intersection(
      subtree.touched, outside,
      std::inserter(subtree.open, subtree.open.end()));
  for (size_t loop = 0; loop < plan.slices.size(); ++loop)
    if (subtree.touched.contains(plan.slices[loop]))
      subtree.level = loop + 1;
  return subtree;
}

template <typename Range>
double sizeOf(const Problem &problem, const Range &indices,
              const std::vector<IndexId> &sliced = {}) {
  double size = 1;
  for (IndexId index : indices)
    if (std::ranges::find(sliced, index) == sliced.end())
      size *= static_cast<double>(problem.extents[index]);
  return size;
}

/// Runs each loop twice. A tensor is alive from its step to its last use.
double peakElements(const Problem &problem, const Plan &plan,
                    const std::vector<Subtree> &subtrees) {
  const size_t leaves = problem.inputs.size();
  std::vector<size_t> trace;
  for (size_t pass = 0; pass <= plan.slices.size(); ++pass)
    for (size_t level = pass == 0 ? 0 : plan.slices.size() + 1 - pass;
         level <= plan.slices.size(); ++level)
      for (size_t s = 0; s < plan.steps.size(); ++s)
        if (subtrees[leaves + s].level == level)
          trace.push_back(s);

  double peak = 0;
  std::set<size_t> alive;
  for (size_t s : llvm::reverse(trace)) {
    alive.insert({leaves + s, plan.steps[s][0], plan.steps[s][1]});
    double total = 0;
    for (size_t tensor : alive)
      if (tensor >= leaves)
        total += sizeOf(problem, subtrees[tensor].open, plan.slices);
    peak = std::max(peak, total);
    alive.erase(leaves + s);
  }
  return peak;
}

} // namespace

PlanCost recount(const Problem &problem, const Plan &plan) {
  PlanCost total{.slices = sizeOf(problem, plan.slices)};
  double largest = 1;
  std::vector<Subtree> subtrees;
  for (uint32_t leaf = 0; leaf < problem.inputs.size(); ++leaf) {
    subtrees.push_back(describe(problem, plan, {leaf}));
    largest =
        std::max(largest, sizeOf(problem, problem.inputs[leaf], plan.slices));
  }
  for (auto [lhs, rhs] : plan.steps) {
    Subtree both = subtrees[lhs];
    both.leaves.merge(std::set(subtrees[rhs].leaves));
    both.open.merge(Indices(subtrees[rhs].open));
    const Subtree &result =
        subtrees.emplace_back(describe(problem, plan, both.leaves));
    const double once = sizeOf(problem, both.open, plan.slices);
    total.cost += once * total.slices;
    total.unslicedCost += sizeOf(problem, both.open);
    total.executedCost +=
        once *
        sizeOf(problem, llvm::ArrayRef(plan.slices).take_front(result.level));
    largest = std::max(largest, sizeOf(problem, result.open, plan.slices));
  }
  total.width = std::log2(largest);
  total.peakBytes =
      peakElements(problem, plan, subtrees) * sizeof(std::complex<float>);
  return total;
}

Plan unwrap(llvm::Expected<Plan> result) {
  if (!result)
    llvm::reportFatalUsageError(result.takeError());
  return std::move(*result);
}

Plan planFully(const Problem &problem, const Bounds &bounds,
               const Options &options) {
  Plan plan = findTree(problem, bounds, options);
  plan = unwrap(findSlices(problem, std::move(plan), bounds));
  plan = refineSlices(problem, std::move(plan), bounds, options);
  return unwrap(annealPlan(problem, plan, bounds, options));
}

} // namespace tnc::search::test
