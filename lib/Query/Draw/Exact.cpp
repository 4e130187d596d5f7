//===- Exact.cpp - Choosing how to draw exact samples ---------------------===//

#include "Exact.h"

#include "ChainDescent.h"
#include "Classical.h"
#include "Clifford.h"
#include "Descent.h"
#include "Estimate.h"
#include "State/StateVector.h"
#include "Subcircuit.h"
#include "tnc/Cost/Prices.h"
#include "tnc/Model/Quantities.h"
#include "tnc/Query/Sampling.h"
#include "tnc/program.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/Support/MathExtras.h"

#include <cmath>

using namespace llvm;
using namespace tnc;

static search::Bounds getSamplingBounds(const Circuit &circuit,
                                        uint64_t samples,
                                        const Circumstances &options) {
  return getBounds(options, tnc_sample_bytes(static_cast<double>(samples),
                                             circuit.numQubits));
}

static double getRoom(const search::Bounds &bounds, double bytesEach) {
  constexpr double widest = 40;
  return std::clamp(bounds.bytes.value_or(INFINITY) / bytesEach, 1.0,
                    std::exp2(bounds.width.value_or(widest)));
}

double tnc::getRoomForAmplitudes(const Circuit &circuit, uint64_t samples,
                                 const Circumstances &options) {
  ScalarType type = getScalarType(true, options.precision);
  double sumBytes = isWide(type) ? 32 : 16;
  return getRoom(getSamplingBounds(circuit, samples, options),
                 sumBytes + getElementBytes(type));
}

namespace {

/// A way to draw the samples.
struct Method {
  Job job;
  /// The job takes as long as this many runs of its last network.
  double runs = 1;
  /// In each round, the runtime sets up its memory and visits every sample.
  double rounds = 1;
  double seconds = INFINITY;
  bool isWhole = false;
};

class Chooser {
public:
  Chooser(const Circuit &circuit, uint64_t samples,
          const Circumstances &options)
      : samples(samples), options(options),
        type(getScalarType(true, options.precision)),
        bounds(getSamplingBounds(circuit, samples, options)),
        sumRoom(getRoomForAmplitudes(circuit, samples, options)),
        folded(foldKnownQubits(circuit)) {}

  Expected<Method> choose(bool mayDescend = true);
  /// Lowers the time of `method` to what `foresight` finds.
  void estimate(Method &method, Foresight foresight) const;

private:
  double getDrawingSeconds(double amplitudes) const {
    return cost::Prices(options.search.machine, type)
        .getCopySeconds(amplitudes);
  }
  bool fitsWhole(const QuantumCore &core) const;
  double getPrice(double descentSeconds) const;
  std::optional<Method> drawAlongChain(const QuantumCore &core,
                                       double otherSeconds) const;
  std::optional<Method>
  drawFromAmplitudes(const QuantumCore &core,
                     std::optional<StateVector> vector) const;
  std::optional<Method> drawSliceBySlice(const QuantumCore &core) const;
  Expected<Method> drawGateByGate(const QuantumCore &core) const;

  uint64_t samples;
  const Circumstances &options;
  ScalarType type;
  search::Bounds bounds;
  double sumRoom;
  QuantumCore folded;
};

} // namespace

static double countAmplitudes(const QuantumCore &core) {
  return std::exp2(count(core.bits, 'x'));
}

/// The amplitudes of `bits`, which has `x` only for qubits of the core.
static Network buildBatch(const QuantumCore &core, StringRef bits) {
  return buildEmbeddedNetwork(core.circuit,
                              to_vector(seq(core.circuit.gates.size())),
                              core.getQubits(), bits, /*rows=*/1);
}

/// Without slices there is no sum, and samples are drawn from the last step's
/// result. Steps update the state in place once it has grown from half its
/// size.
bool Chooser::fitsWhole(const QuantumCore &core) const {
  constexpr double leastInPlace = 1 << 23;
  double amplitudes = countAmplitudes(core);
  return amplitudes <= sumRoom ||
         (!isWide(type) && options.minSlices == 1 &&
          amplitudes <= getRoom(leaveRoomForThreads(bounds, options),
                                (amplitudes < leastInPlace ? 2 : 1.5) *
                                    getElementBytes(type)));
}

static Method drawFromState(const QuantumCore &core, Network state) {
  Job job = {{std::move(state)}, {.isExact = core.flips.empty()}};
  if (!core.flips.empty()) {
    job.query.moves = {{MoveKind::Redraw}};
    append_range(job.query.moves, core.flips);
  }
  return {.job = std::move(job), .isWhole = true};
}

static Method drawFromState(const QuantumCore &core) {
  return drawFromState(core, buildBatch(core, core.bits));
}

