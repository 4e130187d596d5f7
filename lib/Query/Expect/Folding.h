//===- Folding.h - Expectations, while compiling ----------------*- C++ -*-===//

#ifndef TNC_LIB_QUERY_EXPECT_FOLDING_H
#define TNC_LIB_QUERY_EXPECT_FOLDING_H

#include "Cone.h"

namespace tnc {

/// The value of the terms of `cone`, if the compiler can work out its state, as
/// a small dense one or a matrix product, in at most about `maxSeconds`.
std::optional<double> foldExpectation(const Cone &cone, Precision precision,
                                      double maxSeconds);

} // namespace tnc

#endif // TNC_LIB_QUERY_EXPECT_FOLDING_H
