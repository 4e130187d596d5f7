//===- StageLowering.cpp - The stages and tables of one program -----------===//

#include "Fingerprint.h"
#include "SharedFile.h"
#include "tnc/Analysis/Memory.h"
#include "tnc/Model/RuntimeScalar.h"

using namespace mlir;
using namespace mlir::tn;

static StringRef getScalarName(NamedTensorType type) {
  constexpr StringLiteral names[] = {"TNC_F32",         "TNC_F64",
                                     "TNC_COMPLEX_F32", "TNC_COMPLEX_F64",
                                     "TNC_WIDE",        "TNC_COMPLEX_WIDE"};
  return names[getRuntimeScalar(type.getScalarType())];
}

/// The indices that make up each axis of the result.
static SmallVector<ArrayRef<IndexAttr>> getArrayAxes(ResultOp op) {
  SmallVector<ArrayRef<IndexAttr>> axes;
  ArrayRef<IndexAttr> rest = indicesOf(op.getValue());
  SmallVector<int64_t> extents = getExtents(rest);
  for (int64_t extent : op.getPadded().value_or(extents)) {
    size_t count = op.getPadded() ? 0 : 1;
    while (getCount(rest.take_front(count)) < extent)
      ++count;
    axes.push_back(rest.take_front(count));
    rest = rest.drop_front(count);
  }
  return axes;
}

namespace {

class ProgramLowerer {
public:
  ProgramLowerer(ProgramOp program, SharedFile &file);
  Initializer run();

private:
  std::string addStage(Block &level);
  void lowerLevel(Block &level, OpBuilder &builder, Value frame);
  Initializer describeArray(ArrayRef<int64_t> shape, ArrayRef<int64_t> strides,
                            Value storage);
  SmallVector<Initializer> describeInputs();
  Initializer describeResult();
  SmallVector<Initializer> describeLoops();
  SmallVector<Initializer> describeStages();

  ProgramOp program;
  CBuilder &c;
  GroupLowering lowerGroup;
  ProgramData &data;
  SmallVector<ProfileEntry> &profile;
  /// Those of the slices, without the loop over rows.
  SmallVector<SliceLoopOp> loops;
  /// The program's body, then that of each loop.
  SmallVector<Block *> levels;
};

} // namespace

ProgramLowerer::ProgramLowerer(ProgramOp program, SharedFile &file)
    : program(program), c(file.c), lowerGroup(file.lowerGroup), data(file.data),
      profile(file.profile), levels{program.getBody()} {
  while (auto loop = dyn_cast_if_present<SliceLoopOp>(
             levels.back()->getTerminator()->getPrevNode())) {
    if (!loop.getPerRow())
      loops.push_back(loop);
    levels.push_back(loop.getBody());
  }
}

void ProgramLowerer::lowerLevel(Block &level, OpBuilder &builder, Value frame) {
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
    for (StoredOp op : pending)
      profile[*scalarEntry].count(op);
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
    } else if (!isa<InputOp>(op)) {
      pending.push_back(op);
    }
  }
  flushRecords();
}

std::string ProgramLowerer::addStage(Block &level) {
  std::string name = c.getFreshName("stage");
  // The runtime knows a loop over rows by its function, even an empty one.
  if (level.getParentOp() != program.getRowLoop() &&
      llvm::all_of(level.getOps<StoredOp>(), llvm::IsaPred<InputOp>))
    return "NULL";
  c.addFunction(name, {"static"}, {"const tnc_frame *"},
                [&](OpBuilder &builder, ValueRange arguments) {
                  lowerLevel(level, builder, arguments.front());
                });
  return name;
}

SmallVector<Initializer> ProgramLowerer::describeStages() {
  // The plan's own counts leave out padding and simplification's small steps.
  ArrayRef<double> planned =
      program.getStageCosts().value_or(ArrayRef<double>());
  SmallVector<Initializer> stages;
  for (auto [number, level] : llvm::enumerate(levels))
    stages.emplace_back()
        .set("run", addStage(*level))
        .set("cost",
             formatDouble(number < planned.size() ? planned[number] : 0));
  return stages;
}

