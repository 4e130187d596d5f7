//===- plan.cpp - Another project's use of the dialect --------------------===//

#include "tnc/Transforms/Passes.h"

#include "mlir/IR/BuiltinOps.h"
#include "mlir/Parser/Parser.h"
#include "mlir/Pass/PassManager.h"

int main() {
  mlir::MLIRContext context;
  context.loadDialect<mlir::tn::TNDialect>();
  auto module = mlir::parseSourceFile<mlir::ModuleOp>("-", &context);
  mlir::PassManager passes(&context);
  passes.addNestedPass<mlir::tn::ProgramOp>(mlir::tn::createFindTreePass());
  if (!module || failed(passes.run(*module)))
    return 1;
  module->print(llvm::outs());
}
