//===- TNOps.cpp - Operations of the tn dialect ---------------------------===//

#include "tnc/Dialect/TNOps.h"

#include "ProgramSyntax.h"
#include "Verifiers.h"
#include "tnc/Dialect/Teams.h"
#include "tnc/angles.h"

#include "llvm/ADT/DenseSet.h"

using namespace mlir;
using namespace mlir::tn;

static ParseResult parseReals(OpAsmParser &parser, DenseF64ArrayAttr &values) {
  values =
      cast_if_present<DenseF64ArrayAttr>(DenseF64ArrayAttr::parse(parser, {}));
  return success(values != nullptr);
}

/// The attribute's own short form keeps only seven digits.
static void printReals(OpAsmPrinter &printer, Operation * /*op*/,
                       DenseF64ArrayAttr values) {
  printer << '[';
  llvm::interleaveComma(values.asArrayRef(), printer, [&](double value) {
    printer.printFloat(APFloat(value));
  });
  printer << ']';
}

#include "tnc/Generated/TNInterfaces.cpp.inc"

#define GET_OP_CLASSES
#include "tnc/Generated/TNOps.cpp.inc"

//===----------------------------------------------------------------------===//
// Shared checks
//===----------------------------------------------------------------------===//

LogicalResult tn::verifyKeptIndices(Operation *op, ArrayRef<IndexAttr> fixed) {
  if (!std::ranges::is_permutation(
          indicesOf(op->getResult(0)),
          subtract(indicesOf(op->getOperand(0)), fixed)))
    return op->emitOpError(
        "must keep exactly the indices that it does not fix");
  return success();
}

/// Checks that a contraction creates no index.
static LogicalResult verifyResultIndices(Operation *op) {
  llvm::SmallDenseSet<IndexAttr, 64> available;
  for (Value operand : op->getOperands())
    available.insert_range(indicesOf(operand));
  for (IndexAttr index : indicesOf(op->getResult(0)))
    if (!available.contains(index))
      return op->emitOpError()
             << "result index " << index.getName() << " is on no operand";
  return success();
}

/// Checks the view of a tensor as an array that crosses the program's boundary.
static LogicalResult verifyArray(Operation *op, NamedTensorType type,
                                 std::optional<ArrayRef<int64_t>> shape,
                                 std::optional<ArrayRef<int64_t>> padded) {
  if (type.getLaneCount())
    return op->emitOpError("must not have lanes");
  if (!shape && !padded)
    return success();
  if (!shape || !padded || shape->size() != padded->size())
    return op->emitOpError("needs 'shape' and 'padded' of the same rank");
  ArrayRef<IndexAttr> rest = type.getIndices();
  for (auto [extent, paddedExtent] : llvm::zip(*shape, *padded)) {
    if (extent < 1 || extent > paddedExtent)
      return op->emitOpError("needs extents from 1 to their padded ones");
    int64_t remaining = paddedExtent;
    while (!rest.empty() && remaining % rest.front().getExtent() == 0)
      remaining /= rest.consume_front().getExtent();
    if (remaining != 1)
      return op->emitOpError("needs indices that subdivide the padded axes");
  }
  if (!rest.empty())
    return op->emitOpError("needs indices that subdivide the padded axes");
  return success();
}

bool tn::isClosedQubit(Operation *op, size_t qubit) {
  StringRef bits = op->getParentOfType<ProgramOp>().getBitstring().value_or("");
  return qubit < bits.size() && bits[qubit] != 'x';
}

LogicalResult tn::verifyYields(Operation *op, Block *body) {
  if (body->empty() || !isa<YieldOp>(body->back()))
    return op->emitOpError("must end in 'tn.yield'");
  return success();
}

//===----------------------------------------------------------------------===//
// ResultOp
//===----------------------------------------------------------------------===//

LogicalResult ResultOp::verify() {
  return verifyArray(*this, getValue().getType(), getShape(), getPadded());
}

//===----------------------------------------------------------------------===//
// Sources
//===----------------------------------------------------------------------===//

