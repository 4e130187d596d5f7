//===- TNDialect.cpp - The tn dialect -------------------------------------===//

#include "tnc/Dialect/TNOps.h"

using namespace mlir;
using namespace mlir::tn;

#include "tnc/Generated/TNDialect.cpp.inc"

void TNDialect::initialize() {
  registerAttributes();
  registerTypes();
  addOperations<
#define GET_OP_LIST
#include "tnc/Generated/TNOps.cpp.inc"
      >();
}
