//===- Expectation.cpp - Expectation values of Pauli sums -----------------===//

#include "tnc/Query/Expectation.h"

#include "Estimate.h"
#include "Expect/Cone.h"
#include "Expect/Folding.h"
#include "Expect/Sandwich.h"
#include "LightCone.h"
#include "Shape.h"
#include "State/DenseState.h"
#include "Subcircuit.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FormatVariadic.h"

#include <cmath>
#include <set>

using namespace llvm;
using namespace tnc;

static constexpr size_t maxTermsInNetwork = 4096;

namespace {

/// Terms that share a network, and the gates and qubits that any of them needs.
struct TermGroup {
  std::vector<PauliTerm> terms;
  BitVector gates;
  std::vector<Qubit> qubits;
};

/// Networks whose sum is the expectation value, with the best trees known.
struct Candidate {
  std::vector<Network> networks;
  std::vector<std::vector<Step>> trees;
  double runSeconds = 0, planningSeconds = 0;

  double getSeconds() const { return runSeconds + planningSeconds; }
};

class SumBuilder {
public:
  SumBuilder(const Circuit &circuit, ArrayRef<PauliTerm> terms, uint64_t rows,
             const Circumstances &options);

  Job build();

private:
  void choosePrecision(double singleError);
  Cone extractCone(const TermGroup &group) const;
  Network buildKet(const Circuit &cone) const;
  void add(Candidate &candidate, Network sandwich,
           const Network *ket = nullptr) const;
  double getLeastSecondsApart() const;
  Candidate buildApart() const;
  Cone joinCones() const;
  SmallVector<Candidate, 2> buildTogether(const Cone &cone) const;
  std::optional<Job> fold(const Cone &cone, double maxSeconds) const;

  const Circuit &circuit;
  std::vector<Gate> gates;
  std::vector<TermGroup> groups;
  double rows;
  /// How often the job is expected to run.
  double runs = 1;
  Circumstances options;
};

} // namespace

SumBuilder::SumBuilder(const Circuit &circuit, ArrayRef<PauliTerm> terms,
                       uint64_t rows, const Circumstances &options)
    : circuit(circuit), gates(getFusedGates(circuit)),
      rows(static_cast<double>(rows)), options(options) {
  // A program that is saved with its angles open serves a sweep or an
  // optimiser.
  constexpr double runsOfSavedProgram = 100;
  if (!options.runArguments && !circuit.parameters.empty())
    runs = runsOfSavedProgram;
  // Each gate may round a term, and so do the last sums.
  constexpr double lastRoundings = 8, rounding = 0x1p-24;
  LightCones cones(gates, circuit.numQubits);
  // A gate that one term needs still cancels in the others.
  std::map<std::vector<Qubit>, TermGroup> byQubits;
  double error = 0;
  for (const PauliTerm &term : terms) {
    BitVector kept(gates.size());
    TermGroup &group = byQubits[cones.find(term, kept)];
    group.terms.push_back(term);
    group.gates |= kept;
    error += std::abs(term.coefficient) * (kept.count() + lastRoundings);
  }
  for (auto &[qubits, group] : byQubits)
    groups.emplace_back(std::move(group)).qubits = qubits;
  choosePrecision(error * rounding);
}

/// Terms are rounded by their own sizes, however small their sum is.
void SumBuilder::choosePrecision(double singleError) {
  // In hartrees, a little below chemical accuracy.
  constexpr double tolerance = 1e-3;
  if (options.precision != Precision::Single || singleError < tolerance)
    return;
  if (options.mayRaisePrecision)
    options.precision = Precision::Double;
  else if (options.warn)
    options.warn(formatv("in single precision, rounding may change this sum by "
                         "up to {0:e0}; use --precision double",
                         singleError));
}

