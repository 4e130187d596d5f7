//===- LoopTree.cpp - Which loops enclose the steps of a tree -------------===//

#include "LoopTree.h"

using namespace mlir;
using namespace mlir::tn;

/// An index of extent 1 needs no loop.
static Indices dropTrivial(ArrayRef<IndexAttr> loops) {
  return Indices(llvm::make_filter_range(
      loops, [](IndexAttr index) { return index.getExtent() > 1; }));
}

bool LoopTree::isPerRow(ContractOp step) {
  return pick && intersect(pick.getIndices(), indicesOf(step)).size() >
                     pick.getShared();
}

/// In a flat tree, a step is inside the innermost loop whose index is on a leaf
/// below it.
DenseMap<Value, Indices> LoopTree::listLoops() {
  Indices slicing = dropTrivial(tree.getSlicing());
  DenseMap<Value, Indices> lists;
  for (ContractOp step : tree.getOps<ContractOp>()) {
    if (IndexListAttr given = TreeOp::getLoopsOf(step)) {
      lists[step] = dropTrivial(given.getValue());
      continue;
    }
    Indices needed = step.getInvolvedIndices();
    for (Value operand : step.getOperands())
      llvm::append_range(needed, lists.lookup(operand));
    Indices loops = slicing;
    if (!isPerRow(step))
      while (!loops.empty() && !llvm::is_contained(needed, loops.back()))
        loops.pop_back();
    lists[step] = loops;
  }
  return lists;
}

unsigned LoopTree::addBody(unsigned parent, IndexAttr index, ContractOp last) {
  Indices indices = bodies[parent].indices;
  if (index)
    indices.push_back(index);
  bodies.push_back({parent, std::move(indices), last});
  return bodies.size() - 1;
}

LoopTree::LoopTree(TreeOp tree)
    : tree(tree), pick(PickOp::after(tree)), bodies(1) {
  for (IndexAttr index : dropTrivial(tree.getSlicing()))
    lastStage = addBody(lastStage, index, /*last=*/nullptr);
  if (pick)
    lastStage = addBody(lastStage, /*index=*/nullptr, /*last=*/nullptr);

  DenseMap<Value, Indices> lists = listLoops();
  SmallVector<ContractOp> steps(tree.getOps<ContractOp>());
  for (ContractOp step : llvm::reverse(steps)) {
    unsigned body = bodyOfStep.lookup_or(*step->user_begin(), lastStage);
    if (!isPerRow(step)) {
      ArrayRef<IndexAttr> loops = lists.at(step);
      while (isOverRows(body) ||
             loops.take_front(bodies[body].indices.size()) !=
                 ArrayRef(bodies[body].indices))
        body = bodies[body].parent;
      for (IndexAttr index : loops.drop_front(bodies[body].indices.size()))
        body = addBody(body, index, step);
    }
    bodyOfStep[step] = body;
  }
}

SmallVector<ContractOp> LoopTree::getOrder() {
  SmallVector<ContractOp> steps(tree.getOps<ContractOp>());
  // A step's key is the last step of each inner loop around it, then itself.
  DenseMap<Operation *, SmallVector<size_t, 2>> keys;
  for (auto [number, step] : llvm::enumerate(steps))
    keys[step] = {number};
  for (ContractOp step : steps)
    for (unsigned body = getBodyOf(step); body > lastStage;
         body = bodies[body].parent) {
      size_t end = keys[bodies[body].last].back();
      keys[step].insert(keys[step].begin(), end);
    }
  llvm::sort(steps, [&](ContractOp lhs, ContractOp rhs) {
    return keys[lhs] < keys[rhs];
  });
  return steps;
}
