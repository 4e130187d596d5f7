//===- Nesting.cpp - Loops over the parts of a tree -----------------------===//

#include "Anneal/Nesting.h"

#include "Model/NestedTree.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

namespace tnc::search {

/// Makes the last part ask for `indices`, in that order if the others allow.
static void askForLoops(Nesting &nesting, const BitNetwork &network,
                        llvm::ArrayRef<IndexId> indices) {
  std::vector<Nesting::Loop> &loops = nesting.loops;
  auto inner = loops.end();
  for (IndexId index : llvm::reverse(indices)) {
    const Bit bit = network.bitOf(index);
    if (bit == none)
      continue;
    auto known = std::ranges::find(loops, bit, &Nesting::Loop::bit);
    inner = known == loops.end() ? loops.insert(inner, {bit, 0}) : known;
    inner->parts |= onlyPart(nesting.parts.size() - 1);
  }
}

Nesting describeLoops(const BitNetwork &network, const Plan &plan) {
  const uint32_t leaves = network.leafCount();
  const uint32_t root = 2 * (leaves - 1);
  Nesting nesting{.parts = {{root}}};
  askForLoops(nesting, network, plan.slices);
  if (!plan.isNested())
    return nesting;

  const FixedTree tree(network.problem(), plan.steps);
  const NestedTree nested(tree, plan);
  // Whether a part with these loops would hoist `step` to where it is.
  auto belongs = [&](uint32_t step, llvm::ArrayRef<IndexId> loops) {
    const llvm::ArrayRef<IndexId> own = plan.loops[step - leaves];
    return own == loops.take_front(own.size()) &&
           llvm::none_of(loops.drop_front(own.size()), [&](IndexId index) {
             return llvm::binary_search(tree.stepsWith(index), step);
           });
  };
  std::vector<uint32_t> tops(tree.tensorCount(), root);
  for (uint32_t step : llvm::reverse(llvm::seq(leaves, root))) {
    tops[step] = tops[tree.parent(step)];
    if (nesting.parts.size() < maxParts &&
        !belongs(step, plan.loops[tops[step] - leaves])) {
      tops[step] = step;
      nesting.parts.push_back({step, nested.storedSize(step)});
      askForLoops(nesting, network, plan.loops[step - leaves]);
    }
  }
  return nesting;
}

} // namespace tnc::search
