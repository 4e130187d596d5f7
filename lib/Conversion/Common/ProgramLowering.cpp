//===- ProgramLowering.cpp - What all targets lower alike -----------------===//

#include "tnc/Conversion/Common/ProgramLowering.h"
#include "tnc/Analysis/Resources.h"
#include "tnc/Conversion/Common/ProgramData.h"
#include "tnc/Conversion/Passes.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/BLAKE3.h"
#include "llvm/Support/FormatVariadic.h"

using namespace mlir;
using namespace mlir::tn;

static constexpr StringLiteral dataSymbol = "program_data";

static StringRef getScalarName(NamedTensorType type) {
  constexpr StringLiteral names[] = {"TNC_F32", "TNC_F64", "TNC_COMPLEX_F32",
                                     "TNC_COMPLEX_F64"};
  return names[getRuntimeScalar(type.getScalarType())];
}

/// A C string literal. Anything unusual is escaped, so `text` may be the
/// user's.
static std::string quote(StringRef text) {
  std::string literal = "\"";
  for (unsigned char byte : text) {
    if (llvm::isAlnum(byte) || StringRef(" ._-/").contains(byte))
      literal += static_cast<char>(byte);
    else
      literal += {'\\', static_cast<char>('0' + byte / 64),
                  static_cast<char>('0' + byte / 8 % 8),
                  static_cast<char>('0' + byte % 8)};
  }
  return literal + '"';
}

