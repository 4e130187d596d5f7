//===- PlanMemory.cpp - Give every tensor an offset in one arena ----------===//

#include "tnc/Analysis/Resources.h"
#include "tnc/Transforms/Passes.h"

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
/// Storage that is needed from the op at `begin` to the one at `end`.
struct Buffer {
  StoredOp op;
  uint64_t bytes = 0;
  size_t begin = 0;
  size_t end = 0;
  uint64_t offset = 0;
};
} // namespace

static constexpr size_t forever = std::numeric_limits<size_t>::max();

/// The buffers of `ops`, which run in this order, with `header` bytes in front.
static SmallVector<Buffer> getBuffers(ArrayRef<StoredOp> ops, uint64_t header) {
  SmallVector<Buffer> buffers;
  DenseMap<Operation *, size_t> timeOf;
  for (auto [time, op] : llvm::enumerate(ops))
    timeOf[op] = time;
  for (auto [time, op] : llvm::enumerate(ops)) {
    auto bytes = static_cast<uint64_t>(typeOf(op->getResult(0)).getNumBytes());
    Buffer buffer = {op, header + llvm::alignTo(bytes, alignment), time, time};
    for (Operation *user : op->getUsers()) {
      // An inner loop reads it again and again, and a terminator comes last.
      bool staysAlive =
          user->getBlock() != op->getBlock() || !timeOf.contains(user);
      buffer.end = std::max(buffer.end, staysAlive ? forever : timeOf[user]);
    }
    // The runtime stores inputs once for any number of runs.
    if (isa<InputOp>(op))
      std::tie(buffer.begin, buffer.end) = std::pair(0, forever);
    buffers.push_back(buffer);
  }
  return buffers;
}

/// Places each buffer, largest first, in the lowest gap that is free for its
/// life. This wastes little but is quadratic. Returns the bytes used.
static uint64_t placeInGaps(MutableArrayRef<Buffer> bySize) {
  uint64_t top = 0;
  SmallVector<const Buffer *> byOffset;
  for (Buffer &buffer : bySize) {
    for (const Buffer *other : byOffset) {
      if (other->offset >= buffer.offset + buffer.bytes)
        break;
      if (other->begin <= buffer.end && buffer.begin <= other->end)
        buffer.offset = std::max(buffer.offset, other->offset + other->bytes);
    }
    byOffset.insert(llvm::partition_point(byOffset,
                                          [&](const Buffer *other) {
                                            return other->offset <=
                                                   buffer.offset;
                                          }),
                    &buffer);
    top = std::max(top, buffer.offset + buffer.bytes);
  }
  return top;
}

/// Places buffers from `top` on, each in the place of a dead one of its size if
/// there is one.
static void placeInSlots(MutableArrayRef<Buffer> buffers, uint64_t top) {
  llvm::stable_sort(buffers, [](const Buffer &a, const Buffer &b) {
    return a.begin < b.begin;
  });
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

static void place(SmallVector<Buffer> buffers, uint64_t header) {
  constexpr size_t maxPlacedInGaps = 4096;
  llvm::stable_sort(buffers, [](const Buffer &a, const Buffer &b) {
    return a.bytes > b.bytes;
  });
  MutableArrayRef<Buffer> large =
      MutableArrayRef(buffers).take_front(maxPlacedInGaps);
  placeInSlots(MutableArrayRef(buffers).drop_front(large.size()),
               placeInGaps(large));
  for (Buffer &buffer : buffers)
    buffer.op.setOffset(buffer.offset + header);
}

static void planScratch(FuseOp group) {
  // The yielded tile is written straight into the group's result.
  SmallVector<StoredOp> ops(group.getOps<StoredOp>());
  ops.pop_back();
  SmallVector<Buffer> buffers = getBuffers(ops, /*header=*/0);
  // A sum over tiles lives on while the next tile is worked on.
  if (!group.getSummedIndices().empty() && !buffers.empty())
    buffers.back().begin = 0;
  place(std::move(buffers), /*header=*/0);
}

/// Whether threads do better with a slice each than sharing one. They then wait
/// for neither each other nor scalar code, but each needs an arena.
static bool prefersThreadsOverSlices(ProgramOp program) {
  constexpr double maxArenaBytes = 48 << 20;
  tnc_memory_needs needs = getMemoryNeeds(program);
  needs.threads_over_slices = 1;
  if (needs.arena_bytes > maxArenaBytes ||
      needs.slices < 4.0 * program.getTarget().cores)
    return false;
  std::optional<uint64_t> bound = program.getMemoryBound();
  return !bound || getPeakBytes(program, needs) <= static_cast<double>(*bound);
}

namespace {
struct PlanMemoryPass : tn::impl::PlanMemoryPassBase<PlanMemoryPass> {
  void runOnOperation() override {
    ProgramOp program = getOperation();
    if (failed(verifyAddressable(program)))
      return signalPassFailure();

    SmallVector<StoredOp> ops;
    program.walk<WalkOrder::PreOrder>([&](StoredOp op) {
      ops.push_back(op);
      if (auto group = dyn_cast<FuseOp>(*op))
        planScratch(group);
      return WalkResult::skip();
    });
    uint64_t header = llvm::alignTo(TNC_HEADER_BYTES, alignment);
    place(getBuffers(ops, header), header);
    program.setThreadsOverSlices(prefersThreadsOverSlices(program));
    program.reachStage(Stage::Memory);
  }
};
} // namespace
