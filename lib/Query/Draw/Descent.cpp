//===- Descent.cpp - Drawing each qubit as soon as it is finished ---------===//

#include "Descent.h"

#include "Estimate.h"
#include "Shape.h"
#include "State/StateBuilder.h"
#include "Subcircuit.h"
#include "tnc/Cost/Compiling.h"
#include "tnc/Cost/Prices.h"
#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/descent.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

#include <cmath>
#include <map>
#include <set>

using namespace llvm;
using namespace tnc;

//===----------------------------------------------------------------------===//
// Levels
//===----------------------------------------------------------------------===//

/// Joins neighbours as long as their result has at most `width` qubits.
static std::vector<Stretch> joinStretches(ArrayRef<Stretch> stretches,
                                          size_t width) {
  // Independent parts cost their sum if apart, and their product if joined.
  constexpr size_t maxIndependentWidth = 8;
  std::vector<Stretch> levels;
  size_t carried = 0, open = 0;
  for (const Stretch &next : stretches) {
    open += next.entered.size();
    if (levels.empty() || open > width ||
        (next.isIndependent &&
         (!levels.back().isIndependent || open > maxIndependentWidth))) {
      levels.push_back({.isIndependent = next.isIndependent});
      open = carried + next.entered.size();
    }
    append_range(levels.back().gates, next.gates);
    append_range(levels.back().entered, next.entered);
    append_range(levels.back().finished, next.finished);
    carried += next.entered.size() - next.finished.size();
  }
  return levels;
}

static double getSeconds(const Circuit &circuit, ArrayRef<Stretch> levels,
                         double samples, const Circumstances &options) {
  cost::Prices prices(options.search.machine,
                      getScalarType(true, options.precision));
  double seconds = 0, planning = 0, steps = 0, branches = 1, elements = 1;
  for (const Stretch &level : levels) {
    branches = level.isIndependent ? 1 : branches;
    double once = prices.getCopySeconds(elements);
    std::vector<Qubit> waiting = level.entered;
    for (size_t position : level.gates) {
      SmallVector<Qubit> qubits = getQubits(circuit.gates[position]);
      double before = elements;
      elements *= std::exp2(std::erase_if(
          waiting, [&](Qubit qubit) { return is_contained(qubits, qubit); }));
      // One-qubit gates go into their neighbours.
      if (qubits.size() == 1)
        continue;
      once += prices.getAmortizedSeconds({before, 16, elements, 4 * elements});
      steps += !prices.isScalar(4 * elements);
    }
    seconds += branches * (once + 2 * prices.getCopySeconds(elements));
    planning += getPlanningSeconds(level.gates.size());
    double outcomes = std::exp2(level.finished.size());
    elements /= outcomes;
    branches = std::min(branches * outcomes, samples);
  }
  // Without kernels of its own, the run takes about three times as long.
  return planning + seconds +
         std::min(2 * seconds, cost::getCompileSeconds(steps));
}

/// The most qubits in the result of a level.
static unsigned getMaxWidth(double samples, const search::Bounds &bounds,
                            const Circumstances &options) {
  constexpr double widest = 32, tensorsInArena = 4;
  double bytes = getElementBytes(getScalarType(true, options.precision));
  double fitting =
      std::log2(bounds.bytes.value_or(INFINITY) /
                (tensorsInArena * bytes + tnc_descent_bytes(samples, bytes)));
  return static_cast<unsigned>(std::clamp(
      std::min(fitting, bounds.width.value_or(widest)), 0.0, widest));
}

std::optional<Descent> tnc::planDescent(const Circuit &circuit,
                                        uint64_t samples,
                                        const search::Bounds &bounds,
                                        const Circumstances &options) {
  constexpr size_t maxSlack = 8;
  if (options.precision == Precision::Wide || options.minSlices > 1)
    return std::nullopt;
  auto count = static_cast<double>(samples);
  size_t maxWidth = getMaxWidth(count, bounds, options);
  std::vector<Stretch> stretches = scheduleStretches(circuit, maxWidth);
  size_t least = 0, carried = 0;
  for (const Stretch &stretch : stretches) {
    least = std::max(least, carried += stretch.entered.size());
    carried -= stretch.finished.size();
  }

  // Wider levels are fewer, and may suit the vector kernels better.
  std::optional<Descent> best;
  for (size_t width = least; width <= std::min(least + maxSlack, maxWidth);
       ++width) {
    std::vector<Stretch> levels = joinStretches(stretches, width);
    double seconds = getSeconds(circuit, levels, count, options);
    if (levels.size() > 1 && (!best || seconds < best->seconds))
      best = {std::move(levels), seconds};
  }
  return best;
}

