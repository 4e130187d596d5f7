//===- SettledPlan.h - A plan whose true resources are known ----*- C++ -*-===//

#ifndef TNC_LIB_COMPILER_SETTLEDPLAN_H
#define TNC_LIB_COMPILER_SETTLEDPLAN_H

#include "Module.h"

#include "tnc/Compiler/Pipeline.h"

namespace tnc {

struct SettledPlan {
  /// At `Stage::Plan`, or later if that is how it came.
  mlir::OwningOpRef<mlir::ModuleOp> module;
  /// The same taken on to `Stage::Memory`, since only that tells its true peak
  /// memory. Null for a plan too large to address, which can still be costed.
  mlir::OwningOpRef<mlir::ModuleOp> finished;
  PlanReport report;
};

/// Makes the bounds on memory and disk hold for `module`, which is at `stage`.
/// The search knows nothing of padding, packs or gaps in the arena, so this may
/// slice the plan further.
mlir::FailureOr<SettledPlan>
settlePlan(mlir::OwningOpRef<mlir::ModuleOp> module, Stage stage,
           const CompileOptions &options);

} // namespace tnc

#endif // TNC_LIB_COMPILER_SETTLEDPLAN_H
