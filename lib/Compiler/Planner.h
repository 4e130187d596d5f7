//===- Planner.h - Trying out plans from inside a pass ----------*- C++ -*-===//

#ifndef TNC_LIB_COMPILER_PLANNER_H
#define TNC_LIB_COMPILER_PLANNER_H

#include "Stages.h"
#include "tnc/Transforms/Passes.h"

namespace mlir::tn {

/// What a plan comes to.
struct Forecast {
  /// A copy taken on to the `memory` stage, since only that tells its true
  /// peak. Null for a plan too large to address, which can still be costed.
  OwningOpRef<ProgramOp> finished;
  tnc::PlanReport report;
};

/// The analysis that hands a forecast from one pass to the next. It starts
/// empty, since only a pass can run the pipeline that makes one.
struct CachedForecast {
  explicit CachedForecast(Operation * /*program*/) {}
  std::optional<Forecast> forecast;
};

/// Exchanges the bodies and attributes of two programs.
void swapPrograms(ProgramOp a, ProgramOp b);

/// Runs dynamic pipelines on a program that has a plan. Bounds that cannot be
/// met are an answer here, not an error.
struct Planner {
  /// Leaves the program as it is.
  FailureOr<Forecast> foresee();
  /// Slices the program until its forecast meets the bounds, or nothing helps.
  /// Unless `bestEffort`, it is an error if the search alone cannot meet them.
  FailureOr<Forecast> fit(bool bestEffort);
  /// The bytes by which `report` exceeds memory or disk. Not positive if it
  /// fits.
  double getExcess(const tnc::PlanReport &report);

  ProgramOp program;
  PlanningOptions options;
  std::function<LogicalResult(OpPassManager &)> run;
};

/// A pass with the `TN_PlanningOptions`.
template <typename Base>
class PlanningPass : public WithSearchOptions<Base> {
public:
  using WithSearchOptions<Base>::WithSearchOptions;

  explicit PlanningPass(const PlanningOptions &options) {
    this->setSearchOptions(options.search);
    this->keepTree = options.keepTree;
    this->flatLoops = !options.search.closesLoops;
    this->fuse = options.fuse;
  }

protected:
  Planner getPlanner() {
    tnc::search::Options search = this->getSearchOptions();
    search.closesLoops = !this->flatLoops;
    return {this->getOperation(),
            {.search = search, .keepTree = this->keepTree, .fuse = this->fuse},
            [this](OpPassManager &passes) {
              return this->runPipeline(passes, this->getOperation());
            }};
  }

  void keep(Forecast forecast) {
    this->template getAnalysis<CachedForecast>().forecast = std::move(forecast);
    this->template markAnalysesPreserved<CachedForecast>();
  }
};

} // namespace mlir::tn

#endif // TNC_LIB_COMPILER_PLANNER_H
