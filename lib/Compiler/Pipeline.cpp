//===- Pipeline.cpp - The passes of each stage ----------------------------===//

#include "tnc/Compiler/Pipeline.h"
#include "tnc/Conversion/Passes.h"
#include "tnc/Transforms/Passes.h"

#include "mlir/Dialect/EmitC/Transforms/Passes.h"
#include "mlir/Pass/PassManager.h"

using namespace mlir;
using namespace tnc;

// How a search time is shared. Slices are settled by the joint annealing, so
// the two passes before it only need to give it a start.
static constexpr double treeShare = 0.05;
static constexpr double refineShare = 0.02;

static tn::SearchSettings getSettings(const CompileOptions &options,
                                      double timeShare) {
  tn::SearchSettings settings = {options.search, options.width,
                                 options.memoryBytes, options.minSlices};
  if (settings.memoryBytes && options.disk)
    settings.memoryBytes =
        llvm::SaturatingAdd(*settings.memoryBytes, options.disk->bytes);
  if (settings.search.seconds)
    *settings.search.seconds *= timeShare;
  return settings;
}

static void addSlicingPasses(OpPassManager &passes,
                             const tn::SearchSettings &settings) {
  passes.addPass(tn::createFindSlicesPass(settings));
  if (settings.search.seconds != 0.0)
    passes.addPass(tn::createRefineSlicesPass(settings));
}

void tnc::addStagePasses(OpPassManager &modulePasses, Stage stage,
                         const CompileOptions &options) {
  if (stage == Stage::EmitC) {
    modulePasses.addPass(options.sunwayGroups
                             ? tn::createConvertTNToSunwayPass()
                             : tn::createConvertTNToEmitCPass());
    modulePasses.addPass(emitc::createFormExpressionsPass());
    return;
  }

  OpPassManager &passes = modulePasses.nest<tn::ProgramOp>();
  switch (stage) {
  case Stage::Import:
  case Stage::EmitC:
    break;
  case Stage::Simplify:
    if (options.simplify)
      passes.addPass(tn::createSimplifyPass());
    break;
  case Stage::Tree:
    passes.addPass(tn::createFindTreePass(getSettings(options, treeShare)));
    break;
  case Stage::Slices:
    addSlicingPasses(passes,
                     getSettings(options, options.keepTree ? 1 : refineShare));
    break;
  case Stage::Plan:
    if (!options.keepTree)
      passes.addPass(tn::createAnnealPlanPass(
          getSettings(options, 1 - treeShare - refineShare)));
    break;
  case Stage::Loops:
    passes.addPass(tn::createApplySlicesPass());
    break;
  case Stage::Fuse: {
    // Factoring comes after slicing, so that plans name the user's indices.
    passes.addPass(tn::createFactorIndicesPass());
    tn::FusePassOptions fusion;
    if (!options.fuse)
      fusion.maxSteps = 1;
    passes.addPass(tn::createFusePass(fusion));
    break;
  }
  case Stage::Layout:
    // A CPE has one level of fast storage, and fetches a tile in one piece.
    passes.addPass(tn::createLayoutPass({.inPlace = !options.sunwayGroups}));
    if (!options.sunwayGroups)
      passes.addPass(tn::createSubtilePass());
    break;
  case Stage::Memory:
    // After layout, whose packs need storage too.
    passes.addPass(tn::createPlanMemoryPass());
    break;
  }
}

LogicalResult tnc::runStages(ModuleOp module, Stage from, Stage last,
                             const CompileOptions &options) {
  PassManager passes(module->getName());
  for (Stage done = from; done < last; done = getNextStage(done))
    addStagePasses(passes, getNextStage(done), options);
  return passes.run(module);
}

void tnc::addTighteningPasses(OpPassManager &modulePasses,
                              const CompileOptions &options,
                              uint64_t memoryBytes) {
  tn::SearchSettings settings = getSettings(options, refineShare);
  settings.memoryBytes = memoryBytes;
  addSlicingPasses(modulePasses.nest<tn::ProgramOp>(), settings);
}
