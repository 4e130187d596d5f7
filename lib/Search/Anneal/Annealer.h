//===- Annealer.h - One cooling of a tree and its slices --------*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_ANNEAL_ANNEALER_H
#define TNC_LIB_SEARCH_ANNEAL_ANNEALER_H

#include "Anneal/SearchTree.h"
#include "Model/Effort.h"
#include "Model/Random.h"

namespace tnc::search {

struct Cooling {
  /// The inverse temperature to start from. At 3 a tree is soon forgotten; at
  /// 10 only details change.
  double beta;
  bool changesLoops = true;
  bool changesTree = true;
  /// The share of the effort that passes before loops may close.
  double uncutShare = 0;
};

/// The factor on a step that breaks the bounds, at the end of a cooling.
constexpr double finalHardness = 64;

/// What one move on `network` counts for, since wider bit sets and the time
/// model take longer.
double moveWeight(const BitNetwork &network, const Goal &goal);

/// Cools `tree` until `effort` is spent. The bounds start as a mild penalty and
/// end as a harsh one, which the result nearly always meets.
void anneal(SearchTree &tree, const Cooling &cooling, Effort effort,
            Random &random);

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_ANNEAL_ANNEALER_H
