//===- TileLoop.cpp - A fused group as a parallel loop over tiles ---------===//

#include "TileLoop.h"
#include "tnc/Analysis/Trips.h"
#include "tnc/Conversion/Common/Addressing.h"
#include "tnc/Conversion/Common/ProgramLowering.h"
#include "tnc/kernels/records.h"

#include "llvm/Support/FormatVariadic.h"

using namespace mlir;
using namespace mlir::tn;

namespace {

/// Builds the body of a group's function. Tiles are numbered in counting order
/// of the stacked indices and then the summed ones.
class TileLoopBuilder {
public:
  TileLoopBuilder(FuseOp group, const tnc::Machine &machine, CBuilder &c,
                  KernelLibrary &kernels, Value worker)
      : group(group), machine(machine), c(c), kernels(kernels), worker(worker),
        stacked(group.getStackedIndices()), summed(group.getSummedIndices()),
        loops(unite(stacked, summed)),
        traffic(group->getAttrOfType<CacheTrafficAttr>(
            CacheTrafficAttr::attrName)) {}

  void build(OpBuilder &builder);

private:
  Value buildTilePointer(OpBuilder &builder, Value tensor,
                         ArrayRef<IndexAttr> over, Value tile);
  void buildFetchAhead(OpBuilder &builder, Value tile);
  void buildDiskAccess(OpBuilder &builder, Value tile);
  void buildOperands(OpBuilder &builder, Value tile);
  void buildKernel(OpBuilder &builder, Operation &op, Sink sink);
  void buildNestedGroup(OpBuilder &builder, FuseOp nested, Sink sink);
  void buildStackedTile(OpBuilder &builder, Value tile);

  FuseOp group;
  const tnc::Machine &machine;
  CBuilder &c;
  KernelLibrary &kernels;
  Value worker;
  Indices stacked, summed, loops;
  CacheTrafficAttr traffic;
  /// The C pointer to each value of the group's body.
  DenseMap<Value, Value> pointers;
};

} // namespace

Value TileLoopBuilder::buildTilePointer(OpBuilder &builder, Value tensor,
                                        ArrayRef<IndexAttr> over, Value tile) {
  Value reals = buildOffset(c, builder, getAxes(over, typeOf(tensor)), tile);
  for (auto [loop, stride] : getViewAxes(tensor))
    reals = c.add(
        builder, reals,
        c.call(builder, "tnc_start_of_view",
               {worker, c.literal(builder, loop), c.literal(builder, stride)},
               "int64_t"));
  return c.call(builder, "tnc_in_arena",
                {worker, c.literal(builder, offsetOf(tensor)), reals},
                "tnc_real *");
}

/// The offset in bytes of each chunk of a tile of `whole`.
static SmallVector<int64_t> listChunks(NamedTensorType whole,
                                       ArrayRef<IndexAttr> over) {
  auto runBytes = static_cast<int64_t>(whole.getRunBytes(over));
  SmallVector<Axis> axes;
  for (Axis axis : getAxes(subtract(whole.getIndices(), over), whole))
    if (axis.stride * whole.getRealBytes() >= runBytes)
      axes.push_back({axis.extent, axis.stride * whole.getRealBytes()});
  axes.push_back(
      {llvm::divideCeilSigned(runBytes, TNC_CHUNK_BYTES), TNC_CHUNK_BYTES});
  return listOffsets(axes);
}

/// Has the tiles after `tile` prefetched.
void TileLoopBuilder::buildFetchAhead(OpBuilder &builder, Value tile) {
  if (traffic.getPrefetch().empty())
    return;
  Value next = c.add(builder, tile, c.literal(builder, 1));
  for (auto [slot, operand] :
       llvm::enumerate(traffic.getPrefetch().asArrayRef())) {
    Value tensor = group.getOperand(operand);
    Value start = buildTilePointer(builder, tensor, loops, next);
    SmallVector<int64_t> chunks = listChunks(typeOf(tensor), group.getOver());
    c.call(builder, "tnc_fetch_ahead",
           {worker, c.literal(builder, static_cast<int64_t>(slot)), start,
            c.literal(builder, c.getTable(chunks), "const int64_t *"),
            c.literal(builder, std::ssize(chunks))});
  }
}

/// Keeps the pages of tensors on disk flowing: in some tiles ahead, and out.
void TileLoopBuilder::buildDiskAccess(OpBuilder &builder, Value tile) {
  constexpr int64_t tilesAhead = 16;
  auto program = group->getParentOfType<ProgramOp>();
  if (!program.getDiskOffset())
    return;
  c.call(builder, "tnc_disk_trim", {});
  for (Value tensor : group.getTensors()) {
    if (!program.isOnDisk(tensor))
      continue;
    Value later = c.add(builder, tile, c.literal(builder, tilesAhead));
    Value start = buildTilePointer(builder, tensor, loops, later);
    auto bytes =
        static_cast<int64_t>(typeOf(tensor).getRunBytes(group.getOver()));
    c.call(builder, "tnc_disk_read_ahead", {start, c.literal(builder, bytes)});
  }
}

