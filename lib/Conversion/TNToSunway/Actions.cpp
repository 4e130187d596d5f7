//===- Actions.cpp - From a group's steps to a CPE's actions --------------===//

#include "Actions.h"
#include "tnc/Dialect/Teams.h"

using namespace mlir;
using namespace mlir::tn;
using namespace mlir::tn::sunway;

namespace {

struct Tile {
  BufferId buffer;
  NamedTensorType layout;
};

class ActionBuilder {
public:
  ActionBuilder(GroupPlan &plan, const tnc::Machine &machine)
      : plan(plan), machine(machine),
        ping(plan.addBuffer("ping", 0, Life::Turn)),
        pong(plan.addBuffer("pong", 0, Life::Turn)),
        packed(plan.addBuffer("packed", 0, Life::Turn)) {}
  void build();

private:
  /// The stem goes back and forth between two buffers.
  BufferId getBufferAfter(Tile stem) const {
    return stem.buffer == ping ? pong : ping;
  }
  Tile get(Value tensor, ArrayRef<IndexAttr> tasks, const Twine &name);
  Tile permute(Phase phase, Tile tile, NamedTensorType to, BufferId copy);
  Tile permuteStem(Phase phase, Tile stem, NamedTensorType to);
  Tile permuteOnce(Tile tile, NamedTensorType to);
  Tile trade(Phase phase, Tile stem, const Trade &trade);
  Tile getStem(ContractOp first);
  Tile getBranch(ContractOp step, ArrayRef<IndexAttr> tasks);
  Tile multiply(ContractOp step, Tile stem, Tile branch, NamedTensorType result,
                bool isLast);
  Tile addSection(FuseOp section, size_t number, Tile stem);

  GroupPlan &plan;
  const tnc::Machine &machine;
  BufferId ping, pong, packed;
};

} // namespace

/// `layout` with `outer` outermost, and with `lanes`.
static NamedTensorType arrange(NamedTensorType layout,
                               ArrayRef<IndexAttr> outer,
                               ArrayRef<IndexAttr> lanes) {
  return layout.withIndices(unite(outer, subtract(layout.getIndices(), lanes)),
                            lanes);
}

Tile ActionBuilder::get(Value tensor, ArrayRef<IndexAttr> tasks,
                        const Twine &name) {
  Indices summed = plan.group.getSummedIndices();
  Indices loops = unite(tasks, summed);
  NamedTensorType layout = typeOf(tensor).without(loops);
  Get get = {
      tensor,       loops, Transfer(typeOf(tensor), loops),
      TNC_SW_ARRAY, 0,     plan.addBuffer(name, getBytes(layout), Life::Run)};
  if (layout != tensor.getType()) {
    get.readers = getReaders(typeOf(tensor), tasks, summed);
    get.stream = 1 + llvm::count_if(plan.gets, [](const Get &other) {
                   return other.stream != 0;
                 });
  }
  return {plan.gets.emplace_back(std::move(get)).buffer, layout};
}

Tile ActionBuilder::permute(Phase phase, Tile tile, NamedTensorType to,
                            BufferId copy) {
  if (tile.layout == to)
    return tile;
  plan.actions.push_back({.kind = CpeAction::Permute,
                          .phase = phase,
                          .number = plan.maps.addPermutation(tile.layout, to),
                          .inputs = {tile.buffer},
                          .output = copy,
                          .bytes = getBytes(to)});
  return {copy, to};
}

Tile ActionBuilder::permuteStem(Phase phase, Tile stem, NamedTensorType to) {
  return permute(phase, stem, to, getBufferAfter(stem));
}

/// For an operand that all turns share. Its copy takes its name.
Tile ActionBuilder::permuteOnce(Tile tile, NamedTensorType to) {
  if (tile.layout == to)
    return tile;
  LdmBuffer &source = plan.buffers[tile.buffer];
  source.life = Life::Setup;
  std::string name = std::exchange(source.name, source.name + "_raw");
  return permute(Phase::Setup, tile, to,
                 plan.addBuffer(name, getBytes(to), Life::Run));
}

