//===- Ldm.h - Where a group's buffers lie in LDM ---------------*- C++ -*-===//

#ifndef TNC_LIB_CONVERSION_TNTOSUNWAY_LDM_H
#define TNC_LIB_CONVERSION_TNTOSUNWAY_LDM_H

#include "GroupPlan.h"

namespace mlir::tn::sunway {

/// Gives each buffer of `plan` its offset, and returns whether they fit.
/// `-tn-fuse` sizes tiles by a bound on this, which is in LdmBound.cpp.
bool placeBuffers(GroupPlan &plan);

/// Spends what LDM is left on overlapping DMA with work: a buffer of its own
/// for the put, and a second one for each operand that changes.
void addOverlap(GroupPlan &plan);

} // namespace mlir::tn::sunway

#endif // TNC_LIB_CONVERSION_TNTOSUNWAY_LDM_H
