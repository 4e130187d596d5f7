//===- Exact.h - Choosing how to draw exact samples -------------*- C++ -*-===//

#ifndef TNC_LIB_QUERY_DRAW_EXACT_H
#define TNC_LIB_QUERY_DRAW_EXACT_H

#include "tnc/Query/Question.h"

namespace tnc {

/// The most amplitudes that can be summed and drawn from within the bounds.
/// Each has its place in the sum, and as many elements are left for the slices.
double getRoomForAmplitudes(const Circuit &circuit, uint64_t samples,
                            const Circumstances &options);

/// The networks and moves of the method that the cost model finds quickest.
/// Fails if even that is far out of reach.
llvm::Expected<Job> buildExactSamples(const Circuit &circuit, uint64_t samples,
                                      const Circumstances &options);

} // namespace tnc

#endif // TNC_LIB_QUERY_DRAW_EXACT_H
