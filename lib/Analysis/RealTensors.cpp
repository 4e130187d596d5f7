//===- RealTensors.cpp - Complex tensors that are in fact real ------------===//

#include "tnc/Analysis/RealTensors.h"

#include "llvm/ADT/STLExtras.h"

using namespace mlir;
using namespace mlir::tn;

static bool isReal(ConstantOp constant) {
  auto stride = static_cast<size_t>(constant.getType().getImaginaryStride());
  for (auto [position, value] : llvm::enumerate(constant.getValues()))
    if (position / stride % 2 == 1 && value != 0)
      return false;
  return true;
}

DenseSet<Value> tn::findRealTensors(ProgramOp program) {
  DenseSet<Value> real;
  if (program.getResultType().getParts() == 1)
    return real;
  auto keepsReal = [&](Value operand) {
    return real.contains(operand) || !isa<NamedTensorType>(operand.getType());
  };
  program.walk<WalkOrder::PreOrder>([&](Operation *op) {
    if (auto group = dyn_cast<FuseOp>(op))
      for (auto [tensor, tile] :
           llvm::zip(group.getTensors(), group.getBody()->getArguments()))
        if (real.contains(tensor))
          real.insert(tile);
    auto constant = dyn_cast<ConstantOp>(op);
    if (constant ? isReal(constant)
                 : isa<BasisOp, ContractOp, FuseOp, PackOp, PickOp, ReduceOp,
                       SelectOp>(op) &&
                       llvm::all_of(op->getOperands(), keepsReal))
      real.insert(op->getResult(0));
  });
  return real;
}