LogicalResult ConstantOp::verify() {
  if (getType().getNumElements() * getType().getParts() !=
      static_cast<double>(getValues().size()))
    return emitOpError("needs one value for each real number of its type");
  if (!llvm::all_of(getValues(), [](double x) { return std::isfinite(x); }))
    return emitOpError("needs finite values");
  return verifyArray(*this, getType(), std::nullopt, std::nullopt);
}

LogicalResult InputOp::verify() {
  if (failed(verifyArray(*this, getType(), getShape(), getPadded())))
    return failure();
  if (!getDefaults())
    return success();
  auto defaults = dyn_cast<DenseElementsAttr>(getDefaultsAttr());
  if (!defaults)
    return emitOpError("needs dense defaults");
  if (failed(NamedTensorType::verify([&] { return emitOpError(); }, {}, 0,
                                     defaults.getElementType())))
    return failure();
  if (isa<ComplexType>(defaults.getElementType()) && getType().getParts() == 1)
    return emitOpError("is real, but has complex defaults");
  if (defaults.getType().getShape() !=
      getShape().value_or(getExtents(getType().getIndices())))
    return emitOpError("needs defaults of the array's shape");
  return success();
}

LogicalResult BasisOp::verify() {
  if (getType().getIndices().size() != 1 || getType().getNumElements() != 2 ||
      getType().getLaneCount())
    return emitOpError("must have one index, of extent 2, and no lanes");
  if (!isClosedQubit(*this, getQubit()))
    return emitOpError("must name a closed qubit of the program's bitstring");
  return success();
}

/// How many operands a term of an angle takes, unless it is not valid.
static std::optional<int> getArity(Attribute term, size_t parameterCount) {
  if (auto number = dyn_cast<FloatAttr>(term);
      number && number.getValue().isFinite())
    return 0;
  if (auto parameter = dyn_cast<IntegerAttr>(term);
      parameter && parameter.getValue().ult(parameterCount))
    return 0;
  auto name = dyn_cast<StringAttr>(term);
  int operation = name ? tnc_find_angle_operation(name.str().c_str()) : -1;
  if (operation < 0)
    return std::nullopt;
  return tnc_angle_operation_arity(operation);
}

LogicalResult tn::verifyAngle(Operation *op, ArrayAttr angle) {
  ArrayAttr parameters = op->getParentOfType<ProgramOp>().getParametersAttr();
  int depth = 0;
  for (Attribute term : angle) {
    std::optional<int> arity =
        getArity(term, parameters ? parameters.size() : 0);
    if (!arity || *arity > depth)
      return op->emitOpError()
             << "cannot use " << term << " there in its angle";
    depth += 1 - *arity;
  }
  if (depth != 1 || angle.size() > TNC_MAX_ANGLE_TERMS)
    return op->emitOpError() << "needs an angle of one value and at most "
                             << TNC_MAX_ANGLE_TERMS << " terms";
  return success();
}

int64_t PhaseOp::getMultiplicity() {
  auto count = (*this)->getAttrOfType<IntegerAttr>(multiplicityName);
  return count ? count.getValue().getSExtValue() : 1;
}

LogicalResult PhaseOp::verify() {
  if (getType().getParts() != 2 ||
      getType().getNumElements() != static_cast<double>(getWeights().size()) ||
      !llvm::all_of(getWeights(), [](double x) { return std::isfinite(x); }))
    return emitOpError(
        "needs a complex type, and a finite weight for each element");
  if (Attribute count = (*this)->getAttr(multiplicityName))
    if (auto integer = dyn_cast<IntegerAttr>(count);
        !integer || !integer.getType().isInteger(64))
      return emitOpError("needs an integer as its 'tn.multiplicity'");
  if (failed(verifyAngle(*this, getAngle())))
    return failure();
  return verifyArray(*this, getType(), std::nullopt, std::nullopt);
}

//===----------------------------------------------------------------------===//
// Contractions
//===----------------------------------------------------------------------===//

LogicalResult NetworkOp::verify() {
  if (getTensors().empty())
    return emitOpError("needs at least one tensor");
  return verifyResultIndices(*this);
}

Indices ContractOp::getInvolvedIndices() {
  return unite(indicesOf(getLhs()), indicesOf(getRhs()));
}

double ContractOp::getCost() { return getVolume(getInvolvedIndices()); }

