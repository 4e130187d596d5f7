//===- Pipeline.h - The passes of each stage --------------------*- C++ -*-===//

#ifndef TNC_COMPILER_PIPELINE_H
#define TNC_COMPILER_PIPELINE_H

#include "tnc/Compiler/Compilation.h"

#include "mlir/IR/BuiltinOps.h"
#include "mlir/Pass/PassManager.h"

namespace tnc {

/// Adds the passes that take a module from the stage before `stage` to `stage`.
void addStagePasses(mlir::OpPassManager &modulePasses, Stage stage,
                    const CompileOptions &options);

/// Runs the stages after `from`, up to and including `last`.
mlir::LogicalResult runStages(mlir::ModuleOp module, Stage from, Stage last,
                              const CompileOptions &options);

/// Adds the passes that slice a finished plan further, to fit `memoryBytes`.
void addTighteningPasses(mlir::OpPassManager &modulePasses,
                         const CompileOptions &options, uint64_t memoryBytes);

} // namespace tnc

#endif // TNC_COMPILER_PIPELINE_H
