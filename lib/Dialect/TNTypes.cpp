//===- TNTypes.cpp - The tn dialect, its attributes and types -------------===//

#include "tnc/Dialect/TNTypes.h"
#include "tnc/Dialect/TNOps.h"

#include "mlir/IR/DialectImplementation.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace mlir::tn;

#include "tnc/Generated/TNDialect.cpp.inc"
#include "tnc/Generated/TNEnums.cpp.inc"

#define GET_ATTRDEF_CLASSES
#include "tnc/Generated/TNAttributes.cpp.inc"

#define GET_TYPEDEF_CLASSES
#include "tnc/Generated/TNTypes.cpp.inc"

void TNDialect::initialize() {
  addAttributes<
#define GET_ATTRDEF_LIST
#include "tnc/Generated/TNAttributes.cpp.inc"
      >();
  addTypes<
#define GET_TYPEDEF_LIST
#include "tnc/Generated/TNTypes.cpp.inc"
      >();
  addOperations<
#define GET_OP_LIST
#include "tnc/Generated/TNOps.cpp.inc"
      >();
}

//===----------------------------------------------------------------------===//
// Indices
//===----------------------------------------------------------------------===//

static constexpr int64_t defaultExtent = 2;

SmallVector<int64_t> tn::getExtents(ArrayRef<IndexAttr> indices) {
  return llvm::map_to_vector(indices,
                             [](IndexAttr index) { return index.getExtent(); });
}

double tn::getVolume(ArrayRef<IndexAttr> indices) {
  double volume = 1;
  for (IndexAttr index : indices)
    volume *= static_cast<double>(index.getExtent());
  return volume;
}

Indices tn::intersect(ArrayRef<IndexAttr> lhs, ArrayRef<IndexAttr> rhs) {
  return Indices(llvm::make_filter_range(
      lhs, [&](IndexAttr index) { return llvm::is_contained(rhs, index); }));
}

Indices tn::subtract(ArrayRef<IndexAttr> lhs, ArrayRef<IndexAttr> rhs) {
  return Indices(llvm::make_filter_range(
      lhs, [&](IndexAttr index) { return !llvm::is_contained(rhs, index); }));
}

Indices tn::unite(ArrayRef<IndexAttr> lhs, ArrayRef<IndexAttr> rhs) {
  Indices all(lhs);
  for (IndexAttr index : rhs)
    if (!llvm::is_contained(all, index))
      all.push_back(index);
  return all;
}

/// Parses `name` or `name:extent`, if a name is next.
static OptionalParseResult parseOptionalIndex(AsmParser &parser,
                                              Indices &indices) {
  SMLoc loc = parser.getCurrentLocation();
  std::string name;
  if (failed(parser.parseOptionalKeywordOrString(&name)))
    return std::nullopt;
  int64_t extent = defaultExtent;
  if (succeeded(parser.parseOptionalColon()) && parser.parseInteger(extent))
    return failure();
  indices.push_back(parser.getChecked<IndexAttr>(
      loc, parser.getContext(), parser.getBuilder().getStringAttr(name),
      extent));
  return success(indices.back() != nullptr);
}

/// Parses indices between commas, or none.
static ParseResult parseIndices(AsmParser &parser, Indices &indices) {
  OptionalParseResult parsed = parseOptionalIndex(parser, indices);
  if (!parsed.has_value())
    return success();
  while (succeeded(*parsed) && succeeded(parser.parseOptionalComma())) {
    parsed = parseOptionalIndex(parser, indices);
    if (!parsed.has_value())
      return parser.emitError(parser.getCurrentLocation(), "expected an index");
  }
  return *parsed;
}

static void printIndices(AsmPrinter &printer, ArrayRef<IndexAttr> indices) {
  llvm::interleaveComma(indices, printer, [&](IndexAttr index) {
    printer.printKeywordOrString(index.getName());
    if (index.getExtent() != defaultExtent)
      printer << ':' << index.getExtent();
  });
}

