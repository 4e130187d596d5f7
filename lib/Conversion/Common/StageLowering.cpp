//===- StageLowering.cpp - The function of one stage ----------------------===//

#include "SharedFile.h"
#include "tnc/Analysis/Strided.h"

using namespace mlir;
using namespace mlir::tn;

namespace {
struct StageLowerer {
  /// Returns the name of the function.
  std::string addStage(Block &level);
  void lowerLevel(Block &level, OpBuilder &builder, Value frame);
  void lowerInnerLoops(InnerLoopOp outermost, OpBuilder &builder, Value frame);

  CBuilder &c;
  GroupLowering lowerGroup;
  ProgramData &data;
  SmallVector<ProfileEntry> &profile;
};
} // namespace

void StageLowerer::lowerLevel(Block &level, OpBuilder &builder, Value frame) {
  std::optional<unsigned> scalarEntry;
  SmallVector<StoredOp> pending;
  auto flushRecords = [&] {
    if (pending.empty())
      return;
    if (!scalarEntry) {
      scalarEntry = profile.size();
      profile.push_back({.name = "scalar"});
    }
    ++profile[*scalarEntry].calls;
    for (StoredOp op : pending) {
      profile[*scalarEntry].count(op);
      if (isStrided(op))
        profile[*scalarEntry].name = "strided";
    }
    c.call(builder, "tnc_run_records",
           {frame, c.literal(builder, *scalarEntry),
            c.literal(builder, dataSymbol, "const char *"),
            c.literal(builder, data.addRecords(pending)),
            c.literal(builder, std::ssize(pending))});
    pending.clear();
  };

  for (StoredOp op : level.getOps<StoredOp>()) {
    if (auto group = dyn_cast<FuseOp>(*op)) {
      flushRecords();
      lowerGroup(group, profile.size(), builder, frame);
      profile.push_back({.name = getGroupName(group), .calls = 1});
      profile.back().count(group);
    } else if (auto loop = dyn_cast<InnerLoopOp>(*op)) {
      flushRecords();
      if (!loop.closesWithParent())
        lowerInnerLoops(loop, builder, frame);
    } else if (!isa<InputOp>(op) && op.getOffset()) {
      pending.push_back(op);
    }
  }
  flushRecords();
}

void StageLowerer::lowerInnerLoops(InnerLoopOp outermost, OpBuilder &builder,
                                   Value frame) {
  SmallVector<Initializer> stages;
  for (InnerLoopOp loop : outermost.getNest())
    stages.emplace_back().set("run", addStage(*loop.getBody()));
  c.call(builder, "tnc_run_inner_loops",
         {frame, c.literal(builder, profile.size()),
          c.literal(builder, dataSymbol, "const char *"),
          c.literal(builder, data.addInnerLoops(outermost)),
          c.literal(builder,
                    c.addArray("tnc_stage", c.getFreshName("stages"), stages),
                    "const tnc_stage *"),
          c.literal(builder, "TNC_OFFLOAD", "tnc_offload")});
  profile.push_back(
      {.name = outermost.getSummedIndices().empty() ? "stack" : "sum",
       .calls = 1});
  profile.back().count(outermost);
}

std::string StageLowerer::addStage(Block &level) {
  std::string name = c.getFreshName("stage");
  c.addFunction(name, {"static"}, {"const tnc_frame *"},
                [&](OpBuilder &builder, ValueRange arguments) {
                  lowerLevel(level, builder, arguments.front());
                });
  return name;
}

tnc_stage tn::lowerStage(Block &level, Description &description, CBuilder &c,
                         GroupLowering lowerGroup) {
  StageLowerer lowerer = {c, lowerGroup, description.data, description.profile};
  return {.script = description.save(lowerer.addStage(level))};
}
