//===- Maps.cpp - The permutation maps of a group -------------------------===//

#include "Maps.h"
#include "tnc/Analysis/StepShape.h"
#include "tnc/Conversion/TNToSunway/Model.h"

using namespace mlir;
using namespace mlir::tn;
using namespace mlir::tn::sunway;

tnc_sw_list Maps::addList(ArrayRef<Axis> axes) {
  SmallVector<int64_t> offsets = listOffsets(axes);
  auto first = static_cast<int32_t>(
      std::ranges::search(table, offsets).begin() - table.begin());
  if (first == std::ssize(table))
    table.append(offsets);
  return {static_cast<int32_t>(offsets.size()), first};
}

static tnc_sw_progression toProgression(Axis axis) {
  return {static_cast<int32_t>(axis.extent), static_cast<int32_t>(axis.stride)};
}

tnc_sw_map Maps::addMap(ArrayRef<Axis> axes) {
  SmallVector<Axis> joined(llvm::reverse(coalesce(axes)));
  ArrayRef<Axis> middle = joined;
  Axis trailing = middle.empty() ? Axis() : middle.consume_back();
  Axis leading = middle.empty() ? Axis() : middle.consume_front();
  return {toProgression(leading), addList(middle), toProgression(trailing)};
}

unsigned Maps::addStep(ContractOp step, NamedTensorType result,
                       const tnc::Machine &machine) {
  StepShape shape(step, machine);
  // For IR that has not been through -tn-choose-blocks for this target.
  if (!step->hasAttr(RegisterBlockAttr::attrName) ||
      getCount(shape.blockRows) > TNC_SW_BLOCK_ROWS)
    shape.fitToSquare(TNC_SW_BLOCK_ROWS);
  int64_t columns = getCount(shape.blockColumns);

  int64_t lanes = getCount(shape.lanes);
  tnc_sw_step description = {
      .depth = static_cast<int32_t>(getCount(shape.depth)),
      .row_blocks_per_batch = static_cast<int32_t>(getCount(shape.rows)),
      .row_blocks = addMap(getAxes(unite(shape.batch, shape.rows), result)),
      .rows = addList(getAxes(shape.blockRows, result)),
      .columns =
          addList(getAxes(unite(shape.columns, shape.blockColumns), result))};
  double instructions = step.getCost() / static_cast<double>(lanes) *
                        result.getParts() * result.getParts();
  steps.push_back({step, description, getCount(shape.blockRows), columns, lanes,
                   shape.rhsHasLanes,
                   instructions * tnc::sunway::cpeFlopsPerCycle});
  fullEntries += result.getNumElements();
  return steps.size() - 1;
}

/// Packs a 5-bit field for each half of each lane, lowest first.
static void encodeShuffle(ArrayRef<int64_t> picks, uint32_t (&words)[3]) {
  constexpr unsigned fieldBits = 5;
  APInt bits(3 * 32, 0);
  for (auto [lane, pick] : llvm::enumerate(picks))
    for (unsigned half : {0, 1})
      bits.insertBits(2 * pick + half, (2 * lane + half) * fieldBits,
                      fieldBits);
  for (unsigned word = 0; word < 3; ++word)
    words[word] = bits.extractBitsAsZExtValue(32, 32 * word);
}

unsigned Maps::addPermutation(NamedTensorType from, NamedTensorType to) {
  PackPlan plan(to.getIndices(), from, to, TNC_SW_LANES);
  auto addMoves = [&](const PackPlan::Map &map) {
    return tnc_sw_moves{addList(map.from), addList(map.to)};
  };
  tnc_sw_permutation description = {.outer = addMoves(plan.outer),
                                    .middle = addMoves(plan.middle),
                                    .inner = addMoves(plan.inner)};
  auto shuffleCount = static_cast<int32_t>(plan.picks.size() / TNC_SW_LANES);
  for (int32_t shuffle = 0; shuffle < shuffleCount; ++shuffle)
    encodeShuffle(
        ArrayRef(plan.picks).slice(shuffle * TNC_SW_LANES, TNC_SW_LANES),
        description.shuffles[shuffle]);

  // A real also takes the loads of its two offsets.
  double reals = to.getNumElements() * to.getParts();
  int32_t rounds = llvm::divideCeil(shuffleCount, 2);
  double moves =
      plan.movesVectors ? reals / TNC_SW_LANES * (2 + rounds) : reals * 4;
  permutations.push_back({description, plan.movesVectors, shuffleCount, moves});
  fullEntries += to.getNumElements();
  return permutations.size() - 1;
}
