//===- Engine.cpp - The compiler inside another program -------------------===//

#include "tnc/Driver/Engine.h"

#include "Commands/Commands.h"
#include "Commands/Escalation.h"
#include "Commands/Preparation.h"
#include "tnc/Driver/Files.h"
#include "tnc/guard.h"

#include "llvm/ADT/ScopeExit.h"
#include "llvm/ADT/StringExtras.h"

#include <cfenv>
#include <clocale>
#include <cmath>

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

// NOLINTNEXTLINE(readability-identifier-naming): the name is C's.
struct tnc_call {
  std::string words;
  std::atomic<bool> isCancelled = false;
  std::atomic<double> progress = 0;
  std::string messages;
  bool hasLostMessage = false;
  CompiledProgram program;
};

using Action = function_ref<Error(Invocation &)>;

static void hear(void *call, const char *severity, const char *message) {
  auto &own = *static_cast<tnc_call *>(call);
  try {
    own.messages += (Twine("tnc: ") + severity + ": " + message + "\n").str();
  } catch (const std::bad_alloc &) {
    own.hasLostMessage = true;
  }
}

static Error parseAndDo(tnc_call &call, Action action) {
  SmallVector<StringRef> words;
  StringRef(call.words).drop_back().split(words, '\0');
  Expected<Invocation> invocation = parseCommandLine(words);
  if (!invocation)
    return invocation.takeError();
  // The command must still find a stream unread, if the job is left to it.
  if (any_of(getInputFiles(*invocation), isStream))
    return make_error<NeedsExecutable>();
  invocation->isGuest = true;
  invocation->compile.search.interrupted = &call.isCancelled;
  invocation->compile.search.onProgress = [&](const search::Progress &state) {
    call.progress = state.fraction;
  };
  return action(*invocation);
}

static int getStatus(tnc_call &call, Action action) try {
  Error error = parseAndDo(call, action);
  if (!error)
    return TNC_CALL_DONE;
  bool needsExecutable = error.isA<NeedsExecutable>();
  if (std::string message = toString(std::move(error)); !message.empty())
    hear(&call, "error", message.c_str());
  return needsExecutable ? TNC_CALL_NEEDS_EXECUTABLE : TNC_CALL_FAILED;
} catch (const std::bad_alloc &) {
  hear(&call, "error", "out of memory while compiling");
  return TNC_CALL_FAILED;
}

/// Does `action` in the state that the command would have.
static int perform(tnc_call &call, Action action) {
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
  // LLVM's own containers would abort the host.
  [[maybe_unused]] static const bool throws = [] {
    install_bad_alloc_error_handler(
        [](void *, const char *, bool) { throw std::bad_alloc(); });
    return true;
  }();
  locale_t locale = uselocale(plain);
  std::fenv_t mode;
  std::fegetenv(&mode);
  std::fesetenv(FE_DFL_ENV);
  scope_exit restore([&] {
    std::fesetenv(&mode);
    uselocale(locale);
  });
  tnc_listener listener = {hear, &call};
  auto work = [&] { return getStatus(call, action); };
  return tnc_guard(
      [](void *own) { return (*static_cast<decltype(work) *>(own))(); }, &work,
      &listener);
}

tnc_call *tnc_call_create(const char *words, size_t bytes) try {
  return new tnc_call{{words, bytes}};
} catch (const std::bad_alloc &) {
  return nullptr;
}

void tnc_call_destroy(tnc_call *call) { delete call; }

int tnc_call_run(tnc_call *call) { return perform(*call, runProgram); }

int tnc_call_load(tnc_call *call) {
  return perform(*call, [&](Invocation &invocation) -> Error {
    Expected<Input> input = loadInput(invocation);
    if (!input)
      return input.takeError();
    return prepareProgram(invocation, *input).moveInto(call->program);
  });
}

/// By the machine model.
static Expected<double> predictSeconds(const Invocation &invocation) {
  Expected<Input> input = loadInput(invocation);
  if (!input)
    return input.takeError();
  Expected<Compilation> plan = compileThrough(invocation, *input, Stage::Plan);
  if (!plan)
    return plan.takeError();
  return cantFail(plan->getReport()).predictedSeconds;
}

const char *tnc_call_escalate(tnc_call *call, double seconds) {
  const char *name = nullptr;
  perform(*call, [&](Invocation &invocation) -> Error {
    std::optional<Precision> &precision = invocation.input.precision;
    precision =
        getNextPrecision(precision.value_or(Precision::Double), seconds);
    if (!precision)
      return Error::success();
    invocation.compile.search.seconds.reset();
    Expected<double> predicted = predictSeconds(invocation);
    if (predicted && isWorthRepeating(*predicted))
      name = precision == Precision::Double ? "double" : "wide";
    return predicted.takeError();
  });
  return name;
}

void tnc_call_cancel(tnc_call *call) { call->isCancelled = true; }

double tnc_call_progress(const tnc_call *call) { return call->progress; }

const char *tnc_call_messages(const tnc_call *call) {
  return call->hasLostMessage ? "tnc: error: out of memory\n"
                              : call->messages.c_str();
}

const tnc_query *tnc_call_query(const tnc_call *call) {
  return call->program.interpreted.query.get();
}

double tnc_call_break_even(const tnc_call *call) {
  // The model cannot tell times that are closer. Both include the first touch
  // of memory, which later runs do not pay, so a large difference counts too.
  constexpr double leastGain = 1.5, leastSeconds = 2e-4;
  const InterpretedQuery &interpreted = call->program.interpreted;
  double compiled = call->program.predictedSeconds;
  return interpreted.seconds >
                 std::min(leastGain * compiled, compiled + leastSeconds)
             ? interpreted.compileSeconds / (interpreted.seconds - compiled)
             : INFINITY;
}
