//===- Estimate.h - What a network would take, before any search -*- C++ -*-==//

#ifndef TNC_LIB_QUERY_ESTIMATE_H
#define TNC_LIB_QUERY_ESTIMATE_H

#include "tnc/Query/Question.h"

namespace tnc {

/// The structure of `network` for one bitstring, in the precision of the job.
search::Problem getProblem(const Network &network,
                           const Circumstances &options);

/// The time that the compiler takes for a network of `tensors`.
double getPlanningSeconds(size_t tensors);

/// The bounds on a plan, if the job takes `otherBytes` besides.
search::Bounds getBounds(const Circumstances &options, double otherBytes);

/// What is left of `bounds` for a state that all cores work on.
search::Bounds leaveRoomForThreads(search::Bounds bounds,
                                   const Circumstances &options);

enum class Foresight : uint8_t {
  /// The best of the trees that take next to no time to build.
  Glance,
  /// The first few per cent of a search.
  ShortSearch
};

/// A tree for `problem`, which depends on neither the clock nor the threads.
search::Plan findFirstTree(const search::Problem &problem,
                           const search::Bounds &bounds, Foresight foresight,
                           const Circumstances &options);

/// The modelled time of `plan`, once it is sliced to meet `bounds`. Infinite if
/// it cannot be.
double getSlicedSeconds(const search::Problem &problem, search::Plan plan,
                        const search::Bounds &bounds,
                        const Circumstances &options);

} // namespace tnc

#endif // TNC_LIB_QUERY_ESTIMATE_H
