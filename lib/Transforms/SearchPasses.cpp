//===- SearchPasses.cpp - The passes that choose trees and slices ---------===//
//
// The algorithms are in lib/Search. These passes carry bounds and plans between
// the IR and the search's model.
//
//===----------------------------------------------------------------------===//

#include "tnc/Analysis/SearchBounds.h"
#include "tnc/Transforms/Passes.h"

namespace mlir::tn {
#define GEN_PASS_DEF_FINDTREEPASS
#define GEN_PASS_DEF_FINDSLICESPASS
#define GEN_PASS_DEF_REFINESLICESPASS
#define GEN_PASS_DEF_ANNEALPLANPASS
#include "tnc/Generated/Passes.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;
namespace search = tnc::search;

namespace {

/// Runs `Derived::findPlan` on each `OpType`, and puts its plan in the op's
/// place.
template <typename Derived, template <typename> class Base, typename OpType>
class SearchPass : public WithSearchOptions<Base<Derived>> {
public:
  using WithSearchOptions<Base<Derived>>::WithSearchOptions;

  explicit SearchPass(const SearchSettings &settings) {
    this->setSearchOptions(settings.search);
    this->width = settings.width ? static_cast<int>(*settings.width) : -1;
    this->memory = settings.memoryBytes.value_or(0);
    this->minSlices = settings.minSlices;
    this->bestEffort = settings.bestEffort;
  }

  void runOnOperation() override {
    ProgramOp program = this->getOperation();
    for (OpType op : llvm::to_vector(program.getOps<OpType>())) {
      llvm::Expected<TreeSketch> tree = findTree(program, op);
      if (tree) {
        replaceWithTree(op, std::move(*tree));
      } else if (this->bestEffort) {
        emitRemark(op.getLoc(), llvm::toString(tree.takeError()));
      } else {
        emitError(op.getLoc(), llvm::toString(tree.takeError()));
        return this->signalPassFailure();
      }
    }
    program.reachStage(Derived::stage);
  }

private:
  BoundsAttr getBounds(ProgramOp program) {
    if (this->width < 0 && !this->memory && this->minSlices <= 1)
      return getStorageBounds(program);
    return BoundsAttr::get(
        program.getContext(),
        this->width < 0 ? std::nullopt : std::optional<unsigned>(this->width),
        this->memory.getValue(), this->minSlices);
  }

  llvm::Expected<TreeSketch> findTree(ProgramOp program, OpType op) {
    llvm::Expected<search::Bounds> bounds =
        getSearchBounds(program, getBounds(program));
    if (!bounds)
      return bounds.takeError();
    search::Options options = this->getSearchOptions();
    options.machine = program.getTarget();
    const auto &model = this->template getChildAnalysis<TreeModel>(op);
    llvm::Expected<search::Plan> plan =
        static_cast<Derived *>(this)->findPlan(model, *bounds, options);
    if (!plan)
      return plan.takeError();
    return model.sketch(*plan);
  }
};

struct FindTreePass
    : SearchPass<FindTreePass, tn::impl::FindTreePassBase, NetworkOp> {
  using SearchPass::SearchPass;
  static constexpr Stage stage = Stage::Tree;

  static llvm::Expected<search::Plan> findPlan(const TreeModel &model,
                                               const search::Bounds &bounds,
                                               const search::Options &options) {
    return search::findTree(model.getProblem(), bounds, options);
  }
};

struct FindSlicesPass
    : SearchPass<FindSlicesPass, tn::impl::FindSlicesPassBase, TreeOp> {
  using SearchPass::SearchPass;
  static constexpr Stage stage = Stage::Slices;

  static llvm::Expected<search::Plan>
  findPlan(const TreeModel &model, const search::Bounds &bounds,
           const search::Options & /*options*/) {
    return search::findSlices(model.getProblem(), model.getPlan(), bounds);
  }
};

struct RefineSlicesPass
    : SearchPass<RefineSlicesPass, tn::impl::RefineSlicesPassBase, TreeOp> {
  using SearchPass::SearchPass;
  static constexpr Stage stage = Stage::Slices;

  static llvm::Expected<search::Plan> findPlan(const TreeModel &model,
                                               const search::Bounds &bounds,
                                               const search::Options &options) {
    if (!meetsBounds(model, bounds))
      return llvm::createStringError(
          "the tree does not meet the bounds yet; run -tn-find-slices first");
    return search::refineSlices(model.getProblem(), model.getPlan(), bounds,
                                options);
  }
};

struct AnnealPlanPass
    : SearchPass<AnnealPlanPass, tn::impl::AnnealPlanPassBase, TreeOp> {
  using SearchPass::SearchPass;
  static constexpr Stage stage = Stage::Plan;

  llvm::Expected<search::Plan> findPlan(const TreeModel &model,
                                        const search::Bounds &bounds,
                                        search::Options options) {
    options.closesLoops |= closeLoops;
    return search::annealPlan(model.getProblem(), model.getPlan(), bounds,
                              options);
  }
};

} // namespace

std::unique_ptr<Pass> tn::createFindTreePass(const SearchSettings &settings) {
  return std::make_unique<FindTreePass>(settings);
}

std::unique_ptr<Pass> tn::createFindSlicesPass(const SearchSettings &settings) {
  return std::make_unique<FindSlicesPass>(settings);
}

std::unique_ptr<Pass>
tn::createRefineSlicesPass(const SearchSettings &settings) {
  return std::make_unique<RefineSlicesPass>(settings);
}

std::unique_ptr<Pass> tn::createAnnealPlanPass(const SearchSettings &settings) {
  return std::make_unique<AnnealPlanPass>(settings);
}
