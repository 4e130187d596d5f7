//===- SettledPlan.h - A plan whose true resources are known ----*- C++ -*-===//

#ifndef TNC_LIB_COMPILER_SETTLEDPLAN_H
#define TNC_LIB_COMPILER_SETTLEDPLAN_H

#include "tnc/Compiler/Compilation.h"
#include "tnc/Dialect/TNOps.h"

#include "mlir/IR/BuiltinOps.h"

namespace tnc {

/// The program of `module`, or null once it is lowered.
mlir::tn::ProgramOp getProgram(mlir::ModuleOp module);
/// The tree of that program, or null unless it has exactly one.
mlir::tn::TreeOp getOnlyTree(mlir::ModuleOp module);

/// Runs the stages after `from`, up to and including `last`.
mlir::LogicalResult runStages(mlir::ModuleOp module, Stage from, Stage last,
                              const CompileOptions &options);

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

/// For each level of storage that the tensors of a fresh plan exceed, chooses
/// between moving them through it and slicing them to fit (the paper's section
/// 3.3), and notes the choice in the report.
SettledPlan chooseSlicingOrStacking(SettledPlan plan,
                                    const CompileOptions &options);

} // namespace tnc

#endif // TNC_LIB_COMPILER_SETTLEDPLAN_H
