//===- Closing.h - From a flat plan to loops that close ---------*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_ANNEAL_CLOSING_H
#define TNC_LIB_SEARCH_ANNEAL_CLOSING_H

#include "Anneal/Goal.h"

namespace tnc::search {

/// Whether `plan` has loops for want of memory, which closing might improve.
bool mayGainByClosing(const Problem &problem, const Plan &plan,
                      const Bounds &bounds);

/// Anneals `start` with loops that may close anywhere. Returns it unchanged
/// unless the gain is worth the longer program.
Candidate closeLoops(const Problem &problem, Goal goal, const Options &options,
                     double share, Candidate start);

/// Changes the loops of a nested plan until it meets `bounds`. The result is
/// infeasible if a short search finds no way.
Candidate tightenLoops(const Problem &problem, const Plan &plan,
                       const Bounds &bounds);

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_ANNEAL_CLOSING_H
