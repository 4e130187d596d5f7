//===- ProgramOp.cpp - The op that holds a contraction --------------------===//

#include "tnc/Dialect/TNOps.h"

using namespace mlir;
using namespace mlir::tn;

std::optional<ArrayRef<double>> ProgramOp::getStageCosts() {
  if (!getEstimate() || !getEstimateAttr().getStageCosts())
    return std::nullopt;
  return getEstimateAttr().getStageCosts().asArrayRef();
}

void ProgramOp::setRows(uint64_t rows) {
  setDemandAttr(DemandAttr::get(getContext(), rows, getWholeOutput(),
                                getReservedBytes()));
}

void ProgramOp::setWholeOutput(bool isWhole) {
  setDemandAttr(
      DemandAttr::get(getContext(), getRows(), isWhole, getReservedBytes()));
}

void ProgramOp::setReservedBytes(uint64_t bytes) {
  setDemandAttr(
      DemandAttr::get(getContext(), getRows(), getWholeOutput(), bytes));
}

void ProgramOp::setMemoryBound(std::optional<uint64_t> bytes) {
  setBoundsAttr(BoundsAttr::get(getContext(), getBounds().getWidth(), bytes,
                                getBounds().getMinSlices()));
}

void ProgramOp::setDiskOffset(std::optional<uint64_t> offset) {
  setArenaAttr(ArenaAttr::get(getContext(), offset, getThreadsOverSlices()));
}

void ProgramOp::setThreadsOverSlices(bool takesSlices) {
  setArenaAttr(ArenaAttr::get(getContext(), getDiskOffset(), takesSlices));
}

void ProgramOp::setStageCosts(std::optional<ArrayRef<double>> costs) {
  EstimateAttr old = getEstimate().value_or(
      EstimateAttr::get(getContext(), {}, {}, {}, {}, {}, {}, {}));
  setEstimateAttr(EstimateAttr::get(
      getContext(), old.getCost(), old.getUnslicedCost(), old.getExecutedCost(),
      old.getWidth(), old.getSlices(), old.getTensorBytes(),
      costs ? DenseF64ArrayAttr::get(getContext(), *costs) : nullptr));
}

ResultOp ProgramOp::getResultOp() {
  return cast<ResultOp>(getBody()->getTerminator());
}

NamedTensorType ProgramOp::getResultType() {
  return getResultOp().getValue().getType();
}

TreeOp ProgramOp::getOnlyTree() {
  auto trees = getOps<TreeOp>();
  return llvm::hasSingleElement(trees) ? *trees.begin() : nullptr;
}

SliceLoopOp ProgramOp::getRowLoop() {
  for (Block *body = getBody();;) {
    auto loop = dyn_cast_if_present<SliceLoopOp>(body->back().getPrevNode());
    if (!loop || loop.getPerRow())
      return loop;
    body = loop.getBody();
  }
}

tnc::Machine ProgramOp::getTarget() {
  return getMachineAttr() ? getMachineAttr().getValue() : tnc::Machine();
}

void ProgramOp::reachStage(Stage stage) {
  setStage(std::max(getStage(), stage));
}

bool ProgramOp::isOnDisk(Value tensor) {
  auto op = getViewedTensor(tensor).getDefiningOp<StoredOp>();
  return op && getDiskOffset() && op.getOffset() >= getDiskOffset();
}

LogicalResult ProgramOp::verify() {
  if (getDiskOffset() && !getDisk())
    return emitOpError("needs a 'disk' for its 'disk_offset'");
  if (!canRead(static_cast<int64_t>(getVersion())))
    return emitOpError() << "must have a version from 1 to " << formatVersion;
  if (getStage() == Stage::EmitC)
    return emitOpError("cannot be at stage 'emitc', which leaves no program");
  if (getBody()->empty() || !isa<ResultOp>(getBody()->back()))
    return emitOpError("must end in 'tn.result'");
  if (getBitstring().value_or("").find_first_not_of("01x") != StringRef::npos)
    return emitOpError("needs a bitstring of 0, 1 and x");
  return success();
}

static bool repeatsAnIndex(NamedTensorType type) {
  return unite({}, type.getIndices()).size() != type.getIndices().size();
}

LogicalResult ProgramOp::verifyRegions() {
  NamedTensorType resultType = getResultType();
  if (std::optional<StringRef> bits = getBitstring()) {
    if (!llvm::all_of(resultType.getIndices(),
                      [](IndexAttr index) { return index.getExtent() == 2; }) ||
        resultType.getIndices().size() != bits->count('x'))
      return emitOpError("needs one result index of extent 2 for each x");
  }
  if (getGradient() && !resultType.getIndices().empty())
    return emitOpError("needs a scalar result for its 'gradient'");

  DenseMap<StringAttr, IndexAttr> indexByName;
  auto verifyTensor = [&](Operation *op, Value tensor) -> LogicalResult {
    NamedTensorType type = typeOf(tensor);
    if (type.getElementType() != resultType.getElementType())
      return op->emitOpError() << "must have the program's element type, "
                               << resultType.getElementType();
    for (IndexAttr index : type.getIndices())
      if (indexByName.try_emplace(index.getName(), index).first->second !=
          index)
        return op->emitOpError()
               << "gives index " << index.getName() << " a second extent";
    if (repeatsAnIndex(type) &&
        !(isa<ConstantOp, InputOp>(op) &&
          llvm::all_of(tensor.getUsers(),
                       llvm::IsaPred<ReduceOp, DerivativeOp>)))
      return op->emitOpError(
          "may repeat an index only as a source for 'tn.reduce'");
    return success();
  };
  WalkResult walked = getBody()->walk([&](Operation *op) -> WalkResult {
    if (op->getDialect() != getOperation()->getDialect() || isa<ProgramOp>(op))
      return op->emitOpError("cannot be part of a 'tn.program'");
    return op->getNumResults() ? verifyTensor(op, op->getResult(0)) : success();
  });
  return failure(walked.wasInterrupted());
}
