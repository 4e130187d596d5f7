//===- DescriptionPrinter.cpp - The runtime's structures as C -------------===//

#include "SharedFile.h"

using namespace mlir;
using namespace mlir::tn;

static StringRef getScalarName(tnc_scalar scalar) {
  constexpr StringLiteral names[] = {"TNC_F32",         "TNC_F64",
                                     "TNC_COMPLEX_F32", "TNC_COMPLEX_F64",
                                     "TNC_WIDE",        "TNC_COMPLEX_WIDE"};
  return names[scalar];
}

namespace {

/// Leaves out most members that are zero.
class DescriptionPrinter {
public:
  DescriptionPrinter(const Description &description, CBuilder &c)
      : data(description.data.getBytes().data()), c(c) {}

  Initializer print(const tnc_query &query);

private:
  static Initializer print(const tnc_group &group);
  static Initializer print(const tnc_stage &stage);
  static Initializer print(const tnc_loop &loop);
  Initializer print(const tnc_array &array);
  Initializer print(const tnc_input &input);
  Initializer print(const tnc_gradient &gradient);
  Initializer print(const tnc_program &program);

  template <typename T>
  std::string addArray(StringRef type, StringRef name, const T *items,
                       size_t count) {
    return c.addArray(
        type, name,
        llvm::map_to_vector(ArrayRef(items, count), [this](const T &item) {
          return this->print(item);
        }));
  }
  std::string inData(const void *pointer, StringRef type = "") const {
    std::string sum =
        (dataSymbol + " + " + Twine(static_cast<const char *>(pointer) - data))
            .str();
    return type.empty() ? sum : ("(const " + type + " *)(" + sum + ")").str();
  }

  const char *data;
  CBuilder &c;
  /// The name of the array that all programs share.
  std::string groups;
};

} // namespace

Initializer DescriptionPrinter::print(const tnc_group &group) {
  return Initializer()
      .add(quote(group.name))
      .add(Twine(group.steps))
      .add(formatDouble(group.flops))
      .add(formatDouble(group.bytes));
}

Initializer DescriptionPrinter::print(const tnc_stage &stage) {
  return Initializer()
      .set("run",
           stage.script ? static_cast<const char *>(stage.script) : "NULL")
      .set("cost", formatDouble(stage.cost));
}

Initializer DescriptionPrinter::print(const tnc_loop &loop) {
  Initializer text;
  text.set("extent", loop.extent).set("result_axis", loop.result_axis);
  if (loop.is_over_qubit)
    text.set("is_over_qubit", 1).set("qubit", loop.qubit);
  return text;
}

Initializer DescriptionPrinter::print(const tnc_array &array) {
  return Initializer()
      .add(Twine(array.offset))
      .add(Twine(array.bytes))
      .add(Twine(array.rank))
      .add(c.getTable({array.shape, array.rank}))
      .add(c.getTable({array.strides, array.rank}));
}

Initializer DescriptionPrinter::print(const tnc_input &input) {
  Initializer text;
  text.set("position", input.position).set("array", print(input.array).str());
  if (input.defaults)
    text.set("defaults", inData(input.defaults))
        .set("defaults_scalar", getScalarName(input.defaults_scalar));
  if (input.defaults_are_integers)
    text.set("defaults_are_integers", 1);
  return text;
}

Initializer DescriptionPrinter::print(const tnc_gradient &gradient) {
  return Initializer()
      .set("row_elements", gradient.row_elements)
      .set("variables", inData(gradient.variables, "int64_t"))
      .set("variable_bytes", Twine(gradient.variable_bytes))
      .set("derivatives", inData(gradient.derivatives, "tnc_derivative"))
      .set("derivative_count", Twine(gradient.derivative_count))
      .set("data", inData(gradient.data));
}

Initializer DescriptionPrinter::print(const tnc_program &program) {
  Initializer text;
  if (program.row_stage.script)
    text.set("row_stage", print(program.row_stage).str());
  text.set("fingerprint", quote(program.fingerprint))
      .set("scalar", getScalarName(program.scalar))
      .set("bitstring", program.bitstring ? quote(program.bitstring) : "NULL")
      .set("rows", Twine(program.rows))
      .set("input_count", program.input_count)
      .set("inputs", addArray("tnc_input", c.getFreshName("inputs"),
                              program.inputs, program.input_count))
      .set("result", print(program.result).str())
      .set("loop_count", program.loop_count)
      .set("loops", addArray("tnc_loop", c.getFreshName("loops"), program.loops,
                             program.loop_count))
      .set("stages", addArray("tnc_stage", c.getFreshName("stages"),
                              program.stages, program.loop_count + 1))
      .set("arena_bytes", Twine(program.arena_bytes))
      .set("scratch_bytes", Twine(program.scratch_bytes))
      .set("threads_over_slices", program.threads_over_slices)
      .set("memory_bound", Twine(program.memory_bound) + "u");
  if (program.can_run_directly)
    text.set("can_run_directly", 1);
  if (program.row_bytes)
    text.set("row_bytes", Twine(program.row_bytes));
  if (program.gradient.row_elements)
    text.set("gradient", print(program.gradient).str());
  if (program.disk_folder)
    text.set("disk_folder", quote(program.disk_folder))
        .set("disk_bytes", Twine(program.disk_bytes));
  return text.set("group_count", program.group_count)
      .set("groups", groups)
      .set("data_bytes", Twine(program.data_bytes));
}

Initializer DescriptionPrinter::print(const tnc_query &query) {
  Initializer text;
  text.set("kind",
           "TNC_QUERY_" +
               stringifyQueryKind(static_cast<QueryKind>(query.kind)).upper());
  if (query.parameter_count) {
    Initializer names;
    for (StringRef name :
         ArrayRef(query.parameter_names, query.parameter_count))
      names.add(quote(name));
    text.set("parameter_count", query.parameter_count)
        .set("parameter_names", "(const char *const[])" + names.str());
  }
  if (query.angles)
    text.set("angle_count", query.angle_count)
        .set("angles", inData(query.angles, "tnc_angle_term"));
  if (query.bitstrings)
    text.set("bitstring_count", Twine(query.bitstring_count))
        .set("bitstrings", inData(query.bitstrings));
  if (query.counts)
    text.set("counts", inData(query.counts, "int64_t"));
  if (query.classical_bits)
    text.set("classical_bit_count", Twine(query.classical_bit_count))
        .set("classical_bits", inData(query.classical_bits, "int64_t"))
        .set("readout",
             "TNC_READOUT_" +
                 stringifyReadout(static_cast<tnc::Readout>(query.readout))
                     .upper());
  if (query.bit0)
    text.set(
        "bit0",
        "TNC_BIT0_" +
            stringifyBitZero(static_cast<tnc::BitZero>(query.bit0)).upper());
  if (query.is_exact)
    text.set("is_exact", "1");
  if (query.moves)
    text.set("move_count", Twine(query.move_count))
        .set("moves", inData(query.moves, "tnc_move"));
  if (query.samples)
    text.set("samples", Twine(query.samples))
        .set("seed", Twine(query.seed) + "u")
        .set("fidelity", formatDouble(query.fidelity));

  groups = addArray("tnc_group", "groups", query.programs->groups,
                    query.programs->group_count);
  return text.set("program_count", query.program_count)
      .set("programs", addArray("tnc_program", "programs", query.programs,
                                query.program_count));
}

std::string tn::printDescription(const Description &description, CBuilder &c) {
  return c.addConstant(
      "tnc_query", "query",
      DescriptionPrinter(description, c).print(description.getQuery()));
}
