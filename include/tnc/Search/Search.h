//===- Search.h - Finding contraction trees and slices ----------*- C++ -*-===//

#ifndef TNC_SEARCH_SEARCH_H
#define TNC_SEARCH_SEARCH_H

#include "tnc/Model/Machine.h"
#include "tnc/Search/Plan.h"

#include "llvm/Support/Error.h"

#include <atomic>
#include <functional>

namespace tnc::search {

enum class Objective : uint8_t { Time, Flops };

struct Progress {
  /// The share of the effort that is spent, from 0 to 1.
  double fraction = 0;
  PlanCost best;
};

struct Options {
  Objective objective = Objective::Time;
  Machine machine;
  uint64_t seed = 0;
  /// Wall time to spend. Without it the effort follows the size of the job and
  /// is counted in moves, so that a seed gives one plan on any `threads`.
  std::optional<double> seconds;
  unsigned threads = 1;
  /// When set, the search ends soon with the best plan it has.
  const std::atomic<bool> *interrupted = nullptr;
  /// Called a few times a second, by one thread at a time.
  std::function<void(const Progress &)> onProgress;
  /// Whether `annealPlan` may answer with a nested plan.
  bool closesLoops = false;
};

/// Finds an unsliced tree. `bounds` only tells how the effort is to be shared
/// with `annealPlan`: a tree that will be sliced deeply is not worth polishing.
Plan findTree(const Problem &problem, const Bounds &bounds,
              const Options &options);

/// Adds slices to `plan` until it meets `bounds`, by the paper's Algorithm 1.
/// Fails, in one sentence, if that is impossible or takes 2^63 slices or more.
/// Any loop of a nested plan may change, or its flat plan may take its place.
llvm::Expected<Plan> findSlices(const Problem &problem, Plan plan,
                                const Bounds &bounds);

/// Lowers the overhead of the slices of `plan`, which meets `bounds`, by the
/// paper's Algorithms 2 to 4, and orders their loops. The tree is kept, and
/// so is all of a nested plan.
Plan refineSlices(const Problem &problem, Plan plan, const Bounds &bounds,
                  const Options &options);

/// Optimises tree, slices and loop order together. `plan` need not meet
/// `bounds`; if it does, the result is no worse. Fails as `findSlices` does.
llvm::Expected<Plan> annealPlan(const Problem &problem, const Plan &plan,
                                const Bounds &bounds, const Options &options);

} // namespace tnc::search

#endif // TNC_SEARCH_SEARCH_H