Cone SumBuilder::extractCone(const TermGroup &group) const {
  Cone cone = {extractCircuit(gates,
                              to_vector_of<size_t>(group.gates.set_bits()),
                              group.qubits),
               group.terms};
  renumberTerms(cone.terms, [&](Qubit qubit) -> Qubit {
    return lower_bound(group.qubits, qubit) - group.qubits.begin();
  });
  return cone;
}

Network SumBuilder::buildKet(const Circuit &cone) const {
  Network ket = cone.numQubits ? buildStateNetwork(cone) : Network();
  ket.parameters = circuit.parameters;
  return ket;
}

/// With its `ket`, the sandwich may take the tree of a state vector, which the
/// search would not find by itself in a deep circuit.
void SumBuilder::add(Candidate &candidate, Network sandwich,
                     const Network *ket) const {
  constexpr size_t maxStateQubits = 30;
  search::Problem problem = getProblem(sandwich, options);
  search::Bounds bounds = getBounds(options, /*otherBytes=*/0);
  search::Plan plan =
      findFirstTree(problem, bounds, Foresight::Glance, options);
  double seconds = getSlicedSeconds(problem, plan, bounds, options);
  if (ket && !ket->tensors.empty() && ket->output.size() <= maxStateQubits) {
    search::Plan state = {getStateVectorTree(sandwich, ket->tensors.size())};
    if (double own = getSlicedSeconds(problem, state, bounds, options);
        own < seconds) {
      seconds = own;
      plan = std::move(state);
      sandwich.tree = plan.steps;
    }
  }
  candidate.runSeconds += runs * rows * seconds;
  candidate.planningSeconds += getPlanningSeconds(sandwich.tensors.size());
  candidate.trees.push_back(std::move(plan.steps));
  candidate.networks.push_back(std::move(sandwich));
}

/// Every cone must be built, and those of different sizes are planned apart.
double SumBuilder::getLeastSecondsApart() const {
  constexpr double secondsPerBuiltGate = 1e-5;
  std::set<size_t> sizes;
  double seconds = 0;
  for (const TermGroup &group : groups) {
    seconds += secondsPerBuiltGate * group.gates.count();
    if (sizes.insert(group.qubits.size()).second)
      seconds += getPlanningSeconds(group.qubits.size());
  }
  return seconds;
}

/// A network for each shape of light cone.
Candidate SumBuilder::buildApart() const {
  // Stacks are filled up to a power of two, which only small cones can afford.
  constexpr size_t smallQubits = 16, maxStack = 1024;
  constexpr size_t deepTensorsPerQubit = 8;
  Candidate candidate;
  std::map<std::pair<size_t, std::string>, std::vector<Network>> byShape;
  for (const TermGroup &group : groups) {
    Cone cone = extractCone(group);
    size_t qubits = group.qubits.size();
    if (groups.size() > 1)
      normalizeCone(cone);
    Network ket = buildKet(cone.circuit);
    for (ArrayRef left(cone.terms); !left.empty();
         left = left.drop_front(std::min(left.size(), maxTermsInNetwork))) {
      Network sandwich =
          buildNumberedSandwich(ket, left.take_front(maxTermsInNetwork));
      if (left.size() > 1 &&
          (ket.tensors.size() == 1 ||
           ket.tensors.size() > deepTensorsPerQubit * qubits))
        add(candidate, std::move(sandwich), &ket);
      else
        byShape[{qubits, describeShape(sandwich)}].push_back(
            std::move(sandwich));
    }
  }
  for (const auto &[shape, networks] : byShape)
    for (ArrayRef left(networks); !left.empty();) {
      size_t count = std::min(maxStack, shape.first <= smallQubits
                                            ? left.size()
                                            : std::bit_floor(left.size()));
      add(candidate, stackNetworks(left.take_front(count)));
      left = left.drop_front(count);
    }
  return candidate;
}

/// All terms on the union of their light cones.
Cone SumBuilder::joinCones() const {
  TermGroup all;
  std::set<Qubit> qubits;
  for (const TermGroup &group : groups) {
    append_range(all.terms, group.terms);
    all.gates |= group.gates;
    qubits.insert(group.qubits.begin(), group.qubits.end());
  }
  append_range(all.qubits, qubits);
  return extractCone(all);
}