std::optional<Method> Chooser::drawSliceBySlice(const QuantumCore &core) const {
  constexpr size_t maxSweptQubits = 16;
  std::vector<Qubit> qubits = core.getQubits();
  size_t open = std::max(Log2_64(static_cast<uint64_t>(sumRoom)), 1U);
  if (qubits.size() <= open || qubits.size() > open + maxSweptQubits)
    return std::nullopt;
  Circuit alone = core.extract();
  std::optional<Method> best;
  for (const std::string &proposal : proposeOpenQubits(alone, open)) {
    std::string bits = core.bits;
    Move sweep = {MoveKind::Sweep};
    for (auto [qubit, bit] : zip_equal(qubits, proposal)) {
      bits[qubit] = bit;
      if (bit != 'x')
        sweep.qubits.push_back(qubit);
    }
    double slices = std::exp2(sweep.qubits.size());
    Method method = {
        {{buildBatch(core, bits)}, {.moves = {sweep}}}, slices, slices};
    append_range(method.job.query.moves, core.flips);
    estimate(method, Foresight::Glance);
    if (!best || method.seconds < best->seconds)
      best = std::move(method);
  }
  return best;
}

/// Gate by gate searches for each round, and plans much of the circuit in each.
/// Even to build those rounds is quadratic in the length of a chain.
static double getLeastSecondsOfRounds(const QuantumCore &core) {
  constexpr double searchSeconds = 2, mostQubitsInRound = 12;
  constexpr size_t gatesPerTensor = 8;
  return searchSeconds +
         count(core.bits, 'x') / mostQubitsInRound *
             getPlanningSeconds(core.circuit.gates.size() / gatesPerTensor);
}

Expected<Method> Chooser::drawGateByGate(const QuantumCore &core) const {
  // Wider rounds are fewer to compile, but cost more for each sample.
  SamplingLimits limits = {samples};
  limits.openQubits = std::min(22 - std::clamp(Log2_64(samples), 10U, 16U),
                               Log2_64(static_cast<uint64_t>(sumRoom)));
  if (options.memoryBytes)
    limits.amplitudes =
        std::min(limits.amplitudes, static_cast<uint64_t>(sumRoom / 8));
  Job job;
  if (Error error = buildSamplingRounds(core.circuit, limits, job.query.moves)
                        .moveInto(job.networks))
    return error;
  append_range(job.query.moves, core.flips);
  // Each round is dearer than the one before, so the first ones hardly count.
  constexpr double shareOfLast = 0.25;
  double rows = std::min(static_cast<double>(samples),
                         countAmplitudes(core) /
                             std::exp2(job.networks.back().output.size()));
  double rounds = static_cast<double>(job.networks.size());
  return Method{std::move(job),
                std::max(rows, 1.0) * (1 + shareOfLast * rounds), rounds};
}

void Chooser::estimate(Method &method, Foresight foresight) const {
  const Network &last = method.job.networks.back();
  search::Problem problem = getProblem(last, options);
  // The search's count of bytes does not know of updates in place.
  search::Bounds left = bounds;
  if (method.isWhole)
    left.bytes =
        std::max(left.bytes.value_or(INFINITY),
                 2.05 * std::exp2(last.output.size()) * getElementBytes(type));
  double once = getSlicedSeconds(
                    problem, findFirstTree(problem, left, foresight, options),
                    left, options) +
                getDrawingSeconds(std::exp2(last.output.size()));
  constexpr double perRound = 3e-4, perSample = 3e-8;
  double seconds =
      method.runs * once +
      method.rounds * (perRound + perSample * static_cast<double>(samples));
  for (const Network &network : method.job.networks)
    seconds += getPlanningSeconds(network.tensors.size());
  method.seconds = std::min(method.seconds, seconds);
}

/// A descent saves no checkpoints, so it must then be far the quickest method.
double Chooser::getPrice(double descentSeconds) const {
  constexpr double leastSeconds = 10, leastGain = 10;
  return options.savesCheckpoints
             ? std::max(leastSeconds, leastGain * descentSeconds)
             : descentSeconds;
}

/// Only trying tells how wide the bonds get, so that takes a share of the time
/// of the best other method.
std::optional<Method> Chooser::drawAlongChain(const QuantumCore &core,
                                              double otherSeconds) const {
  constexpr double noticeableSeconds = 0.05, mostSeconds = 5, share = 0.3;
  if (otherSeconds < noticeableSeconds || options.savesCheckpoints ||
      options.minSlices > 1)
    return std::nullopt;
  std::optional<ChainDescent> descent = buildChainDescent(
      core, samples, std::min(share * otherSeconds, mostSeconds), bounds,
      options);
  if (!descent || descent->seconds > otherSeconds)
    return std::nullopt;
  append_range(descent->job.query.moves, core.flips);
  return Method{.job = std::move(descent->job), .seconds = descent->seconds};
}

