//===- Build.cpp - Driving a compilation for a user -----------------------===//

#include "Build.h"
#include "Report.h"
#include "System/Signals.h"
#include "tnc/Import/Network/Arrays.h"
#include "tnc/Model/Quantities.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Process.h"

#include <cmath>

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

static Expected<Compilation> load(const Input &input,
                                  const CompileOptions &options) {
  if (input.emptyResultShape)
    return createStringError(input.name + ": the result has shape " +
                             formatShape(*input.emptyResultShape) +
                             ", so there is nothing to compute");
  if (const auto *job = std::get_if<Job>(&input.program))
    return Compilation::fromJob(*job, input.name, options);
  return Compilation::fromIR(
      MemoryBuffer::getMemBufferCopy(std::get<std::string>(input.program),
                                     input.name),
      options);
}

/// IR may be past the stage that an option is for. That is no error, so that
/// the same options can be given at each stop.
static void noteLateOptions(const Invocation &invocation, const Input &input,
                            Stage stage) {
  const CompileOptions &given = invocation.compile;
  for (auto [name, isGiven, tooLate] :
       {std::tuple{"--width", given.width.has_value(), Stage::Loops},
        {"--min-slices", given.minSlices > 1, Stage::Loops},
        {"--search-time", given.search.seconds.has_value(), Stage::Loops},
        {"--flat-loops", given.flatLoops, Stage::Loops},
        {"--no-fuse", !given.fuse, Stage::Fuse}})
    if (isGiven && stage >= tooLate)
      note(invocation, Twine(name) + " has no effect on " + input.name +
                           ", which is at stage '" + getStageName(stage) + "'");
}

/// The bounds that slices serve, as the user knows them.
static std::string describeBounds(const CompileOptions &options) {
  SmallVector<std::string> bounds;
  if (options.width)
    bounds.push_back("--width " + utostr(*options.width));
  if (options.memoryBytes)
    bounds.push_back(
        (options.memoryIsDefault ? "the default --memory of " : "--memory ") +
        formatBytes(static_cast<double>(*options.memoryBytes)));
  if (options.minSlices > 1)
    bounds.push_back("--min-slices " + utostr(options.minSlices));
  return join(bounds, " and ");
}

// Where the plan's slices are not those that the user expects.
std::vector<std::string> Build::getNotes() const {
  std::optional<PlanReport> report =
      expectedToOptional(compilation.getReport());
  if (!report)
    return {};
  double slices = report->cost.slices;
  std::vector<std::string> notes;
  // A small or simple network may not have the indices for `--min-slices`.
  if (slices < invocation->compile.minSlices)
    notes.push_back("the plan has fewer slices than --min-slices asks for: " +
                    utostr(static_cast<uint64_t>(slices)));
  else if (slices <
           getSlicesForShare(invocation->question.fidelity.value_or(1)))
    notes.emplace_back("the circuit has too few indices to slice for "
                       "--fidelity, which is rounded");
  // Slices change the cost of a kept tree, and what `--slices` selects.
  if (double own = compilation.getInputSlices().value_or(slices);
      invocation->compile.keepTree && slices > own)
    notes.push_back(
        formatv("--keep-tree added slices to meet {0}: the plan has {1}, and "
                "the input had {2}",
                describeBounds(getCompileOptions(*invocation)),
                static_cast<uint64_t>(slices),
                own > 1 ? utostr(static_cast<uint64_t>(own)) : "none"));
  return notes;
}

Expected<Build> Build::start(const Invocation &invocation, const Input &input) {
  // With a budget, the folder may be one that only the cluster has.
  if (invocation.target.scratch && !invocation.target.diskBytes &&
      !sys::fs::is_directory(*invocation.target.scratch))
    return createStringError("--scratch needs a folder that exists, not " +
                             *invocation.target.scratch);
  CompileOptions options = getCompileOptions(invocation);
  if (!invocation.isGuest)
    options.search.interrupted = &SearchInterruption::getFlag();
  auto progress = std::make_shared<ProgressLine>();
  if (!invocation.quiet && sys::Process::StandardErrIsDisplayed())
    options.search.onProgress = [progress](const search::Progress &state) {
      progress->update(state);
    };

  Expected<Compilation> compilation = load(input, options);
  if (!compilation)
    return compilation.takeError();
  noteLateOptions(invocation, input, compilation->getStage());
  return Build(std::move(*compilation), invocation, std::move(progress));
}

