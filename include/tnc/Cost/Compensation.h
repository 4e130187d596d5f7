//===- Compensation.h - When a long sum keeps its errors --------*- C++ -*-===//

#ifndef TNC_COST_COMPENSATION_H
#define TNC_COST_COMPENSATION_H

#include "tnc/Model/ScalarType.h"

namespace tnc::cost {

/// Whether a loop that adds `terms` slices into a tensor of `elements` keeps
/// the rounding errors in a second one. A plain sum of n terms in single
/// precision is off by about 2e-8 sqrt(n). At 4096 terms that is as much as a
/// deep circuit loses anyway, and is worth the memory at any size.
inline bool needsCompensation(ScalarType type, double terms, double elements) {
  return !isDouble(type) && terms > (elements <= 0x1p16 ? 64 : 4096);
}

} // namespace tnc::cost

#endif // TNC_COST_COMPENSATION_H
