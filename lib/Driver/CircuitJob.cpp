//===- CircuitJob.cpp - The question that is asked of a circuit -----------===//

#include "CircuitJob.h"

#include "tnc/Driver/Files.h"
#include "tnc/Import/Circuit/Amplitudes.h"
#include "tnc/Import/Circuit/Expectation.h"
#include "tnc/bitstrings.h"
#include "tnc/parameters.h"

#include "llvm/ADT/ScopeExit.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

Expected<std::string> driver::getBitstring(const Invocation &invocation,
                                           unsigned qubits) {
  std::string bits = invocation.bitstring
                         ? StringRef(*invocation.bitstring).trim().lower()
                         : std::string(qubits, '0');
  // The circuit's importer words the error.
  if (bits.size() != qubits)
    return bits;
  for (auto [first, last] : invocation.open) {
    if (last >= qubits)
      return createStringError(formatv(
          "--open names qubit {0}, but the circuit's qubits are 0 to {1}", last,
          qubits - 1));
    std::fill(bits.begin() + first, bits.begin() + last + 1, 'x');
  }
  return bits;
}

/// The job of `--bitstrings` or `--xeb`, which is planned for the length of the
/// list.
static Expected<Job> buildListJob(const Invocation &invocation,
                                  const Circuit &circuit,
                                  std::vector<std::string> &arguments) {
  const std::string &path =
      invocation.xeb ? *invocation.xeb : *invocation.bitstrings;
  Expected<std::string> pattern = getBitstring(invocation, circuit.numQubits);
  if (!pattern)
    return pattern.takeError();
  tnc_error error;
  tnc_bitstrings list = {};
  scope_exit release([&] { tnc_bitstrings_free(&list); });
  auto read = [&](const char *wanted) {
    tnc_bitstrings_free(&list);
    return tnc_bitstrings_read(path.c_str(), wanted, &list, &error);
  };
  // Without --open, the list says which places are open. If its length is
  // wrong, a second reading finds the line.
  bool listDecides = invocation.open.empty() && !invocation.xeb;
  if (!read(listDecides ? nullptr : pattern->c_str()) ||
      (list.qubits != circuit.numQubits && !isStream(path) &&
       !read(pattern->c_str())))
    return createStringError(Twine(error.message));

  std::string bits = tnc_bitstring_at(&list, 0);
  replace(bits, '1', '0');
  Job job = {
      .query = {.kind = invocation.xeb ? QueryKind::Xeb : QueryKind::Values}};
  if (Error failure = buildAmplitudeNetwork(circuit, bits, list.count)
                          .moveInto(job.networks.emplace_back()))
    return failure;
  if (invocation.command == Command::Run && !isStream(path)) {
    arguments.push_back((invocation.xeb ? "--xeb=" : "--bitstrings=") + path);
  } else {
    job.query.bitstrings.assign(list.text, list.count * (list.qubits + 1));
    replace(job.query.bitstrings, '\0', '\n');
  }
  return job;
}

static Expected<Job> buildExpectationJob(const std::string &sumOrPath,
                                         const Circuit &circuit) {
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
      readPauliSum(*source, circuit.numQubits);
  if (!terms)
    return terms.takeError();
  return Job{buildExpectationNetworks(circuit, *terms),
             {.kind = QueryKind::Expectation}};
}

static Expected<Job> buildAmplitudeJob(const Invocation &invocation,
                                       const Circuit &circuit,
                                       std::vector<std::string> &arguments) {
  Expected<std::string> bits = getBitstring(invocation, circuit.numQubits);
  if (!bits)
    return bits.takeError();
  Job job;
  if (Error error = buildAmplitudeNetwork(circuit, *bits)
                        .moveInto(job.networks.emplace_back()))
    return error;
  if (invocation.command == Command::Run && invocation.bitstring) {
    replace(*job.networks.front().bitstring, '1', '0');
    arguments.push_back("--bitstring=" + *bits);
  }
  return job;
}

/// Checks the whole file now rather than after the search.
static Expected<uint64_t> countParameterSets(const std::string &path,
                                             const Circuit &circuit) {
  if (isStream(path))
    return 1;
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

Expected<Job> driver::buildCircuitJob(const Invocation &invocation,
                                      const Circuit &circuit,
                                      std::vector<std::string> &arguments) {
  if (invocation.samples)
    return buildSamplingJob(invocation, circuit);
  if (invocation.bitstrings || invocation.xeb)
    return buildListJob(invocation, circuit, arguments);

  uint64_t sets = 1;
  if (invocation.parameterFile) {
    if (Error error = countParameterSets(*invocation.parameterFile, circuit)
                          .moveInto(sets))
      return error;
    arguments.push_back("--params=" + *invocation.parameterFile);
  }
  Expected<Job> job = invocation.expect
                          ? buildExpectationJob(*invocation.expect, circuit)
                          : buildAmplitudeJob(invocation, circuit, arguments);
  if (job)
    for (Network &network : job->networks)
      network.rows = sets;
  return job;
}
