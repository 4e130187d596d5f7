//===- Stages.cpp - The passes of each stage ------------------------------===//

#include "Stages.h"
#include "tnc/Transforms/Passes.h"

using namespace mlir;
using namespace mlir::tn;

// How a search time is shared. Slices are settled by the joint annealing, so
// the two passes before it only need to give it a start.
static constexpr double treeShare = 0.05;
static constexpr double refineShare = 0.02;

static SearchSettings getSettings(const PlanningOptions &options,
                                  double timeShare, bool bestEffort) {
  SearchSettings settings = {.search = options.search,
                             .bestEffort = bestEffort};
  if (settings.search.seconds)
    *settings.search.seconds *= timeShare;
  return settings;
}

static void addSlicingPasses(OpPassManager &passes,
                             const SearchSettings &settings) {
  passes.addPass(createFindSlicesPass(settings));
  if (settings.search.seconds != 0.0)
    passes.addPass(createRefineSlicesPass(settings));
}

void tn::addStagePasses(OpPassManager &passes, Stage stage,
                        const PlanningOptions &options, const Target &target,
                        bool bestEffort) {
  switch (stage) {
  case Stage::Import:
  case Stage::EmitC:
    break;
  case Stage::Simplify:
    if (options.simplify)
      passes.addPass(createSimplifyPass());
    break;
  case Stage::Tree:
    passes.addPass(
        createFindTreePass(getSettings(options, treeShare, bestEffort)));
    break;
  case Stage::Slices:
    addSlicingPasses(
        passes,
        getSettings(options, options.keepTree ? 1 : refineShare, bestEffort));
    break;
  case Stage::Plan:
    if (!options.keepTree)
      passes.addPass(createAnnealPlanPass(
          getSettings(options, 1 - treeShare - refineShare, bestEffort)));
    break;
  case Stage::Loops:
    passes.addPass(createApplySlicesPass());
    break;
  case Stage::Fuse:
    passes.addPass(createDifferentiatePass({.ifAsked = true}));
    if (options.fuse)
      passes.addPass(createChooseStridedPass());
    // Factoring comes after slicing, so that plans name the user's indices.
    passes.addPass(createFactorIndicesPass());
    passes.addPass(options.fuse ? createFusePass()
                                : createFusePass({.maxSteps = 1}));
    break;
  case Stage::Layout:
    target.addLayoutPasses(passes);
    break;
  case Stage::Memory:
    // After layout, whose packs need storage too.
    passes.addPass(createPlanMemoryPass());
    target.addKernelPasses(passes);
    break;
  }
}

void tn::addTighteningPasses(OpPassManager &passes,
                             const PlanningOptions &options, BoundsAttr bounds,
                             bool bestEffort) {
  SearchSettings settings = getSettings(options, refineShare, bestEffort);
  settings.width = bounds.getWidth();
  settings.memoryBytes = bounds.getMemory();
  settings.minSlices = bounds.getMinSlices();
  addSlicingPasses(passes, settings);
}
