//===- Strided.cpp - Steps that the runtime's own kernels do --------------===//

#include "tnc/Analysis/Strided.h"

#include "tnc/Cost/Strided.h"
#include "tnc/Model/RuntimeScalar.h"

using namespace mlir;
using namespace mlir::tn;

bool tn::canBeStrided(Operation *op) {
  auto isPlain = [](Value tensor) {
    return !typeOf(tensor).isWide() && typeOf(tensor).getLaneCount() == 0;
  };
  return isa<ContractOp, ReduceOp>(op) && isPlain(op->getResult(0)) &&
         llvm::all_of(op->getOperands(), isPlain);
}

bool tn::isGateInPlace(Operation *op) {
  if (!isStrided(op))
    return false;
  Value state = op->getOperand(0);
  return state.hasOneUse() && state.getDefiningOp<ContractOp>() &&
         state.getParentBlock() == op->getBlock() && StridedLoops(op).isGate();
}

bool tn::canRunDirectly(ProgramOp program) {
  ResultOp result = program.getResultOp();
  Operation *last = result.getValue().getDefiningOp();
  if (program.getGradient() || last != result->getPrevNode() ||
      !canBeStrided(last) || result.getShape() != result.getPadded())
    return false;
  return llvm::all_of(program.getBody()->without_terminator(),
                      [](Operation &op) {
                        auto input = dyn_cast<InputOp>(op);
                        return input ? input.getShape() == input.getPadded()
                                     : canBeStrided(&op);
                      });
}

StridedLoops::StridedLoops(ArrayRef<Type> operands, Type result) {
  for (Type operand : operands)
    tensors.push_back(cast<NamedTensorType>(operand));
  tensors.push_back(cast<NamedTensorType>(result));

  Indices involved;
  constexpr int64_t tnc_axis::*members[] = {&tnc_axis::lhs, &tnc_axis::rhs,
                                            &tnc_axis::result};
  for (auto [number, tensor] : llvm::enumerate(tensors)) {
    int64_t stride = tensor.getParts();
    for (IndexAttr index : llvm::reverse(tensor.getIndices())) {
      size_t level = llvm::find(involved, index) - involved.begin();
      if (level == involved.size()) {
        involved.push_back(index);
        axes.push_back({.extent = index.getExtent()});
      }
      axes[level].*members[number < operands.size() ? number : 2] += stride;
      stride *= index.getExtent();
    }
  }
}

StridedLoops::StridedLoops(Operation *op)
    : StridedLoops(llvm::to_vector(op->getOperandTypes()),
                   op->getResult(0).getType()) {}

tnc_strided_step StridedLoops::getStep() const {
  return {getRuntimeScalar(tensors.back().getScalarType()), tensors.size() == 3,
          std::ssize(axes), axes.data()};
}

double StridedLoops::getSeconds(const tnc::Machine &machine) const {
  double inMemory = 0;
  // A gate writes the lines that it has just read.
  for (NamedTensorType tensor : ArrayRef(tensors).drop_back(isGate()))
    if (tensor.getNumBytes() > static_cast<double>(machine.outerCacheBytes) / 2)
      inMemory += getVolume(unite({}, tensor.getIndices()));
  tnc_strided_step step = getStep();
  return tnc::cost::getStridedSeconds(
      machine, {machine, tensors.back().getScalarType()},
      tnc_strided_cycles(&step, static_cast<int>(machine.vectorBytes)),
      inMemory);
}

int64_t StridedLoops::getScratchBytes() const {
  tnc_strided_step step = getStep();
  return tnc_strided_scratch_bytes(&step);
}

bool StridedLoops::isGate() const {
  tnc_strided_step step = getStep();
  return tnc_is_gate(&step);
}
