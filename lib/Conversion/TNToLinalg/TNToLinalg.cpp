//===- TNToLinalg.cpp - Plans in upstream's dialects ----------------------===//
//
// Dimensions take the order of the names. A dialect conversion would drop those
// names while later ops still need them, so each function is built beside its
// program.
//
//===----------------------------------------------------------------------===//

#include "tnc/Conversion/TNToLinalg/TNToLinalg.h"
#include "tnc/Analysis/Memory.h"
#include "tnc/Transforms/Passes.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/Complex/IR/Complex.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Dialect/Linalg/IR/Linalg.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/Dialect/Tensor/IR/Tensor.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/Pass/PassManager.h"
#include "llvm/ADT/TypeSwitch.h"

#include <map>

namespace mlir::tn {
#define GEN_PASS_DEF_CONVERTTNTOLINALGPASS
#include "tnc/Generated/Linalg.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;

static RankedTensorType convertType(NamedTensorType type) {
  return RankedTensorType::get(getExtents(type.getIndices()),
                               type.getElementType());
}

/// The values of `constant` in the precision of `Real`, unless that loses them.
template <typename Real>
static DenseElementsAttr convertValues(ConstantOp constant) {
  auto exponent = static_cast<int>(
      std::clamp<int64_t>(constant.getExponent(), INT_MIN, INT_MAX));
  SmallVector<Real> reals;
  Real peak = 0;
  for (double value : constant.getValues())
    peak = std::max(peak,
                    std::abs(reals.emplace_back(std::ldexp(value, exponent))));
  if (!std::isnormal(peak) &&
      llvm::any_of(constant.getValues(), [](double x) { return x != 0; }))
    return nullptr;
  return DenseElementsAttr::getFromRawBuffer(
      convertType(constant.getType()),
      {reinterpret_cast<const char *>(reals.data()),
       reals.size() * sizeof(Real)});
}

static DenseElementsAttr convertValues(ConstantOp constant) {
  return tnc::isDouble(constant.getType().getScalarType())
             ? convertValues<double>(constant)
             : convertValues<float>(constant);
}

static LogicalResult verifyConvertible(Operation *op) {
  if (isa<NetworkOp>(op))
    return op->emitOpError("has no order yet; run -tn-find-tree");
  if (isa<PhaseOp>(op))
    return op->emitOpError("has a run-time angle, which linalg is not given");
  if (isa<FuseOp>(op) || op->hasAttr("padded"))
    return op->emitOpError(
        "is made for tnc's kernels; start from a stage before 'fuse'");
  if (op->getNumResults() && typeOf(op->getResult(0)).isWide())
    return op->emitOpError("has wide elements, which linalg lacks");
  if (auto constant = dyn_cast<ConstantOp>(op);
      constant && !convertValues(constant))
    return op->emitOpError("is out of the range of its element type");
  return success();
}

namespace {

/// A builtin tensor, with a name for each dimension.
struct NamedValue {
  Value value;
  Indices indices;
};

/// Where some indices of a tensor stand.
using Positions = DenseMap<IndexAttr, Value>;

class FunctionBuilder {
public:
  explicit FunctionBuilder(ProgramOp program)
      : program(program), builder(program.getLoc(), program),
        element(program.getResultType().getElementType()) {}
  LogicalResult build(StringRef name);

private:
  NamedValue lookUp(Value tensor) {
    return {values.lookup(tensor), Indices(indicesOf(tensor))};
  }
  Value buildScalar(double value);
  Value buildZeros(NamedTensorType type);
  Value buildBit(int64_t qubit);
  Value addProduct(ArrayRef<NamedValue> factors, const NamedValue &sum);
  Value buildProduct(ArrayRef<NamedValue> factors, NamedTensorType type) {
    return addProduct(factors, {buildZeros(type), Indices(type.getIndices())});
  }
  Value buildPart(Value tensor, const Positions &fixed, NamedTensorType type);
  Value buildBasis(BasisOp basis);
  Value buildLoop(Operation *loop);
  Value convert(Operation *op);
  /// Returns what `body` yields.
  NamedValue convertBody(Block *body);

  ProgramOp program;
  ImplicitLocOpBuilder builder;
  Type element;
  IRMapping values;
  std::map<uint32_t, Value> inputs;
  Value bitstring;
};

/// The part of a tensor in which some indices are fixed.
struct Window {
  Window(Builder &builder, NamedTensorType whole, const Positions &fixed)
      : strides(whole.getIndices().size(), builder.getIndexAttr(1)) {
    for (IndexAttr index : whole.getIndices()) {
      Value position = fixed.lookup(index);
      offsets.push_back(position ? OpFoldResult(position)
                                 : builder.getIndexAttr(0));
      sizes.push_back(builder.getIndexAttr(position ? 1 : index.getExtent()));
      if (!position)
        kept.push_back(index);
    }
  }

