//===- Profile.cpp - The work and traffic of groups of steps --------------===//

#include "tnc/Analysis/Profile.h"
#include "tnc/Analysis/Time.h"

#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace mlir::tn;

std::string tn::getGroupName(FuseOp group) {
  std::string name;
  llvm::raw_string_ostream os(name);
  llvm::ListSeparator space(" ");
  group.walk([&](ContractOp step) {
    ArrayRef<IndexAttr> lhs = indicesOf(step.getLhs());
    os << space << getCount(subtract(lhs, indicesOf(step))) << 'x'
       << getCount(subtract(indicesOf(step), lhs));
  });
  return name;
}

void ProfileEntry::count(Operation *op) {
  // For one trip. The steps in the loop have entries of their own.
  if (auto loop = dyn_cast<InnerLoopOp>(op)) {
    bytes += typeOf(loop.getSlice()).getNumBytes() *
             (loop.getSummedIndices().empty() ? 2 : 3);
    return;
  }
  bytes += typeOf(op->getResult(0)).getNumBytes() * (isa<SelectOp>(op) ? 2 : 1);
  for (Type operand : op->getOperandTypes())
    if (auto type = dyn_cast<NamedTensorType>(operand);
        type && !isa<PickOp, SelectOp>(op))
      bytes += getVolume(unite({}, type.getIndices())) * type.getElementBytes();
  op->walk([&](ContractOp step) {
    double cost = step.getCost();
    for (auto group = step->getParentOfType<FuseOp>(); group;
         group = group->getParentOfType<FuseOp>())
      cost *= getVolume(group.getOver());
    ++steps;
    flops += cost * getFlopsPerMultiplyAdd(step.getType());
  });
}