Error Build::advance(Stage last) {
  return compilation.getStage() < last ? compilation.runThrough(last)
                                       : Error::success();
}

/// The default effort is short, however long the job that it plans.
static void noteSearchWorth(const Invocation &invocation,
                            const Compilation &compilation) {
  constexpr double hour = 3600;
  std::optional<PlanReport> report =
      expectedToOptional(compilation.getReport());
  if (!report || report->predictedSeconds < 2 * hour ||
      invocation.compile.search.seconds || invocation.compile.keepTree)
    return;
  double minutes =
      std::floor(std::min(report->predictedSeconds / 100, hour) / 60);
  note(invocation,
       formatv("the job takes about {0} by the machine model, so a longer "
               "search is worth trying: --search-time {1} repays itself if it "
               "saves 1%",
               formatSeconds(report->predictedSeconds),
               static_cast<unsigned>(60 * minutes)));
}

Error Build::search(Stage last) {
  bool searches = compilation.getStage() < Stage::Plan;
  if (Error error = advance(std::min(last, Stage::Simplify)))
    return error;
  std::optional<SearchInterruption> interruption;
  if (!invocation->isGuest)
    interruption.emplace();
  Error error = advance(std::min(last, Stage::Plan));
  progress->clear();
  if (searches && !error && !SearchInterruption::getFlag())
    noteSearchWorth(*invocation, compilation);
  return error;
}

Error Build::finish(Stage last) {
  if (Error error = search(last))
    return error;
  if (SearchInterruption::getFlag())
    note(*invocation,
         "the search was interrupted; going on with the best plan so far");
  for (const std::string &text : getNotes())
    note(*invocation, text);
  return advance(last);
}

Expected<CompiledProgram> Build::compile(const Toolchain &toolchain) {
  if (Error error = finish(Stage::Memory))
    return error;
  // IR that is already lowered has no report, and runs without a forecast.
  PlanReport report =
      expectedToOptional(compilation.getReport()).value_or(PlanReport());
  CompiledProgram program{.slices = report.cost.slices,
                          .peakBytes = report.peakBytes,
                          .predictedSeconds = report.predictedSeconds,
                          .notes = getNotes()};
  Expected<std::vector<SourceFile>> sources = compilation.getSources();
  if (!sources)
    return sources.takeError();
  if (Error error = toolchain.build(*sources).moveInto(program.image))
    return error;
  return program;
}

Expected<Compilation> driver::compileThrough(const Invocation &invocation,
                                             const Input &input, Stage last) {
  Expected<Build> build = Build::start(invocation, input);
  if (!build)
    return build.takeError();
  if (Error error = build->finish(last))
    return error;
  return std::move(build->compilation);
}

Expected<std::vector<SourceFile>>
driver::compileToSources(const Invocation &invocation, const Input &input) {
  Expected<Compilation> compilation =
      compileThrough(invocation, input, Stage::Memory);
  if (!compilation)
    return compilation.takeError();
  return compilation->getSources();
}

Expected<CompiledProgram> driver::buildProgram(const Invocation &invocation,
                                               const Input &input,
                                               const Toolchain &toolchain) {
  Expected<Build> build = Build::start(invocation, input);
  if (!build)
    return build.takeError();
  return build->compile(toolchain);
}

void driver::announceLongRun(const Invocation &invocation,
                             const CompiledProgram &program) {
  constexpr double longSeconds = 2;
  double slices = std::ceil(program.slices / invocation.run.parts.value_or(1));
  if (const auto &range = invocation.run.slices)
    slices = std::min<double>(range->second, slices) - range->first;
  double seconds = program.predictedSeconds * slices / program.slices;
  if (seconds >= longSeconds)
    note(invocation,
         formatForecast(slices, seconds, program.peakBytes,
                        getCompileOptions(invocation).search.machine));
}
