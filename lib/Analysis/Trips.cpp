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
  return getSliceCount(op) *
         static_cast<double>(isShared ? 1 : program.getRows());
}
