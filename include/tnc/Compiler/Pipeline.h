//===- Pipeline.h - The passes of each stage --------------------*- C++ -*-===//

#ifndef TNC_COMPILER_PIPELINE_H
#define TNC_COMPILER_PIPELINE_H

#include "tnc/Compiler/Compilation.h"

namespace mlir {
class OpPassManager;
} // namespace mlir

namespace tnc {

/// Adds the passes that take a module from the stage before `stage` to `stage`.
void addStagePasses(mlir::OpPassManager &modulePasses, Stage stage,
                    const CompileOptions &options);

/// Adds the passes that slice a finished plan further, to fit `memoryBytes`.
void addTighteningPasses(mlir::OpPassManager &modulePasses,
                         const CompileOptions &options, uint64_t memoryBytes);

} // namespace tnc

#endif // TNC_COMPILER_PIPELINE_H
