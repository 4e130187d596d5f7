//===- SamplingJob.cpp - Choosing how to draw samples ---------------------===//

#include "SamplingJob.h"

#include "Readout.h"
#include "tnc/Query/Amplitudes.h"
#include "tnc/Query/Measurement.h"
#include "tnc/Query/Sampling.h"
#include "tnc/program.h"

#include "llvm/Support/MathExtras.h"

#include <cmath>

using namespace llvm;
using namespace tnc;

/// The most amplitudes that can be summed and drawn from within the bounds.
/// Each has its place in the sum, and as many elements are left for the slices.
static double getRoomForAmplitudes(const Question &question,
                                   const Circuit &circuit,
                                   const Circumstances &options) {
  constexpr double processBytes = 32 << 20;
  double room = std::exp2(options.width.value_or(40));
  if (!options.memoryBytes)
    return room;
  double bytes = static_cast<double>(*options.memoryBytes) - processBytes -
                 tnc_sample_bytes(static_cast<double>(*question.samples),
                                  circuit.numQubits);
  ScalarType type = getScalarType(true, options.precision);
  double sumBytes = isWide(type) ? 32 : 16;
  return std::clamp(bytes / (sumBytes + getElementBytes(type)), 1.0, room);
}

static double getQuickCost(const Network &network, search::Options options) {
  search::Problem problem = {.output = network.output};
  for (const Index &index : network.indices)
    problem.extents.push_back(index.extent);
  for (const Tensor &tensor : network.tensors)
    problem.inputs.push_back(tensor.indices);
  options.seconds.reset();
  return search::evaluate(problem, search::findTree(problem, {}, options)).cost;
}

/// The user's bitstring, with `count` cheap open qubits if it has none. It is
/// extended by the unmeasured qubits, which are `rest` unless they are chosen.
static std::string getBatch(std::string bits, char rest, const Circuit &circuit,
                            unsigned count, const Circumstances &options) {
  bool isChosen = StringRef(bits).contains('x');
  if (rest == 'x')
    count += circuit.numQubits - bits.size();
  bits.resize(circuit.numQubits, rest);
  if (isChosen)
    return bits;
  std::vector<std::pair<double, std::string>> rated;
  for (std::string &proposal :
       proposeOpenQubits(circuit, std::clamp(count, 1U, circuit.numQubits)))
    rated.emplace_back(
        getQuickCost(cantFail(buildAmplitudeNetwork(circuit, proposal)),
                     options.search),
        std::move(proposal));
  for (auto [bit, chosen] : zip_equal(bits, min_element(rated)->second))
    if (chosen == 'x')
      bit = 'x';
  return bits;
}

static Network buildFrugalRound(const Question &question,
                                const Circuit &circuit,
                                const std::string &given,
                                const Circumstances &options, double room) {
  constexpr unsigned batchQubits = 6;
  constexpr double leastRows = 64, mostAmplitudes = 1 << 21;
  std::string bits =
      getBatch(given, '0', circuit,
               std::min(batchQubits, circuit.numQubits / 2), options);
  double batch = std::exp2(count(bits, 'x'));
  double wanted = leastRows + 1.05 * static_cast<double>(*question.samples) *
                                  tnc_frugal_ceiling(batch);
  // The width bounds tensors, and rows are not part of any.
  double fitting =
      (options.memoryBytes ? std::min(mostAmplitudes, std::max(room / 8, 1e4))
                           : mostAmplitudes) /
      batch;
  return cantFail(buildAmplitudeNetwork(
      circuit, bits,
      static_cast<uint64_t>(std::max(leastRows, std::min(wanted, fitting)))));
}

static Expected<std::vector<Network>>
buildExactRounds(const Question &question, const Circuit &circuit,
                 const Circumstances &options, double room) {
  if (std::exp2(circuit.numQubits) <= room)
    return std::vector{cantFail(
        buildAmplitudeNetwork(circuit, std::string(circuit.numQubits, 'x')))};
  // Wider rounds are fewer to compile, but cost more for each sample.
  SamplingLimits limits = {*question.samples};
  limits.openQubits =
      std::min(22 - std::clamp(Log2_64(limits.samples), 10U, 16U),
               Log2_64(static_cast<uint64_t>(room)));
  if (options.memoryBytes)
    limits.amplitudes =
        std::min(limits.amplitudes, static_cast<uint64_t>(room / 8));
  return buildSamplingRounds(circuit, limits);
}

/// Draws all qubits of `circuit`. The user sees those that `bits` covers.
static Expected<Job> buildJob(const Question &question, const Circuit &circuit,
                              const std::string &bits, Readout readout,
                              bool isFrugal, const Circumstances &options) {
  Job job = {
      .query = {.kind = isFrugal ? QueryKind::Frugal : QueryKind::Samples,
                .samples = *question.samples,
                .seed = options.search.seed,
                .fidelity = question.fidelity.value_or(1),
                .readout = readout}};
  double room = getRoomForAmplitudes(question, circuit, options);
  if (question.correlated)
    job.networks.push_back(cantFail(buildAmplitudeNetwork(
        circuit, getBatch(bits, 'x', circuit, Log2_64_Ceil(job.query.samples),
                          options))));
  else if (isFrugal)
    job.networks.push_back(
        buildFrugalRound(question, circuit, bits, options, room));
  else if (Error error = buildExactRounds(question, circuit, options, room)
                             .moveInto(job.networks))
    return error;
  // A single round leaves closed only the qubits that no gate changes.
  job.query.isExact =
      !question.correlated && !isFrugal && job.networks.size() == 1;
  return job;
}

Expected<Job> tnc::buildSamplingJob(const Question &question,
                                    const Circuit &circuit,
                                    const Circumstances &options) {
  bool isMeasured = question.measured == true;
  Expected<std::string> bits = getBitstring(question, circuit, isMeasured);
  if (!bits)
    return bits.takeError();
  bool isFrugal =
      !question.correlated && (question.frugal || question.fidelity);
  if (!isMeasured)
    return buildJob(question, circuit, *bits, Readout::Qubits, isFrugal,
                    options);
  Circuit ordered = orderByClassicalBits(circuit);
  if (ordered.numQubits == bits->size())
    return buildJob(question, ordered, *bits, Readout::Bits, isFrugal, options);
  // Frugal sampling needs all the gates that make the amplitudes random.
  return buildJob(question,
                  isFrugal ? ordered : keepMarginal(ordered, bits->size()),
                  *bits, Readout::Marginal, isFrugal, options);
}
