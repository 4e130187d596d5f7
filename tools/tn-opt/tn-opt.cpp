//===- tn-opt.cpp - The pass driver ---------------------------------------===//

#include "tnc/Conversion/Passes.h"
#include "tnc/Transforms/Passes.h"

#include "mlir/Dialect/EmitC/IR/EmitC.h"
#include "mlir/Tools/mlir-opt/MlirOptMain.h"

int main(int argc, char **argv) {
  mlir::tn::registerTNPasses();
  mlir::tn::registerTNConversionPasses();
  mlir::DialectRegistry registry;
  registry.insert<mlir::tn::TNDialect, mlir::emitc::EmitCDialect>();
  return mlir::asMainReturnCode(
      mlir::MlirOptMain(argc, argv, "tnc's pass driver\n", registry));
}
