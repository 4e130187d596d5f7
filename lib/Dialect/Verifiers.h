//===- Verifiers.h - Checks that several ops share --------------*- C++ -*-===//

#ifndef TNC_LIB_DIALECT_VERIFIERS_H
#define TNC_LIB_DIALECT_VERIFIERS_H

#include "tnc/Dialect/TNOps.h"

namespace mlir::tn {

/// Checks the result of an op that gives each of `fixed` one value.
LogicalResult verifyKeptIndices(Operation *op, ArrayRef<IndexAttr> fixed);

LogicalResult verifyYields(Operation *op, Block *body);

/// Checks how the sections of `group`, each of them valid, fit together.
LogicalResult verifyTeam(FuseOp group);

/// Checks a postfix expression in the parameters of the program around `op`.
LogicalResult verifyAngle(Operation *op, ArrayAttr angle);

/// Whether the bitstring of the program around `op` has a bit for `qubit`.
bool isClosedQubit(Operation *op, size_t qubit);

} // namespace mlir::tn

#endif // TNC_LIB_DIALECT_VERIFIERS_H