bool ContractOp::isMatrixProduct() {
  Indices summed = subtract(getInvolvedIndices(), getType().getIndices());
  return subtract(summed, intersect(indicesOf(getLhs()), indicesOf(getRhs())))
      .empty();
}

LogicalResult ContractOp::verify() { return verifyResultIndices(*this); }

LogicalResult ReduceOp::verify() { return verifyResultIndices(*this); }

LogicalResult PackOp::verify() {
  Indices lost = subtract(indicesOf(getSource()), getType().getIndices());
  if (!lost.empty())
    return emitOpError() << "must keep index " << lost.front().getName();
  return success();
}

//===----------------------------------------------------------------------===//
// FuseOp
//===----------------------------------------------------------------------===//

Indices FuseOp::getStackedIndices() {
  return intersect(getOver(), getType().getIndices());
}

Indices FuseOp::getSummedIndices() {
  return subtract(getOver(), getType().getIndices());
}

bool FuseOp::canUpdateInPlace() {
  Value stem = getTensors().front();
  NamedTensorType from = typeOf(stem);
  // The whole tile must have been read before any of it is written.
  Operation *reader = *getBody()->getArgument(0).user_begin();
  return reader != getYieldedValue(getBody()).getDefiningOp() &&
         stem.hasOneUse() && stem.getDefiningOp<FuseOp>() &&
         stem.getParentBlock() == (*this)->getBlock() &&
         from.getNumElements() == getType().getNumElements() &&
         llvm::all_of(getOver(), [&](IndexAttr index) {
           return from.contains(index) &&
                  from.getStride(index) == getType().getStride(index);
         });
}

LogicalResult FuseOp::verify() {
  if (getType().isWide())
    return emitOpError("has no kernels for wide elements");
  if (auto outer = dyn_cast<FuseOp>((*this)->getParentOp()))
    if ((getLanes() != outer.getLanes() && !hasTeam(outer)) ||
        !getSummedIndices().empty())
      return emitOpError("must keep the lanes of its group, and sum no tiles");
  if (getBody()->getNumArguments() != getTensors().size())
    return emitOpError("needs one argument for each operand");
  for (auto [tensor, tile] :
       llvm::zip(getTensors(), getBody()->getArguments())) {
    NamedTensorType expected = typeOf(tensor).without(getOver());
    if (tile.getType() != expected)
      return emitOpError() << "needs argument " << tile.getArgNumber()
                           << " to be " << expected;
  }
  return success();
}

static LogicalResult verifyFusedStep(ContractOp step,
                                     ArrayRef<IndexAttr> lanes) {
  for (Value stem : {step.getLhs(), step.getResult()})
    if (!subtract(lanes, indicesOf(stem)).empty())
      return step.emitOpError("must carry the lanes of its group");
  if (!step.isMatrixProduct())
    return step.emitOpError("may sum only indices of both operands");
  return success();
}

LogicalResult FuseOp::verifyRegions() {
  if (failed(verifyYields(*this, getBody())))
    return failure();
  NamedTensorType expected = getType().without(getOver());
  if (getYieldedValue(getBody()).getType() != expected)
    return emitOpError() << "must yield " << expected;
  if (!llvm::all_of(getBody()->getArguments(),
                    [](Value tile) { return tile.hasOneUse(); }))
    return emitOpError("must use each argument exactly once");

  Operation *previous = nullptr;
  for (Operation &op : getBody()->without_terminator()) {
    if (!isa<ContractOp, FuseOp, PackOp>(op))
      return op.emitOpError("cannot be part of a 'tn.fuse'");
    if (!op.hasOneUse())
      return op.emitOpError("must be used exactly once in a fused group");
    if (isa<PackOp>(op))
      continue;
    if (previous && op.getOperand(0).getDefiningOp() != previous)
      return op.emitOpError("must take the step before as its left operand");
    if (auto step = dyn_cast<ContractOp>(op))
      if (failed(verifyFusedStep(step, getLanes())))
        return failure();
    previous = &op;
  }
  if (!previous)
    return emitOpError("needs at least one contraction");
  return hasTeam(*this) ? verifyTeam(*this) : success();
}
