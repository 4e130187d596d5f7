//===- Plan.h - What the search is asked, and what it answers ---*- C++ -*-===//

#ifndef TNC_SEARCH_PLAN_H
#define TNC_SEARCH_PLAN_H

#include "tnc/Model/Network.h"

#include "llvm/Support/Error.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace tnc::search {

/// The structure of a network. An index may be on any number of tensors, but
/// only once on each.
struct Problem {
  std::vector<std::vector<IndexId>> inputs;
  std::vector<IndexId> output;
  std::vector<int64_t> extents;
  ScalarType scalarType = ScalarType::ComplexF32;

  /// The part of `output`, all of extent 2, that is wanted only at the values
  /// of `rows` bitstrings. A tensor with at most `sharedPicks` of these indices
  /// has all their values, and serves every row. One with more has none, and is
  /// made for each row in a loop inside those of the slices.
  std::vector<IndexId> picked;
  double rows = 1;
  unsigned sharedPicks = 0;
  /// Whether the rest of `output` must not be sliced either.
  bool keepsOutputWhole = false;
};

/// A tree whose loops all reach its root, which is what other tools take.
struct FlatPlan {
  std::vector<Step> steps;
  std::vector<IndexId> slices;
};

struct Plan {
  /// A complete tree, in order of execution.
  std::vector<Step> steps;
  /// The loops that reach the root, outermost first. Without `loops`, a step
  /// runs inside the innermost one whose index is on a leaf below it.
  std::vector<IndexId> slices;

  /// If not empty, the plan is nested: these are the loops around each step,
  /// outermost first. A step and its user are in the same loops as far as their
  /// lists agree from the start. The step's other loops close after it: its
  /// slices are stacked along the indices that it has, and summed over the
  /// rest.
  ///
  /// The last step's list is `slices`, as is that of a step that runs for each
  /// row. A picked index among them leaves out the rows that do not match.
  std::vector<std::vector<IndexId>> loops;
  /// What to export in place of a nested plan. Its tree may be another.
  std::optional<FlatPlan> flat;

  bool isNested() const { return !loops.empty(); }
};

/// Fails, in one sentence, unless `plan.loops` keep the value of its tree.
llvm::Error checkLoops(const Problem &problem, const Plan &plan);

/// What a plan must satisfy.
struct Bounds {
  /// log2 of the elements of the largest tensor in a slice, leaves included.
  std::optional<double> width;
  /// The bound on `PlanCost::peakBytes`.
  std::optional<double> bytes;
  /// Slices to make even where memory would not ask for them.
  uint64_t minSlices = 1;
};

/// Costs count multiply-adds, as cotengra's `contraction_cost()` does.
struct PlanCost {
  /// The number of slices times the cost of one. This and `unslicedCost` are
  /// those of `Plan::flat`, if there is one.
  double cost = 0;
  double unslicedCost = 0;
  /// Each step counted as often as the loops around it run.
  double executedCost = 0;
  double width = 0;
  /// The trips of the loops that reach the root.
  double slices = 1;
  /// The most bytes of intermediate tensors alive at once, those kept for
  /// inner loops included.
  double peakBytes = 0;
};

PlanCost evaluate(const Problem &problem, const Plan &plan);

/// For each SSA tensor, log2 of its elements in one slice.
std::vector<double> getTensorBits(const Problem &problem, const Plan &plan);

} // namespace tnc::search

#endif // TNC_SEARCH_PLAN_H
