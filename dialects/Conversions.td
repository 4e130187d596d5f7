//===- Conversions.td - Lowerings of the tn dialect --------*- tablegen -*-===//

#ifndef TNC_CONVERSIONS
#define TNC_CONVERSIONS

include "mlir/Pass/PassBase.td"

def ConvertTNToEmitCPass : Pass<"convert-tn-to-emitc", "::mlir::ModuleOp"> {
  let summary = "Lower a planned program to C with OpenMP and vectors";
  let description = [{
    Accepts one `tn.program` whose layouts and memory are planned, and leaves
    only EmitC. Each level of the loop nest becomes a function, each `tn.fuse` a
    parallel loop that calls kernels specialised to its shapes, and every other
    op a record in a table that one routine interprets. Tables and constants go
    into the module's `tn.data` attribute, which the C embeds as `program.bin`.
    Where `-tn-choose-blocks` and `-tn-choose-traffic` have not run, it runs them.
  }];
  let dependentDialects = ["::mlir::emitc::EmitCDialect"];
}

def ConvertTNToSunwayPass : Pass<"convert-tn-to-sunway", "::mlir::ModuleOp"> {
  let summary = "Lower a planned program to athread C for SW26010pro";
  let description = [{
    Accepts what `-convert-tn-to-emitc` does, if its `machine` has the cores and
    the 8 lanes of a Sunway. The module becomes the host's C file, and the
    `emitc.file` "cpe.c" in it that of the CPEs.

    Each `tn.fuse` becomes a kernel that gets a tile by DMA, takes it through all
    steps in LDM and puts it back. CPEs trade pieces by RMA between sections,
    and where the tiles of stem or result interleave finely. Other ops run on the host.
    A step with no block for a CPE gets that of `-tn-choose-blocks=side=4`.
  }];
  let dependentDialects = ["::mlir::emitc::EmitCDialect"];
}

#endif // TNC_CONVERSIONS
