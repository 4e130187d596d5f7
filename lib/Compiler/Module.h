//===- Module.h - What a module of one program holds ------------*- C++ -*-===//

#ifndef TNC_LIB_COMPILER_MODULE_H
#define TNC_LIB_COMPILER_MODULE_H

#include "tnc/Dialect/TNOps.h"

#include "mlir/IR/BuiltinOps.h"

namespace tnc {

/// The program of `module`, or null once it is lowered.
inline mlir::tn::ProgramOp getProgram(mlir::ModuleOp module) {
  auto programs = module.getOps<mlir::tn::ProgramOp>();
  return programs.empty() ? nullptr : *programs.begin();
}

/// The tree of that program, or null unless it has exactly one.
inline mlir::tn::TreeOp getOnlyTree(mlir::ModuleOp module) {
  auto trees = getProgram(module).getOps<mlir::tn::TreeOp>();
  return llvm::hasSingleElement(trees) ? *trees.begin() : nullptr;
}

} // namespace tnc

#endif // TNC_LIB_COMPILER_MODULE_H