Initializer ProgramLowerer::describeArray(ArrayRef<int64_t> shape,
                                          ArrayRef<int64_t> strides,
                                          Value storage) {
  return Initializer()
      .add(Twine(offsetOf(storage)))
      .add(Twine(static_cast<int64_t>(typeOf(storage).getNumBytes())))
      .add(Twine(shape.size()))
      .add(c.getTable(shape))
      .add(c.getTable(strides));
}

SmallVector<Initializer> ProgramLowerer::describeInputs() {
  SmallVector<Initializer> inputs;
  for (InputOp input : program.getOps<InputOp>()) {
    SmallVector<int64_t> extents = getExtents(indicesOf(input));
    SmallVector<int64_t> strides;
    int64_t stride = getCount(indicesOf(input));
    for (int64_t extent : input.getPadded().value_or(extents))
      strides.push_back(stride /= extent);
    Initializer &item = inputs.emplace_back();
    item.set("position", input.getPosition())
        .set("array",
             describeArray(input.getShape().value_or(extents), strides, input)
                 .str());
    if (auto values =
            cast_if_present<DenseElementsAttr>(input.getDefaultsAttr()))
      item.set("defaults", dataSymbol + " + " + Twine(data.addArray(values)))
          .set("defaults_scalar",
               getScalarName(NamedTensorType::get(input.getContext(), {}, 0,
                                                  values.getElementType())));
    if (input.getIntegers())
      item.set("defaults_are_integers", 1);
  }
  return inputs;
}

Initializer ProgramLowerer::describeResult() {
  ResultOp result = program.getResultOp();
  NamedTensorType whole = result.getValue().getType();
  Value slice = getYieldedValue(levels.back());
  SmallVector<int64_t> strides;
  for (ArrayRef<IndexAttr> axis : getArrayAxes(result))
    strides.push_back(axis.empty() ? 0
                                   : typeOf(slice).getStride(axis.back()) /
                                         whole.getParts());
  return describeArray(
      result.getShape().value_or(getExtents(whole.getIndices())), strides,
      slice);
}

SmallVector<Initializer> ProgramLowerer::describeLoops() {
  SmallVector<ArrayRef<IndexAttr>> axes = getArrayAxes(program.getResultOp());
  return llvm::map_to_vector(loops, [&](SliceLoopOp loop) {
    auto *axis = llvm::find(axes, loop.getOver());
    return Initializer()
        .set("extent", loop.getIndex().getExtent())
        .set("result_axis", axis == axes.end() ? -1 : axis - axes.begin());
  });
}

Initializer ProgramLowerer::run() {
  SmallVector<Initializer> stages = describeStages();
  Initializer description;
  if (program.getRowLoop())
    description.set("row_stage", stages.pop_back_val().str());
  SmallVector<Initializer> inputs = describeInputs();
  tnc_memory_needs needs = getMemoryNeeds(program);
  auto addArray = [&](StringRef type, StringRef name,
                      ArrayRef<Initializer> items) {
    return c.addArray(type, c.getFreshName(name), items);
  };

  description.set("fingerprint", quote(getFingerprint(program)))
      .set("scalar", getScalarName(program.getResultType()))
      .set("bitstring",
           program.getBitstring() ? quote(*program.getBitstring()) : "NULL")
      .set("rows", Twine(program.getRows()))
      .set("input_count", std::ssize(inputs))
      .set("inputs", addArray("tnc_input", "inputs", inputs))
      .set("result", describeResult().str())
      .set("loop_count", std::ssize(loops))
      .set("loops", addArray("tnc_loop", "loops", describeLoops()))
      .set("stages", addArray("tnc_stage", "stages", stages))
      .set("arena_bytes", static_cast<int64_t>(needs.arena_bytes))
      .set("scratch_bytes", static_cast<int64_t>(needs.scratch_bytes))
      .set("threads_over_slices", needs.threads_over_slices)
      .set("memory_bound", Twine(program.getMemoryBound().value_or(0)) + "u");
  if (needs.row_bytes > 0)
    description.set("row_bytes", static_cast<int64_t>(needs.row_bytes));
  if (program.getDisk())
    description.set("disk_folder", quote(program.getDiskAttr().getFolder()))
        .set("disk_bytes", static_cast<int64_t>(needs.disk_bytes));
  return description;
}

Initializer tn::lowerProgram(ProgramOp program, SharedFile &file) {
  return ProgramLowerer(program, file).run();
}
