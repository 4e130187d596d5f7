//===- Escalation.cpp - More range for a short run that needs it ----------===//

#include "Escalation.h"

#include "Report.h"
#include "System/Process.h"
#include "tnc/Driver/Files.h"
#include "tnc/program.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

// By the machine model: the longest run that is given up for another, and the
// longest that takes its place unasked.
static constexpr double shortSeconds = 30;
static constexpr double maxEscalatedSeconds = 300;
static constexpr double maxSearchSeconds = 10;

/// The precision of `input`, if another program may answer in its place. Slices
/// and checkpoints belong to one plan, and a stream can be read only once.
static std::optional<Precision> getOpenPrecision(const Invocation &invocation,
                                                 const Input &input) {
  const auto *job = std::get_if<Job>(&input.program);
  if (!job || invocation.input.precision || invocation.run.checkpointFile ||
      invocation.run.slices || invocation.run.parts || invocation.target.mpi ||
      (invocation.question.parameterFile &&
       isStream(*invocation.question.parameterFile)))
    return std::nullopt;
  return getPrecision(job->networks.front().scalarType);
}

static std::optional<CompiledProgram> rebuild(Invocation invocation,
                                              Input &input, Precision precision,
                                              const Toolchain &toolchain) {
  // The first build has given the notes.
  invocation.quiet = true;
  if (std::optional<double> &seconds = invocation.compile.search.seconds)
    seconds = std::min(*seconds, maxSearchSeconds);
  for (Network &network : std::get<Job>(input.program).networks)
    network.scalarType =
        getScalarType(isComplex(network.scalarType), precision);
  // If the bounds have no room for it, the last program warns instead.
  std::optional<CompiledProgram> program =
      expectedToOptional(findOrBuildProgram(invocation, input, toolchain));
  if (program && program->predictedSeconds > maxEscalatedSeconds)
    return std::nullopt;
  return program;
}

Error driver::runInEnoughRange(const Invocation &invocation, Input input,
                               CompiledProgram program,
                               const Toolchain &toolchain) {
  std::vector<std::string> command = {"tnc"};
  append_range(command, input.executableArguments);
  append_range(command, invocation.run.arguments);

  std::optional<Precision> precision = getOpenPrecision(invocation, input);
  while (precision && precision != Precision::Wide &&
         program.predictedSeconds <= shortSeconds) {
    std::vector<std::string> trial = command;
    trial.emplace_back("--strict-range");
    if (Error error =
            replaceProcessUnless(TNC_EXIT_OUT_OF_RANGE, program.image, trial))
      return error;

    bool isSingle = precision == Precision::Single;
    precision = isSingle ? Precision::Double : Precision::Wide;
    std::optional<CompiledProgram> next =
        rebuild(invocation, input, *precision, toolchain);
    if (!next)
      break;
    program = std::move(*next);
    note(invocation, Twine("computing again with --precision ") +
                         (isSingle ? "double" : "wide") +
                         ", since some numbers were too small");
    if (isSingle)
      command.emplace_back("--round-to-single");
  }
  return replaceProcess(program.image, command);
}
