//===- KernelLibrary.cpp - The vector kernels of one program --------------===//

#include "KernelLibrary.h"
#include "tnc/Analysis/RealTensors.h"
#include "tnc/Analysis/StepShape.h"
#include "tnc/Conversion/Common/PackPlan.h"

#include "llvm/Support/FormatVariadic.h"

using namespace mlir;
using namespace mlir::tn;

/// Longer sums gain too little from a constant length to get kernels of their
/// own.
static constexpr int64_t maxConstantDepth = 16;

static std::string getSinkName(Sink sink) {
  constexpr StringLiteral names[] = {"TNC_TO_SCRATCH", "TNC_ADD_TO_SCRATCH",
                                     "TNC_TO_RESULT", "TNC_STREAM_TO_RESULT"};
  return names[static_cast<unsigned>(sink)].str();
}

static StringRef getSinkSuffix(Sink sink) {
  constexpr StringLiteral suffixes[] = {"", "_add", "_result", "_stream"};
  return suffixes[static_cast<unsigned>(sink)];
}

void KernelLibrary::instantiate(StringRef name, StringRef generic,
                                StringRef descriptorType, unsigned operandCount,
                                ArrayRef<std::string> constants) {
  if (!defined.insert(name).second)
    return;
  SmallVector<StringRef> parameters = {"tnc_worker *", descriptorType};
  parameters.append(operandCount + 1, "tnc_real *");
  c.addFunction(name, {kernelSpecifier}, parameters,
                [&](OpBuilder &builder, ValueRange arguments) {
                  SmallVector<Value> all(arguments);
                  for (const std::string &constant : constants)
                    all.push_back(c.literal(builder, constant));
                  c.call(builder, generic, all);
                });
}

KernelLibrary::Kernel KernelLibrary::getStepKernel(ContractOp step, Sink sink) {
  StepShape shape(step, machine);
  int64_t lanes = getCount(shape.lanes);
  if (sink == Sink::StreamToResult &&
      lanes * step.getType().getRealBytes() != machine.vectorBytes)
    sink = Sink::Result;
  int64_t depth = getCount(shape.depth);
  int64_t constantDepth = depth <= maxConstantDepth ? depth : 0;

  auto group = cast<FuseOp>(step->getParentOp());
  NamedTensorType lhs = getStorageType(group, step.getLhs());
  bool gathers = !lhs.hasContiguous(shape.getLhsType());
  bool rhsIsReal = step->hasAttr(realRhsAttrName);
  Kernel kernel = {llvm::formatv(
      "step_{0}x{1}_depth{2}_lanes{3}{4}{5}{6}{7}", getCount(shape.blockRows),
      getCount(shape.blockColumns), constantDepth ? std::to_string(depth) : "N",
      lanes, shape.rhsHasLanes ? "_both" : "", gathers ? "_gather" : "",
      rhsIsReal ? "_real" : "", getSinkSuffix(sink))};
  Initializer constants;
  constants.set("rows", getCount(shape.blockRows))
      .set("columns", getCount(shape.blockColumns))
      .set("depth", constantDepth)
      .set("lanes", lanes)
      .set("rhs_has_lanes", shape.rhsHasLanes)
      .set("gathers", gathers)
      .set("sink", getSinkName(sink))
      .set("rhs_is_real", rhsIsReal);
  instantiate(kernel.function, "tnc_run_step", "const tnc_step *", 2,
              "(tnc_step_shape)" + constants.str());

  NamedTensorType result = getStorageType(group, step);
  auto getTable = [&](ArrayRef<IndexAttr> indices, NamedTensorType type) {
    return c.getTable(listOffsets(getAxes(indices, type)));
  };
  Indices rowBlocks = unite(shape.batch, shape.rows);
  Initializer descriptor;
  descriptor.set("batches", getCount(shape.batch))
      .set("row_blocks", getCount(shape.rows))
      .set("column_blocks", getCount(shape.columns))
      .set("depth", depth)
      .set("row_block_offsets", getTable(rowBlocks, result))
      .set("column_block_offsets", getTable(shape.columns, result))
      .set("row_offsets", getTable(shape.blockRows, result))
      .set("column_offsets", getTable(shape.blockColumns, result));
  if (gathers)
    descriptor.set("lhs_block_offsets", getTable(rowBlocks, lhs))
        .set("lhs_row_offsets", getTable(shape.blockRows, lhs))
        .set("lhs_term_offsets", getTable(shape.depth, lhs));
  kernel.descriptor =
      c.addConstant("tnc_step", c.getFreshName("step"), descriptor);
  return kernel;
}

/// Takes the innermost axis out of `map` if it is two vectors that are
/// neighbours on both sides, as real and imaginary parts are. Returns the
/// vectors that each point then stands for.
static int64_t takeRun(PackPlan::Map &map, int64_t vectorLanes) {
  if (map.from.empty() || map.from.back().extent != 2 ||
      map.from.back().stride != vectorLanes ||
      map.to.back().stride != vectorLanes)
    return 1;
  map.from.pop_back();
  return map.to.pop_back_val().extent;
}

KernelLibrary::Kernel KernelLibrary::getPackKernel(PackOp pack, Sink sink) {
  unsigned realBytes = pack.getType().getRealBytes();
  int64_t vectorLanes = machine.vectorBytes / realBytes;
  PackPlan plan(pack, vectorLanes);
  Kernel kernel;
  if (plan.movesVectors) {
    std::string picks = c.getTable(plan.picks, 8 * realBytes);
    std::string swaps = std::to_string(plan.inner.from.size());
    std::string run = std::to_string(takeRun(plan.middle, vectorLanes));
    kernel.function =
        llvm::formatv("pack_run{0}_swap{1}_{2}{3}", run, swaps,
                      plan.picks.empty() ? "copy" : picks, getSinkSuffix(sink));
    instantiate(kernel.function, "tnc_pack_runs", "const tnc_pack *", 1,
                {run, swaps, picks, getSinkName(sink)});
  } else {
    if (sink == Sink::StreamToResult)
      sink = Sink::Result;
    kernel.function = ("pack_reals" + getSinkSuffix(sink)).str();
    instantiate(kernel.function, "tnc_pack_reals", "const tnc_pack *", 1,
                getSinkName(sink));
  }

  auto describe = [&](const PackPlan::Map &map) {
    SmallVector<int64_t> from = listOffsets(map.from);
    return Initializer()
        .add(Twine(from.size()))
        .add(c.getTable(from))
        .add(c.getTable(listOffsets(map.to)))
        .str();
  };
  kernel.descriptor = c.addConstant("tnc_pack", c.getFreshName("pack"),
                                    Initializer()
                                        .set("outer", describe(plan.outer))
                                        .set("middle", describe(plan.middle))
                                        .set("inner", describe(plan.inner)));
  return kernel;
}

void KernelLibrary::buildCall(OpBuilder &builder, Operation *op, Sink sink,
                              Value worker, ValueRange pointers) {
  auto step = dyn_cast<ContractOp>(op);
  Kernel kernel =
      step ? getStepKernel(step, sink) : getPackKernel(cast<PackOp>(op), sink);
  SmallVector<Value> arguments = {
      worker, c.literal(builder, "&" + kernel.descriptor, "const void *")};
  llvm::append_range(arguments, pointers);
  c.call(builder, kernel.function, arguments);
}
