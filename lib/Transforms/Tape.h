//===- Tape.h - Forward tensors for a backward pass -------------*- C++ -*-===//

#ifndef TNC_LIB_TRANSFORMS_TAPE_H
#define TNC_LIB_TRANSFORMS_TAPE_H

#include "tnc/Dialect/TNOps.h"

namespace mlir::tn {

/// Gives a backward pass the tensors of the forward pass, from the root down.
/// It keeps as many as its budget allows, and computes the others again.
class Tape {
public:
  /// `forward` has the tensors in order of execution, and last the root.
  /// `needed` are those that will be asked for.
  Tape(ArrayRef<Value> forward, DenseSet<Value> needed, OpBuilder &builder);

  /// The bytes of the largest tensor that may have to be kept.
  double getLargestBytes() const { return largestBytes; }

  /// Chooses what the forward pass keeps. Returns the budget that it takes:
  /// less if all fits, and more if too much would be repeated otherwise.
  double start(double bytes);

  /// `tensor` or an equal one, at the builder's insertion point.
  Value get(Value tensor);
  /// Nothing that is computed from `tensor` will be asked for any more.
  void release(Value tensor);

  /// The bytes of the needed tensors from `tensor` down.
  double getWeight(Value tensor) const { return weights.lookup(tensor); }
  /// The bytes that may still be kept.
  double getRoom() const;
  size_t getRepeatCount() const { return repeats; }

private:
  SmallVector<Value> listMissing(Value top) const;
  DenseSet<Value> chooseKept(ArrayRef<Value> missing) const;
  DenseMap<Value, double> weigh(ArrayRef<Value> tensors) const;
  void keep(Value tensor, Value copy);

  ArrayRef<Value> forward;
  DenseSet<Value> needed;
  OpBuilder &builder;
  DenseMap<Value, size_t> times;
  DenseMap<Value, double> weights;
  DenseSet<Value> lasting;
  /// For each tensor that is at hand, itself or its copy.
  DenseMap<Value, Value> kept;
  double largestBytes = 0;
  double budget = 0;
  double keptBytes = 0;
  size_t repeats = 0;
};

} // namespace mlir::tn

#endif // TNC_LIB_TRANSFORMS_TAPE_H