SmallVector<Candidate, 2> SumBuilder::buildTogether(const Cone &cone) const {
  constexpr size_t maxNumberedLetters = 1 << 18;
  SmallVector<Candidate, 2> candidates;
  if (cone.terms.size() == 1)
    return candidates;
  Network ket = buildKet(cone.circuit);
  if (std::optional<Network> chained = buildChainedSandwich(ket, cone.terms))
    add(candidates.emplace_back(), std::move(*chained), &ket);
  if (std::min(cone.terms.size(), maxTermsInNetwork) * cone.circuit.numQubits >
      maxNumberedLetters)
    return candidates;
  Candidate &numbered = candidates.emplace_back();
  for (size_t first = 0; first < cone.terms.size(); first += maxTermsInNetwork)
    add(numbered,
        buildNumberedSandwich(
            ket,
            ArrayRef(cone.terms).slice(first).take_front(maxTermsInNetwork)),
        &ket);
  return candidates;
}

std::optional<Job> SumBuilder::fold(const Cone &cone, double maxSeconds) const {
  std::optional<double> value =
      options.isPlainRun ? foldExpectation(cone, options.precision, maxSeconds)
                         : std::nullopt;
  if (!value)
    return std::nullopt;
  Network constant = {.tensors = {{{}, ConstantSource{{*value}}}},
                      .scalarType = getScalarType(true, options.precision),
                      .rows = static_cast<uint64_t>(rows),
                      .parameters = circuit.parameters};
  return Job{{std::move(constant)}, {.kind = QueryKind::Expectation}};
}

Job SumBuilder::build() {
  // Networks for many terms take about this long only to compare.
  constexpr double secondsPerTerm = 1e-4, noticeableSeconds = 0.02;
  Cone all = joinCones();
  double comparing = secondsPerTerm * static_cast<double>(all.terms.size());
  if (comparing > noticeableSeconds)
    if (std::optional<Job> job = fold(all, comparing))
      return std::move(*job);

  SmallVector<Candidate, 2> candidates = buildTogether(all);
  auto getBest = [&] {
    return std::ranges::min_element(candidates, {}, &Candidate::getSeconds);
  };
  if (candidates.empty() ||
      (groups.size() > 1 && getLeastSecondsApart() < getBest()->getSeconds()))
    candidates.insert(candidates.begin(), buildApart());
  Candidate &best = *getBest();

  constexpr double leastSecondsToFold = 0.2, mostFolding = 5, share = 0.3;
  if (best.getSeconds() > leastSecondsToFold)
    if (std::optional<Job> job =
            fold(all, std::min(share * best.getSeconds(), mostFolding)))
      return std::move(*job);

  // A search of a large network takes longer than a short run can save.
  Job job = {std::move(best.networks), {.kind = QueryKind::Expectation}};
  job.keepsTrees = !options.search.seconds && options.minSlices == 1 &&
                   best.planningSeconds > noticeableSeconds &&
                   best.runSeconds < best.planningSeconds;
  for (auto [network, tree] : zip_equal(job.networks, best.trees)) {
    network.scalarType = getScalarType(true, options.precision);
    network.rows = static_cast<uint64_t>(rows);
    if (job.keepsTrees)
      network.tree = std::move(tree);
  }
  return job;
}

Job tnc::buildExpectationJob(const Circuit &circuit, ArrayRef<PauliTerm> terms,
                             uint64_t rows, const Circumstances &options) {
  return SumBuilder(circuit, terms, rows, options).build();
}

std::vector<Network> tnc::buildExpectationNetworks(const Circuit &circuit,
                                                   ArrayRef<PauliTerm> terms) {
  return buildExpectationJob(circuit, terms, /*rows=*/1, {}).networks;
}
