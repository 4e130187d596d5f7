//===- Ldm.cpp - Where a group's buffers lie in LDM -----------------------===//

#include "Ldm.h"

using namespace mlir;
using namespace mlir::tn;
using namespace mlir::tn::sunway;

/// A work buffer is as large as the most that is written to it.
static void sizeWorkBuffers(GroupPlan &plan) {
  for (auto [id, buffer] : llvm::enumerate(plan.buffers)) {
    if (buffer.life != Life::Turn)
      continue;
    buffer.bytes = 0;
    for (const CpeAction &action : plan.actions)
      if (action.output == id)
        buffer.bytes = std::max(buffer.bytes, action.bytes);
  }
}

/// Places the buffers of one `life` from `top` on, and returns where they end.
static int64_t stackBuffers(GroupPlan &plan, Life life, int64_t top) {
  for (LdmBuffer &buffer : plan.buffers) {
    if (buffer.life != life)
      continue;
    auto bytes =
        static_cast<int64_t>(llvm::alignTo(buffer.bytes, TNC_SW_ALIGNMENT));
    buffer.offset = std::exchange(top, top + bytes);
    if (buffer.oddOffset)
      buffer.oddOffset = std::exchange(top, top + bytes);
  }
  return top;
}

bool tn::sunway::placeBuffers(GroupPlan &plan) {
  sizeWorkBuffers(plan);
  int64_t workArea = stackBuffers(plan, Life::Run, 0);
  plan.ldmBytes = std::max(stackBuffers(plan, Life::Setup, workArea),
                           stackBuffers(plan, Life::Turn, workArea));
  return plan.ldmBytes <= tnc::sunway::usableLdmBytes;
}

static void tryDoublingGets(GroupPlan &plan) {
  for (const Get &get : plan.gets) {
    if (get.stream == 0)
      continue;
    plan.buffers[get.buffer].oddOffset = 0;
    if (!placeBuffers(plan))
      plan.buffers[get.buffer].oddOffset.reset();
  }
}

static void trySeparatingPut(GroupPlan &plan) {
  CpeAction &last = plan.actions.back();
  if (plan.buffers[last.output].life != Life::Turn)
    return;
  BufferId shared = std::exchange(
      last.output, plan.addBuffer("result", last.bytes, Life::Run));
  if (!placeBuffers(plan)) {
    last.output = shared;
    plan.buffers.pop_back();
  }
}

void tn::sunway::addOverlap(GroupPlan &plan) {
  // Even with one buffer, a get runs beside all that follows the first action.
  // But a sum of terms has few puts, and its one step hides no get.
  if (plan.terms > 1)
    tryDoublingGets(plan);
  trySeparatingPut(plan);
  if (plan.terms == 1)
    tryDoublingGets(plan);
  placeBuffers(plan);
}
