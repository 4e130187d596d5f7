//===- Trips.cpp - How often an op runs -----------------------------------===//

#include "tnc/Analysis/Trips.h"

using namespace mlir;
using namespace mlir::tn;

double tn::getSliceCount(Operation *op) {
  double slices = 1;
  for (auto loop = op->getParentOfType<SliceLoopOp>(); loop;
       loop = loop->getParentOfType<SliceLoopOp>())
    slices *= loop.getPerRow() ? 1 : getVolume(loop.getOver());
  return slices;
}

double tn::getTripCount(Operation *op) {
  auto program = op->getParentOfType<ProgramOp>();
  SliceLoopOp rows = program.getRowLoop();
  bool isShared = rows && !rows->isProperAncestor(op);
  double trips =
      getSliceCount(op) * static_cast<double>(isShared ? 1 : program.getRows());
  while ((op = op->getParentOp())) {
    if (auto inner = dyn_cast<InnerLoopOp>(op))
      trips *= getVolume(inner.getOver());
    // A row takes part in only one trip of a loop over a qubit.
    if (auto loop = dyn_cast<SliceLoopOp>(op);
        loop && loop.getQubit() && !isShared)
      trips /= 2;
  }
  return trips;
}
