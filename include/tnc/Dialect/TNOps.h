//===- TNOps.h - Operations of the tn dialect -------------------*- C++ -*-===//

#ifndef TNC_DIALECT_TNOPS_H
#define TNC_DIALECT_TNOPS_H

#include "tnc/Dialect/TNTypes.h"

#include "mlir/Bytecode/BytecodeOpInterface.h"
#include "mlir/IR/Builders.h"
#include "mlir/IR/BuiltinOps.h"
#include "mlir/IR/OpDefinition.h"
#include "mlir/Interfaces/SideEffectInterfaces.h"

#include "tnc/Generated/TNInterfaces.h.inc"

#define GET_OP_CLASSES
#include "tnc/Generated/TNOps.h.inc"

namespace mlir::tn {

/// The operand of the terminator of a program, tree, loop or fused group.
inline Value getYieldedValue(Block *body) {
  return body->getTerminator()->getOperand(0);
}

/// The tensor that `tensor` is a view of, or else itself.
Value getViewedTensor(Value tensor);

/// Whether the runtime or a loop reads `tensor`, after its block has run.
inline bool leavesItsBlock(Value tensor) {
  return llvm::any_of(tensor.getUsers(),
                      llvm::IsaPred<YieldOp, ResultOp, DerivativeOp>);
}

/// The planned offset of a tensor that a `StoredOp` defines. For a view it is
/// that of the whole.
inline int64_t offsetOf(Value tensor) {
  return static_cast<int64_t>(
      *getViewedTensor(tensor).getDefiningOp<StoredOp>().getOffset());
}

/// The index of a `tn.slice_loop` or `tn.inner_loop`. Null for any other op.
IndexAttr getLoopIndex(Operation *op);

/// The number of such loops around `op`.
unsigned getLoopDepth(Operation *op);

/// Visits in order the ops that compute the tensors of the arena: a group but
/// not its steps, and the outermost of loops that close together.
void walkArena(Operation *root, function_ref<void(StoredOp)> visit);

/// The bytes that the result of `op` takes, with any compensation.
double getStorageBytes(StoredOp op);

/// The programs of `module`. Fails unless they are all that it holds, and they
/// make one executable.
FailureOr<SmallVector<ProgramOp>> getPrograms(ModuleOp module);

/// Whether the programs of `module` suit `query` and each other.
LogicalResult verifyQuery(ModuleOp module, QueryAttr query);

/// A tree that is yet to be built.
struct TreeSketch {
  SmallVector<Value> leaves;
  std::vector<tnc::Step> steps;
  /// Of each step's result.
  SmallVector<NamedTensorType> types;
  Indices slicing;
  /// Around each step, if the tree is nested.
  SmallVector<Indices> loops;
  FlatPlanAttr flat;
};

/// Replaces `op`, a network or a tree, by the tree of `sketch`.
void replaceWithTree(Operation *op, TreeSketch sketch);

} // namespace mlir::tn

#endif // TNC_DIALECT_TNOPS_H