/// The indices that `stem` loses are its outermost, so that each piece is one
/// RMA transfer. Those that it gains take their place.
Tile ActionBuilder::trade(Phase phase, Tile stem, const Trade &trade) {
  if (trade.gained.empty())
    return stem;
  plan.trades.push_back(trade);
  plan.actions.push_back(
      {.kind = CpeAction::Trade,
       .phase = phase,
       .number = static_cast<unsigned>(plan.trades.size() - 1),
       .inputs = {stem.buffer},
       .output = getBufferAfter(stem),
       .bytes = getBytes(stem.layout)});
  return {plan.actions.back().output,
          arrange(stem.layout.without(trade.lost), trade.gained,
                  stem.layout.getLanes())};
}

Tile ActionBuilder::getStem(ContractOp first) {
  const Access &access = plan.access;
  NamedTensorType wanted = first.getLhs().getType();
  Tile stem = get(getTensorOf(first.getLhs()), access.got, "stem");
  if (plan.gets.back().stream == 0)
    return permuteOnce(stem, wanted);
  Trade afterGet(access.got, access.tasks.front());
  if (afterGet.gained.empty())
    return stem;
  return trade(Phase::Term,
               permuteStem(Phase::Term, stem,
                           arrange(wanted.without(afterGet.gained),
                                   afterGet.lost, wanted.getLanes())),
               afterGet);
}

Tile ActionBuilder::getBranch(ContractOp step, ArrayRef<IndexAttr> tasks) {
  NamedTensorType wanted = step.getRhs().getType();
  Tile branch = get(getTensorOf(step.getRhs()), tasks,
                    "branch_" + Twine(plan.maps.steps.size()));
  return plan.gets.back().stream == 0
             ? permuteOnce(branch, wanted)
             : permute(Phase::Term, branch, wanted, packed);
}

Tile ActionBuilder::multiply(ContractOp step, Tile stem, Tile branch,
                             NamedTensorType result, bool isLast) {
  BufferId output = isLast && plan.terms > 1
                        ? plan.addBuffer("sum", getBytes(result), Life::Run)
                        : getBufferAfter(stem);
  plan.actions.push_back({.kind = CpeAction::Multiply,
                          .phase = Phase::Term,
                          .number = plan.maps.addStep(step, result, machine),
                          .inputs = {stem.buffer, branch.buffer},
                          .output = output,
                          .bytes = getBytes(result)});
  return {output, result};
}

/// The last step stores its result piece by piece. That is the paper's extra
/// permutation before RMA, and here it is free.
Tile ActionBuilder::addSection(FuseOp section, size_t number, Tile stem) {
  const Access &access = plan.access;
  bool isLast = number + 1 == access.tasks.size();
  Trade next(access.tasks[number],
             isLast ? access.put : access.tasks[number + 1]);
  SmallVector<ContractOp> steps(section.getOps<ContractOp>());
  stem = permuteStem(Phase::Term, stem, steps.front().getLhs().getType());
  for (ContractOp step : steps) {
    NamedTensorType result = step.getType();
    if (step == steps.back())
      result = arrange(section.getType().without(section.getOver()), next.lost,
                       section.getLanes());
    stem = multiply(step, stem, getBranch(step, access.tasks[number]), result,
                    isLast && step == steps.back());
  }
  return trade(isLast ? Phase::Task : Phase::Term, stem, next);
}

void ActionBuilder::build() {
  SmallVector<FuseOp> sections = getSections(plan.group);
  Tile stem = getStem(*sections.front().getOps<ContractOp>().begin());
  for (auto [number, section] : llvm::enumerate(sections))
    stem = addSection(section, number, stem);
  permuteStem(Phase::Task, stem, plan.group.getType().without(plan.access.put));
  std::ranges::stable_sort(plan.actions, {}, &CpeAction::phase);
}

void tn::sunway::addActions(GroupPlan &plan, const tnc::Machine &machine) {
  ActionBuilder(plan, machine).build();
}
