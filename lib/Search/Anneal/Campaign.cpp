//===- Campaign.cpp - Budget, threads and best plan of a search -----------===//

#include "Anneal/Campaign.h"

#include "Model/Quantities.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/Support/MathExtras.h"

namespace tnc::search {
namespace {

constexpr std::chrono::milliseconds reportInterval(250);

/// Default efforts are sized for this many cores, whatever the thread count.
constexpr double nominalCores = 2;

/// More moves than this seldom improve a tree of `tensors` leaves.
double usefulMoves(double tensors) { return 60 * tensors * tensors * tensors; }

/// The moves that a job of `seconds` is worth. The first moments of a search
/// save large factors, and later ones a few per cent.
double worthwhileMoves(double seconds, double tensors) {
  constexpr double longestSearch = 40;
  const double searchSeconds =
      std::min((0.6 * std::min(seconds, 1.0)) + (0.1 * seconds), longestSearch);
  const double glance = std::min(400 * tensors, 3e5);
  return std::min(glance + (searchSeconds * nominalCores * movesPerSecond),
                  usefulMoves(tensors));
}

unsigned threadCount(const Options &options) {
  return std::max(options.threads, 1U);
}

} // namespace

Options getPart(const Options &options, double from, double to) {
  Options part = options;
  if (part.seconds)
    *part.seconds *= to - from;
  if (part.onProgress)
    part.onProgress = [&options, from, to](const Progress &progress) {
      options.onProgress(
          {std::lerp(from, to, progress.fraction), progress.best});
    };
  return part;
}

Campaign::Campaign(const Problem &problem, const Goal &goal,
                   const Options &options, double share, Candidate start)
    : network(problem), aim(goal), options(options), share(share),
      generator(options.seed ^ std::bit_cast<uint64_t>(share)),
      champion(std::move(start)),
      costCeiling(goal.reuseWeight() < 1 && champion.isRunnable ? champion.cost
                                                                : hugeCount),
      clock(options, Effort::unlimited,
            options.seconds.value_or(Effort::unlimited)),
      nextReport(std::chrono::steady_clock::now() + reportInterval),
      pool(llvm::hardware_concurrency(threadCount(options))) {}

void Campaign::offer(const Candidate &candidate) {
  if (candidate.score < champion.score && candidate.cost <= costCeiling) {
    champion = candidate;
    championCost.reset();
  }
}

double Campaign::budget() const {
  const auto tensors = static_cast<double>(network.inputs.size());
  if (!options.seconds) {
    // A share of a toy's moves would not pay for one cooling.
    constexpr double fewMoves = 2e4;
    const double moves = worthwhileMoves(champion.seconds, tensors);
    return std::max(share * moves, std::min(moves, fewMoves));
  }
  // The rate is measured, so that a slow or busy machine gets fewer coolings
  // and not shorter ones. The nominal rate stands in for the first moments.
  constexpr double priorSeconds = 0.02;
  const double rate =
      (spent + (priorSeconds * threadCount(options) * movesPerSecond)) /
      (clock.secondsSpent() + priorSeconds);
  // A toy does not get better by being given an hour.
  constexpr double generosity = 100;
  return std::min(spent + (rate * clock.secondsLeft()),
                  generosity * usefulMoves(tensors));
}

bool Campaign::mustStop() const { return clock.isSpent(); }

double Campaign::movesLeft() const {
  return mustStop() || champion.cost < aim.enoughCost
             ? 0
             : std::max(0.0, budget() - movesSpent());
}

size_t Campaign::fillThreads(size_t count) const {
  return options.seconds ? llvm::alignTo(count, threadCount(options)) : count;
}

void Campaign::run(llvm::ArrayRef<double> moves, Task task,
                   llvm::function_ref<void(size_t)> finish) {
  // Starting a thread can take as long as this many moves.
  constexpr double movesOfAStart = 6e4;
  const bool isBrief = llvm::sum_of(moves) < movesOfAStart;
  // The pool's own futures are deferred, and cannot be waited on with a limit.
  std::vector<std::packaged_task<bool()>> works(moves.size());
  std::vector<std::future<bool>> outcomes;
  // A host may outlive a lack of memory on any thread.
  const llvm::scope_exit wait([&] { pool.wait(); });
  for (size_t i = 0; i < moves.size(); ++i) {
    works[i] = std::packaged_task<bool()>([&, i, seed = generator.next()] {
      if (mustStop())
        return false;
      Random random(seed);
      task(i, Effort(options, moves[i], clock.secondsLeft()), random);
      return true;
    });
    outcomes.push_back(works[i].get_future());
    auto work = [&own = works[i]] { own(); };
    if (isBrief)
      work();
    else
      pool.async(work);
  }
  for (size_t i = 0; i < moves.size(); ++i) {
    while (outcomes[i].wait_for(reportInterval) != std::future_status::ready)
      report();
    if (outcomes[i].get())
      finish(i);
    spent += moves[i];
    report();
  }
}

void Campaign::report() {
  const auto now = std::chrono::steady_clock::now();
  if (!options.onProgress || now < nextReport)
    return;
  nextReport = now + reportInterval;
  if (!championCost)
    championCost = evaluate(network, champion.plan);
  reportedFraction =
      std::clamp(movesSpent() / std::max(budget(), 1.0), reportedFraction, 1.0);
  options.onProgress({reportedFraction, *championCost});
}

} // namespace tnc::search
