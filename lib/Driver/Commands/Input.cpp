//===- Input.cpp - Reading whatever INPUT is ------------------------------===//

#include "Input.h"

#include "Options/CompileOptions.h"
#include "Report.h"
#include "tnc/Driver/Files.h"
#include "tnc/Import/Circuit/Reader.h"
#include "tnc/Import/Network/Reader.h"
#include "tnc/Query/Question.h"
#include "tnc/guard.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

/// Fails with `<name> <reason>` if any of `options` is given.
static Error refuse(ArrayRef<std::pair<StringRef, bool>> options,
                    const Twine &reason) {
  for (auto [name, isGiven] : options)
    if (isGiven)
      return createStringError(name + " " + reason);
  return Error::success();
}

//===----------------------------------------------------------------------===//
// Circuits
//===----------------------------------------------------------------------===//

static bool isPlainRun(const Invocation &invocation) {
  const RunRequest &run = invocation.run;
  const TargetRequest &target = invocation.target;
  const CompileOptions &compile = invocation.compile;
  return invocation.command == Command::Run && !run.slices && !run.parts &&
         !run.checkpointFile && !target.mpi && !target.scratch &&
         target.kind == TargetKind::Cpu && compile.minSlices == 1 &&
         compile.fuse && !compile.gradient;
}

static Expected<Input> loadCircuit(const Invocation &invocation,
                                   const SourceText &source) {
  if (Error error =
          refuse({{"--tensors", invocation.input.tensors.has_value()},
                  {"--keep-tree", invocation.compile.keepTree}},
                 "is for networks, but " + source.getName() + " is a circuit"))
    return error;
  Expected<CircuitParameters> parameters =
      parseCircuitParameters(invocation.input.parameters);
  if (!parameters)
    return parameters.takeError();
  MissingInputs missing = MissingInputs::LeaveToRunTime;
  if (invocation.command == Command::Run && !invocation.question.parameterFile)
    missing = invocation.compile.gradient ? MissingInputs::LeaveGivenToRunTime
                                          : MissingInputs::Refuse;
  std::optional<UConvention> convention;
  if (invocation.input.specifiedUPhase)
    convention = *invocation.input.specifiedUPhase ? UConvention::Specification
                                                   : UConvention::Qiskit;
  Expected<Circuit> circuit =
      readCircuit(source, *parameters, missing, convention);
  if (!circuit)
    return circuit.takeError();
  auto warn = [](const Twine &message) { tnc_warn(message.str().c_str()); };
  for_each(circuit->warnings, warn);
  Input input{source.getName().str()};
  if (missing == MissingInputs::LeaveGivenToRunTime)
    for (const std::string &name : circuit->parameters)
      input.executableArguments.push_back(
          formatv("--param={0}={1:e17}", name, parameters->at(name)));
  CompileOptions options = getCompileOptions(invocation);
  Expected<Job> job = buildCircuitJob(
      invocation.question, *circuit,
      {options.search, options.width, options.memoryBytes,
       invocation.input.precision.value_or(Precision::Single),
       invocation.command == Command::Run ? &input.executableArguments
                                          : nullptr,
       isStream, [&](const Twine &message) { note(invocation, message); }, warn,
       options.minSlices, !invocation.input.precision, isPlainRun(invocation),
       invocation.run.checkpointFile.has_value()});
  if (!job)
    return job.takeError();
  input.program = std::move(*job);
  return input;
}

//===----------------------------------------------------------------------===//
// Networks
//===----------------------------------------------------------------------===//

/// Reads `--einsum` if there is no `json`.
static Expected<Input> loadNetwork(const Invocation &invocation,
                                   const SourceText *json) {
  Input input{json ? json->getName().str() : "<einsum>"};
  if (Error error =
          refuse({{"--bitstring", invocation.question.bitstring.has_value()},
                  {"--bitstrings", invocation.question.bitstrings.has_value()},
                  {"--xeb", invocation.question.xeb.has_value()},
                  {"--expect", invocation.question.expect.has_value()},
                  {"--marginal", !invocation.question.marginal.empty()},
                  {"--density-matrix", !invocation.question.density.empty()},
                  {"--samples", invocation.question.samples.has_value()},
                  {"--open", !invocation.question.open.empty()},
                  {"--bit0", invocation.question.bit0 != BitZero::Unstated},
                  {"--measured", invocation.question.measured == true},
                  {"--params", invocation.question.parameterFile.has_value()},
                  {"--u-phase", invocation.input.specifiedUPhase.has_value()},
                  {"--param", !invocation.input.parameters.empty()}},
                 "is for circuits, but " + input.name + " is a network"))
    return error;

  std::vector<std::string> files =
      json ? std::vector<std::string>() : invocation.input.operands;
  if (invocation.input.tensors)
    files.push_back(*invocation.input.tensors);
  bool running = invocation.command == Command::Run;
  bool handOver = running && files.size() == 1 && !isStream(files.front());
  bool onlyReporting =
      invocation.command == Command::Plan && !invocation.output.path;
  Expected<std::vector<Array>> arrays =
      readArrays(files, handOver || onlyReporting ? ArrayContents::Headers
                                                  : ArrayContents::Values);
  if (!arrays)
    return arrays.takeError();
  if (invocation.input.shapes)
    for (const std::vector<int64_t> &shape : *invocation.input.shapes)
      arrays->push_back({"operand " + utostr(arrays->size()), shape});
  Expected<ImportedNetwork> imported =
      json ? readNetworkJson(*json, std::move(*arrays))
           : readEinsum(*invocation.input.einsum, std::move(*arrays));
  if (!imported)
    return imported.takeError();

  Network &network = imported->network;
  bool takesValues =
      std::holds_alternative<InputSource>(network.tensors.front().source);
  if (running && takesValues && files.empty())
    return json->error(
        imported->isSavedPlan
            ? "a plan in JSON holds structure only, no gates or values; give "
              "values with --tensors, or save the plan with -o plan.mlir"
            : "the network has no values; give them with --tensors FILE.npz");
  if (invocation.compile.keepTree && takesValues && !network.tree)
    return createStringError(input.name + ": there is no tree for --keep-tree "
                                          "to keep, as 'ssa_path' or 'path'");

  network.scalarType = getScalarType(
      invocation.input.complex || isComplex(network.scalarType),
      invocation.input.precision.value_or(getPrecision(network.scalarType)));
  if (handOver && takesValues)
    input.executableArguments = {"--tensors", files.front()};
  input.program.emplace<Job>().networks.push_back(std::move(network));
  input.emptyResultShape = std::move(imported->emptyResultShape);
  return input;
}