  SmallVector<OpFoldResult> offsets, sizes, strides;
  Indices kept;
};

} // namespace

Value FunctionBuilder::buildScalar(double value) {
  auto pair = dyn_cast<ComplexType>(element);
  auto buildReal = [&](double part) -> Value {
    return arith::ConstantOp::create(
        builder,
        builder.getFloatAttr(pair ? pair.getElementType() : element, part));
  };
  Value real = buildReal(value);
  if (!pair)
    return real;
  return complex::CreateOp::create(builder, element, real,
                                   value == 0 ? real : buildReal(0));
}

Value FunctionBuilder::buildZeros(NamedTensorType type) {
  Value zero = buildScalar(0);
  Value empty =
      tensor::EmptyOp::create(builder, getExtents(type.getIndices()), element);
  return linalg::FillOp::create(builder, ValueRange(zero), ValueRange(empty))
      .getResult(0);
}

Value FunctionBuilder::buildBit(int64_t qubit) {
  Value place = arith::ConstantIndexOp::create(builder, qubit);
  Value bit = tensor::ExtractOp::create(builder, bitstring, place);
  return arith::IndexCastUIOp::create(builder, builder.getIndexType(), bit);
}

/// Adds the product of `factors` to `sum`, over all indices that it lacks.
Value FunctionBuilder::addProduct(ArrayRef<NamedValue> factors,
                                  const NamedValue &sum) {
  Indices loops = sum.indices;
  for (const NamedValue &factor : factors)
    loops = unite(loops, factor.indices);
  SmallVector<utils::IteratorType> kinds(sum.indices.size(),
                                         utils::IteratorType::parallel);
  kinds.resize(loops.size(), utils::IteratorType::reduction);

  SmallVector<Value> operands;
  SmallVector<AffineMap> maps;
  auto addMap = [&](ArrayRef<IndexAttr> indices) {
    SmallVector<AffineExpr> dimensions;
    for (IndexAttr index : indices)
      dimensions.push_back(
          builder.getAffineDimExpr(llvm::find(loops, index) - loops.begin()));
    maps.push_back(
        AffineMap::get(loops.size(), 0, dimensions, builder.getContext()));
  };
  for (const NamedValue &factor : factors) {
    operands.push_back(factor.value);
    addMap(factor.indices);
  }
  addMap(sum.indices);

  auto buildBody = [&](OpBuilder &body, Location loc, ValueRange scalars) {
    bool isComplex = isa<ComplexType>(element);
    Value term = scalars.front();
    for (Value factor : scalars.drop_front().drop_back())
      term = isComplex ? Value(complex::MulOp::create(body, loc, term, factor))
                       : arith::MulFOp::create(body, loc, term, factor);
    term = isComplex
               ? Value(complex::AddOp::create(body, loc, scalars.back(), term))
               : arith::AddFOp::create(body, loc, scalars.back(), term);
    linalg::YieldOp::create(body, loc, term);
  };
  return linalg::GenericOp::create(builder, builder.getLoc(),
                                   sum.value.getType(), operands, sum.value,
                                   maps, kinds, buildBody)
      .getResult(0);
}

Value FunctionBuilder::buildPart(Value tensor, const Positions &fixed,
                                 NamedTensorType type) {
  Window window(builder, typeOf(tensor), fixed);
  Value part = tensor::ExtractSliceOp::create(
      builder, convertType(type.withIndices(window.kept)),
      values.lookup(tensor), window.offsets, window.sizes, window.strides);
  return ArrayRef(window.kept) == type.getIndices()
             ? part
             : buildProduct(NamedValue{part, window.kept}, type);
}

Value FunctionBuilder::buildBasis(BasisOp basis) {
  Value one = buildScalar(1);
  Value zeros = buildZeros(basis.getType());
  return tensor::InsertOp::create(builder, one, zeros,
                                  buildBit(basis.getQubit()));
}

Value FunctionBuilder::buildLoop(Operation *loop) {
  Block *body = &loop->getRegion(0).front();
  // The function computes one row.
  if (auto outer = dyn_cast<SliceLoopOp>(loop);
      outer && (outer.getPerRow() || outer.getQubit())) {
    if (outer.getQubit())
      values.map(body->getArgument(0), buildBit(*outer.getQubit()));
    return convertBody(body).value;
  }

  IndexAttr index = getLoopIndex(loop);
  NamedTensorType type = typeOf(loop->getResult(0));
  Value zeros = buildZeros(type);
  Value begin = arith::ConstantIndexOp::create(builder, 0);
  Value end = arith::ConstantIndexOp::create(builder, index.getExtent());
  Value step = arith::ConstantIndexOp::create(builder, 1);
  auto slices =
      scf::ForOp::create(builder, begin, end, step, ValueRange(zeros));
  OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointToStart(slices.getBody());
  values.map(body->getArgument(0), slices.getInductionVar());
  NamedValue slice = convertBody(body);
  Value whole = slices.getRegionIterArg(0);
  if (type.contains(index)) {
    Window window(builder, type, {{index, slices.getInductionVar()}});
    whole = tensor::InsertSliceOp::create(builder, slice.value, whole,
                                          window.offsets, window.sizes,
                                          window.strides);
  } else {
    whole = addProduct(slice, {whole, slice.indices});
  }
  scf::YieldOp::create(builder, whole);
  return slices.getResult(0);
}

Value FunctionBuilder::convert(Operation *op) {
  builder.setLoc(op->getLoc());
  return TypeSwitch<Operation *, Value>(op)
      .Case([&](InputOp input) { return inputs.at(input.getPosition()); })
      .Case([&](ConstantOp constant) {
        return arith::ConstantOp::create(builder, convertValues(constant));
      })
      .Case([&](BasisOp basis) { return buildBasis(basis); })
      .Case<SliceLoopOp, InnerLoopOp>(
          [&](Operation *loop) { return buildLoop(loop); })
      .Case([&](SelectOp select) {
        Positions fixed;
        for (auto [index, position] :
             llvm::zip(select.getFixedIndices(), select.getPositions()))
          fixed[index] = values.lookup(position);
        return buildPart(select.getSource(), fixed, select.getType());
      })
      .Case([&](PickOp pick) {
        Positions fixed;
        for (auto [index, qubit] :
             llvm::zip(pick.getIndices(), pick.getQubits()))
          fixed[index] = buildBit(qubit);
        return buildPart(pick.getSource(), fixed, pick.getType());
      })
      .Default([&](Operation *product) {
        SmallVector<NamedValue> factors;
        for (Value operand : product->getOperands())
          factors.push_back(lookUp(operand));
        return buildProduct(factors, typeOf(product->getResult(0)));
      });
}

NamedValue FunctionBuilder::convertBody(Block *body) {
  for (Operation &op : body->without_terminator())
    values.map(op.getResult(0), convert(&op));
  return lookUp(getYieldedValue(body));
}

LogicalResult FunctionBuilder::build(StringRef name) {
  std::map<uint32_t, Type> inputTypes;
  for (InputOp input : program.getOps<InputOp>()) {
    Type type = convertType(input.getType());
    if (inputTypes.try_emplace(input.getPosition(), type).first->second != type)
      return input.emitOpError(
          "has another shape than an input of its position");
  }
  SmallVector<Type> arguments(llvm::make_second_range(inputTypes));
  if (std::optional<StringRef> bits = program.getBitstring())
    arguments.push_back(
        RankedTensorType::get({std::ssize(*bits)}, builder.getI1Type()));
  auto function = func::FuncOp::create(
      builder, builder.getLoc(), name,
      builder.getFunctionType(arguments, convertType(program.getResultType())));
  builder.setInsertionPointToStart(function.addEntryBlock());
  for (auto [position, argument] :
       llvm::zip(llvm::make_first_range(inputTypes), function.getArguments()))
    inputs[position] = argument;
  if (program.getBitstring())
    bitstring = function.getArguments().back();
  func::ReturnOp::create(builder, convertBody(program.getBody()).value);
  return success();
}

namespace {
struct ConvertTNToLinalgPass
    : tn::impl::ConvertTNToLinalgPassBase<ConvertTNToLinalgPass> {
  void runOnOperation() override {
    FailureOr<SmallVector<ProgramOp>> programs = getPrograms(getOperation());
    if (failed(programs))
      return signalPassFailure();
    OpPassManager loops(ProgramOp::getOperationName());
    loops.addPass(createApplySlicesPass());
    for (auto [number, program] : llvm::enumerate(*programs)) {
      std::string name = programs->size() == 1
                             ? "contract"
                             : "contract_" + std::to_string(number);
      auto check = [](Operation *op) -> WalkResult {
        return verifyConvertible(op);
      };
      if (failed(runPipeline(loops, program)) ||
          failed(verifyAddressable(program)) ||
          program.walk(check).wasInterrupted() ||
          failed(FunctionBuilder(program).build(name)))
        return signalPassFailure();
      program.erase();
    }
    getOperation()->removeAttr(QueryAttr::attrName);
  }
};
} // namespace
