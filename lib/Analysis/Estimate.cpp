//===- Estimate.cpp - A plan's costs, kept past its tree ------------------===//

#include "tnc/Analysis/Estimate.h"

using namespace mlir;
using namespace mlir::tn;
using tnc::search::PlanCost;

static constexpr std::pair<StringLiteral, double PlanCost::*> estimateFields[] =
    {{"cost", &PlanCost::cost},
     {"unsliced_cost", &PlanCost::unslicedCost},
     {"executed_cost", &PlanCost::executedCost},
     {"width", &PlanCost::width},
     {"slices", &PlanCost::slices},
     {"tensor_bytes", &PlanCost::peakBytes}};

DictionaryAttr tn::getEstimateAttr(MLIRContext *context, const PlanCost &cost) {
  Builder builder(context);
  NamedAttrList fields;
  for (auto [name, field] : estimateFields)
    fields.append(name, builder.getF64FloatAttr(cost.*field));
  return fields.getDictionary(context);
}

std::optional<PlanCost> tn::getEstimate(ProgramOp program) {
  if (!program.getEstimate())
    return std::nullopt;
  PlanCost cost;
  for (auto [name, field] : estimateFields) {
    auto value = program.getEstimateAttr().getAs<FloatAttr>(name);
    if (!value)
      return std::nullopt;
    cost.*field = value.getValueAsDouble();
  }
  return cost;
}
