//===- Strategies.h - How a campaign's moves are spent ----------*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_ANNEAL_STRATEGIES_H
#define TNC_LIB_SEARCH_ANNEAL_STRATEGIES_H

#include "Anneal/Campaign.h"
#include "Model/BitNetwork.h"

namespace tnc::search {

/// The work of building and judging a tree, in moves per tensor.
constexpr double setupMoves = 100;

/// Anneals many trees briefly, and ever fewer of the best ones for ever longer.
/// Unless it `sows` new trees, they all descend from the best so far. New trees
/// grow from `seed`, if there is one.
void evolvePopulation(Campaign &campaign, const BitNetwork &network, bool sows,
                      const Plan *seed = nullptr);

/// For networks too large for bit sets: anneals the costliest regions of the
/// best tree as small networks of their own, under the slices it has.
void improveRegions(Campaign &campaign);

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_ANNEAL_STRATEGIES_H
