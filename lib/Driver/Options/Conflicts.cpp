//===- Conflicts.cpp - Options that do not fit together -------------------===//

#include "Options.h"

#include "tnc/Import/Text.h"

#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

/// What is wrong with a `tnc gen`, if anything.
static StringRef findGenConflict(const Invocation &in) {
  if (in.input.operands.size() != 1 ||
      !is_contained({"sycamore", "grid"}, in.input.operands.front()))
    return "tnc gen takes one layout: sycamore or grid";
  if (in.input.operands.front() == "sycamore")
    return in.gen.rows || in.gen.columns
               ? "the sycamore layout takes --qubits, not --rows or --columns"
               : "";
  if (in.gen.qubits || !in.gen.rows || !in.gen.columns)
    return "the size of a grid is given by --rows and --columns";
  return "";
}

/// What is wrong with the question that is asked of a circuit, if anything.
static std::string findQueryConflict(const Invocation &in) {
  SmallVector<StringRef> asked;
  for (auto [name, isGiven] :
       {std::pair{"--bitstrings", in.question.bitstrings.has_value()},
        {"--xeb", in.question.xeb.has_value()},
        {"--expect", in.question.expect.has_value()},
        {"--marginal", !in.question.marginal.empty()},
        {"--density-matrix", !in.question.density.empty()},
        {"--samples", in.question.samples.has_value()}})
    if (isGiven)
      asked.push_back(name);
  if (asked.size() > 1)
    return formatv("{0} and {1} exclude each other", asked[0], asked[1]);
  if ((in.question.correlated || in.question.frugal || in.question.fidelity) &&
      !in.question.samples)
    return "--correlated, --frugal and --fidelity need --samples";
  if (in.question.correlated && in.question.frugal)
    return "--correlated and --frugal exclude each other";
  if (asked.empty())
    return "";
  if (in.compile.gradient && !in.question.expect)
    return formatv("--gradient and {0} exclude each other", asked[0]);
  if (in.question.samples && !in.question.correlated &&
      (in.question.bitstring || (!in.question.open.empty() &&
                                 !in.question.frugal && !in.question.fidelity)))
    return "samples from one batch of open qubits need --correlated";
  if (in.question.bitstring && !in.question.samples)
    return formatv("--bitstring and {0} exclude each other", asked[0]);
  if (!in.question.open.empty() && !in.question.bitstrings &&
      !in.question.samples)
    return formatv("--open and {0} exclude each other", asked[0]);
  if ((in.question.expect || !in.question.density.empty()) &&
      (in.question.measured == true || in.question.bit0 != BitZero::Unstated))
    return formatv("--measured and --bit0 are for bitstrings; {0} names qubits",
                   asked[0]);
  bool takesList =
      in.question.bitstrings || in.question.xeb || in.question.samples;
  if ((in.question.parameterFile && takesList) ||
      (in.output.emitLibrary && !in.question.expect))
    return formatv("{0} and {1} exclude each other",
                   in.output.emitLibrary ? "--emit library" : "--params",
                   asked[0]);
  return "";
}

/// What is wrong with `--emit library`, if anything.
static StringRef findLibraryConflict(const Invocation &in) {
  if (!in.output.path || sys::path::extension(*in.output.path) != ".so")
    return "name the library with -o, as libNAME.so";
  if (in.target.mpi || in.target.scratch || in.target.kind != TargetKind::Cpu)
    return "a library is for --target cpu, without --mpi or --scratch";
  return "";
}

/// What is wrong with the options that concern the target, if anything.
static StringRef findTargetConflict(const Invocation &in) {
  if (in.target.kind == TargetKind::Cpu)
    return in.target.coreGroups || in.target.nodes
               ? "--core-groups and --nodes are for the Sunway targets"
               : "";
  if (!is_contained({1U, 2U, 3U, 6U}, in.target.coreGroups.value_or(1)))
    return "a rank has 1, 2, 3 or 6 core groups";
  if (in.target.cores || in.target.march != "native")
    return "--cores and --march are for --target cpu; see --core-groups";
  if (in.target.kind == TargetKind::Sunway && in.command == Command::Run)
    return "a Sunway job is submitted from its folder; to run it here, use "
           "--target sunway-emulator";
  return "";
}

/// What is wrong with a command that reads an input, if anything.
static std::string findInputConflict(const Invocation &in) {
  if (in.input.einsum && !in.input.operands.empty() +
                                 in.input.tensors.has_value() +
                                 in.input.shapes.has_value() !=
                             1)
    return "--einsum takes its arrays either as .npy or .npz files or from "
           "--tensors, or else their --shapes";
  if (in.input.shapes && !in.input.einsum)
    return "--shapes needs --einsum";
  if (!in.input.einsum && in.input.operands.empty())
    return "no input is given";
  if (!in.input.einsum && in.input.operands.size() > 1)
    return formatv("there can be only one input, but {0} follows {1}",
                   quoteText(in.input.operands[1]),
                   quoteText(in.input.operands[0]));
  if (std::string conflict = findQueryConflict(in); !conflict.empty())
    return conflict;
  if ((in.target.diskBytes || in.target.diskBandwidth) && !in.target.scratch)
    return "--disk and --disk-bandwidth need --scratch";
  if (count(getInputFiles(in), "-") > 1)
    return "only one file can come from standard input";
  if (in.output.json && in.output.path == "-")
    return "--json and -o - would both write to standard output";
  if (in.output.reportFile &&
      (in.output.reportFile == in.output.path || in.output.reportFile == "-"))
    return "--report needs a file of its own";
  if (StringRef conflict = findTargetConflict(in); !conflict.empty())
    return conflict.str();

  if (in.output.emitLibrary)
    return findLibraryConflict(in).str();
  if (in.command != Command::Compile || in.output.emit)
    return "";
  if (!in.output.path || in.output.path == "-")
    return "name the executable with -o, or use 'tnc run' or 'tnc plan'";
  if (StringRef extension = sys::path::extension(*in.output.path);
      is_contained({".c", ".mlir", ".json", ".npy"}, extension))
    return formatv("-o names an executable here, not a {0} file; see --emit, "
                   "'tnc plan -o' and 'tnc run --output'",
                   extension);
  return "";
}

std::string driver::findConflict(const Invocation &invocation) {
  return invocation.command == Command::Gen ? findGenConflict(invocation).str()
                                            : findInputConflict(invocation);
}
