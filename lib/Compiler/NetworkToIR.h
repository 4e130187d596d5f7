//===- NetworkToIR.h - Between networks and programs ------------*- C++ -*-===//

#ifndef TNC_LIB_COMPILER_NETWORKTOIR_H
#define TNC_LIB_COMPILER_NETWORKTOIR_H

#include "tnc/Dialect/TNOps.h"
#include "tnc/Model/Job.h"

#include "mlir/IR/BuiltinOps.h"

namespace mlir::tn {

/// A module with one program: its sources, and a `tn.network` or, if `network`
/// came with a tree, a `tn.tree`.
OwningOpRef<ModuleOp> importNetwork(const tnc::Network &network, Location loc);

QueryAttr importQuery(const tnc::Query &query, MLIRContext *context);

/// The structure of `tree`, with its leaves as inputs.
tnc::Network exportTree(TreeOp tree);

} // namespace mlir::tn

#endif // TNC_LIB_COMPILER_NETWORKTOIR_H
