//===- ProgramData.cpp - The binary data of a generated program -----------===//

#include "tnc/Conversion/Common/ProgramData.h"
#include "tnc/Analysis/Strided.h"
#include "tnc/Conversion/Common/Addressing.h"
#include "tnc/Model/RuntimeScalar.h"
#include "tnc/angles.h"
#include "tnc/inner_loops.h"
#include "tnc/kernels/records.h"
#include "tnc/wide.h"

#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace mlir::tn;

template <typename T>
static void appendBytes(std::string &bytes, const T &value) {
  bytes.append(reinterpret_cast<const char *>(&value), sizeof(T));
}

/// The loop nest of a contraction, reduction, pack, selection or pick.
static std::string encodeNest(Operation *op) {
  NamedTensorType result = typeOf(op->getResult(0));
  NamedTensorType lhs = typeOf(op->getOperand(0));
  NamedTensorType rhs =
      isa<ContractOp>(op) ? typeOf(op->getOperand(1)) : lhs.withIndices({});

  Indices notSummed(result.getIndices());
  std::string fixed;
  if (auto select = dyn_cast<SelectOp>(op)) {
    for (Value position : select.getPositions()) {
      Operation *loop = position.getParentBlock()->getParentOp();
      notSummed.push_back(getLoopIndex(loop));
      appendBytes(fixed, tnc_fixed_axis{getLoopDepth(loop),
                                        lhs.getStride(notSummed.back())});
    }
  }

  if (auto pick = dyn_cast<PickOp>(op)) {
    llvm::append_range(notSummed, pick.getIndices());
    for (auto [index, qubit] : llvm::zip(pick.getIndices(), pick.getQubits()))
      appendBytes(fixed, tnc_fixed_axis{-1 - qubit, lhs.getStride(index)});
  }

  std::string axes;
  auto appendAxes = [&](ArrayRef<IndexAttr> indices) {
    int64_t count = 0;
    for (IndexAttr index : indices) {
      if (index.getExtent() == 1)
        continue;
      appendBytes(axes,
                  tnc_axis{index.getExtent(), lhs.getStride(index),
                           rhs.getStride(index), result.getStride(index)});
      ++count;
    }
    return count;
  };
  tnc_nest nest = {
      .kept = appendAxes(result.getIndices()),
      .summed = appendAxes(subtract(
          unite(unite({}, lhs.getIndices()), rhs.getIndices()), notSummed)),
      .fixed = static_cast<int64_t>(fixed.size() / sizeof(tnc_fixed_axis)),
      .imaginary = {2, lhs.getImaginaryStride(), rhs.getImaginaryStride(),
                    result.getImaginaryStride()}};
  std::string bytes;
  appendBytes(bytes, nest);
  return bytes + axes + fixed;
}

static bool isBlock(Operation *op) {
  if (auto select = dyn_cast<SelectOp>(op))
    return select.isBlock();
  auto pick = dyn_cast<PickOp>(op);
  return pick && pick.isBlock();
}

int64_t ProgramData::addInnerLoops(InnerLoopOp outermost) {
  NamedTensorType type = outermost.getType();
  std::vector<InnerLoopOp> loops = outermost.getNest();
  SmallVector<Axis> axes = getStackingAxes(outermost);
  std::string encoded;
  appendBytes(encoded,
              tnc_inner_loops{
                  .scalar = getRuntimeScalar(type.getScalarType()),
                  .keeps_troughs = outermost->getParentOfType<ProgramOp>()
                                       .getProcessor()
                                       .getKind() == tnc::ProcessorKind::Sunway,
                  .is_compensated = outermost.getCompensated(),
                  .depth = getLoopDepth(outermost),
                  .loop_count = std::ssize(loops),
                  .slice = offsetOf(outermost.getSlice()),
                  .slice_reals = getCount(indicesOf(outermost.getSlice())) *
                                 type.getParts(),
                  .result = offsetOf(outermost),
                  .result_reals = getCount(type.getIndices()) * type.getParts(),
                  .result_lanes = type.getImaginaryStride(),
                  .run_reals = axes.front().extent,
                  .run_rank = std::ssize(axes) - 1});
  for (InnerLoopOp loop : loops)
    appendBytes(encoded, tnc_axis{.extent = loop.getIndex().getExtent(),
                                  .result = type.getStride(loop.getIndex())});
  for (Axis axis : llvm::reverse(llvm::drop_begin(axes)))
    appendBytes(encoded,
                tnc_axis{.extent = axis.extent, .result = axis.stride});
  return append(encoded);
}