//===----------------------------------------------------------------------===//
// Networks
//===----------------------------------------------------------------------===//

/// The network of `level`. Its axes are the qubits that `move` draws, and then
/// those that are `carried` on. Fills in the reads of `move`.
static Network buildLevel(const Circuit &circuit, const Stretch &level,
                          std::set<Qubit> &carried, Move &move) {
  std::set<Qubit> used = carried;
  for (size_t position : level.gates)
    for (Qubit qubit : getQubits(circuit.gates[position]))
      used.insert(qubit);
  SmallVector<Qubit> qubits(used.begin(), used.end());
  auto getPlace = [&](Qubit qubit) -> Qubit {
    return lower_bound(qubits, qubit) - qubits.begin();
  };
  SmallVector<Qubit> given(map_range(carried, getPlace));
  IndexId inputRank = given.size();
  std::string places(qubits.size(), 'x');
  for (auto [place, qubit] : enumerate(qubits))
    if (!carried.contains(qubit) && !is_contained(level.entered, qubit)) {
      given.push_back(place);
      places[place] = '0';
      move.reads.push_back(qubit);
    }
  Network network =
      StateBuilder(extractCircuit(circuit.gates, level.gates, qubits), given)
          .finish(places);

  carried.insert(level.entered.begin(), level.entered.end());
  std::vector<IndexId> lastIndices = std::exchange(network.output, {});
  for (Qubit qubit : level.finished) {
    carried.erase(qubit);
    network.output.push_back(lastIndices[getPlace(qubit)]);
  }
  for (Qubit qubit : carried)
    network.output.push_back(lastIndices[getPlace(qubit)]);
  std::string &bits = network.bitstring.emplace(network.output.size(), 'x');
  for (IndexId index : seq<IndexId>(inputRank, given.size())) {
    network.tensors.push_back(
        {{index}, BasisSource{static_cast<unsigned>(bits.size())}});
    bits += '0';
  }
  if (auto axes = seq(inputRank); !axes.empty())
    network.tensors.insert(network.tensors.begin(),
                           {{axes.begin(), axes.end()}, InputSource()});
  network.parameters = circuit.parameters;
  return network;
}

static std::optional<std::vector<Step>>
findWholeTree(const Network &level, const search::Bounds &bounds,
              const Circumstances &options) {
  search::Problem problem = getProblem(level, options);
  search::Plan plan =
      findFirstTree(problem, bounds, Foresight::ShortSearch, options);
  search::PlanCost cost = search::evaluate(problem, plan);
  // The other half is for the states that wait.
  if (cost.width > bounds.width.value_or(INFINITY) ||
      2 * cost.peakBytes > bounds.bytes.value_or(INFINITY))
    return std::nullopt;
  return std::move(plan.steps);
}

std::optional<Job> tnc::buildDescent(const Circuit &circuit,
                                     const Descent &descent, uint64_t samples,
                                     const search::Bounds &bounds,
                                     const Circumstances &options) {
  // Rows tell the planner that kernels pay, but it reserves memory for them.
  constexpr uint64_t maxRowElements = 1 << 18;
  Job job = {.keepsTrees = true};
  std::set<Qubit> carried;
  // The levels of a regular chain are alike, and often equal.
  std::map<std::string, SmallVector<unsigned>> networksOfShape;
  for (const Stretch &level : descent.levels) {
    Move &move = job.query.moves.emplace_back(
        level.isIndependent ? MoveKind::Start : MoveKind::Descend,
        static_cast<unsigned>(job.networks.size()));
    append_range(move.qubits, level.finished);
    Network network = buildLevel(circuit, level, carried, move);
    // The first program tells the runtime how long a sample is.
    if (job.networks.empty())
      network.bitstring->resize(circuit.numQubits, '0');
    if (!level.isIndependent)
      network.rows = std::clamp<uint64_t>(
          maxRowElements >> network.output.size(), 1, samples);

    SmallVector<unsigned> &alike = networksOfShape[describeShape(network)];
    if (auto *equal = find_if(alike,
                              [&](unsigned other) {
                                return haveSameValues(network,
                                                      job.networks[other]);
                              });
        equal != alike.end()) {
      move.program = *equal;
      continue;
    }
    network.tree = alike.empty() ? findWholeTree(network, bounds, options)
                                 : job.networks[alike.front()].tree;
    if (!network.tree)
      return std::nullopt;
    alike.push_back(move.program);
    job.networks.push_back(std::move(network));
  }
  return job;
}
