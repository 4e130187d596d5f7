//===- ProgramLowering.cpp - The C file that all targets have -------------===//

#include "tnc/Conversion/Common/ProgramLowering.h"
#include "SharedFile.h"
#include "tnc/Conversion/Passes.h"

using namespace mlir;
using namespace mlir::tn;

static SmallVector<Initializer> describeGroups(ArrayRef<ProfileEntry> profile) {
  return llvm::map_to_vector(profile, [](const ProfileEntry &entry) {
    return Initializer()
        .add(quote(entry.name))
        .add(Twine(entry.steps))
        .add(formatDouble(entry.flops / entry.calls))
        .add(formatDouble(entry.bytes / entry.calls));
  });
}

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

/// All but the programs. Adds to the data.
static Initializer describeQuery(ProgramOp first, SharedFile &file) {
  QueryAttr query = QueryAttr::lookUp(first->getParentOp());
  auto inData = [](int64_t offset) {
    return (dataSymbol + " + " + Twine(offset)).str();
  };
  Initializer description;
  description.set("kind",
                  "TNC_QUERY_" + stringifyQueryKind(query.getKind()).upper());
  if (ArrayAttr parameters = first.getParametersAttr();
      parameters && !parameters.empty()) {
    Initializer names;
    for (StringRef name : parameters.getAsValueRange<StringAttr>())
      names.add(quote(name));
    description.set("parameter_count", std::ssize(parameters))
        .set("parameter_names", "(const char *const[])" + names.str());
  }
  if (size_t count = file.data.getAngleCount())
    description.set("angle_count", Twine(count))
        .set("angles",
             "(const tnc_angle_term *)(" + inData(file.data.addAngles()) + ")");
  if (query.getBitstrings()) {
    std::string lines = query.getBitstrings().str() + '\n';
    description.set("bitstring_count", llvm::count(lines, '\n'));
    llvm::replace(lines, '\n', '\0');
    description.set("bitstrings", inData(file.data.append(lines)));
  }
  auto addIntegers = [&](DenseI64ArrayAttr values) {
    ArrayRef<char> bytes = values.getRawData();
    return "(const int64_t *)(" +
           inData(file.data.append({bytes.data(), bytes.size()})) + ")";
  };
  if (query.getCounts())
    description.set("counts", addIntegers(query.getCounts()));
  if (DenseI64ArrayAttr bits = query.getClassicalBits())
    description.set("classical_bit_count", bits.getSize())
        .set("classical_bits", addIntegers(bits))
        .set("readout",
             "TNC_READOUT_" + stringifyReadout(query.getReadout()).upper());
  if (query.getBit0() != tnc::BitZero::Unstated)
    description.set("bit0",
                    "TNC_BIT0_" + stringifyBitZero(query.getBit0()).upper());
  if (query.getExact())
    description.set("is_exact", "1");
  if (ArrayAttr moves = query.getMoves())
    description.set("move_count", std::ssize(moves))
        .set("moves", "(const tnc_move *)" + addIntegers(encodeMoves(moves)));
  if (query.getSamples())
    description.set("samples", Twine(query.getSamples()))
        .set("seed", Twine(query.getSeed()) + "u")
        .set("fidelity", formatDouble(query.getShareOfSlices()));
  return description;
}

static void addMain(CBuilder &c, StringRef description) {
  OpBuilder builder = c.atFileScope();
  auto main = emitc::FuncOp::create(
      builder, c.getLoc(), "main",
      builder.getFunctionType({c.getType("int"), c.getType("char **")},
                              c.getType("int")));
  builder.setInsertionPointToEnd(main.addEntryBlock());
  Value status =
      c.call(builder, "tnc_main",
             {c.literal(builder, "&" + description, "const tnc_query *"),
              main.getArgument(0), main.getArgument(1)},
             "int");
  emitc::ReturnOp::create(builder, c.getLoc(), status);
}

void tn::defineElementType(ProgramOp program, CBuilder &c) {
  tnc::ScalarType type = program.getResultType().getScalarType();
  c.addLine("#define TNC_DOUBLE " + Twine(tnc::isDouble(type) ? 1 : 0));
  c.addLine("#define TNC_COMPLEX " + Twine(tnc::isComplex(type) ? 1 : 0));
}

StringRef tn::getTableHeader(ProgramOp program) {
  return program.getResultType().isWide() ? "tnc/kernels/wide_table.h"
                                          : "tnc/kernels/table.h";
}

/// The products of real numbers that add up to one in the result of `group`.
static double countTerms(FuseOp group) {
  Indices involved;
  for (Value operand : group.getTensors())
    involved = unite(involved, indicesOf(operand));
  return getVolume(subtract(involved, indicesOf(group))) *
         std::pow(group.getType().getParts(), group.getNumOperands() - 1);
}

Initializer tn::describeTensors(FuseOp group, unsigned number, CBuilder &c) {
  NamedTensorType type = group.getType();
  return Initializer()
      .set("number", number)
      .set("operand_count", group.getNumOperands())
      .set("operands",
           c.getTable(llvm::map_to_vector(group.getTensors(), offsetOf)))
      .set("result", offsetOf(group))
      .set("result_reals", getCount(type.getIndices()) * type.getParts())
      .set("result_lanes", type.getImaginaryStride())
      .set("terms", formatDouble(countTerms(group)));
}

void tn::lowerPrograms(ArrayRef<ProgramOp> programs, CBuilder &c,
                       GroupLowering lowerGroup) {
  c.addLine("TNC_EMBED(" + dataSymbol + ", " + quote(dataFileName) + ")");
  SharedFile file = {c, lowerGroup};
  SmallVector<Initializer> descriptions = llvm::map_to_vector(
      programs, [&](ProgramOp program) { return lowerProgram(program, file); });
  ProgramOp first = programs.front();
  Initializer query = describeQuery(first, file);

  StringRef bytes = file.data.getBytes();
  std::string groups =
      c.addArray("tnc_group", "groups", describeGroups(file.profile));
  for (Initializer &description : descriptions)
    description.set("group_count", std::ssize(file.profile))
        .set("groups", groups)
        .set("data_bytes", std::ssize(bytes));
  query.set("program_count", std::ssize(programs))
      .set("programs", c.addArray("tnc_program", "programs", descriptions));
  addMain(c, c.addConstant("tnc_query", "query", query));

  Operation *module = first->getParentOp();
  auto type = RankedTensorType::get({std::ssize(bytes)},
                                    IntegerType::get(first.getContext(), 8));
  module->removeAttr(QueryAttr::attrName);
  module->setAttr(versionAttrName,
                  Builder(module).getI64IntegerAttr(ProgramOp::formatVersion));
  module->setAttr(dataAttrName,
                  DenseElementsAttr::getFromRawBuffer(
                      type, ArrayRef(bytes.data(), bytes.size())));
}
