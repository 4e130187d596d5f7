//===- Profile.h - The work and traffic of groups of steps ------*- C++ -*-===//

#ifndef TNC_ANALYSIS_PROFILE_H
#define TNC_ANALYSIS_PROFILE_H

#include "tnc/Dialect/TNOps.h"

namespace mlir::tn {

/// Names a group by the sizes that each step contracts and adds, as "4x4 8x2".
std::string getGroupName(FuseOp group);

/// One line of `--profile`.
struct ProfileEntry {
  std::string name;
  unsigned steps = 0;
  double flops = 0;
  /// If each op touches each of its tensors once.
  double bytes = 0;
  /// The calls that share the line in one execution of its stage.
  unsigned calls = 0;

  /// Adds one execution of `op`.
  void count(Operation *op);
};

} // namespace mlir::tn

#endif // TNC_ANALYSIS_PROFILE_H
