//===- PlanMemory.cpp - Give every tensor an offset in one arena ----------===//

#include "tnc/Analysis/Memory.h"
#include "tnc/Analysis/Strided.h"
#include "tnc/Cost/Compensation.h"
#include "tnc/Cost/Prices.h"
#include "tnc/Dialect/Teams.h"
#include "tnc/Transforms/Passes.h"
#include "tnc/disk.h"

#include <map>

namespace mlir::tn {
#define GEN_PASS_DEF_PLANMEMORYPASS
#include "tnc/Generated/Passes.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;

/// A pair of cache lines, which is what one complex vector fills.
static constexpr uint64_t alignment = 128;

namespace {
struct Buffer : LiveRange {
  /// Several if groups or gates update it in place.
  SmallVector<StoredOp, 1> ops;
};
} // namespace

using Times = DenseMap<Operation *, size_t>;

/// When `tensor`, whose storage is defined in `home`, is read for the last
/// time.
static size_t getLastUse(Value tensor, Block *home, const Times &timeOf) {
  size_t end = timeOf.at(tensor.getDefiningOp());
  for (Operation *user : tensor.getUsers()) {
    // A loop reads it again and again, and the runtime reads the last.
    Operation *reader = home->findAncestorOpInBlock(*user);
    if (isa<SliceLoopOp, ResultOp, DerivativeOp>(reader) ||
        (isa<YieldOp>(reader) && !isa<InnerLoopOp>(home->getParentOp())))
      return Buffer::forever;
    if (reader->getNumRegions())
      reader = &reader->getRegion(0).front().back();
    end = std::max(end, timeOf.at(reader));
    if (auto select = dyn_cast<SelectOp>(user); select && select.isView())
      end = std::max(end, getLastUse(select, home, timeOf));
  }
  return end;
}

/// The buffers of the ops in `body` that `select` accepts, with `header` bytes
/// in front of each.
static SmallVector<Buffer> getBuffers(Block *body, uint64_t header,
                                      function_ref<bool(StoredOp)> select) {
  Times timeOf;
  body->walk<WalkOrder::PreOrder>(
      [&](Operation *op) { timeOf.try_emplace(op, timeOf.size()); });

  SmallVector<Buffer> buffers;
  DenseMap<Value, size_t> bufferOf;
  body->walk<WalkOrder::PreOrder>([&](StoredOp op) {
    if (!select(op))
      return;
    auto group = dyn_cast<FuseOp>(*op);
    bool isInPlace = group ? group.canUpdateInPlace() : isGateInPlace(op);
    size_t number = isInPlace ? bufferOf.at(op->getOperand(0)) : buffers.size();
    bufferOf[op->getResult(0)] = number;
    if (!isInPlace) {
      auto bytes = static_cast<uint64_t>(getStorageBytes(op));
      buffers.push_back(
          {{header + llvm::alignTo(bytes, alignment), timeOf[op]}, {}});
    }
    Buffer &buffer = buffers[number];
    buffer.ops.push_back(op);
    buffer.end = getLastUse(op->getResult(0), op->getBlock(), timeOf);
    // The runtime stores inputs once for any number of runs.
    if (isa<InputOp>(op))
      std::tie(buffer.begin, buffer.end) = std::pair(0, Buffer::forever);
  });
  return buffers;
}

/// Places buffers from `top` on, each in the place of a dead one of its size if
/// there is one.
static void placeInSlots(MutableArrayRef<Buffer> buffers, uint64_t top) {
  std::ranges::stable_sort(buffers, {}, &Buffer::begin);
  // By size, the offsets of slots in the order in which they fall free.
  DenseMap<uint64_t, std::multimap<size_t, uint64_t>> slotsOfSize;
  for (Buffer &buffer : buffers) {
    std::multimap<size_t, uint64_t> &slots = slotsOfSize[buffer.bytes];
    if (!slots.empty() && slots.begin()->first < buffer.begin) {
      buffer.offset = slots.begin()->second;
      slots.erase(slots.begin());
    } else {
      buffer.offset = std::exchange(top, top + buffer.bytes);
    }
    slots.emplace(buffer.end, buffer.offset);
  }
}

/// Sets the offsets of the buffers' ops, from `start` on. Returns the bytes
/// used.
static uint64_t place(ArrayRef<Buffer> unplaced, uint64_t start) {
  constexpr size_t maxPlacedInGaps = 4096;
  SmallVector<Buffer> buffers(unplaced);
  std::ranges::stable_sort(buffers, std::greater(), &Buffer::bytes);
  SmallVector<LiveRange *> large(llvm::make_pointer_range(buffers));
  large.truncate(std::min(large.size(), maxPlacedInGaps));
  placeInSlots(MutableArrayRef(buffers).drop_front(large.size()),
               placeInGaps(large, alignment));
  uint64_t used = 0;
  for (Buffer &buffer : buffers) {
    used = std::max(used, buffer.offset + buffer.bytes);
    for (StoredOp op : buffer.ops)
      op.setOffset(start + buffer.offset);
  }
  return used;
}

static bool isInArena(StoredOp op) {
  if (auto select = dyn_cast<SelectOp>(*op))
    return !select.isView();
  auto loop = dyn_cast<InnerLoopOp>(*op);
  return loop ? !loop.closesWithParent() : !isa<FuseOp>(op->getParentOp());
}

/// Decides which slices are views, and which sums need a second tensor.
static void planLoops(ProgramOp program) {
  walkArena(program, [&](StoredOp op) {
    if (isa<SelectOp>(op))
      op.setOffset(std::nullopt);
    if (auto loop = dyn_cast<InnerLoopOp>(*op))
      loop.setCompensated(tnc::cost::needsCompensation(
          loop.getType().getScalarType(), getVolume(loop.getSummedIndices()),
          loop.getType().getNumElements()));
  });
}

static bool meetsMemoryBound(ProgramOp program, const tnc_memory_needs &needs) {
  std::optional<uint64_t> bound = program.getMemoryBound();
  return !bound || getPeakBytes(program, needs) <= static_cast<double>(*bound);
}

/// Only fused groups, inner loops and the runtime stream their tensors.
static bool canGoToDisk(const Buffer &buffer) {
  auto streams = [](Operation *user) {
    auto select = dyn_cast<SelectOp>(user);
    return select ? select.isView() : isa<FuseOp, YieldOp, ResultOp>(user);
  };
  StoredOp last = buffer.ops.back();
  return buffer.bytes >= TNC_DISK_ALIGNMENT && isa<FuseOp, InnerLoopOp>(last) &&
         llvm::all_of(last->getUsers(), streams);
}

/// Places the buffers of the loop over rows behind all others, so that each
/// thread can take rows with a copy of them. Fails if they are too large.
static bool placeRowsApart(ProgramOp program, SmallVector<Buffer> buffers,
                           uint64_t header) {
  SliceLoopOp loop = program.getRowLoop();
  if (!loop)
    return false;
  auto *rows = std::stable_partition(
      buffers.begin(), buffers.end(), [&](const Buffer &buffer) {
        return buffer.ops.front()->getParentOp() != loop;
      });
  uint64_t shared = place({buffers.begin(), rows}, header);
  place({rows, buffers.end()}, shared + header);
  tnc_memory_needs needs = getMemoryNeeds(program);
  return needs.row_bytes > 0 && meetsMemoryBound(program, needs);
}

/// Moves the largest buffers to disk, a size at a time, until the rest fit.
static void planArena(ProgramOp program) {
  uint64_t header = llvm::alignTo(TNC_HEADER_BYTES, alignment);
  SmallVector<Buffer> inMemory =
      getBuffers(program.getBody(), header, isInArena);
  std::ranges::stable_sort(inMemory, std::greater(), &Buffer::bytes);
  program.setDiskOffset(std::nullopt);
  if (placeRowsApart(program, inMemory, header))
    return;
  place(inMemory, header);

  SmallVector<Buffer> onDisk;
  while (program.getDisk() &&
         !meetsMemoryBound(program, getMemoryNeeds(program))) {
    auto *largest = llvm::find_if(inMemory, canGoToDisk);
    if (largest == inMemory.end())
      return;
    auto goes = [bytes = largest->bytes](const Buffer &buffer) {
      return buffer.bytes == bytes && canGoToDisk(buffer);
    };
    llvm::copy_if(inMemory, std::back_inserter(onDisk), goes);
    llvm::erase_if(inMemory, goes);
    uint64_t start = llvm::alignTo(place(inMemory, header), TNC_DISK_ALIGNMENT);
    program.setDiskOffset(start);
    place(onDisk, start + header);
  }
}

static void planScratch(FuseOp group) {
  // A yielded tile is written straight into the result of its group, and that
  // of a section stays with the team.
  SmallVector<Buffer> buffers =
      getBuffers(group.getBody(), /*header=*/0, [](StoredOp op) {
        return op->getResult(0) != getYieldedValue(op->getBlock()) &&
               !isSection(op);
      });
  // A sum over tiles lives on while the next tile is worked on.
  if (!group.getSummedIndices().empty())
    for (Buffer &buffer : buffers)
      if (*buffer.ops.back()->user_begin() ==
          getYieldedValue(group.getBody()).getDefiningOp())
        buffer.begin = 0;
  place(buffers, /*start=*/0);
}

/// Whether threads do better with a slice each than sharing one. They then wait
/// for neither each other nor scalar code, but each needs an arena.
static bool prefersThreadsOverSlices(ProgramOp program) {
  tnc_memory_needs needs = getMemoryNeeds(program);
  needs.threads_over_slices = 1;
  // Threads that take rows of one slice each repeat the work that those share.
  ArrayRef<double> costs = program.getStageCosts().value_or(ArrayRef<double>());
  bool rowsDominate =
      !needs.shares_rows ||
      (!costs.empty() &&
       costs.back() * needs.rows > 2 * llvm::sum_of(costs.drop_back()));
  double tasks = needs.slices * (rowsDominate ? needs.rows : 1);
  return !program.getDiskOffset() &&
         tnc::cost::suitsThreadsOverSlices(needs.arena_bytes, tasks,
                                           program.getTarget()) &&
         meetsMemoryBound(program, needs);
}

namespace {
struct PlanMemoryPass : tn::impl::PlanMemoryPassBase<PlanMemoryPass> {
  void runOnOperation() override {
    ProgramOp program = getOperation();
    if (failed(verifyAddressable(program)))
      return signalPassFailure();

    program.walk([&](FuseOp group) {
      if (isInArena(group))
        planScratch(group);
    });
    program.setThreadsOverSlices(false);
    planLoops(program);
    planArena(program);
    program.setThreadsOverSlices(prefersThreadsOverSlices(program));
    program.reachStage(Stage::Memory);
  }
};
} // namespace
