//===- Gradient.cpp - What a program is differentiated by -----------------===//

#include "tnc/Analysis/Gradient.h"

using namespace mlir;
using namespace mlir::tn;

std::map<uint32_t, InputOp> tn::getVariableInputs(ProgramOp program) {
  std::map<uint32_t, InputOp> inputs;
  GradientAttr gradient = program.getGradientAttr();
  if (!gradient)
    return inputs;
  DenseSet<uint32_t> asked;
  if (gradient.getInputs())
    asked.insert_range(gradient.getInputs().asArrayRef());
  for (InputOp input : program.getOps<InputOp>())
    if (!gradient.getInputs() || asked.contains(input.getPosition()))
      inputs.try_emplace(input.getPosition(), input);
  return inputs;
}

SmallVector<int64_t> tn::getArrayShape(InputOp input) {
  return input.getShape() ? llvm::to_vector(*input.getShape())
                          : getExtents(indicesOf(input));
}

double tn::countDerivatives(ProgramOp program) {
  if (!program.getGradient())
    return 0;
  ArrayAttr parameters = program.getParametersAttr();
  auto count = static_cast<double>(parameters ? parameters.size() : 0);
  for (auto [position, input] : getVariableInputs(program))
    count += llvm::product_of(getArrayShape(input), 1.0);
  return count;
}
