//===- TileLoop.cpp - A fused group as a parallel loop over tiles ---------===//

#include "TileLoop.h"
#include "tnc/Conversion/Common/Addressing.h"

#include "llvm/Support/FormatVariadic.h"

using namespace mlir;
using namespace mlir::tn;

static int64_t getBytes(Value tensor) {
  return static_cast<int64_t>(typeOf(tensor).getNumBytes());
}

namespace {

/// Builds the body of a group's function. Tiles are numbered in counting order
/// of the stacked indices and then the summed ones.
class TileLoopBuilder {
public:
  TileLoopBuilder(FuseOp group, const tnc::Machine &machine, CBuilder &c,
                  KernelLibrary &kernels, Value worker)
      : group(group), machine(machine), c(c), kernels(kernels), worker(worker),
        stacked(group.getStackedIndices()), summed(group.getSummedIndices()) {}

  void build(OpBuilder &builder);

private:
  Value buildTilePointer(OpBuilder &builder, Value tensor,
                         ArrayRef<IndexAttr> loops, Value tile);
  void buildFetchAhead(OpBuilder &builder, Value tile);
  void buildOperands(OpBuilder &builder, Value tile);
  void buildKernel(OpBuilder &builder, Operation &op, Sink sink);
  void buildStackedTile(OpBuilder &builder, Value tile);
  Sink getResultSink();

  FuseOp group;
  const tnc::Machine &machine;
  CBuilder &c;
  KernelLibrary &kernels;
  Value worker;
  Indices stacked, summed;
  /// The C pointer to each value of the group's body.
  DenseMap<Value, Value> pointers;
};

} // namespace

Value TileLoopBuilder::buildTilePointer(OpBuilder &builder, Value tensor,
                                        ArrayRef<IndexAttr> loops, Value tile) {
  Value reals = buildOffset(c, builder, getAxes(loops, typeOf(tensor)), tile);
  return c.call(builder, "tnc_in_arena",
                {worker, c.literal(builder, offsetOf(tensor)), reals},
                "tnc_real *");
}

/// Names the tiles after `tile` that are worth prefetching: of the two largest
/// operands that lie in one piece and change from tile to tile.
void TileLoopBuilder::buildFetchAhead(OpBuilder &builder, Value tile) {
  SmallVector<std::pair<Value, int64_t>> moving;
  for (auto [tensor, argument] :
       llvm::zip(group.getTensors(), group.getBody()->getArguments()))
    if (getBytes(tensor) > static_cast<int64_t>(machine.outerCacheBytes / 4) &&
        typeOf(tensor).hasContiguous(typeOf(argument)))
      moving.emplace_back(tensor, getBytes(argument));
  llvm::stable_sort(moving, [](auto a, auto b) { return a.second > b.second; });
  if (moving.empty())
    return;

  Value next = emitc::AddOp::create(builder, c.getLoc(), tile.getType(), tile,
                                    c.literal(builder, 1));
  for (auto [slot, operand] : llvm::enumerate(ArrayRef(moving).take_front(2))) {
    Value start =
        buildTilePointer(builder, operand.first, unite(stacked, summed), next);
    c.call(builder, "tnc_fetch_ahead",
           {worker, c.literal(builder, static_cast<int64_t>(slot)), start,
            c.literal(builder, operand.second)});
  }
}

void TileLoopBuilder::buildOperands(OpBuilder &builder, Value tile) {
  buildFetchAhead(builder, tile);
  for (auto [tensor, argument] :
       llvm::zip(group.getTensors(), group.getBody()->getArguments()))
    pointers[argument] =
        buildTilePointer(builder, tensor, unite(stacked, summed), tile);
}

void TileLoopBuilder::buildKernel(OpBuilder &builder, Operation &op,
                                  Sink sink) {
  SmallVector<Value> arguments;
  for (Value tile : llvm::concat<Value>(op.getOperands(), op.getResults()))
    arguments.push_back(pointers.at(tile));
  kernels.buildCall(builder, &op, sink, worker, arguments);
}

/// A result that the caches cannot hold for its consumer goes past them.
Sink TileLoopBuilder::getResultSink() {
  constexpr double cachesToExceed = 4;
  return group.getType().getNumBytes() >
                 cachesToExceed * machine.cores *
                     static_cast<double>(machine.outerCacheBytes)
             ? Sink::StreamToResult
             : Sink::Result;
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
    c.call(builder, "memset",
           {pointers.at(sum), c.literal(builder, 0),
            c.literal(builder, getBytes(sum))});
    Type type = tile.getType();
    Value first = emitc::MulOp::create(builder, c.getLoc(), type, tile,
                                       c.literal(builder, getCount(summed)));
    c.loop(builder, getCount(summed), [&](OpBuilder &body, Value term) {
      buildEarlier(
          body, emitc::AddOp::create(body, c.getLoc(), type, first, term), sum);
    });
  }
  buildKernel(builder, last, getResultSink());
}

void TileLoopBuilder::build(OpBuilder &builder) {
  for (StoredOp op : group.getOps<StoredOp>()) {
    Value tile = op->getResult(0);
    if (tile != getYieldedValue(group.getBody()))
      pointers[tile] =
          c.call(builder, "tnc_in_scratch",
                 {worker, c.literal(builder, offsetOf(tile))}, "tnc_real *");
  }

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

std::string tn::addTileLoop(FuseOp group, unsigned number,
                            const tnc::Machine &machine, CBuilder &c,
                            KernelLibrary &kernels) {
  std::string name = "group_" + std::to_string(number);
  c.addFunction(name + "_tiles", {"static"}, {"tnc_worker *"},
                [&](OpBuilder &builder, ValueRange arguments) {
                  TileLoopBuilder(group, machine, c, kernels, arguments.front())
                      .build(builder);
                });
  NamedTensorType type = group.getType();
  return c.addConstant(
      "tnc_fused_group", name,
      Initializer()
          .set("number", number)
          .set("operand_count", group.getNumOperands())
          .set("operands",
               c.getTable(llvm::map_to_vector(group.getTensors(), offsetOf)))
          .set("result", offsetOf(group))
          .set("result_reals", getCount(type.getIndices()) * type.getParts())
          .set("tiles", getCount(group.getStackedIndices()))
          .set("run_tiles", name + "_tiles"));
}
