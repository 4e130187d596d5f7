//===- DerivativeOp.cpp - A term of a program's gradient ------------------===//

#include "Verifiers.h"

using namespace mlir;
using namespace mlir::tn;

static LogicalResult verifyByParameter(DerivativeOp op, ArrayAttr parameters) {
  if (!op.getParameter() || !parameters ||
      *op.getParameter() >= parameters.size() || !op.getSlope() ||
      !op.getPositions().empty() || !indicesOf(op.getValue()).empty())
    return op.emitOpError(
        "needs an input, or else a scalar, a parameter and a slope");
  return verifyAngle(op, op.getSlopeAttr());
}

static LogicalResult verifyByInput(DerivativeOp op, DenseI32ArrayAttr asked) {
  auto input = op.getInput().getDefiningOp<InputOp>();
  if (!input || op.getParameter() || op.getSlope() ||
      (asked && !llvm::is_contained(asked.asArrayRef(),
                                    static_cast<int32_t>(input.getPosition()))))
    return op.emitOpError("must be by one input of the program's 'gradient'");
  Indices free(indicesOf(input));
  for (Value position : op.getPositions()) {
    SliceLoopOp loop = SelectOp::getLoopOf(position);
    if (!loop || !llvm::is_contained(free, loop.getIndex()))
      return op.emitOpError(
          "takes only the arguments of slice loops over the input's indices");
    llvm::erase(free, loop.getIndex());
  }
  if (!subtract(indicesOf(op.getValue()), free).empty())
    return op.emitOpError(
        "may have only the input's indices that it does not fix");
  return success();
}

LogicalResult DerivativeOp::verify() {
  auto program = (*this)->getParentOfType<ProgramOp>();
  GradientAttr gradient = program.getGradientAttr();
  if (!gradient || !gradient.getDerived())
    return emitOpError("needs a program whose 'gradient' is derived");
  if (getValue().getType().getLaneCount())
    return emitOpError("must not have lanes");
  return getInput() ? verifyByInput(*this, gradient.getInputs())
                    : verifyByParameter(*this, program.getParametersAttr());
}