/// The indices that make up each axis of an input or of the result.
template <typename BoundaryOp>
static SmallVector<ArrayRef<IndexAttr>> getArrayAxes(BoundaryOp op,
                                                     NamedTensorType type) {
  SmallVector<ArrayRef<IndexAttr>> axes;
  ArrayRef<IndexAttr> rest = type.getIndices();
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

/// Names a group by the sizes that each step contracts and adds, as "4x4 8x2".
static std::string getGroupName(FuseOp group) {
  std::string name;
  llvm::raw_string_ostream os(name);
  llvm::ListSeparator space(" ");
  group.walk([&](ContractOp step) {
    ArrayRef<IndexAttr> lhs = indicesOf(step.getLhs());
    os << space << getCount(subtract(lhs, indicesOf(step))) << 'x'
       << getCount(subtract(indicesOf(step), lhs));
  });
  return name;
}

/// The bytes that `op` reads and writes if it touches each of them once.
static double getTouchedBytes(Operation *op) {
  double bytes = typeOf(op->getResult(0)).getNumBytes();
  for (Type operand : op->getOperandTypes())
    if (auto type = dyn_cast<NamedTensorType>(operand))
      bytes += type.getNumBytes();
  return bytes;
}

namespace {

/// One line of `--profile`.
struct ProfileEntry {
  std::string name;
  unsigned steps = 0;
  double flops = 0;
  double bytes = 0;
  /// The calls that share the line in one execution of its stage.
  unsigned calls = 0;

  void count(Operation *op) {
    bytes += getTouchedBytes(op);
    op->walk([&](ContractOp step) {
      double cost = step.getCost();
      for (auto group = step->getParentOfType<FuseOp>(); group;
           group = group->getParentOfType<FuseOp>())
        cost *= getVolume(group.getOver());
      ++steps;
      flops += cost * getFlopsPerMultiplyAdd(step.getType());
    });
  }
};

class ProgramLowerer {
public:
  ProgramLowerer(ProgramOp program, CBuilder &c, GroupLowering lowerGroup);
  void run();

private:
  std::string addStage(Block &level);
  void lowerLevel(Block &level, OpBuilder &builder, Value frame);
  Initializer describeArray(ArrayRef<int64_t> shape, ArrayRef<int64_t> strides,
                            Value storage);
  SmallVector<Initializer> describeInputs();
  Initializer describeResult();
  SmallVector<Initializer> describeLoops();
  SmallVector<Initializer> describeStages();
  SmallVector<Initializer> describeGroups();
  std::string getFingerprint();
  void addMain(StringRef description);

  ProgramOp program;
  CBuilder &c;
  GroupLowering lowerGroup;
  SmallVector<SliceLoopOp> loops;
  /// The program's body, then that of each loop.
  SmallVector<Block *> levels;
  ProgramData data;
  SmallVector<ProfileEntry> profile;
};

} // namespace

ProgramLowerer::ProgramLowerer(ProgramOp program, CBuilder &c,
                               GroupLowering lowerGroup)
    : program(program), c(c), lowerGroup(lowerGroup),
      levels{program.getBody()} {
  while (auto loop = dyn_cast_if_present<SliceLoopOp>(
             levels.back()->getTerminator()->getPrevNode())) {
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
  if (llvm::all_of(level.getOps<StoredOp>(), llvm::IsaPred<InputOp>))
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

SmallVector<Initializer> ProgramLowerer::describeGroups() {
  return llvm::map_to_vector(profile, [](const ProfileEntry &entry) {
    return Initializer()
        .add(quote(entry.name))
        .add(Twine(entry.steps))
        .add(formatDouble(entry.flops / entry.calls))
        .add(formatDouble(entry.bytes / entry.calls));
  });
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
  }
  return inputs;
}

Initializer ProgramLowerer::describeResult() {
  ResultOp result = program.getResultOp();
  NamedTensorType whole = result.getValue().getType();
  Value slice = getYieldedValue(levels.back());
  SmallVector<int64_t> strides;
  for (ArrayRef<IndexAttr> axis : getArrayAxes(result, whole))
    strides.push_back(axis.empty() ? 0
                                   : typeOf(slice).getStride(axis.back()) /
                                         whole.getParts());
  return describeArray(
      result.getShape().value_or(getExtents(whole.getIndices())), strides,
      slice);
}

SmallVector<Initializer> ProgramLowerer::describeLoops() {
  ResultOp result = program.getResultOp();
  SmallVector<ArrayRef<IndexAttr>> axes =
      getArrayAxes(result, result.getValue().getType());
  return llvm::map_to_vector(loops, [&](SliceLoopOp loop) {
    auto *axis = llvm::find(axes, loop.getOver());
    return Initializer()
        .set("extent", loop.getIndex().getExtent())
        .set("result_axis", axis == axes.end() ? -1 : axis - axes.begin());
  });
}

/// Digests what the value of each slice depends on: the constants and inputs,
/// and which of their axes the loops fix. Layouts and offsets do not count.
std::string ProgramLowerer::getFingerprint() {
  llvm::BLAKE3 digest;
  auto addIndices = [&](ArrayRef<IndexAttr> indices) {
    for (IndexAttr index : indices)
      digest.update(llvm::formatv("{0}:{1}:{2},", index.getName().size(),
                                  index.getName().getValue(), index.getExtent())
                        .str());
    digest.update(";");
  };
  for (SliceLoopOp loop : loops)
    addIndices(loop.getOver());
  addIndices(indicesOf(program.getResultOp().getValue()));
  digest.update(getScalarName(program.getResultOp().getValue().getType()));
  for (Operation &op : *program.getBody()) {
    if (auto constant = dyn_cast<ConstantOp>(op)) {
      ArrayRef<char> raw = constant.getValuesAttr().getRawData();
      digest.update(StringRef(raw.data(), raw.size()));
      digest.update("constant" + std::to_string(constant.getExponent()));
    } else if (auto input = dyn_cast<InputOp>(op)) {
      digest.update("input" + std::to_string(input.getPosition()));
    } else if (auto basis = dyn_cast<BasisOp>(op)) {
      digest.update("basis" + std::to_string(basis.getQubit()));
    } else {
      continue;
    }
    addIndices(indicesOf(op.getResult(0)));
  }
  return llvm::toHex(digest.final<16>(), /*LowerCase=*/true);
}

void ProgramLowerer::addMain(StringRef description) {
  OpBuilder builder = c.atFileScope();
  auto main = emitc::FuncOp::create(
      builder, c.getLoc(), "main",
      builder.getFunctionType({c.getType("int"), c.getType("char **")},
                              c.getType("int")));
  builder.setInsertionPointToEnd(main.addEntryBlock());
  Value status =
      c.call(builder, "tnc_main",
             {c.literal(builder, "&" + description, "const tnc_program *"),
              main.getArgument(0), main.getArgument(1)},
             "int");
  emitc::ReturnOp::create(builder, c.getLoc(), status);
}

void ProgramLowerer::run() {
  c.addLine("TNC_EMBED(" + dataSymbol + ", " + quote(dataFileName) + ")");
  SmallVector<Initializer> stages = describeStages();
  SmallVector<Initializer> inputs = describeInputs();
  tnc_memory_needs needs = getMemoryNeeds(program);

  Initializer description;
  description.set("fingerprint", quote(getFingerprint()))
      .set("scalar", getScalarName(program.getResultOp().getValue().getType()))
      .set("bitstring",
           program.getBitstring() ? quote(*program.getBitstring()) : "NULL")
      .set("input_count", std::ssize(inputs))
      .set("inputs", c.addArray("tnc_input", "inputs", inputs))
      .set("result", describeResult().str())
      .set("loop_count", std::ssize(loops))
      .set("loops", c.addArray("tnc_loop", "loops", describeLoops()))
      .set("stages", c.addArray("tnc_stage", "stages", stages))
      .set("group_count", std::ssize(profile))
      .set("groups", c.addArray("tnc_group", "groups", describeGroups()))
      .set("arena_bytes", static_cast<int64_t>(needs.arena_bytes))
      .set("scratch_bytes", static_cast<int64_t>(needs.scratch_bytes))
      .set("data_bytes", static_cast<int64_t>(data.getBytes().size()))
      .set("threads_over_slices", needs.threads_over_slices)
      .set("memory_bound", Twine(program.getMemoryBound().value_or(0)) + "u");
  if (program.getDisk())
    description.set("disk_folder", quote(program.getDiskAttr().getFolder()))
        .set("disk_bytes", static_cast<int64_t>(needs.disk_bytes));
  addMain(c.addConstant("tnc_program", "program", description));

  StringRef bytes = data.getBytes();
  auto type = RankedTensorType::get({static_cast<int64_t>(bytes.size())},
                                    IntegerType::get(program.getContext(), 8));
  program->getParentOp()->setAttr(versionAttrName, program.getVersionAttr());
  program->getParentOp()->setAttr(
      dataAttrName, DenseElementsAttr::getFromRawBuffer(
                        type, ArrayRef(bytes.data(), bytes.size())));
}

void tn::defineElementType(ProgramOp program, CBuilder &c) {
  tnc::ScalarType type =
      program.getResultOp().getValue().getType().getScalarType();
  c.addLine("#define TNC_DOUBLE " + Twine(tnc::isDouble(type) ? 1 : 0));
  c.addLine("#define TNC_COMPLEX " + Twine(tnc::isComplex(type) ? 1 : 0));
}

void tn::lowerProgram(ProgramOp program, CBuilder &c,
                      GroupLowering lowerGroup) {
  ProgramLowerer(program, c, lowerGroup).run();
}
