//===- PlanDetails.h - What a picture of a plan needs -----------*- C++ -*-===//

#ifndef TNC_REPORT_PLANDETAILS_H
#define TNC_REPORT_PLANDETAILS_H

#include "tnc/Model/Machine.h"
#include "tnc/Search/Plan.h"

namespace tnc {

struct GroupDetails {
  std::string name;
  /// Of one execution, by the compiler's counts and the machine model.
  double flops = 0, bytes = 0, seconds = 0;
  double executions = 1;
};

/// From `seconds` on, tensors of `bytes` are alive.
struct MemorySample {
  double seconds = 0, bytes = 0;
};

struct PlanDetails {
  search::Problem problem;
  search::Plan plan;
  std::vector<std::string> indexNames;
  Machine machine;
  /// Both are empty for a plan that is too large to compile.
  std::vector<GroupDetails> groups;
  /// Through the first slice.
  std::vector<MemorySample> memory;
};

} // namespace tnc

#endif // TNC_REPORT_PLANDETAILS_H
