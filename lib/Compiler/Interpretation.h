//===- Interpretation.h - Small jobs without a C compiler -------*- C++ -*-===//

#ifndef TNC_LIB_COMPILER_INTERPRETATION_H
#define TNC_LIB_COMPILER_INTERPRETATION_H

#include "Planner.h"
#include "tnc/Compiler/Compilation.h"

namespace tnc {

/// Whether a search could turn the trees of `programs` into a small job.
bool haveSmallTrees(llvm::ArrayRef<mlir::tn::ProgramOp> programs);

/// As `Compilation::interpret`, for planned programs with their `forecasts`.
std::optional<InterpretedQuery>
interpretPrograms(llvm::ArrayRef<mlir::tn::ProgramOp> programs,
                  llvm::ArrayRef<mlir::tn::Forecast> forecasts,
                  InterpreterTable interpreters);

} // namespace tnc

#endif // TNC_LIB_COMPILER_INTERPRETATION_H
