//===- CircuitJob.cpp - The question that is asked of a circuit -----------===//

#include "SamplingJob.h"

#include "Estimate.h"
#include "Readout.h"
#include "ReducedJob.h"
#include "State/StateVector.h"
#include "tnc/Query/Amplitudes.h"
#include "tnc/Query/Expectation.h"
#include "tnc/Query/Measurement.h"
#include "tnc/parameters.h"

#include "llvm/ADT/ScopeExit.h"
#include "llvm/Support/FileSystem.h"

#include <cmath>

using namespace llvm;
using namespace tnc;

/// Bitstrings of a circuit with hidden qubits are read as if its declared ones
/// were measured. `build` makes the job for those classical bits.
static Expected<Job>
buildForDeclaredQubits(const Circuit &circuit,
                       function_ref<Expected<Job>(const Circuit &)> build) {
  Expected<Job> job = build(measureDeclaredQubits(circuit));
  if (job)
    showAsQubits(job->query, circuit.getNumDeclared());
  return job;
}

/// The amplitudes of `bits`, which are qubits or else classical bits.
static Expected<Job> buildValuesJob(const Circuit &circuit, StringRef bits,
                                    bool isMeasured, uint64_t rows) {
  if (circuit.numHidden && !isMeasured)
    return buildForDeclaredQubits(circuit, [&](const Circuit &measured) {
      return buildValuesJob(measured, bits, /*isMeasured=*/true, rows);
    });
  Job job = {
      .query = {.readout = isMeasured ? Readout::Bits : Readout::Qubits}};
  if (Error error = (isMeasured ? buildMeasuredAmplitudeNetwork
                                : buildAmplitudeNetwork)(circuit, bits, rows)
                        .moveInto(job.networks.emplace_back()))
    return error;
  return job;
}

/// The probabilities of `rows` values of the classical bits.
static Job buildMarginalJob(const Circuit &circuit, uint64_t rows) {
  std::string bits(circuit.classicalBits.size(), '0');
  Circuit ordered = orderByClassicalBits(circuit);
  if (ordered.numQubits == bits.size())
    return {{cantFail(buildAmplitudeNetwork(ordered, bits, rows))},
            {.readout = Readout::Bits}};

  // Each open qubit doubles the answers and at most doubles the work, while a
  // bra may square the work.
  constexpr size_t fewQubits = 4;
  constexpr double fewAmplitudes = 1 << 20;
  Circuit cone = keepMarginal(ordered, bits.size());
  size_t summed = cone.numQubits - bits.size();
  if (summed > fewQubits &&
      static_cast<double>(rows) * std::exp2(summed) > fewAmplitudes)
    return {{buildProbabilityNetwork(cone, bits.size(), rows)},
            {.readout = Readout::Probability}};
  bits.append(summed, 'x');
  return {{cantFail(buildAmplitudeNetwork(cone, bits, rows))},
          {.readout = Readout::Marginal}};
}

/// The job of `--bitstrings` or `--xeb`, which is planned for the length of the
/// list.
static Expected<Job> buildListJob(const Question &question,
                                  const Circuit &circuit,
                                  const Circumstances &circumstances) {
  const std::string &path = question.xeb ? *question.xeb : *question.bitstrings;
  Expected<ShotList> list =
      readShotList(question, circuit, path, circumstances);
  if (!list)
    return list.takeError();
  auto sumOverRest = [&](const Circuit &measured) -> Expected<Job> {
    return buildMarginalJob(measured, list->size);
  };
  Expected<Job> job = question.xeb && list->isMeasured ? sumOverRest(circuit)
                      : question.xeb && circuit.numHidden
                          ? buildForDeclaredQubits(circuit, sumOverRest)
                          : buildValuesJob(circuit, list->pattern,
                                           list->isMeasured, list->size);
  if (!job)
    return job;
  job->query.kind = question.xeb ? QueryKind::Xeb : QueryKind::Values;
  if (circumstances.runArguments && !circumstances.isStream(path)) {
    circumstances.runArguments->push_back(
        (question.xeb ? "--xeb=" : "--bitstrings=") + path);
    return job;
  }
  if (!list->warning.empty())
    circumstances.warn(list->warning);
  job->query.bitstrings = std::move(list->lines);
  job->query.counts = std::move(list->counts);
  return job;
}