std::optional<Method>
Chooser::drawFromAmplitudes(const QuantumCore &core,
                            std::optional<StateVector> vector) const {
  // A searched tree may or may not do without a second state.
  bool fitsTwice =
      countAmplitudes(core) <= getRoom(leaveRoomForThreads(bounds, options),
                                       2.05 * getElementBytes(type));
  if (vector && !(fitsTwice &&
                  isSearchQuicker(*vector, core.extract(), bounds, options))) {
    vector->network.bitstring = core.bits;
    Method method = drawFromState(core, std::move(vector->network));
    method.job.keepsTrees = true;
    method.seconds = vector->seconds;
    return method;
  }
  if (!fitsWhole(core))
    return drawSliceBySlice(core);
  // A job without moves can be split into parts.
  Method method = drawFromState(
      countAmplitudes(core) == countAmplitudes(folded) ? folded : core);
  estimate(method, Foresight::Glance);
  return method;
}

Expected<Method> Chooser::choose(bool mayDescend) {
  // No other method could save a time that anybody would notice.
  constexpr double fewAmplitudes = 1 << 14;
  if (countAmplitudes(folded) <= fewAmplitudes && fitsWhole(folded))
    return Method{.job = drawFromState(folded).job, .seconds = 0};
  // Only this method has a sum that parts can be merged into.
  if (!options.isPlainRun && countAmplitudes(folded) <= sumRoom) {
    Method method = drawFromState(folded);
    estimate(method, Foresight::Glance);
    return method;
  }

  QuantumCore core = peelPermutations(folded);
  std::optional<Descent> descent =
      mayDescend ? planDescent(core.circuit, samples, bounds, options)
                 : std::nullopt;
  double descentPrice = descent ? getPrice(descent->seconds) : INFINITY;
  std::optional<Method> best;
  auto getBestSeconds = [&] {
    return std::min(descentPrice, best ? best->seconds : INFINITY);
  };
  bool suitsState = getDrawingSeconds(countAmplitudes(core)) < descentPrice;
  std::optional<StateVector> vector;
  if (suitsState)
    vector = buildStateVector(core.extract(), bounds, options);
  if (std::optional<Method> chain = drawAlongChain(
          core, std::min(descentPrice, vector ? vector->seconds : INFINITY)))
    return std::move(*chain);
  if (suitsState)
    best = drawFromAmplitudes(core, std::move(vector));
  if (getBestSeconds() > getLeastSecondsOfRounds(core)) {
    Expected<Method> rounds = drawGateByGate(core);
    if (!rounds && !best && !descent)
      return rounds;
    if (std::optional<Method> other = expectedToOptional(std::move(rounds))) {
      estimate(*other, Foresight::Glance);
      if (!best || other->seconds < best->seconds)
        best = std::move(other);
    }
  }
  if (!descent || descentPrice > getBestSeconds())
    return std::move(*best);
  std::optional<Job> job =
      buildDescent(core.circuit, *descent, samples, bounds, options);
  if (!job)
    return choose(/*mayDescend=*/false);
  append_range(job->query.moves, core.flips);
  return Method{.job = std::move(*job), .seconds = descent->seconds};
}

static std::string getAdvice(bool isCliffordCircuit) {
  return isCliffordCircuit
             ? "All its gates are Clifford gates, so a stabiliser simulator "
               "such as Stim draws them at once"
             : "For a random circuit, try --correlated or --frugal";
}

Expected<Job> tnc::buildExactSamples(const Circuit &circuit, uint64_t samples,
                                     const Circumstances &options) {
  constexpr double day = 86400, year = 365.25 * day;
  Chooser chooser(circuit, samples, options);
  Expected<Method> method = chooser.choose();
  if (!method && isClifford(circuit))
    return createStringError(toString(method.takeError()) + ". " +
                             getAdvice(true));
  if (!method)
    return method.takeError();
  if (method->seconds <= day)
    return std::move(method->job);

  // A search and a large computer may each gain a factor of thousands.
  constexpr double hopeless = 1e6 * year;
  bool hasShortcut = isClifford(circuit);
  if (!method->job.keepsTrees && !(hasShortcut && method->seconds > hopeless))
    chooser.estimate(*method, Foresight::ShortSearch);
  if (method->seconds <= day)
    return std::move(method->job);
  bool isHopeless = method->seconds > (hasShortcut ? year : hopeless);
  std::string time = std::isinf(method->seconds)
                         ? "2^63 slices or more"
                         : formatSeconds(method->seconds);
  if (isHopeless && !options.search.seconds)
    return createStringError(
        "exact samples of this circuit are out of reach: a first plan takes " +
        time + ". " + getAdvice(hasShortcut) +
        ". Give --search-time to search all the same");
  if (options.note)
    options.note("by a first estimate, exact samples of this circuit take " +
                 time + ". " + getAdvice(hasShortcut));
  return std::move(method->job);
}
