//===- NetworkToIR.h - Between networks and programs ------------*- C++ -*-===//

#ifndef TNC_LIB_COMPILER_NETWORKTOIR_H
#define TNC_LIB_COMPILER_NETWORKTOIR_H

#include "tnc/Dialect/TNOps.h"
#include "tnc/Model/Job.h"

#include "mlir/IR/BuiltinOps.h"

namespace mlir::tn {

/// Adds a program to `module`: the sources of `network`, and a `tn.network` or,
/// if it came with a tree, a `tn.tree`.
ProgramOp importNetwork(const tnc::Network &network, ModuleOp module);

QueryAttr importQuery(const tnc::Query &query, MLIRContext *context);

/// The structure of `tree`, with its leaves as inputs.
tnc::Network exportTree(TreeOp tree);

/// Replaces a nested tree by its flat plan.
void flattenTree(TreeOp tree);

} // namespace mlir::tn

#endif // TNC_LIB_COMPILER_NETWORKTOIR_H
