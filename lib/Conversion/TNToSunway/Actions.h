//===- Actions.h - From a group's steps to a CPE's actions ------*- C++ -*-===//

#ifndef TNC_LIB_CONVERSION_TNTOSUNWAY_ACTIONS_H
#define TNC_LIB_CONVERSION_TNTOSUNWAY_ACTIONS_H

#include "GroupPlan.h"

namespace mlir::tn::sunway {

/// Gives `plan` its gets and actions, with their maps and unplaced buffers.
void addActions(GroupPlan &plan, const tnc::Machine &machine);

} // namespace mlir::tn::sunway

#endif // TNC_LIB_CONVERSION_TNTOSUNWAY_ACTIONS_H
