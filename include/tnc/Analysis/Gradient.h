//===- Gradient.h - What a program is differentiated by ---------*- C++ -*-===//

#ifndef TNC_ANALYSIS_GRADIENT_H
#define TNC_ANALYSIS_GRADIENT_H

#include "tnc/Dialect/TNOps.h"

#include <map>

namespace mlir::tn {

/// The inputs that the program's `gradient` is by, by their positions.
std::map<uint32_t, InputOp> getVariableInputs(ProgramOp program);

/// The shape that the user gives an input in.
SmallVector<int64_t> getArrayShape(InputOp input);

/// The numbers in the program's gradient, which is 0 if it has none.
double countDerivatives(ProgramOp program);

} // namespace mlir::tn

#endif // TNC_ANALYSIS_GRADIENT_H
