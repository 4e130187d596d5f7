//===- Search.cpp - Finding contraction trees -----------------------------===//

#include "tnc/Search/Search.h"

#include "FixedTree.h"
#include "Greedy.h"

namespace tnc::search {

Plan findTree(const Problem &problem, const Bounds &, const Options &options) {
  Random random(options.seed);
  Plan best{greedyTree(problem, {}, random)};
  double bestCost = evaluate(problem, best).cost;
  auto consider = [&](Plan plan) {
    double cost = evaluate(problem, plan).cost;
    if (cost < bestCost) {
      best = std::move(plan);
      bestCost = cost;
    }
  };
  if (auto steps = sequentialTree(problem, std::log2(bestCost)))
    consider({*steps});
  for (size_t spent = 0; spent < 100'000 && bestCost > 1e7;
       spent += problem.inputs.size())
    consider({greedyTree(problem, {random.between(0.2, 3), random.uniform()},
                         random)});
  return FixedTree(problem, best.steps).schedule({});
}

llvm::Expected<Plan> annealPlan(const Problem &problem, Plan plan,
                                const Bounds &bounds, const Options &) {
  return findSlices(problem, std::move(plan), bounds);
}

} // namespace tnc::search
