//===- Estimate.cpp - What a network would take, before any search --------===//

#include "Estimate.h"

#include "tnc/Search/TimeModel.h"

#include "llvm/ADT/STLExtras.h"

#include <cmath>

using namespace llvm;
using namespace tnc;

search::Problem tnc::getProblem(const Network &network,
                                const Circumstances &options) {
  search::Problem problem = {.output = network.output,
                             .scalarType =
                                 getScalarType(true, options.precision)};
  for (const Index &index : network.indices)
    problem.extents.push_back(index.extent);
  std::vector<bool> isPicked(network.indices.size());
  for (const Pick &pick : network.picks)
    isPicked[pick.index] = true;
  for (const Tensor &tensor : network.tensors)
    erase_if(problem.inputs.emplace_back(tensor.indices),
             [&](IndexId index) { return isPicked[index]; });
  return problem;
}

double tnc::getPlanningSeconds(size_t tensors) {
  constexpr double perNetwork = 2e-3, perTensor = 1e-4;
  return perNetwork + perTensor * static_cast<double>(tensors);
}

search::Bounds tnc::getBounds(const Circumstances &options, double otherBytes) {
  constexpr double processBytes = 32 << 20;
  search::Bounds bounds = {.width = options.width};
  if (options.memoryBytes)
    bounds.bytes = std::max(static_cast<double>(*options.memoryBytes) -
                                processBytes - otherBytes,
                            1.0);
  return bounds;
}

search::Bounds tnc::leaveRoomForThreads(search::Bounds bounds,
                                        const Circumstances &options) {
  constexpr double coresOfProcess = 2, bytesPerCore = 4 << 20;
  double others = std::max(options.search.machine.cores - coresOfProcess, 0.0);
  if (bounds.bytes)
    bounds.bytes = std::max(*bounds.bytes - others * bytesPerCore, 1.0);
  return bounds;
}

search::Plan tnc::findFirstTree(const search::Problem &problem,
                                const search::Bounds &bounds,
                                Foresight foresight,
                                const Circumstances &options) {
  search::Options search = options.search;
  search.seconds.reset();
  if (foresight == Foresight::Glance) {
    search.seconds = 0;
    search.threads = 1;
  }
  return search::findTree(problem, bounds, search);
}

double tnc::getSlicedSeconds(const search::Problem &problem, search::Plan plan,
                             const search::Bounds &bounds,
                             const Circumstances &options) {
  std::optional<search::Plan> sliced =
      expectedToOptional(search::findSlices(problem, std::move(plan), bounds));
  return sliced
             ? search::predictSeconds(problem, *sliced, options.search.machine)
             : INFINITY;
}
