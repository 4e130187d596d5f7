//===- ProgramSyntax.cpp - Reading programs of any version ----------------===//

#include "ProgramSyntax.h"

using namespace mlir;
using namespace mlir::tn;

ParseResult tn::parseFormatVersion(OpAsmParser &parser, IntegerAttr &version) {
  SMLoc loc = parser.getCurrentLocation();
  int64_t value = 0;
  if (parser.parseInteger(value))
    return failure();
  if (!ProgramOp::canRead(value))
    return parser.emitError(loc)
           << "this file has IR format version " << value
           << ", but this tnc reads versions 1 to " << ProgramOp::formatVersion;
  version = parser.getBuilder().getI64IntegerAttr(value);
  return success();
}

void tn::printFormatVersion(OpAsmPrinter &printer, Operation * /*op*/,
                            IntegerAttr version) {
  printer << version.getInt();
}

ParseResult tn::parseProgramAttributes(OpAsmParser &parser, IntegerAttr version,
                                       StageAttr stage,
                                       NamedAttrList &attributes) {
  auto emitError = [&, loc = parser.getCurrentLocation()] {
    return parser.emitError(loc, "'tn.program' op ");
  };
  OperationName name(ProgramOp::getOperationName(), parser.getContext());
  if (parser.parseOptionalAttrDictWithKeyword(attributes))
    return failure();
  attributes.set("version", version);
  if (stage)
    attributes.set("stage", stage);
  return failure(
      failed(upgradeAttributes(attributes, parser.getContext(), emitError)) ||
      failed(name.verifyInherentAttrs(attributes, emitError)));
}

void tn::printProgramAttributes(OpAsmPrinter &printer, Operation *op,
                                IntegerAttr /*version*/, StageAttr /*stage*/,
                                DictionaryAttr attributes) {
  ProgramOp::Properties plain;
  ProgramOp::populateDefaultProperties(op->getName(), plain);
  NamedAttrList defaults;
  ProgramOp::populateInherentAttrs(op->getContext(), plain, defaults);
  SmallVector<StringRef> elided = {"version", "stage", "bitstring"};
  for (NamedAttribute attribute : attributes)
    if (llvm::is_contained(defaults, attribute))
      elided.push_back(attribute.getName());
  printer.printOptionalAttrDictWithKeyword(attributes.getValue(), elided);
}

LogicalResult
tn::upgradeAttributes(NamedAttrList &attributes, MLIRContext *context,
                      function_ref<InFlightDiagnostic()> emitError) {
  StringRef malformed;
  auto take = [&]<typename Kind>(StringRef name, Kind absent) {
    Attribute value = attributes.erase(name);
    if (value && !isa<Kind>(value))
      malformed = name;
    return isa_and_present<Kind>(value) ? cast<Kind>(value) : absent;
  };
  auto takeInteger = [&](StringRef name) -> std::optional<uint64_t> {
    if (IntegerAttr value = take(name, IntegerAttr()))
      return value.getValue().getLimitedValue();
    return std::nullopt;
  };

  std::optional<uint64_t> rows = takeInteger("rows");
  std::optional<uint64_t> reserved = takeInteger("reserved_bytes");
  if (bool isWhole = take("whole_output", UnitAttr()) != nullptr;
      isWhole || rows || reserved) {
    auto demand = DemandAttr::getChecked(
        emitError, context, static_cast<int64_t>(rows.value_or(1)), isWhole,
        static_cast<int64_t>(reserved.value_or(0)));
    if (!demand)
      return failure();
    attributes.set("demand", demand);
  }
  if (std::optional<uint64_t> memory = takeInteger("memory_bound"))
    attributes.set("bounds", BoundsAttr::get(context, std::nullopt, memory, 1));
  std::optional<uint64_t> offset = takeInteger("disk_offset");
  if (bool takesSlices = take("threads_over_slices", UnitAttr()) != nullptr;
      takesSlices || offset)
    attributes.set("arena", ArenaAttr::get(context, offset, takesSlices));
  if (attributes.get("stage_costs") ||
      isa_and_present<DictionaryAttr>(attributes.get("estimate"))) {
    DictionaryAttr costs = take("estimate", DictionaryAttr::get(context));
    auto get = [&](StringRef name) { return costs.getAs<FloatAttr>(name); };
    attributes.set("estimate",
                   EstimateAttr::get(context, get("cost"), get("unsliced_cost"),
                                     get("executed_cost"), get("width"),
                                     get("slices"), get("tensor_bytes"),
                                     take("stage_costs", DenseF64ArrayAttr())));
  }
  if (auto version =
          dyn_cast_if_present<IntegerAttr>(attributes.get("version"));
      version && version.getValue() == 1) {
    attributes.set("version", IntegerAttr::get(version.getType(), 2));
    auto stage = dyn_cast_if_present<StageAttr>(attributes.get("stage"));
    if (stage && (stage.getValue() == tnc::Stage::Plan ||
                  stage.getValue() == tnc::Stage::Loops))
      attributes.set("never_strided", UnitAttr::get(context));
  }
  if (!malformed.empty())
    return emitError() << "attribute '" << malformed
                       << "' is of the wrong kind";
  return success();
}
