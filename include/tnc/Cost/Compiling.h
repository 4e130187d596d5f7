//===- Compiling.h - The time that the C compiler takes ---------*- C++ -*-===//

#ifndef TNC_COST_COMPILING_H
#define TNC_COST_COMPILING_H

namespace tnc::cost {

/// From C sources to a program, if `steps` have kernels of their own.
constexpr double getCompileSeconds(double steps = 0) {
  return 0.35 + (5e-3 * steps);
}

} // namespace tnc::cost

#endif // TNC_COST_COMPILING_H