static Expected<Job> buildSumJob(const std::string &sumOrPath,
                                 const Circuit &circuit, uint64_t sets,
                                 const Circumstances &circumstances) {
  // No sum has these characters, but the path of a missing file may.
  bool isFile = sumOrPath == "-" || sys::fs::exists(sumOrPath) ||
                StringRef(sumOrPath).contains('/') ||
                StringRef(sumOrPath).ends_with(".txt");
  Expected<SourceText> source = isFile
                                    ? SourceText::load(sumOrPath)
                                    : SourceText::decode(sumOrPath, "<expect>");
  if (!source)
    return source.takeError();
  Expected<std::vector<PauliTerm>> terms =
      readPauliSum(*source, circuit.getNumDeclared(), circuit.qubitNames);
  if (!terms)
    return terms.takeError();
  return buildExpectationJob(circuit, *terms, sets, circumstances);
}

/// The whole state, unless a searched tree would be quicker.
static std::optional<Job>
buildStateVectorJob(const Circuit &circuit,
                    const Circumstances &circumstances) {
  // Unlike samples, amplitudes are planned with room for a second state.
  search::Bounds bounds = getBounds(
      circumstances,
      std::exp2(circuit.numQubits) *
          getElementBytes(getScalarType(true, circumstances.precision)));
  std::optional<StateVector> state =
      buildStateVector(circuit, bounds, circumstances);
  if (!state || isSearchQuicker(*state, circuit, bounds, circumstances))
    return std::nullopt;
  return Job{.networks = {std::move(state->network)}, .keepsTrees = true};
}

static Expected<Job> buildAmplitudeJob(const Question &question,
                                       const Circuit &circuit,
                                       const Circumstances &circumstances) {
  bool isMeasured = question.measured == true;
  Expected<std::string> bits = getBitstring(question, circuit, isMeasured);
  if (!bits)
    return bits.takeError();
  if (!isMeasured && !circuit.numHidden &&
      *bits == std::string(circuit.numQubits, 'x'))
    if (std::optional<Job> job = buildStateVectorJob(circuit, circumstances))
      return std::move(*job);
  Expected<Job> job = buildValuesJob(circuit, *bits, isMeasured, /*rows=*/1);
  if (job && circumstances.runArguments && question.bitstring) {
    replace(*job->networks.front().bitstring, '1', '0');
    circumstances.runArguments->push_back("--bitstring=" +
                                          orient(question, *bits));
  }
  return job;
}

/// Checks the whole file now rather than after the search.
static Expected<uint64_t> countParameterSets(const std::string &path,
                                             const Circuit &circuit) {
  std::vector<const char *> names;
  names.reserve(circuit.parameters.size());
  for (const std::string &name : circuit.parameters)
    names.push_back(name.c_str());
  tnc_parameters parameters = {names.size(), names.data()};
  scope_exit release([&] { tnc_parameters_free(&parameters); });
  const char *none = nullptr;
  if (tnc_error error;
      !tnc_parameters_read(&parameters, &none, path.c_str(), &error))
    return createStringError(Twine(error.message));
  return parameters.sets;
}

static Expected<Job> buildDrawingJob(const Question &question,
                                     const Circuit &circuit,
                                     const Circumstances &circumstances) {
  if (!circuit.numHidden || question.measured == true)
    return buildSamplingJob(question, circuit, circumstances);
  // Its faults are to be told in terms of qubits.
  if (Error error = getBitstring(question, circuit, false).takeError())
    return error;
  Question ofBits = question;
  ofBits.measured = true;
  return buildForDeclaredQubits(circuit, [&](const Circuit &measured) {
    return buildSamplingJob(ofBits, measured, circumstances);
  });
}

static Expected<Job> buildNetworks(const Question &question,
                                   const Circuit &circuit,
                                   const Circumstances &circumstances) {
  if (question.samples)
    return buildDrawingJob(question, circuit, circumstances);
  if (question.bitstrings || question.xeb)
    return buildListJob(question, circuit, circumstances);

  uint64_t sets = 1;
  if (question.parameterFile && circumstances.runArguments) {
    if (!circumstances.isStream(*question.parameterFile))
      if (Error error = countParameterSets(*question.parameterFile, circuit)
                            .moveInto(sets))
        return error;
    circumstances.runArguments->push_back("--params=" +
                                          *question.parameterFile);
  }
  if (question.expect)
    return buildSumJob(*question.expect, circuit, sets, circumstances);
  Expected<Job> job = question.marginal.empty() && question.density.empty()
                          ? buildAmplitudeJob(question, circuit, circumstances)
                          : buildReducedJob(question, circuit);
  if (job)
    for (Network &network : job->networks)
      network.rows = sets;
  return job;
}

Expected<Job> tnc::buildCircuitJob(const Question &question,
                                   const Circuit &circuit,
                                   const Circumstances &circumstances) {
  Expected<Job> job = buildNetworks(question, circuit, circumstances);
  if (!job || question.expect)
    return job;
  for (Network &network : job->networks)
    network.scalarType = getScalarType(true, circumstances.precision);
  describeReadout(question, circuit, job->query);
  return job;
}
