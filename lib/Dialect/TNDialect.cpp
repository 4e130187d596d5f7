//===- TNDialect.cpp - The tn dialect -------------------------------------===//

#include "ProgramSyntax.h"
#include "tnc/Dialect/Teams.h"

using namespace mlir;
using namespace mlir::tn;

#include "tnc/Generated/TNDialect.cpp.inc"

/// The generic form of a program bypasses its parser, and the generated code
/// would pass over the attributes of version 1 without a word.
template <>
LogicalResult RegisteredOperationName::Model<ProgramOp>::setPropertiesFromAttr(
    OperationName /*name*/, OpaqueProperties properties, Attribute attr,
    function_ref<InFlightDiagnostic()> emitError) {
  if (auto given = dyn_cast<DictionaryAttr>(attr)) {
    NamedAttrList attributes(given);
    if (failed(upgradeAttributes(attributes, attr.getContext(), emitError)))
      return failure();
    attr = attributes.getDictionary(attr.getContext());
  }
  return ProgramOp::setPropertiesFromAttr(
      *properties.as<ProgramOp::Properties *>(), attr, emitError);
}

void TNDialect::initialize() {
  registerAttributes();
  registerTypes();
  addOperations<
#define GET_OP_LIST
#include "tnc/Generated/TNOps.cpp.inc"
      >();
}

static bool suits(CacheTrafficAttr traffic, Operation *group) {
  return traffic && isa<FuseOp>(group) &&
         !isa_and_present<FuseOp>(group->getParentOp()) &&
         traffic.getPrefetch().asArrayRef().size() <=
             CacheTrafficAttr::maxPrefetched &&
         llvm::all_of(traffic.getPrefetch().asArrayRef(),
                      [&](uint32_t operand) {
                        return operand < group->getNumOperands();
                      });
}

LogicalResult TNDialect::verifyOperationAttribute(Operation *op,
                                                  NamedAttribute attribute) {
  Attribute value = attribute.getValue();
  if (attribute.getName() == QueryAttr::attrName) {
    if (!isa<ModuleOp>(op) || !isa<QueryAttr>(value))
      return op->emitOpError("needs a #tn.query as its 'tn.query'");
    return verifyQuery(cast<ModuleOp>(op), cast<QueryAttr>(value));
  }
  if (attribute.getName() == RegisterBlockAttr::attrName &&
      !(isa<RegisterBlockAttr>(value) && isa<ContractOp>(op) &&
        isa_and_present<FuseOp>(op->getParentOp())))
    return op->emitOpError("can have a 'tn.block' only as a step of a fused "
                           "group, and as a #tn.block");
  if (attribute.getName() == CacheTrafficAttr::attrName &&
      !suits(dyn_cast<CacheTrafficAttr>(value), op))
    return op->emitOpError("can have a 'tn.traffic' only as an outermost "
                           "group, and prefetch at most two of its operands");
  if (attribute.getName() == teamAttrName &&
      !(isa<UnitAttr>(value) && isa<FuseOp>(op) &&
        !isa_and_present<FuseOp>(op->getParentOp())))
    return op->emitOpError("can have a 'tn.team' only as an outermost group");
  if (attribute.getName() == "tn.strided" &&
      !(isa<UnitAttr>(value) && isa<ContractOp, ReduceOp>(op) &&
        !isa_and_present<FuseOp>(op->getParentOp())))
    return op->emitOpError("can be 'tn.strided' only as a contraction or a "
                           "reduction outside fused groups");
  if (attribute.getName() == TreeOp::loopsAttrName &&
      !(isa<IndexListAttr>(value) && isa<ContractOp>(op) &&
        isa_and_present<TreeOp>(op->getParentOp())))
    return op->emitOpError("can have 'tn.loops' only as a step of a tree, and "
                           "as #tn.indices");
  if (attribute.getName() == FlatPlanAttr::attrName &&
      !(isa<FlatPlanAttr>(value) && isa<TreeOp>(op)))
    return op->emitOpError(
        "can have a 'tn.flat' only as a tree, and as a #tn.flat");
  return success();
}
