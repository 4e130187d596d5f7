//===- Pipeline.td - Passes that run other passes ----------*- tablegen -*-===//

#ifndef TNC_PIPELINE
#define TNC_PIPELINE

include "SearchOptions.td"

defvar TN_PlanningOptions = TN_SearchOptions # [
  Option<"keepTree", "keep-tree", "bool", "false",
         "Keep the contractions of the input's tree, and only slice it">,
  Option<"flatLoops", "flat-loops", "bool", "false",
         "Let every slice loop reach the root of the tree">,
  Option<"fuse", "fuse", "bool", "true", "Let a group have several steps">
];

def FitMemoryPass : Pass<"tn-fit-memory", "::mlir::tn::ProgramOp"> {
  let summary = "Slice a plan until its true peak meets the bounds";
  let description = [{
    The search sees only the sizes of tensors, and not their padding, their packs
    or the gaps in the arena. This pass tries the remaining stages on the plan,
    and slices further while the peak exceeds the program's bound on memory or
    its `disk`. Past the `plan` stage it can only check them.
  }];
  let options = TN_PlanningOptions;
}

def ChooseStoragePass : Pass<"tn-choose-storage", "::mlir::tn::ProgramOp"> {
  let summary = "Choose between slicing and stacking";
  let description = [{
    Where the tensors of a plan exceed memory or a core's cache, they can be
    sliced to fit, or moved through it tile by tile (the paper's section 3.3).
    This pass plans the sliced way too, and keeps the faster. It runs after
    `-tn-fit-memory`.
  }];
  let options = TN_PlanningOptions;
}

def PipelinePass : Pass<"tn-pipeline", "::mlir::ModuleOp"> {
  let summary = "Run all of tnc's passes, from a network to planned memory";
  let description = [{
    Writes the bounds and the target into each program, and runs the stages that
    it has not yet been through. Given no bound, no `scratch` or no `target`, a
    program keeps its own. A CPU is the program's `machine`, or else the default
    one, and never the host.

    ```
    tn-opt network.mlir --tn-pipeline="memory=1000000000 seed=7"
    ```
  }];
  let options = TN_BoundOptions # TN_PlanningOptions # [
    Option<"simplify", "simplify", "bool", "true", "Run -tn-simplify">,
    Option<"gradient", "gradient", "bool", "false", "Run -tn-differentiate">,
    Option<"scratch", "scratch", "std::string", "",
           "A folder for tensors that exceed memory">,
    Option<"diskBytes", "disk", "uint64_t", "0", "The bytes to use there">,
    Option<"diskBandwidth", "disk-bandwidth", "uint64_t", "500000000",
           "The bytes a second that it moves">,
    Option<"target", "target", "std::string", "", "cpu or sunway">,
    Option<"coreGroups", "core-groups", "unsigned", "1",
           "The core groups of a Sunway rank">,
    Option<"last", "emit", "std::string", [{"memory"}],
           "The last stage to run; emitc lowers the programs too">
  ];
  let dependentDialects = ["::mlir::emitc::EmitCDialect", "::mlir::tn::TNDialect"];
}

#endif // TNC_PIPELINE
