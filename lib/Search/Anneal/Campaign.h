//===- Campaign.h - Budget, threads and best plan of a search ---*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_ANNEAL_CAMPAIGN_H
#define TNC_LIB_SEARCH_ANNEAL_CAMPAIGN_H

#include "Anneal/Goal.h"
#include "Model/Effort.h"
#include "Model/Random.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/Support/ThreadPool.h"

namespace tnc::search {

/// `options` for the part of a search from one fraction of it to another.
Options getPart(const Options &options, double from, double to);

/// One call of the search. Work is planned in moves; a time limit is turned
/// into moves at the rate measured so far.
class Campaign {
public:
  /// Without a time limit, spends `share` of what the job is worth.
  Campaign(const Problem &problem, const Goal &goal, const Options &options,
           double share, Candidate start);

  const Problem &problem() const { return network; }
  const Goal &goal() const { return aim; }
  Random &random() { return generator; }

  const Candidate &best() const { return champion; }
  void offer(const Candidate &candidate);

  /// Falls as work is done, and as better plans make the job shorter.
  double movesLeft() const;
  double movesSpent() const { return spent; }
  /// Accounts for work done outside `run`.
  void spend(double moves) { spent += moves; }
  /// `count`, or more if that keeps all threads busy and need not be
  /// repeatable.
  size_t fillThreads(size_t count) const;

  using Task = llvm::function_ref<void(size_t, Effort, Random &)>;
  /// Runs task i with `moves[i]`, in parallel, and then `finish(i)` on the
  /// calling thread, in order. Tasks are left out once the search has to stop.
  void run(llvm::ArrayRef<double> moves, Task task,
           llvm::function_ref<void(size_t)> finish);

private:
  double budget() const;
  bool mustStop() const;
  void report();

  const Problem &network;
  Goal aim;
  const Options &options;
  double share;
  Random generator;
  Candidate champion;
  /// Reuse must not be bought with more `cost` than the start has.
  double costCeiling;
  /// The time limit, if there is one.
  Effort clock;
  double spent = 0;

  std::optional<PlanCost> championCost;
  double reportedFraction = 0;
  std::chrono::steady_clock::time_point nextReport;
  llvm::DefaultThreadPool pool;
};

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_ANNEAL_CAMPAIGN_H
