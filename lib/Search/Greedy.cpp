//===- Greedy.cpp - Trees built in near-linear time -----------------------===//

#include "Greedy.h"

#include "Legs.h"
#include "Quantities.h"

#include "llvm/ADT/SmallVector.h"

#include <queue>

namespace tnc::search {
namespace {

/// The partners tried through one index. All pairs on an index of thousands of
/// tensors would take quadratic time.
constexpr size_t partnersPerIndex = 6;

/// Tensors beyond this many bits are hopeless, and slow to compare.
constexpr double hopelessBits = 256;

template <typename T>
using MinHeap = std::priority_queue<T, std::vector<T>, std::greater<>>;

class GreedyBuilder {
public:
  GreedyBuilder(const Problem &problem, GreedyStyle style, Random &random)
      : style(style), random(random), uses(countUses(problem)),
        bits(indexBits(problem)), holders(bits.size()) {
    for (const std::vector<IndexId> &input : problem.inputs)
      add(leafLegs(input, uses));
  }

  std::vector<Step> build() && {
    while (!candidates.empty()) {
      auto [lhs, rhs] = candidates.top().second;
      candidates.pop();
      if (tensors[lhs].alive && tensors[rhs].alive)
        contract(lhs, rhs);
    }
    joinSmallestFirst();
    return std::move(steps);
  }

private:
  struct Node {
    Legs legs;
    double bits = 0;
    bool alive = true;
  };

  void add(Legs legs) {
    std::erase_if(legs, [&](Leg leg) { return bits[leg.index] == 0; });
    double total = 0;
    for (Leg leg : legs)
      total += bits[leg.index];
    tensors.push_back({std::move(legs), total});
    if (total <= hopelessBits)
      offerPartners(tensors.size() - 1);
  }

  void offerPartners(uint32_t tensor) {
    llvm::SmallVector<uint32_t, 32> partners;
    for (Leg leg : tensors[tensor].legs) {
      std::vector<uint32_t> &list = holders[leg.index];
      size_t found = 0;
      for (size_t i = list.size(); i-- > 0 && found < partnersPerIndex;) {
        if (tensors[list[i]].alive) {
          partners.push_back(list[i]);
          ++found;
        } else {
          list.erase(list.begin() + static_cast<ptrdiff_t>(i));
        }
      }
      list.push_back(tensor);
    }
    llvm::sort(partners);
    partners.erase(llvm::unique(partners), partners.end());
    for (uint32_t partner : partners)
      candidates.emplace(score(tensors[partner], tensors[tensor]),
                         Step{partner, tensor});
  }

  double score(const Node &lhs, const Node &rhs) {
    double resultBits = 0;
    forEachJoinedLeg(lhs.legs, rhs.legs, [&](Leg leg) {
      if (leg.seen < uses[leg.index])
        resultBits += bits[leg.index];
    });
    double operands = std::exp2(lhs.bits) + std::exp2(rhs.bits);
    double growth = std::exp2(resultBits) - (style.operandWeight * operands);
    double signedBits = std::copysign(std::log2(1 + std::abs(growth)), growth);
    return style.noise > 0 ? signedBits - (style.noise * random.gumbel())
                           : signedBits;
  }

  void contract(uint32_t lhs, uint32_t rhs) {
    steps.push_back({lhs, rhs});
    const Legs lhsLegs = std::move(tensors[lhs].legs);
    const Legs rhsLegs = std::move(tensors[rhs].legs);
    tensors[lhs].alive = tensors[rhs].alive = false;
    add(joinLegs(lhsLegs, rhsLegs, uses));
  }

  /// Joins what is left: disconnected parts, and hopeless tensors.
  void joinSmallestFirst() {
    MinHeap<std::pair<double, uint32_t>> rest;
    for (auto [id, tensor] : llvm::enumerate(tensors))
      if (tensor.alive)
        rest.emplace(tensor.bits, id);
    while (rest.size() > 1) {
      uint32_t lhs = rest.top().second;
      rest.pop();
      contract(lhs, rest.top().second);
      rest.pop();
      rest.emplace(tensors.back().bits, tensors.size() - 1);
    }
  }

  GreedyStyle style;
  Random &random;
  std::vector<uint32_t> uses;
  std::vector<double> bits;
  std::vector<Node> tensors;
  /// Per index, the tensors that carry it, oldest first. Some are dead.
  std::vector<std::vector<uint32_t>> holders;
  MinHeap<std::pair<double, Step>> candidates;
  std::vector<Step> steps;
};

} // namespace

std::vector<Step> greedyTree(const Problem &problem, GreedyStyle style,
                             Random &random) {
  return GreedyBuilder(problem, style, random).build();
}

std::optional<std::vector<Step>> sequentialTree(const Problem &problem,
                                                double maxBits) {
  const std::vector<uint32_t> uses = countUses(problem);
  const std::vector<double> bits = indexBits(problem);
  std::vector<uint32_t> seen(uses.size());
  std::vector<Step> steps;
  double stateBits = 0;
  uint32_t state = 0;
  for (auto [leaf, input] : llvm::enumerate(problem.inputs)) {
    for (IndexId index : input) {
      if (seen[index]++ == 0)
        stateBits += bits[index];
      if (seen[index] == uses[index])
        stateBits -= bits[index];
    }
    if (stateBits > maxBits)
      return std::nullopt;
    if (leaf > 0) {
      steps.push_back({state, static_cast<uint32_t>(leaf)});
      state = problem.inputs.size() + steps.size() - 1;
    }
  }
  return steps;
}

} // namespace tnc::search
