//===- LdmBound.cpp - The local memory that a group takes -----------------===//

#include "LdmBound.h"
#include "tnc/sunway/plan.h"

using namespace mlir;
using namespace mlir::tn;

int64_t tn::getLargestExtent(ArrayRef<StemStep> steps) {
  int64_t largest = 2;
  auto include = [&](Value tensor) {
    for (IndexAttr index : indicesOf(tensor))
      largest = std::max(largest, index.getExtent());
  };
  include(steps.front().stem);
  for (const StemStep &step : steps)
    include(step.branch);
  return largest;
}

/// It lists its inner points, and two roots of the others, for either side.
static double boundPermutationBytes(double elements, int64_t largestExtent) {
  constexpr double innerPoints = 32;
  double reals = 2 * elements;
  double points = static_cast<double>(largestExtent) *
                  (innerPoints + 2 * std::sqrt(reals / innerPoints));
  return sizeof(tnc_sw_permutation) +
         2 * sizeof(tnc_sw_offset) * std::min(reals + 2, points);
}

/// It lists its columns, and its rows but for an index at either end.
static double boundStepBytes(double branch, double resultVectors) {
  return sizeof(tnc_sw_step) +
         sizeof(tnc_sw_offset) * (std::min(branch, resultVectors) +
                                  resultVectors / 4 + TNC_SW_BLOCK_ROWS);
}

double tn::boundLdmBytes(const TileSizes &tiles,
                         const tnc::cost::Prices &prices) {
  ArrayRef<double> elements = tiles.elements;
  double operands = elements.front(), stem = elements.front(), branch = 0;
  double maps = 0;
  for (size_t at = 1; at < elements.size(); at += 2) {
    operands += elements[at];
    branch = std::max(branch, elements[at]);
    stem = std::max(stem, elements[at + 1]);
    maps += boundStepBytes(elements[at], elements[at + 1] / tiles.lanes) +
            boundPermutationBytes(elements[at], tiles.largestExtent);
  }
  // Each section may permute the stem, and so may a cooperative get and put.
  maps += static_cast<double>(tiles.sections + 2) *
          boundPermutationBytes(stem, tiles.largestExtent);

  // Operands that are read once wait for their permutation in the work area.
  double work = std::max(2 * stem + branch, operands);
  double sum = tiles.sumsTiles ? elements.back() : 0;
  auto padding = static_cast<double>((elements.size() + 8) * TNC_SW_ALIGNMENT);
  return (operands + work + sum) * prices.elementBytes + maps + padding;
}
