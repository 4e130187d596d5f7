//===- Description.cpp - Programs as the runtime knows them ---------------===//

#include "tnc/Conversion/Common/Description.h"
#include "Fingerprint.h"
#include "tnc/Analysis/Memory.h"
#include "tnc/Analysis/Strided.h"
#include "tnc/Model/RuntimeScalar.h"

#include "llvm/Support/StringSaver.h"

#include <cstring>

using namespace mlir;
using namespace mlir::tn;

//===----------------------------------------------------------------------===//
// One program
//===----------------------------------------------------------------------===//

static tnc_scalar getScalar(NamedTensorType type) {
  return getRuntimeScalar(type.getScalarType());
}

static SmallVector<ArrayRef<IndexAttr>> getArrayAxes(ResultOp op) {
  return getArrayAxes(indicesOf(op.getValue()), op.getPadded());
}

namespace {

class ProgramDescriber {
public:
  ProgramDescriber(ProgramOp program, Description &whole);
  /// All but the members that describe the whole query.
  tnc_program run(Description::StageBuilder buildStage);

private:
  tnc_array describeArray(ArrayRef<int64_t> shape, ArrayRef<int64_t> strides,
                          Value storage);
  void describeInput(InputOp op, tnc_input &input);
  tnc_array describeResult();
  SmallVector<tnc_loop> describeLoops();
  SmallVector<tnc_stage> describeStages(Description::StageBuilder buildStage);

  ProgramOp program;
  Description &whole;
  /// Those of the slices, without the loop over rows.
  SmallVector<SliceLoopOp> loops;
  /// The program's body, then that of each loop.
  SmallVector<Block *> levels;
};

} // namespace

ProgramDescriber::ProgramDescriber(ProgramOp program, Description &whole)
    : program(program), whole(whole), levels{program.getBody()} {
  while (auto loop = dyn_cast_if_present<SliceLoopOp>(
             levels.back()->getTerminator()->getPrevNode())) {
    if (!loop.getPerRow())
      loops.push_back(loop);
    levels.push_back(loop.getBody());
  }
}

SmallVector<tnc_stage>
ProgramDescriber::describeStages(Description::StageBuilder buildStage) {
  // The plan's own counts leave out padding and simplification's small steps.
  ArrayRef<double> planned =
      program.getStageCosts().value_or(ArrayRef<double>());
  SmallVector<tnc_stage> stages(levels.size());
  for (auto [number, level, stage] : llvm::enumerate(levels, stages)) {
    // The runtime knows a loop over rows by its function, even an empty one.
    if (level->getParentOp() == program.getRowLoop() ||
        !llvm::all_of(level->getOps<StoredOp>(), llvm::IsaPred<InputOp>))
      stage = buildStage(whole, *level);
    stage.cost = number < planned.size() ? planned[number] : 0;
  }
  return stages;
}

tnc_array ProgramDescriber::describeArray(ArrayRef<int64_t> shape,
                                          ArrayRef<int64_t> strides,
                                          Value storage) {
  return {.offset = static_cast<uint64_t>(offsetOf(storage)),
          .bytes = static_cast<uint64_t>(typeOf(storage).getNumBytes()),
          .rank = static_cast<uint32_t>(shape.size()),
          .shape = whole.save(shape),
          .strides = whole.save(strides)};
}

void ProgramDescriber::describeInput(InputOp op, tnc_input &input) {
  SmallVector<int64_t> extents = getExtents(indicesOf(op));
  SmallVector<int64_t> strides;
  int64_t stride = getCount(indicesOf(op));
  for (int64_t extent : op.getPadded().value_or(extents))
    strides.push_back(stride /= extent);
  input.position = op.getPosition();
  input.array = describeArray(op.getShape().value_or(extents), strides, op);
  if (auto values = cast_if_present<DenseElementsAttr>(op.getDefaultsAttr())) {
    whole.pointIntoData(input.defaults, whole.data.addArray(values));
    input.defaults_scalar = getScalar(
        NamedTensorType::get(op.getContext(), {}, 0, values.getElementType()));
  }
  input.defaults_are_integers = op.getIntegers();
}

tnc_array ProgramDescriber::describeResult() {
  ResultOp result = program.getResultOp();
  NamedTensorType type = result.getValue().getType();
  Value slice = getYieldedValue(levels.back());
  SmallVector<int64_t> strides;
  for (ArrayRef<IndexAttr> axis : getArrayAxes(result))
    strides.push_back(axis.empty() ? 0
                                   : typeOf(slice).getStride(axis.back()) /
                                         type.getParts());
  return describeArray(
      result.getShape().value_or(getExtents(type.getIndices())), strides,
      slice);
}

SmallVector<tnc_loop> ProgramDescriber::describeLoops() {
  SmallVector<ArrayRef<IndexAttr>> axes = getArrayAxes(program.getResultOp());
  return llvm::map_to_vector(loops, [&](SliceLoopOp loop) {
    auto *axis = llvm::find(axes, loop.getOver());
    return tnc_loop{
        loop.getIndex().getExtent(),
        static_cast<int32_t>(axis == axes.end() ? -1 : axis - axes.begin()),
        loop.getQubit().has_value(), loop.getQubit().value_or(0)};
  });
}

