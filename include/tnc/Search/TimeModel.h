//===- TimeModel.h - How long a plan is expected to run ---------*- C++ -*-===//

#ifndef TNC_SEARCH_TIMEMODEL_H
#define TNC_SEARCH_TIMEMODEL_H

#include "tnc/Model/Machine.h"
#include "tnc/Search/Plan.h"

namespace tnc::search {

/// Models the seconds that the generated code takes for all slices of `plan`:
/// fused runs, packed GEMMs, scalar steps and the first touch of its memory.
double predictSeconds(const Problem &problem, const Plan &plan,
                      const Machine &machine);

} // namespace tnc::search

#endif // TNC_SEARCH_TIMEMODEL_H
