//===- GateChain.cpp - Steps that evolve a state vector -------------------===//

#include "GateChain.h"

#include "tnc/Analysis/Strided.h"

using namespace mlir;
using namespace mlir::tn;

namespace {
struct Operands {
  explicit Operands(Operation *step)
      : state(step->getOperand(0)), gate(step->getOperand(1)) {
    if (!gate.getDefiningOp<ConstantOp>())
      std::swap(state, gate);
  }

  Value state, gate;
};
} // namespace

/// The order of the state in which each index that the gate takes away has the
/// place of the one that it gives to `result`.
static std::optional<NamedTensorType> getLayout(Operands operands,
                                                NamedTensorType result) {
  ArrayRef<IndexAttr> gate = indicesOf(operands.gate);
  Indices old = subtract(gate, result.getIndices());
  Indices fresh = subtract(gate, indicesOf(operands.state));
  if (old.size() + fresh.size() != gate.size() ||
      result.getIndices().size() + old.size() !=
          indicesOf(operands.state).size() + fresh.size())
    return std::nullopt;
  if (old.empty())
    return result.without(fresh);
  if (old.size() != fresh.size() || old.size() > TNC_MAX_GATE_TARGETS)
    return std::nullopt;
  Indices order(result.getIndices());
  for (auto [before, after] : llvm::zip_equal(old, fresh))
    llvm::replace(order, after, before);
  return result.withIndices(order);
}

std::optional<GateChain> GateChain::find(ProgramOp program) {
  if (program.getGradient())
    return std::nullopt;
  GateChain chain;
  Value state = program.getResultOp().getValue();
  NamedTensorType type = typeOf(state);
  bool hasGate = false;
  while (auto step = state.getDefiningOp<ContractOp>()) {
    Operands operands(step);
    if (!canBeStrided(step) || !step->hasOneUse() ||
        !operands.gate.getDefiningOp<ConstantOp>())
      return std::nullopt;
    std::optional<NamedTensorType> layout = getLayout(operands, type);
    if (!layout || !std::ranges::is_permutation(layout->getIndices(),
                                                indicesOf(operands.state)))
      return std::nullopt;
    hasGate = hasGate ||
              StridedLoops({*layout, operands.gate.getType()}, type).isGate();
    chain.steps.push_back(step);
    chain.layouts.push_back(type = *layout);
    state = operands.state;
  }
  if (!hasGate || !state.getDefiningOp<ConstantOp>())
    return std::nullopt;
  chain.layouts.back() = typeOf(state);
  return chain;
}

double GateChain::getSeconds(const tnc::Machine &machine) const {
  double seconds = 0;
  Type result = steps.front()->getResult(0).getType();
  for (auto [step, layout] : llvm::zip_equal(steps, layouts))
    seconds += StridedLoops({layout, Operands(step).gate.getType()},
                            std::exchange(result, layout))
                   .getSeconds(machine);
  return seconds;
}

void GateChain::layOut() const {
  for (auto [step, layout] : llvm::zip_equal(steps, layouts)) {
    auto [state, gate] = Operands(step);
    state.setType(layout);
    step->setOperands({state, gate});
  }
}
