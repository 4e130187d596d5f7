//===- Passes.h - Passes on the tn dialect ----------------------*- C++ -*-===//

#ifndef TNC_TRANSFORMS_PASSES_H
#define TNC_TRANSFORMS_PASSES_H

#include "tnc/Dialect/TNOps.h"
#include "tnc/Search/Search.h"

#include "mlir/Pass/Pass.h"

namespace mlir::tn {

#define GEN_PASS_DECL
#define GEN_PASS_REGISTRATION
#include "tnc/Generated/Passes.h.inc"

/// The options of a search pass, and the two hooks that a command line cannot
/// carry. The machine comes from the program.
struct SearchSettings {
  tnc::search::Options search;
  std::optional<unsigned> width;
  std::optional<uint64_t> memoryBytes;
  uint64_t minSlices = 1;
};

std::unique_ptr<Pass> createFindTreePass(const SearchSettings &settings);
std::unique_ptr<Pass> createFindSlicesPass(const SearchSettings &settings);
std::unique_ptr<Pass> createRefineSlicesPass(const SearchSettings &settings);
std::unique_ptr<Pass> createAnnealPlanPass(const SearchSettings &settings);

} // namespace mlir::tn

#endif // TNC_TRANSFORMS_PASSES_H
