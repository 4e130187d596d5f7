//===- TreeModel.h - A network or tree as the search sees it ----*- C++ -*-===//

#ifndef TNC_ANALYSIS_TREEMODEL_H
#define TNC_ANALYSIS_TREEMODEL_H

#include "tnc/Dialect/TNOps.h"
#include "tnc/Search/Plan.h"

namespace mlir::tn {

/// An analysis of a network or a tree: the compact model that the search works
/// on.
class TreeModel {
public:
  /// The model of a network, whose plan is empty.
  explicit TreeModel(NetworkOp network);
  /// Leaves are numbered in the order in which they are defined.
  explicit TreeModel(TreeOp tree);

  const tnc::search::Problem &getProblem() const { return problem; }
  const tnc::search::Plan &getPlan() const { return plan; }

  /// The value of a tensor in the SSA numbering of `getPlan()`.
  Value getTensor(uint32_t number) const { return tensors[number]; }
  IndexAttr getIndex(tnc::IndexId id) const { return indices[id]; }
  Indices getIndices(ArrayRef<tnc::IndexId> ids) const;
  tnc::IndexId getId(IndexAttr index) const { return idOfIndex.at(index); }
  std::vector<tnc::IndexId> getIds(ArrayRef<IndexAttr> list) const;

  /// The tree that `newPlan` stands for.
  TreeSketch sketch(const tnc::search::Plan &newPlan) const;
  /// Kept for code written against version 0.1. Use `replaceWithTree`.
  void replaceOp(const tnc::search::Plan &newPlan) const {
    replaceWithTree(op, sketch(newPlan));
  }

private:
  void describe(ArrayRef<Value> leaves);

  Operation *op;
  tnc::search::Problem problem;
  tnc::search::Plan plan;
  SmallVector<Value> tensors;
  Indices indices;
  DenseMap<IndexAttr, tnc::IndexId> idOfIndex;
};

} // namespace mlir::tn

#endif // TNC_ANALYSIS_TREEMODEL_H
