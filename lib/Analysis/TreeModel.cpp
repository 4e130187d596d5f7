//===- TreeModel.cpp - A network or tree as the search sees it ------------===//

#include "tnc/Analysis/TreeModel.h"
#include "tnc/Search/Lifetime.h"

using namespace mlir;
using namespace mlir::tn;

TreeModel::TreeModel(NetworkOp network) : op(network) {
  describe(llvm::to_vector(network.getTensors()));
}

TreeModel::TreeModel(TreeOp tree) : op(tree) {
  // One value may be several leaves, so leaves are told apart by their uses.
  SmallVector<OpOperand *> leafUses;
  for (Operation &user : *tree.getBody())
    for (OpOperand &use : user.getOpOperands())
      if (use.get().getParentBlock() != tree.getBody())
        leafUses.push_back(&use);
  llvm::stable_sort(leafUses, [](OpOperand *lhs, OpOperand *rhs) {
    return lhs->get().getDefiningOp()->isBeforeInBlock(
        rhs->get().getDefiningOp());
  });
  describe(
      llvm::map_to_vector(leafUses, [](OpOperand *use) { return use->get(); }));

  DenseMap<OpOperand *, uint32_t> numberOfUse;
  for (auto [number, use] : llvm::enumerate(leafUses))
    numberOfUse[use] = number;
  for (ContractOp step : tree.getOps<ContractOp>()) {
    plan.steps.push_back({numberOfUse.at(&step.getLhsMutable()),
                          numberOfUse.at(&step.getRhsMutable())});
    numberOfUse[&*step->use_begin()] = tensors.size();
    tensors.push_back(step);
    if (IndexListAttr loops = TreeOp::getLoopsOf(step))
      plan.loops.push_back(getIds(loops.getValue()));
  }
  plan.slices = getIds(tree.getSlicing());
  if (FlatPlanAttr flat = tree.getFlatPlan()) {
    plan.flat = {.slices = getIds(flat.getSlicing().getValue())};
    for (ArrayRef<int32_t> rest = flat.getSteps().asArrayRef(); !rest.empty();
         rest = rest.drop_front(2))
      plan.flat->steps.push_back(
          {static_cast<uint32_t>(rest[0]), static_cast<uint32_t>(rest[1])});
  }
}

void TreeModel::describe(ArrayRef<Value> leaves) {
  tensors.assign(leaves);
  for (Value leaf : leaves) {
    std::vector<tnc::IndexId> &input = problem.inputs.emplace_back();
    for (IndexAttr index : indicesOf(leaf)) {
      auto [entry, isNew] = idOfIndex.try_emplace(index, indices.size());
      if (isNew) {
        indices.push_back(index);
        problem.extents.push_back(index.getExtent());
      }
      input.push_back(entry->second);
    }
  }
  NamedTensorType resultType = typeOf(op->getResult(0));
  for (IndexAttr index : resultType.getIndices())
    problem.output.push_back(getId(index));
  problem.scalarType = resultType.getScalarType();

  auto program = op->getParentOfType<ProgramOp>();
  problem.keepsOutputWhole = program.getWholeOutput();
  if (PickOp pick = PickOp::after(op->getResult(0))) {
    for (IndexAttr index : pick.getIndices())
      problem.picked.push_back(getId(index));
    problem.rows = static_cast<double>(program.getRows());
    problem.sharedPicks = pick.getShared();
  }
}

Indices TreeModel::getIndices(ArrayRef<tnc::IndexId> ids) const {
  return llvm::map_to_vector(ids, [&](tnc::IndexId id) { return indices[id]; });
}

std::vector<tnc::IndexId> TreeModel::getIds(ArrayRef<IndexAttr> list) const {
  std::vector<tnc::IndexId> ids;
  for (IndexAttr index : list)
    ids.push_back(getId(index));
  return ids;
}

/// A network may list its leaves in another order than that of their
/// definitions, by which the attribute numbers them.
static FlatPlanAttr getFlatPlanAttr(ArrayRef<Value> leaves,
                                    ArrayRef<tnc::Step> steps,
                                    ArrayRef<IndexAttr> slicing) {
  auto order = llvm::to_vector(llvm::seq<uint32_t>(leaves.size()));
  llvm::stable_sort(order, [&](uint32_t lhs, uint32_t rhs) {
    return leaves[lhs].getDefiningOp()->isBeforeInBlock(
        leaves[rhs].getDefiningOp());
  });
  auto numbers =
      llvm::to_vector(llvm::seq<int32_t>(leaves.size() + steps.size()));
  for (auto [number, leaf] : llvm::enumerate(order))
    numbers[leaf] = static_cast<int32_t>(number);
  SmallVector<int32_t> operands;
  for (auto [lhs, rhs] : steps)
    operands.append({numbers[lhs], numbers[rhs]});
  Builder builder(leaves.front().getContext());
  return builder.getAttr<FlatPlanAttr>(builder.getDenseI32ArrayAttr(operands),
                                       builder.getAttr<IndexListAttr>(slicing));
}

TreeSketch TreeModel::sketch(const tnc::search::Plan &newPlan) const {
  size_t leaves = problem.inputs.size();
  TreeSketch tree = {.leaves =
                         llvm::to_vector(ArrayRef(tensors).take_front(leaves)),
                     .steps = newPlan.steps,
                     .slicing = getIndices(newPlan.slices)};
  NamedTensorType resultType = typeOf(op->getResult(0));
  tnc::search::Lifetimes lifetimes =
      tnc::search::computeLifetimes(problem, newPlan.steps);
  for (const auto &ids : llvm::drop_begin(lifetimes.tensorIndices, leaves))
    tree.types.push_back(resultType.withIndices(getIndices(ids)));
  if (!tree.types.empty())
    tree.types.back() = resultType;
  for (const std::vector<tnc::IndexId> &loops : newPlan.loops)
    tree.loops.push_back(getIndices(loops));
  if (newPlan.isNested() && newPlan.flat)
    tree.flat = getFlatPlanAttr(tree.leaves, newPlan.flat->steps,
                                getIndices(newPlan.flat->slices));
  return tree;
}