static std::string encodeWide(ConstantOp constant) {
  std::string bytes;
  unsigned parts = constant.getType().getParts();
  for (ArrayRef<double> rest = constant.getValues(); !rest.empty();
       rest = rest.drop_front(parts)) {
    tnc_wide element[2];
    tnc_wide_store(element, parts, rest.data(), constant.getExponent());
    bytes.append(reinterpret_cast<const char *>(element),
                 parts * sizeof(tnc_wide));
  }
  return bytes;
}

/// The reals of `constant`, scaled to magnitude 0. Tells `record` the exponent
/// for them, and whether any is too small for `Real`.
template <typename Real>
static std::string encodeScaled(ConstantOp constant, tnc_record &record) {
  double peak = 0;
  for (double value : constant.getValues())
    peak = std::max(peak, std::abs(value));
  int magnitude = 0;
  std::frexp(peak, &magnitude);
  record.argument = constant.getExponent() + magnitude;
  record.rhs = constant.getType().getImaginaryStride();
  std::string bytes;
  for (double value : constant.getValues()) {
    auto scaled = static_cast<Real>(std::ldexp(value, -magnitude));
    if (value != 0 && !std::isnormal(scaled))
      record.lhs = 1;
    appendBytes(bytes, scaled);
  }
  return bytes;
}

static std::string encodeConstant(ConstantOp constant, tnc_record &record) {
  if (constant.getType().isWide())
    return encodeWide(constant);
  return tnc::isDouble(constant.getType().getScalarType())
             ? encodeScaled<double>(constant, record)
             : encodeScaled<float>(constant, record);
}

int64_t ProgramData::append(StringRef block) {
  bytes.resize(llvm::alignTo(bytes.size(), alignof(std::max_align_t)));
  int64_t offset = std::ssize(bytes);
  bytes += block;
  return offset;
}

int64_t ProgramData::intern(StringRef block) {
  auto [entry, isNew] = interned.try_emplace(block);
  if (isNew)
    entry->second = append(block);
  return entry->second;
}

int64_t ProgramData::addRecords(ArrayRef<StoredOp> ops) {
  std::string records;
  for (Operation *op : ops) {
    NamedTensorType type = typeOf(op->getResult(0));
    tnc_record record = {.result = offsetOf(op->getResult(0)),
                         .reals =
                             getCount(type.getIndices()) * type.getParts()};
    if (auto constant = dyn_cast<ConstantOp>(op)) {
      record.kind = TNC_RECORD_CONSTANT;
      record.data = intern(encodeConstant(constant, record));
    } else if (auto basis = dyn_cast<BasisOp>(op)) {
      record.kind = TNC_RECORD_BASIS;
      record.argument = basis.getQubit();
    } else if (auto phase = dyn_cast<PhaseOp>(op)) {
      record.kind = TNC_RECORD_PHASE;
      record.data =
          intern(llvm::toStringRef(phase.getWeightsAttr().getRawData()));
      record.argument = addAngle(phase.getAngle());
    } else {
      bool isBinary = isa<ContractOp>(op);
      record.kind = isBinary ? TNC_RECORD_BINARY : TNC_RECORD_UNARY;
      if (isBlock(op))
        record.kind = TNC_RECORD_BLOCK;
      record.lhs = offsetOf(op->getOperand(0));
      record.rhs = isBinary ? offsetOf(op->getOperand(1)) : 0;
      record.data = intern(encodeNest(op));
      record.is_strided = isStrided(op);
    }
    appendBytes(records, record);
  }
  return append(records);
}

static tnc_angle_term encodeTerm(Attribute term) {
  if (auto number = dyn_cast<FloatAttr>(term))
    return {.kind = TNC_ANGLE_NUMBER, .number = number.getValueAsDouble()};
  if (auto parameter = dyn_cast<IntegerAttr>(term))
    return {TNC_ANGLE_PARAMETER,
            static_cast<int32_t>(parameter.getValue().getZExtValue())};
  return {TNC_ANGLE_OPERATION,
          tnc_find_angle_operation(cast<StringAttr>(term).str().c_str())};
}

int64_t ProgramData::addAngles() {
  std::string terms;
  for (ArrayAttr angle : angles.keys()) {
    for (Attribute term : angle)
      appendBytes(terms, encodeTerm(term));
    appendBytes(terms, tnc_angle_term{TNC_ANGLE_END});
  }
  return append(terms);
}

int64_t ProgramData::addArray(DenseElementsAttr values) {
  StringRef raw = llvm::toStringRef(values.getRawData());
  int64_t offset = append(raw);
  if (values.isSplat())
    for (int64_t copy = 1; copy < values.getNumElements(); ++copy)
      bytes += raw;
  return offset;
}
