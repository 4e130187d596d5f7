//===- ProgramLowering.cpp - The C file that all targets have -------------===//

#include "tnc/Conversion/Common/ProgramLowering.h"
#include "SharedFile.h"
#include "tnc/Conversion/Passes.h"

using namespace mlir;
using namespace mlir::tn;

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
  auto stop = [](InnerLoopOp) { return WalkResult::interrupt(); };
  if (programs[0]->getParentOp()->walk(stop).wasInterrupted())
    c.addInclude("tnc/inner_loops.h");
  c.addLine("TNC_EMBED(" + dataSymbol + ", " + quote(dataFileName) + ")");
  Description description(programs, [&](Description &whole, Block &level) {
    return lowerStage(level, whole, c, lowerGroup);
  });
  addMain(c, printDescription(description, c));

  ProgramOp first = programs.front();
  StringRef bytes = description.data.getBytes();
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