//===----------------------------------------------------------------------===//
// IR
//===----------------------------------------------------------------------===//

static bool looksLikeIR(StringRef text) {
  while ((text = text.ltrim()).starts_with("//"))
    text = text.substr(text.find('\n'));
  // Definitions of aliases, as in `#loc1 = loc(unknown)`, may come first.
  if (text.consume_front("#") || text.consume_front("!"))
    return text.drop_while([](char c) { return isAlnum(c) || c == '_'; })
        .starts_with(" = ");
  text.consume_front("\"");
  return any_of(
      ArrayRef<StringRef>{"module", "builtin.", "tn.", "func.", "emitc."},
      [&](StringRef start) { return text.starts_with(start); });
}

static Expected<Input> loadIR(const Invocation &invocation,
                              const SourceText &source) {
  if (Error error =
          refuse({{"--open", !invocation.question.open.empty()},
                  {"--expect", invocation.question.expect.has_value()},
                  {"--marginal", !invocation.question.marginal.empty()},
                  {"--density-matrix", !invocation.question.density.empty()},
                  {"--correlated", invocation.question.correlated},
                  {"--frugal", invocation.question.frugal},
                  {"--fidelity", invocation.question.fidelity.has_value()},
                  {"--precision", invocation.input.precision.has_value()},
                  {"--u-phase", invocation.input.specifiedUPhase.has_value()},
                  {"--complex", invocation.input.complex}},
                 "cannot change " + source.getName() +
                     ", which is IR; give it with the original input"))
    return error;

  Input input{source.getName().str(), source.getText().str()};
  std::vector<std::string> &arguments = input.executableArguments;
  auto handOn = [&](StringRef name, const auto &value) {
    if (value)
      append_values(arguments, name.str(), formatv("{0}", *value).str());
  };
  handOn("--bitstring", invocation.question.bitstring);
  handOn("--bitstrings", invocation.question.bitstrings);
  handOn("--xeb", invocation.question.xeb);
  handOn("--samples", invocation.question.samples);
  handOn("--tensors", invocation.input.tensors);
  handOn("--params", invocation.question.parameterFile);
  for (const std::string &assignment : invocation.input.parameters)
    handOn("--param", &assignment);
  if (invocation.question.bit0 != BitZero::Unstated)
    append_values(arguments, "--bit0",
                  invocation.question.bit0 == BitZero::Right ? "right"
                                                             : "left");
  if (invocation.question.measured)
    arguments.emplace_back(*invocation.question.measured ? "--measured"
                                                         : "--no-measured");
  if (invocation.command != Command::Run && !arguments.empty())
    return createStringError(arguments.front() + " cannot change " +
                             source.getName() +
                             ", which is IR; give it to the executable");
  handOn("--seed", invocation.seed);
  return input;
}

//===----------------------------------------------------------------------===//
// Any input
//===----------------------------------------------------------------------===//

Expected<Input> driver::loadInput(const Invocation &invocation) {
  if (invocation.input.einsum)
    return loadNetwork(invocation, nullptr);

  const std::string &path = invocation.input.operands.front();
  Expected<SourceText> source = SourceText::load(path);
  if (!source) {
    if (StringRef(path).ends_with(".npy") || StringRef(path).ends_with(".npz"))
      return createStringError(toString(source.takeError()) +
                               "; arrays go with --einsum or --tensors");
    return source.takeError();
  }

  StringRef text = source->getText();
  if (recognizeCircuit(text))
    return loadCircuit(invocation, *source);
  if (looksLikeJson(text) && text.contains("\"cirq_type\""))
    return source->error(
        "this is Cirq's JSON, which only Cirq reads. In Python, give "
        "cirq.read_json(FILE) to tnc's functions, or convert the file with: "
        "python -m tnc.convert FILE >circuit.qasm");
  if (looksLikeJson(text))
    return loadNetwork(invocation, &*source);
  if (looksLikeIR(text))
    return loadIR(invocation, *source);
  text = text.ltrim();
  if (text.empty())
    return source->error("the file is empty");
  return source->errorAt(
      text.begin(), "expected a circuit (qsim, qFlex, OpenQASM), a network "
                    "(JSON) or IR, found " +
                        quoteText(text.split('\n').first));
}

Error driver::checkOutputFiles(const Invocation &invocation,
                               ArrayRef<std::optional<std::string>> files) {
  for (const std::optional<std::string> &file : files)
    if (file)
      if (Error error = checkWritable(*file, getInputFiles(invocation)))
        return error;
  return Error::success();
}
