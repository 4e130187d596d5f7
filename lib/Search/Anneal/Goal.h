//===- Goal.h - What makes one plan better than another ---------*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_ANNEAL_GOAL_H
#define TNC_LIB_SEARCH_ANNEAL_GOAL_H

#include "tnc/Search/Search.h"

#include <limits>

namespace tnc::search {

struct Goal {
  Objective objective;
  Machine machine;
  Bounds bounds;
  /// A plan whose `cost` is below this ends the search.
  double enoughCost = 0;
  bool closesLoops = false;

  /// The share of a step that is charged by how often it really runs. The rest
  /// is charged in every slice, as the literature counts.
  double reuseWeight() const {
    return objective == Objective::Time || closesLoops ? 1 : 0.5;
  }
};

/// A plan that meets the bounds, however many slices that takes.
struct Candidate {
  static constexpr double never = std::numeric_limits<double>::infinity();

  Plan plan;
  /// Lower is better. Infinite for a tree that cannot meet the bounds.
  double score = never;
  /// By the time model, whatever the objective.
  double seconds = never;
  /// The literature's cost, or the executed one where loops may close.
  double cost = never;
  double unslicedCost = never;
  /// Whether the slices are few enough to be counted.
  bool isRunnable = false;

  bool isFeasible() const { return score < never; }
};

/// The trips that the outermost loops must have for a job of that `cost`.
double getLeastSlices(const Problem &problem, const Goal &goal, double cost);

/// Completes the slices of `plan`, orders its loops and steps, and scores it.
/// A tree that costs more than `maxCost` without slices is not worth that work,
/// and counts as infeasible. So does a nested plan that breaks the bounds.
Candidate judge(const Problem &problem, const Goal &goal, Plan plan,
                double maxCost = Candidate::never);

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_ANNEAL_GOAL_H
