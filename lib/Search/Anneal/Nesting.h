//===- Nesting.h - Loops over the parts of a tree ---------------*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_ANNEAL_NESTING_H
#define TNC_LIB_SEARCH_ANNEAL_NESTING_H

#include "Model/BitNetwork.h"

namespace tnc::search {

/// One bit for each part.
using PartSet = uint32_t;
constexpr uint32_t maxParts = 32;
constexpr PartSet allParts = ~PartSet{0};

constexpr PartSet onlyPart(uint32_t part) { return PartSet{1} << part; }
constexpr bool hasPart(PartSet set, uint32_t part) {
  return ((set >> part) & 1) != 0;
}

/// The annealer's description of loops, any value of which is a valid plan. The
/// tree is cut into parts at a few tensors, and each part asks for loops. The
/// two sides of a cut then share their loops, from the outermost on, until the
/// tensor between them is small enough to keep. A flat plan has one part.
struct Nesting {
  struct Loop {
    Bit bit;
    /// The parts that ask for it.
    PartSet parts = allParts;
  };
  struct Part {
    /// Its last step.
    uint32_t top;
    /// The elements that may be kept of that step's result.
    double limit = 0;
  };

  /// Outermost first. Each index comes once.
  std::vector<Loop> loops;
  /// The root's comes first.
  std::vector<Part> parts;
};

/// Gives `plan` back, unless it nests two indices in both orders.
Nesting describeLoops(const BitNetwork &network, const Plan &plan);

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_ANNEAL_NESTING_H