void TileLoopBuilder::buildOperands(OpBuilder &builder, Value tile) {
  buildDiskAccess(builder, tile);
  buildFetchAhead(builder, tile);
  for (auto [tensor, argument] :
       llvm::zip(group.getTensors(), group.getBody()->getArguments()))
    pointers[argument] = buildTilePointer(builder, tensor, loops, tile);
}

void TileLoopBuilder::buildKernel(OpBuilder &builder, Operation &op,
                                  Sink sink) {
  if (auto nested = dyn_cast<FuseOp>(op))
    return buildNestedGroup(builder, nested, sink);
  SmallVector<Value> arguments;
  for (Value tile : llvm::concat<Value>(op.getOperands(), op.getResults()))
    arguments.push_back(pointers.at(tile));
  kernels.buildCall(builder, &op, sink, worker, arguments);
}

void TileLoopBuilder::buildNestedGroup(OpBuilder &builder, FuseOp nested,
                                       Sink sink) {
  Block *steps = nested.getBody();
  c.loop(builder, getCount(nested.getOver()), [&](OpBuilder &body, Value part) {
    auto pointInto = [&](Value tile, Value whole) {
      Value reals = buildOffset(
          c, body, getAxes(nested.getOver(), getStorageType(nested, tile)),
          part);
      pointers[tile] = c.add(body, pointers.at(whole), reals);
    };
    for (auto [tile, whole] :
         llvm::zip(steps->getArguments(), nested.getTensors()))
      pointInto(tile, whole);
    pointInto(getYieldedValue(steps), nested);
    for (Operation &op : steps->without_terminator())
      buildKernel(body, op,
                  op.getResult(0) == getYieldedValue(steps) ? sink
                                                            : Sink::Scratch);
  });
}

void TileLoopBuilder::buildStackedTile(OpBuilder &builder, Value tile) {
  Operation &last = *getYieldedValue(group.getBody()).getDefiningOp();
  auto earlier = llvm::make_range(group.getBody()->begin(), last.getIterator());
  pointers[last.getResult(0)] = buildTilePointer(builder, group, stacked, tile);

  auto buildEarlier = [&](OpBuilder &body, Value number, Value sum) {
    buildOperands(body, number);
    for (Operation &op : earlier)
      buildKernel(body, op,
                  op.getResult(0) == sum ? Sink::AddToScratch : Sink::Scratch);
  };
  if (summed.empty()) {
    buildEarlier(builder, tile, /*sum=*/nullptr);
  } else {
    Value sum = last.getOperand(0);
    auto bytes = static_cast<int64_t>(typeOf(sum).getNumBytes());
    c.call(
        builder, "memset",
        {pointers.at(sum), c.literal(builder, 0), c.literal(builder, bytes)});
    Value first =
        emitc::MulOp::create(builder, c.getLoc(), tile.getType(), tile,
                             c.literal(builder, getCount(summed)));
    c.loop(builder, getCount(summed), [&](OpBuilder &body, Value term) {
      buildEarlier(body, c.add(body, first, term), sum);
    });
  }
  buildKernel(builder, last,
              traffic.getStream() ? Sink::StreamToResult : Sink::Result);
}

void TileLoopBuilder::build(OpBuilder &builder) {
  group.getBody()->walk([&](StoredOp op) {
    Value tile = op->getResult(0);
    if (tile != getYieldedValue(op->getBlock()))
      pointers[tile] =
          c.call(builder, "tnc_in_scratch",
                 {worker, c.literal(builder, offsetOf(tile))}, "tnc_real *");
  });

  // Whichever thread takes a tile, the bits are the same. Runs of tiles keep
  // prefetches useful, and many runs keep cores of unequal speed busy.
  constexpr int64_t runsPerCore = 32;
  int64_t tiles = getCount(stacked);
  emitc::VerbatimOp::create(
      builder, c.getLoc(),
      llvm::formatv("#pragma omp for schedule(dynamic, {0}) nowait",
                    std::max<int64_t>(1, tiles / runsPerCore / machine.cores))
          .str());
  c.loop(builder, tiles,
         [&](OpBuilder &body, Value tile) { buildStackedTile(body, tile); });
}

/// Optimising a loop over tiles takes about 15 ms, and saves about 100 ns a
/// tile.
static bool isBrief(FuseOp group) {
  constexpr double fewTiles = 1e4;
  double parts = 1;
  for (FuseOp nested : group.getOps<FuseOp>())
    parts += getVolume(nested.getOver());
  return getTripCount(group) * getVolume(group.getOver()) * parts < fewTiles;
}

std::string tn::addTileLoop(FuseOp group, unsigned number,
                            const tnc::Machine &machine, CBuilder &c,
                            KernelLibrary &kernels) {
  std::string name = "group_" + std::to_string(number);
  SmallVector<StringRef> specifiers = {kernelSpecifier};
  if (isBrief(group))
    specifiers.push_back("TNC_BRIEF");
  c.addFunction(name + "_tiles", specifiers, {"tnc_worker *"},
                [&](OpBuilder &builder, ValueRange arguments) {
                  TileLoopBuilder(group, machine, c, kernels, arguments.front())
                      .build(builder);
                });
  return c.addConstant("tnc_fused_group", name,
                       describeTensors(group, number, c)
                           .set("tiles", getCount(group.getStackedIndices()))
                           .set("run_tiles", name + "_tiles"));
}
