//===- SearchBounds.cpp - Bounds as the search sees them ------------------===//

#include "tnc/Analysis/SearchBounds.h"
#include "tnc/Analysis/Memory.h"
#include "tnc/Model/Quantities.h"

using namespace mlir;
using namespace mlir::tn;
namespace search = tnc::search;

BoundsAttr tn::getStorageBounds(ProgramOp program) {
  BoundsAttr bounds = program.getBounds();
  if (!bounds.getMemory() || !program.getDisk())
    return bounds;
  return BoundsAttr::get(
      program.getContext(), bounds.getWidth(),
      llvm::SaturatingAdd(*bounds.getMemory(), program.getDisk()->getBytes()),
      bounds.getMinSlices());
}

/// The memory that no choice of tree or slices can save: the process, its
/// inputs and the sum of the slices.
static double getFixedBytes(ProgramOp program) {
  tnc_memory_needs needs = getMemoryNeeds(program);
  for (StoredOp op : program.getOps<StoredOp>())
    needs.arena_bytes +=
        TNC_HEADER_BYTES + typeOf(op->getResult(0)).getNumBytes();
  needs.scratch_bytes =
      static_cast<double>(program.getTarget().outerCacheBytes) / 2;
  return getPeakBytes(program, needs);
}

static bool isDrawnFrom(ProgramOp program) {
  if (!program->getParentOp())
    return false;
  auto query = QueryAttr::lookUp(program->getParentOp());
  return query.getKind() == QueryKind::Samples && !program.getDisk() &&
         (query.getExact() || query.getMoves());
}

llvm::Expected<search::Bounds> tn::getSearchBounds(ProgramOp program,
                                                   BoundsAttr bounds) {
  search::Bounds left = {.width = bounds.getWidth(),
                         .minSlices = bounds.getMinSlices()};
  auto memory = static_cast<double>(bounds.getMemory().value_or(0));
  if (memory == 0)
    return left;
  double fixed = getFixedBytes(program);
  double least = fixed + program.getResultType().getNumBytes();
  if (least > memory)
    return llvm::createStringError(
        "the memory bound of " + tnc::formatBytes(memory) +
        " cannot be met: the process, its inputs and its result alone take " +
        tnc::formatBytes(least) +
        "; try a larger --memory, or fewer open indices");
  // A backward pass has about twice as many tensors in flight, and needs room
  // for as many again, from which it computes the others.
  constexpr double gradientFactor = 4;
  left.bytes = (memory - fixed) / (program.getGradient() ? gradientFactor : 1);
  // The search counts both the operand and the result of a step. A state that
  // fits only once cannot be sliced, and is left to updates in place.
  if (double state = program.getResultType().getNumBytes();
      isDrawnFrom(program) && *left.bytes >= 1.5 * state)
    left.bytes = std::max(*left.bytes, 2.05 * state);
  return left;
}

bool tn::meetsBounds(const TreeModel &tree, const search::Bounds &bounds) {
  search::PlanCost cost = search::evaluate(tree.getProblem(), tree.getPlan());
  return cost.width <= bounds.width.value_or(INFINITY) + 1e-9 &&
         cost.peakBytes <= bounds.bytes.value_or(INFINITY);
}

bool tn::meetsBounds(ProgramOp program, BoundsAttr bounds) {
  std::optional<search::Bounds> left =
      llvm::expectedToOptional(getSearchBounds(program, bounds));
  return left && llvm::all_of(program.getOps<TreeOp>(), [&](TreeOp tree) {
           return meetsBounds(TreeModel(tree), *left);
         });
}