Attribute IndexAttr::parse(AsmParser &parser, Type /*type*/) {
  Indices indices;
  if (parser.parseLess() || parseIndices(parser, indices))
    return {};
  if (indices.size() != 1) {
    parser.emitError(parser.getCurrentLocation(), "expected one index");
    return {};
  }
  return parser.parseGreater() ? Attribute() : indices.front();
}

void IndexAttr::print(AsmPrinter &printer) const {
  printer << '<';
  printIndices(printer, *this);
  printer << '>';
}

LogicalResult IndexAttr::verify(function_ref<InFlightDiagnostic()> emitError,
                                StringAttr name, int64_t extent) {
  if (extent < 1)
    return emitError() << "index " << name << " needs an extent of at least 1";
  return success();
}

Attribute IndexListAttr::parse(AsmParser &parser, Type /*type*/) {
  SMLoc loc = parser.getCurrentLocation();
  Indices indices;
  if (parser.parseLSquare() || parseIndices(parser, indices) ||
      parser.parseRSquare())
    return {};
  return parser.getChecked<IndexListAttr>(loc, parser.getContext(), indices);
}

void IndexListAttr::print(AsmPrinter &printer) const {
  printer << '[';
  printIndices(printer, getValue());
  printer << ']';
}

LogicalResult
IndexListAttr::verify(function_ref<InFlightDiagnostic()> emitError,
                      ArrayRef<IndexAttr> value) {
  if (unite({}, value).size() != value.size())
    return emitError() << "a list must not repeat an index";
  return success();
}

//===----------------------------------------------------------------------===//
// MachineAttr
//===----------------------------------------------------------------------===//

MachineAttr MachineAttr::get(MLIRContext *context,
                             const tnc::Machine &machine) {
  return get(context, machine.cores, machine.vectorBytes,
             machine.vectorRegisters, machine.innerCacheBytes,
             machine.outerCacheBytes,
             static_cast<uint64_t>(machine.flopsPerCore),
             static_cast<uint64_t>(machine.cacheBandwidthPerCore),
             static_cast<uint64_t>(machine.memoryBandwidth));
}

tnc::Machine MachineAttr::getValue() const {
  return {.cores = getCores(),
          .vectorBytes = getVectorBytes(),
          .vectorRegisters = getVectorRegisters(),
          .innerCacheBytes = getInnerCache(),
          .outerCacheBytes = getOuterCache(),
          .flopsPerCore = static_cast<double>(getCoreFlops()),
          .cacheBandwidthPerCore = static_cast<double>(getCacheBandwidth()),
          .memoryBandwidth = static_cast<double>(getMemoryBandwidth())};
}

// NOLINTBEGIN(readability-identifier-naming): named as in the IR.
LogicalResult MachineAttr::verify(function_ref<InFlightDiagnostic()> emitError,
                                  unsigned cores, unsigned vector_bytes,
                                  unsigned vector_registers,
                                  uint64_t inner_cache, uint64_t outer_cache,
                                  uint64_t core_flops, uint64_t cache_bandwidth,
                                  uint64_t memory_bandwidth) {
  if (!llvm::is_contained({16U, 32U, 64U}, vector_bytes))
    return emitError() << "vectors must have 16, 32 or 64 bytes";
  if (vector_registers < 8 || vector_registers > 32)
    return emitError() << "a machine must have 8 to 32 vector registers";
  if (!cores || !inner_cache || !outer_cache || !core_flops ||
      !cache_bandwidth || !memory_bandwidth)
    return emitError() << "the numbers of a machine must be positive";
  return success();
}
// NOLINTEND(readability-identifier-naming)

//===----------------------------------------------------------------------===//
// QueryAttr
//===----------------------------------------------------------------------===//

QueryAttr QueryAttr::lookUp(Operation *module) {
  if (auto query = module->getAttrOfType<QueryAttr>(attrName))
    return query;
  return get(module->getContext(), QueryKind::Values, {}, 0, 0, {});
}

