//===- Escalation.cpp - More range for a short run that needs it ----------===//

#include "Escalation.h"

#include "Preparation.h"
#include "Report.h"
#include "System/Process.h"
#include "tnc/Driver/Files.h"
#include "tnc/guard.h"
#include "tnc/program.h"

#include <csignal>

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

std::optional<Precision> driver::getNextPrecision(Precision precision,
                                                  double seconds) {
  if (precision == Precision::Wide || seconds > shortSeconds)
    return std::nullopt;
  return precision == Precision::Single ? Precision::Double : Precision::Wide;
}

bool driver::isWorthRepeating(double seconds) {
  return seconds <= maxEscalatedSeconds;
}

static Expected<CompiledProgram> rebuild(Invocation invocation, Input &input,
                                         Precision precision) {
  // The first build has given the notes.
  invocation.quiet = true;
  if (std::optional<double> &seconds = invocation.compile.search.seconds)
    seconds = std::min(*seconds, maxSearchSeconds);
  for (Network &network : std::get<Job>(input.program).networks)
    network.scalarType =
        getScalarType(isComplex(network.scalarType), precision);
  return prepareProgram(invocation, input);
}

/// Does in this process what the executable of `query` would. Returns its
/// status.
static int interpret(const tnc_query &query, std::vector<std::string> command) {
  std::vector<char *> words;
  words.reserve(command.size() + 1);
  for (std::string &word : command)
    words.push_back(word.data());
  words.push_back(nullptr);
  auto call = [&] {
    return tnc_main(&query, static_cast<int>(command.size()), words.data());
  };
  return tnc_guard(
      [](void *work) { return (*static_cast<decltype(call) *>(work))(); },
      &call, /*listener=*/nullptr);
}

/// Returns whether the run has answered, which a trial that is out of range
/// does not. Only a guest outlives an answer.
static Expected<bool> run(const Invocation &invocation,
                          const CompiledProgram &program,
                          std::vector<std::string> command, bool isTrial) {
  if (isTrial)
    command.emplace_back("--strict-range");
  if (!program.interpreted.query) {
    if (Error error = isTrial ? replaceProcessUnless(TNC_EXIT_OUT_OF_RANGE,
                                                     program.image, command)
                              : replaceProcess(program.image, command))
      return error;
    return false;
  }
  // A limit on file sizes is then reported like a full disk.
  if (!invocation.isGuest)
    std::signal(SIGXFSZ, SIG_IGN);
  int status = interpret(*program.interpreted.query, std::move(command));
  if (status == TNC_EXIT_OUT_OF_RANGE)
    return false;
  if (!invocation.isGuest)
    _Exit(status);
  if (status != 0)
    return createStringError("");
  return true;
}

Error driver::runInEnoughRange(const Invocation &invocation, Input input,
                               CompiledProgram program) {
  std::vector<std::string> command = {"tnc"};
  append_range(command, input.executableArguments);
  append_range(command, invocation.run.arguments);

  std::optional<Precision> precision = getOpenPrecision(invocation, input);
  while (precision &&
         (precision = getNextPrecision(*precision, program.predictedSeconds))) {
    Expected<bool> hasAnswered =
        run(invocation, program, command, /*isTrial=*/true);
    if (!hasAnswered || *hasAnswered)
      return hasAnswered.takeError();

    Expected<CompiledProgram> next = rebuild(invocation, input, *precision);
    if (next.errorIsA<NeedsExecutable>())
      return next.takeError();
    // If the bounds have no room for it, the last program warns instead.
    if (errorToBool(next.takeError()) ||
        !isWorthRepeating(next->predictedSeconds))
      break;
    program = std::move(*next);
    bool isDouble = precision == Precision::Double;
    note(invocation, Twine("computing again with --precision ") +
                         (isDouble ? "double" : "wide") +
                         ", since some numbers were too small");
    if (isDouble)
      command.emplace_back("--round-to-single");
  }
  return run(invocation, program, command, /*isTrial=*/false).takeError();
}
