//===- Preparation.cpp - The quickest way to a running program ------------===//

#include "Preparation.h"
#include "System/Signals.h"
#include "tnc/Cost/Compiling.h"
#include "tnc/Driver/Files.h"
#include "tnc/Model/RuntimeScalar.h"
#include "tnc/interpreter.h"

#include <deque>
#include <mutex>

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

char NeedsExecutable::ID;

//===----------------------------------------------------------------------===//
// Executables
//===----------------------------------------------------------------------===//

/// Goes on with `build` if there is one. A cache that cannot be used costs
/// time, but does not stop the run. Keys start with the job's, so that the
/// cache can be asked about a job before the C compiler is.
static Expected<CompiledProgram> findOrCompile(const Invocation &invocation,
                                               const Input &input,
                                               const std::string &jobKey,
                                               const Toolchain &toolchain,
                                               Build *build) {
  auto compile = [&] {
    return build ? build->compile(toolchain)
                 : buildProgram(invocation, input, toolchain);
  };
  if (!invocation.run.cache)
    return compile();
  auto warn = [&](Error error) {
    if (error)
      note(invocation,
           "running without the cache: " + toString(std::move(error)));
  };
  Expected<ProgramCache> cache = ProgramCache::openDefault();
  if (!cache) {
    warn(cache.takeError());
    return compile();
  }

  std::string key = jobKey + getCacheKey(jobKey, {}, toolchain.getIdentity());
  ProgramCache::Lock lock = cache->lock(key, [&] {
    note(invocation, "waiting for another tnc that compiles the same program");
  });
  if (std::optional<CompiledProgram> program = cache->load(key)) {
    for (const std::string &text : program->notes)
      note(invocation, text);
    return std::move(*program);
  }

  Expected<CompiledProgram> program = compile();
  // The plan of an interrupted search is not what the options ask for, but a
  // checkpoint can resume with no other.
  if (program &&
      (!SearchInterruption::getFlag() || invocation.run.checkpointFile))
    warn(cache->store(key, *program));
  return program;
}

//===----------------------------------------------------------------------===//
// The interpreter
//===----------------------------------------------------------------------===//

/// Whether the user asks for something that only an executable has, or for work
/// that the plan knows nothing of.
static bool needsExecutable(const Invocation &invocation, const Input &input) {
  const TargetRequest &target = invocation.target;
  const RunRequest &run = invocation.run;
  const Question &question = invocation.question;
  bool hasUnplannedRows =
      std::holds_alternative<Job>(input.program)
          ? question.parameterFile && isStream(*question.parameterFile)
          : question.parameterFile || question.bitstrings || question.xeb ||
                question.samples;
  return getEnvironment("TNC_ALWAYS_COMPILE") || getEnvironment("TNC_CFLAGS") ||
         target.kind != TargetKind::Cpu || target.march != "native" ||
         target.mpi || target.scratch || run.checkpointFile || run.slices ||
         run.parts || is_contained(run.arguments, "--profile") ||
         hasUnplannedRows;
}

/// Whether the cache has this job, or would save its next run a long search.
static bool suitsCache(const Invocation &invocation, StringRef jobKey) {
  if (!invocation.run.cache)
    return false;
  if (invocation.compile.search.seconds > cost::getCompileSeconds())
    return true;
  if (invocation.command != Command::Run)
    return false;
  std::optional<ProgramCache> cache =
      expectedToOptional(ProgramCache::openDefault());
  return cache && cache->hasKeyWith(jobKey);
}

/// Searches only as far as it takes to see that the job is too large.
static Expected<std::optional<CompiledProgram>> interpret(Build &build) {
  if (Error error = build.search(Stage::Tree))
    return error;
  if (!build.compilation.mayBeInterpreted())
    return std::nullopt;
  if (Error error = build.search(Stage::Plan))
    return error;
  std::optional<InterpretedQuery> query =
      build.compilation.interpret([](ScalarType type) {
        return tnc_find_interpreter(getRuntimeScalar(type));
      });
  if (!query)
    return std::nullopt;
  if (Error error = build.finish(Stage::Plan))
    return error;
  return CompiledProgram{
      .predictedSeconds =
          cantFail(build.compilation.getReport()).predictedSeconds,
      .interpreted = std::move(*query)};
}

namespace {

/// The last few programs, for a host that asks again with other values. Nobody
/// waits for the lock, since a fork may have left it held.
class RecentPrograms {
public:
  std::optional<CompiledProgram> find(StringRef key) {
    if (std::unique_lock held(lock, std::try_to_lock); held)
      for (const auto &[own, program] : entries)
        if (own == key)
          return program;
    return std::nullopt;
  }

  void add(const std::string &key, const CompiledProgram &program) {
    constexpr size_t maxEntries = 32;
    std::unique_lock held(lock, std::try_to_lock);
    if (!held)
      return;
    entries.emplace_front(key, program);
    entries.resize(std::min(entries.size(), maxEntries));
  }

private:
  std::mutex lock;
  std::deque<std::pair<std::string, CompiledProgram>> entries;
};

} // namespace

static Expected<CompiledProgram> prepareAsGuest(const Invocation &invocation,
                                                const Input &input,
                                                const std::string &jobKey) {
  static RecentPrograms recent;
  if (std::optional<CompiledProgram> program = recent.find(jobKey))
    return std::move(*program);
  Expected<Build> build = Build::start(invocation, input);
  if (!build)
    return build.takeError();
  Expected<std::optional<CompiledProgram>> program = interpret(*build);
  if (!program)
    return program.takeError();
  if (*invocation.compile.search.interrupted)
    return createStringError("the call was cancelled");
  if (!*program)
    return make_error<NeedsExecutable>();
  if (invocation.command == Command::Run && invocation.run.cache)
    recent.add(jobKey, **program);
  return std::move(**program);
}

Expected<CompiledProgram> driver::prepareProgram(const Invocation &invocation,
                                                 const Input &input) {
  std::string jobKey =
      getCacheKey(input.program, getCompileOptions(invocation), "");
  bool mustCompile = needsExecutable(invocation, input);
  if (mustCompile || suitsCache(invocation, jobKey)) {
    if (invocation.isGuest)
      return make_error<NeedsExecutable>();
    Expected<Toolchain> toolchain = Toolchain::find(invocation);
    if (toolchain)
      return findOrCompile(invocation, input, jobKey, *toolchain, nullptr);
    if (mustCompile)
      return toolchain.takeError();
    consumeError(toolchain.takeError());
  }
  if (invocation.isGuest)
    return prepareAsGuest(invocation, input, jobKey);

  Expected<Build> build = Build::start(invocation, input);
  if (!build)
    return build.takeError();
  Expected<std::optional<CompiledProgram>> program = interpret(*build);
  if (!program)
    return program.takeError();
  if (*program)
    return std::move(**program);
  Expected<Toolchain> toolchain = Toolchain::find(invocation);
  if (!toolchain)
    return toolchain.takeError();
  return findOrCompile(invocation, input, jobKey, *toolchain, &*build);
}
