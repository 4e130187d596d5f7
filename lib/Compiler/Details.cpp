//===- Details.cpp - A plan in the terms of its picture -------------------===//

#include "Details.h"
#include "tnc/Analysis/Profile.h"
#include "tnc/Analysis/Time.h"
#include "tnc/Analysis/TreeModel.h"
#include "tnc/Analysis/Trips.h"

using namespace mlir;
using namespace tnc;

/// The bytes that fall free once `op` has run. Inner loops keep what they read.
static double getFreedBytes(Operation *op) {
  double bytes = 0;
  for (Value operand : op->getOperands())
    if (isa<tn::NamedTensorType>(operand.getType()) && operand.hasOneUse() &&
        operand.getParentBlock() == op->getBlock() &&
        !operand.getDefiningOp<tn::InputOp>())
      bytes += tn::typeOf(operand).getNumBytes();
  return bytes;
}

PlanDetails tnc::describePlan(tn::TreeOp tree, tn::ProgramOp finished) {
  tn::TreeModel model(tree);
  PlanDetails details = {
      .problem = model.getProblem(),
      .plan = model.getPlan(),
      .machine = tree->getParentOfType<tn::ProgramOp>().getTarget()};
  for (IndexId id = 0; id < details.problem.extents.size(); ++id)
    details.indexNames.push_back(model.getIndex(id).getName().str());
  if (!finished)
    return details;

  MemorySample now;
  tn::walkArena(finished, [&](tn::StoredOp op) {
    auto group = dyn_cast<tn::FuseOp>(*op);
    double bytes = tn::typeOf(op->getResult(0)).getNumBytes();
    details.memory.push_back(
        {now.seconds,
         now.bytes + (group && group.canUpdateInPlace() ? 0 : bytes)});
    now = {now.seconds + tn::getSeconds(op),
           now.bytes + bytes - getFreedBytes(op)};
    if (group) {
      tn::ProfileEntry entry;
      entry.count(group);
      details.groups.push_back({tn::getGroupName(group), entry.flops,
                                entry.bytes, tn::getSeconds(op),
                                tn::getTripCount(op)});
    }
  });
  details.memory.push_back(now);
  return details;
}