tnc_program ProgramDescriber::run(Description::StageBuilder buildStage) {
  tnc_program described = {};
  described.fingerprint = whole.save(getFingerprint(program));
  described.scalar = getScalar(program.getResultType());
  if (program.getBitstring())
    described.bitstring = whole.save(*program.getBitstring());
  described.rows = program.getRows();

  SmallVector<tnc_stage> stages = describeStages(buildStage);
  if (program.getRowLoop())
    described.row_stage = stages.pop_back_val();
  described.stages = whole.save<tnc_stage>(stages);
  described.loop_count = loops.size();
  described.loops = whole.save<tnc_loop>(describeLoops());

  described.input_count = llvm::range_size(program.getOps<InputOp>());
  tnc_input *inputs =
      whole.save<tnc_input>(std::vector<tnc_input>(described.input_count));
  described.inputs = inputs;
  for (InputOp input : program.getOps<InputOp>())
    describeInput(input, *inputs++);
  described.result = describeResult();
  described.can_run_directly = canRunDirectly(program);

  tnc_memory_needs needs = getMemoryNeeds(program);
  described.arena_bytes = static_cast<uint64_t>(needs.arena_bytes);
  described.row_bytes = static_cast<uint64_t>(needs.row_bytes);
  described.scratch_bytes = static_cast<uint64_t>(needs.scratch_bytes);
  described.threads_over_slices = needs.threads_over_slices;
  described.memory_bound = program.getMemoryBound().value_or(0);
  if (program.getDisk())
    described.disk_folder =
        whole.save(StringRef(program.getDiskAttr().getFolder()));
  described.disk_bytes = static_cast<uint64_t>(needs.disk_bytes);
  return described;
}

//===----------------------------------------------------------------------===//
// The query
//===----------------------------------------------------------------------===//

/// The words of a `tnc_move` for each of `moves`.
static DenseI64ArrayAttr encodeMoves(ArrayAttr moves) {
  SmallVector<int64_t> words;
  for (MoveAttr move : moves.getAsRange<MoveAttr>()) {
    ArrayRef<int64_t> qubits = move.getQubitList(), reads = move.getReadList();
    llvm::append_values(words, static_cast<int64_t>(move.getKind()),
                        move.getProgram(), std::ssize(qubits),
                        std::ssize(reads));
    llvm::append_range(words, llvm::concat<const int64_t>(qubits, reads));
  }
  return DenseI64ArrayAttr::get(moves.getContext(), words);
}

const char *Description::save(StringRef text) {
  return llvm::StringSaver(storage).save(text).data();
}

const tnc_group *Description::describeGroups() {
  return save<tnc_group>(
      llvm::map_to_vector(profile, [&](const ProfileEntry &entry) {
        return tnc_group{save(entry.name), entry.steps,
                         entry.flops / entry.calls, entry.bytes / entry.calls};
      }));
}

/// All but the programs.
void Description::describeQuery(ProgramOp first) {
  QueryAttr given = QueryAttr::lookUp(first->getParentOp());
  query.kind = static_cast<tnc_query_kind>(given.getKind());
  if (ArrayAttr parameters = first.getParametersAttr()) {
    query.parameter_count = parameters.size();
    query.parameter_names = save<const char *>(
        llvm::map_to_vector(parameters.getAsValueRange<StringAttr>(),
                            [&](StringRef name) { return save(name); }));
  }
  query.angle_count = data.getAngleCount();
  if (query.angle_count)
    pointIntoData(query.angles, data.addAngles());
  if (given.getBitstrings()) {
    std::string lines = given.getBitstrings().str() + '\n';
    query.bitstring_count = llvm::count(lines, '\n');
    llvm::replace(lines, '\n', '\0');
    pointIntoData(query.bitstrings, data.append(lines));
  }
  auto addIntegers = [&](DenseI64ArrayAttr values) {
    ArrayRef<char> bytes = values.getRawData();
    return data.append({bytes.data(), bytes.size()});
  };
  if (given.getCounts())
    pointIntoData(query.counts, addIntegers(given.getCounts()));
  if (DenseI64ArrayAttr bits = given.getClassicalBits()) {
    query.classical_bit_count = bits.getSize();
    pointIntoData(query.classical_bits, addIntegers(bits));
    query.readout = static_cast<tnc_readout_kind>(given.getReadout());
  }
  query.bit0 = static_cast<tnc_bit0>(given.getBit0());
  query.is_exact = given.getExact();
  if (ArrayAttr moves = given.getMoves()) {
    query.move_count = moves.size();
    pointIntoData(query.moves, addIntegers(encodeMoves(moves)));
  }
  if (given.getSamples()) {
    query.samples = given.getSamples();
    query.seed = given.getSeed();
    query.fidelity = given.getShareOfSlices();
  }
}

Description::Description(ArrayRef<ProgramOp> programs,
                         StageBuilder buildStage) {
  auto unsaved = llvm::map_to_vector<1>(programs, [&](ProgramOp program) {
    return ProgramDescriber(program, *this).run(buildStage);
  });
  MutableArrayRef described(save<tnc_program>(unsaved), programs.size());
  for (auto [op, program] : llvm::zip_equal(programs, described))
    if (ProgramOp(op).getGradient())
      describeGradient(op, program.gradient);
  describeQuery(programs.front());

  const tnc_group *groups = describeGroups();
  for (tnc_program &program : described) {
    program.group_count = profile.size();
    program.groups = groups;
    program.data_bytes = data.getBytes().size();
  }
  query.program_count = described.size();
  query.programs = described.data();
  for (auto [member, offset] : pointers) {
    const char *target = data.getBytes().data() + offset;
    std::memcpy(member, static_cast<const void *>(&target), sizeof target);
  }
}