//===----------------------------------------------------------------------===//
// NamedTensorType
//===----------------------------------------------------------------------===//

Type tn::getElementType(MLIRContext *context, tnc::ScalarType type) {
  Builder builder(context);
  Type real = tnc::isDouble(type) ? builder.getF64Type() : builder.getF32Type();
  return tnc::isComplex(type) ? ComplexType::get(real) : real;
}

Type NamedTensorType::parse(AsmParser &parser) {
  SMLoc loc = parser.getCurrentLocation();
  Indices indices;
  if (parser.parseLess() || parser.parseLSquare() ||
      parseIndices(parser, indices))
    return {};
  size_t outerCount = indices.size();
  if (succeeded(parser.parseOptionalVerticalBar()) &&
      parseIndices(parser, indices))
    return {};
  Type elementType;
  if (parser.parseRSquare() || parser.parseComma() ||
      parser.parseType(elementType) || parser.parseGreater())
    return {};
  auto laneCount = static_cast<unsigned>(indices.size() - outerCount);
  return parser.getChecked<NamedTensorType>(loc, parser.getContext(), indices,
                                            laneCount, elementType);
}

void NamedTensorType::print(AsmPrinter &printer) const {
  ArrayRef<IndexAttr> outer = getIndices().drop_back(getLaneCount());
  printer << "<[";
  printIndices(printer, outer);
  if (getLaneCount()) {
    printer << (outer.empty() ? "| " : " | ");
    printIndices(printer, getLanes());
  }
  printer << "], " << getElementType() << '>';
}

LogicalResult
NamedTensorType::verify(function_ref<InFlightDiagnostic()> emitError,
                        ArrayRef<IndexAttr> indices, unsigned laneCount,
                        Type elementType) {
  auto complex = dyn_cast<ComplexType>(elementType);
  Type real = complex ? complex.getElementType() : elementType;
  if (!real.isF32() && !real.isF64())
    return emitError() << "elements must be f32, f64 or complex of those";
  if (laneCount > indices.size())
    return emitError() << "a tensor cannot have more lanes than indices";
  return success();
}

NamedTensorType NamedTensorType::withIndices(ArrayRef<IndexAttr> outer,
                                             ArrayRef<IndexAttr> lanes) const {
  Indices indices(outer);
  llvm::append_range(indices, lanes);
  return get(getContext(), indices, lanes.size(), getElementType());
}

NamedTensorType NamedTensorType::without(ArrayRef<IndexAttr> fixed) const {
  return withIndices(subtract(getIndices().drop_back(getLaneCount()), fixed),
                     subtract(getLanes(), fixed));
}

double NamedTensorType::getRunBytes(ArrayRef<IndexAttr> over) const {
  double bytes = getRealBytes();
  for (auto [depth, index] : llvm::enumerate(llvm::reverse(getIndices()))) {
    if (llvm::is_contained(over, index))
      return depth < getLaneCount() ? bytes : bytes * getParts();
    bytes *= static_cast<double>(index.getExtent());
  }
  return getNumBytes();
}

tnc::ScalarType NamedTensorType::getScalarType() const {
  if (auto complex = dyn_cast<ComplexType>(getElementType()))
    return complex.getElementType().isF64() ? tnc::ScalarType::ComplexF64
                                            : tnc::ScalarType::ComplexF32;
  return getElementType().isF64() ? tnc::ScalarType::F64 : tnc::ScalarType::F32;
}

double NamedTensorType::getNumElements() const {
  return getVolume(getIndices());
}

int64_t NamedTensorType::getStride(IndexAttr index) const {
  int64_t stride = 0;
  int64_t span = 1;
  for (auto [depth, inner] : llvm::enumerate(llvm::reverse(getIndices()))) {
    if (depth == getLaneCount())
      span *= getParts();
    if (inner == index)
      stride += span;
    span *= inner.getExtent();
  }
  return stride;
}

int64_t NamedTensorType::getImaginaryStride() const {
  return getCount(getLanes());
}
