//===- SamplingJob.cpp - Choosing how to draw samples ---------------------===//

#include "SamplingJob.h"

#include "Draw/Exact.h"
#include "Estimate.h"
#include "Readout.h"
#include "tnc/Query/Amplitudes.h"
#include "tnc/Query/Measurement.h"
#include "tnc/Query/Sampling.h"
#include "tnc/program.h"

#include "llvm/Support/MathExtras.h"

#include <cmath>

using namespace llvm;
using namespace tnc;

static double getQuickCost(const Network &network,
                           const Circumstances &options) {
  search::Problem problem = getProblem(network, options);
  return search::evaluate(
             problem,
             findFirstTree(problem, {}, Foresight::ShortSearch, options))
      .cost;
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
                     options),
        std::move(proposal));
  for (auto [bit, chosen] : zip_equal(bits, min_element(rated)->second))
    if (chosen == 'x')
      bit = 'x';
  return bits;
}

static Network buildFrugalRound(const Question &question,
                                const Circuit &circuit,
                                const std::string &given,
                                const Circumstances &options) {
  constexpr unsigned batchQubits = 6;
  constexpr double leastRows = 64, mostAmplitudes = 1 << 21;
  std::string bits =
      getBatch(given, '0', circuit,
               std::min(batchQubits, circuit.numQubits / 2), options);
  double batch = std::exp2(count(bits, 'x'));
  double wanted = leastRows + 1.05 * static_cast<double>(*question.samples) *
                                  tnc_frugal_ceiling(batch);
  double room = getRoomForAmplitudes(circuit, *question.samples, options);
  // The width bounds tensors, and rows are not part of any.
  double fitting =
      (options.memoryBytes ? std::min(mostAmplitudes, std::max(room / 8, 1e4))
                           : mostAmplitudes) /
      batch;
  return cantFail(buildAmplitudeNetwork(
      circuit, bits,
      static_cast<uint64_t>(std::max(leastRows, std::min(wanted, fitting)))));
}

/// Draws all qubits of `circuit`. The user sees those that `bits` covers.
static Expected<Job> buildJob(const Question &question, const Circuit &circuit,
                              const std::string &bits, Readout readout,
                              bool isFrugal, const Circumstances &options) {
  uint64_t samples = *question.samples;
  Job job;
  if (question.correlated)
    job.networks.push_back(cantFail(buildAmplitudeNetwork(
        circuit,
        getBatch(bits, 'x', circuit, Log2_64_Ceil(samples), options))));
  else if (isFrugal)
    job.networks.push_back(buildFrugalRound(question, circuit, bits, options));
  else if (Error error =
               buildExactSamples(circuit, samples, options).moveInto(job))
    return error;
  job.query.kind = isFrugal ? QueryKind::Frugal : QueryKind::Samples;
  job.query.samples = samples;
  job.query.seed = options.search.seed;
  job.query.fidelity = question.fidelity.value_or(1);
  job.query.readout = readout;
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
