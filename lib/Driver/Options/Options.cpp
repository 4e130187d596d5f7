//===- Options.cpp - The table of tnc's options ---------------------------===//

#include "Options.h"

#include "tnc/Model/Quantities.h"
#include "tnc/options.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

#include <cmath>

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

//===----------------------------------------------------------------------===//
// Values
//===----------------------------------------------------------------------===//

/// In the order of `Stage`, and then the C sources and a library.
static constexpr StringRef stageNames[] = {
    "import", "simplify", "tree",   "slices", "plan", "loops",
    "fuse",   "layout",   "memory", "emitc",  "c",    "library"};
static_assert(std::size(stageNames) == static_cast<size_t>(Stage::EmitC) + 3);

StringRef driver::getStageName(Stage stage) {
  return stageNames[static_cast<size_t>(stage)];
}

template <typename Field>
static Error storeInteger(Field &field, StringRef value, uint64_t least,
                          uint64_t most) {
  uint64_t number = 0;
  if (value.getAsInteger(10, number) || number < least || number > most)
    return createStringError(
        formatv("a whole number from {0} to {1}", least, most));
  field = number;
  return Error::success();
}

static Error storeSeconds(std::optional<double> &field, StringRef value) {
  double seconds = 0;

  if (value.empty() || !to_float(value, seconds) || !std::isfinite(seconds) ||
      seconds < 0)
    return createStringError("a number of seconds");
  field = seconds;
  return Error::success();
}

/// Stores the position of `value` in `choices`.
template <typename Field>
static Error storeChoice(Field &field, StringRef value,
                         ArrayRef<StringRef> choices) {
  const auto *choice = find(choices, value.lower());
  if (choice == choices.end())
    return createStringError(join(choices.drop_back(), ", ") +
                             (choices.size() > 1 ? " or " : "") +
                             choices.back());
  field = static_cast<Field>(choice - choices.begin());
  return Error::success();
}

/// `member` of the part of `in` that has it.
template <typename Part, typename Field>
static Field &getField(Invocation &in, Field Part::*member) {
  return std::get<Part &>(std::tie(in, in.input, in.question, in.compile,
                                   in.target, in.output, in.run, in.gen)).*
         member;
}

template <auto Member>
static Error storeText(Invocation &invocation, StringRef value) {
  if (value.empty())
    return createStringError("a value");
  getField(invocation, Member) = value.str();
  return Error::success();
}

template <auto Member, uint64_t Least, uint64_t Most = 1'000'000>
static Error storeCount(Invocation &invocation, StringRef value) {
  return storeInteger(getField(invocation, Member), value, Least, Most);
}

template <auto Member, auto Value>
static Error storeFlag(Invocation &invocation, StringRef) {
  getField(invocation, Member) = Value;
  return Error::success();
}

template <auto Member>
static Error storeQubits(Invocation &invocation, StringRef value) {
  for (StringRef item : split(value, ',')) {
    auto [first, last] = item.split('-');
    QubitRange range;
    if (first.trim().getAsInteger(10, range.first) ||
        (item.contains('-') ? last : first)
            .trim()
            .getAsInteger(10, range.last) ||
        range.first > range.last)
      return createStringError("qubits and rising ranges, such as 0-5,11");
    getField(invocation, Member).push_back(range);
  }
  return Error::success();
}

static Error storeShapes(Invocation &invocation, StringRef value) {
  invocation.input.shapes.emplace();
  for (StringRef item : split(value, ',')) {
    std::vector<int64_t> &shape = invocation.input.shapes->emplace_back();
    for (StringRef extent : split(item.trim(), 'x'))
      if (!item.trim().empty() &&
          (extent.getAsInteger(10, shape.emplace_back()) || shape.back() < 0))
        return createStringError("a shape for each operand, such as 3x4,4x5");
  }
  return Error::success();
}

static Error storeGradientBy(Invocation &invocation, StringRef value) {
  invocation.compile.gradient = true;
  for (StringRef item : split(value, ','))
    if (int32_t &position = invocation.compile.gradientBy.emplace_back();
        item.trim().getAsInteger(10, position) || position < 0)
      return createStringError("the positions of inputs, such as 0,2");
  return Error::success();
}

static Error storeFidelity(Invocation &invocation, StringRef value) {
  double &share = invocation.question.fidelity.emplace();
  if (value.empty() || !to_float(value, share) || !(share > 0 && share <= 1))
    return createStringError("a number above 0 and at most 1");
  return Error::success();
}

template <auto Member>
static Error storeBytes(Invocation &invocation, StringRef value) {
  getField(invocation, Member) = parseBytes(value);
  if (!getField(invocation, Member))
    return createStringError("a size, such as 8GiB or 500MB");
  return Error::success();
}

static Error storeEmit(Invocation &invocation, StringRef value) {
  Stage stage = Stage::Import;
  if (Error error = storeChoice(stage, value, stageNames))
    return error;
  invocation.output.emitSources = stage == getNextStage(Stage::EmitC);
  invocation.output.emitLibrary = stage > getNextStage(Stage::EmitC);
  invocation.output.emit = std::min(stage, Stage::EmitC);
  return Error::success();
}

//===----------------------------------------------------------------------===//
// Groups
//===----------------------------------------------------------------------===//

using enum Command;

/// The executable's option of that name, with `help` if it means more to tnc.
static Option borrow(StringRef name, StringRef help = "",
                     std::vector<Command> commands = {}) {
  const tnc_option *own = tnc_executable_options;
  while (own->name != name)
    ++own;
  return {name, own->placeholder,
          help.empty() ? toUpper(*own->help) + std::string(own->help + 1)
                       : help.str(),
          nullptr, std::move(commands)};
}

static std::vector<Option> getInputOptions() {
  return {
      borrow("--bitstring",
             "The amplitude to compute, qubit 0 first; x leaves a qubit open "
             "(default: all zeros)"),
      {"--open", "LIST", "The same as x at these qubits, such as 0-5,11",
       storeQubits<&Question::open>},
      borrow(
          "--bit0",
          "Where bit 0 stands in bitstrings, read and written (default: left; "
          "Qiskit's is right)"),
      {"--measured", "",
       "Bitstrings are the circuit's classical bits, and qubits that are not "
       "measured are summed over",
       storeFlag<&Question::measured, true>},
      {"--no-measured", "", "Bitstrings are its qubits, whatever it measures",
       storeFlag<&Question::measured, false>},
      {"--param", "NAME=VALUE",
       "Set an OpenQASM 3 input; may be repeated. Angles without a value are "
       "left to the executable",
       [](Invocation &in, StringRef value) -> Error {
         in.input.parameters.push_back(value.str());
         return Error::success();
       }},
      {"--u-phase", "qiskit|spec",
       "Whose phase U, u2 and u3 have in OpenQASM 3 (default: Qiskit's, with a "
       "warning where it matters)",
       [](Invocation &in, StringRef value) {
         return storeChoice(in.input.specifiedUPhase.emplace(), value,
                            {"qiskit", "spec"});
       }},
      {"--einsum", "EQUATION",
       "In place of INPUT: an equation as for numpy.einsum, with its .npy or "
       ".npz files",
       [](Invocation &in, StringRef value) -> Error {
         in.input.einsum = value.str();
         return Error::success();
       }},
      borrow(
          "--tensors",
          "A network's values: arr_0, arr_1, ... in the order of its inputs"),
      {"--shapes",
       "LIST",
       "In place of the files of --einsum: their shapes, such as 3x4,4x5",
       storeShapes,
       {Compile, Plan}},
      {"--gradient", "",
       "Also give the derivatives of a scalar result, by a circuit's run-time "
       "angles or by a network's inputs",
       storeFlag<&CompileOptions::gradient, true>},
      {"--gradient-by", "LIST",
       "The same, but only by these inputs, such as 0,2", storeGradientBy},
  };
}

static std::vector<Option> getQueryOptions() {
  return {
      borrow("--bitstrings",
             "An amplitude for each bitstring of a list, a table or JSON"),
      borrow("--xeb",
             "The linear cross-entropy fidelity of such a list, weighed by its "
             "counts, and its standard error"),
      {"--expect", "SUM|FILE",
       "The expectation of a Pauli sum, such as 'Z0 Z1 - 0.5 X2'",
       storeText<&Question::expect>},
      {"--marginal", "LIST",
       "The probability of each value of these qubits, such as 0,3,7",
       storeQubits<&Question::marginal>},
      {"--density-matrix", "LIST", "The reduced density matrix of these qubits",
       storeQubits<&Question::density>},
      borrow("--params",
             "An answer for each line of values of the OpenQASM 3 inputs",
             {Run}),
      borrow("--samples", "Draw N independent, exactly distributed bitstrings"),
      {"--correlated", "", "Draw them from one batch of open qubits instead",
       storeFlag<&Question::correlated, true>},
      {"--frugal", "",
       "Draw them by frugal rejection sampling: approximate, and for random "
       "circuits",
       storeFlag<&Question::frugal, true>},
      {"--fidelity", "F",
       "Draw them from this share of the slices: approximate, and frugal "
       "unless --correlated",
       storeFidelity},
  };
}

static std::vector<Option> getPlanOptions() {
  return {
      {"--memory", "SIZE",
       "Bound the executable's peak memory, per rank (default: two thirds of "
       "what this machine or its cgroup has)",
       storeBytes<&CompileOptions::memoryBytes>},
      {"--scratch", "DIR",
       "Let tensors that exceed --memory stream through files there, where "
       "that is faster than slicing",
       storeText<&TargetRequest::scratch>},
      {"--disk", "SIZE",
       "Bound those files (default: at least half of the free space)",
       storeBytes<&TargetRequest::diskBytes>},
      {"--disk-bandwidth", "SIZE",
       "What that disk moves in a second (default: 500MB)",
       storeBytes<&TargetRequest::diskBandwidth>},
      {"--width", "W",
       "Bound the largest tensor to 2^W elements; given alone, it replaces the "
       "default memory bound",
       storeCount<&CompileOptions::width, 0, 1000>},
      {"--min-slices", "N", "Make at least N slices, as work for many ranks",
       storeCount<&CompileOptions::minSlices, 1, INT64_MAX>},
      {"--objective", "time|flops",
       "What the search minimises (default: time, by the machine model)",
       [](Invocation &in, StringRef value) {
         return storeChoice(in.compile.search.objective, value,
                            {"time", "flops"});
       }},
      {"--search-time", "S",
       "Search for S seconds (default: an effort that suits the job, counted "
       "in moves, so that a seed gives one plan)",
       [](Invocation &in, StringRef value) {
         return storeSeconds(in.compile.search.seconds, value);
       }},
      borrow("--seed",
             "Seed the search and the samples, or the circuit of tnc gen "
             "(default: 0)",
             {Compile, Run, Plan, Gen}),
      {"--keep-tree", "", "Use the input's tree unchanged; choose only slices",
       storeFlag<&CompileOptions::keepTree, true>},
      {"--flat-loops", "",
       "Let every slice loop reach the root of the tree, as other tools do",
       storeFlag<&CompileOptions::flatLoops, true>},
      {"--no-simplify", "", "Plan for the input's tensors as they are",
       storeFlag<&CompileOptions::simplify, false>},
      {"--report",
       "FILE.html",
       "Draw the plan on one page",
       storeText<&OutputRequest::reportFile>,
       {Plan}},
      {"--json",
       "",
       "Print the report of tnc plan as JSON",
       storeFlag<&OutputRequest::json, true>,
       {Plan}},
  };
}

static std::vector<Option> getCodeOptions() {
  return {
      {"--precision", "single|double|wide",
       "wide is slow, but never out of range. Default: single for circuits, "
       "the arrays' own for networks, and more if a short run needs it",
       [](Invocation &in, StringRef value) {
         return storeChoice(in.input.precision.emplace(), value,
                            {"single", "double", "wide"});
       }},
      {"--complex", "", "Compile a network for complex values",
       storeFlag<&InputRequest::complex, true>},
      {"--no-fuse", "", "Contract step by step, without secondary slicing",
       storeFlag<&CompileOptions::fuse, false>},
      {"--target", "KIND",
       "cpu (default); sunway, for which -o names a folder of athread sources; "
       "or sunway-emulator, which runs those here",
       [](Invocation &invocation, StringRef value) {
         return storeChoice(invocation.target.kind, value,
                            {"cpu", "sunway", "sunway-emulator"});
       }},
      {"--core-groups", "N",
       "Core groups of a Sunway rank: 1 (default), 2, 3 or 6",
       storeCount<&TargetRequest::coreGroups, 1, 6>},
      {"--nodes",
       "N",
       "Project the time on N Sunway nodes, by a model",
       storeCount<&TargetRequest::nodes, 1>,
       {Plan}},
      {"--march", "CPU",
       "Compile for another processor, by the C compiler's name for it, such "
       "as x86-64-v3 (default: native)",
       storeText<&TargetRequest::march>},
      {"--cores", "N",
       "Plan for N cores a rank (default: those available here)",
       storeCount<&TargetRequest::cores, 1, 4096>},
      {"--mpi", "", "Divide the slices among MPI ranks",
       storeFlag<&TargetRequest::mpi, true>},
      {"--emit",
       "STAGE",
       "Stop after a stage and write its IR: import, simplify, tree, slices, "
       "plan, loops, fuse, layout, memory or emitc; c writes the C sources, "
       "and library a shared library with its header",
       storeEmit,
       {Compile}},
  };
}

static Option forwarded(Option option) {
  option.forwarded = true;
  return option;
}

static std::vector<Option> getRunOptions() {
  return {
      forwarded(borrow("--slices")),
      forwarded(borrow("--part")),
      forwarded(borrow("--balance")),
      forwarded(borrow("--checkpoint")),
      forwarded(borrow("--checkpoint-interval")),
      forwarded(borrow("--output")),
      forwarded(borrow("--stats")),
      forwarded(borrow("--profile")),
      {"--no-cache", "", "Neither read nor write the cache of executables",
       storeFlag<&RunRequest::cache, false>},
  };
}

static std::vector<Option> getGenOptions() {
  return {
      {"--cycles", "N", "The depth (default: 10)",
       storeCount<&GenRequest::cycles, 0>},
      {"--qubits", "N", "How much of the sycamore layout to use (default: 53)",
       storeCount<&GenRequest::qubits, 1>},
      {"--rows", "N", "The height of a grid", storeCount<&GenRequest::rows, 1>},
      {"--columns", "N", "The width of a grid",
       storeCount<&GenRequest::columns, 1>},
  };
}

static std::vector<Option> getGeneralOptions() {
  return {
      {"-o",
       "FILE",
       "Where to write the executable, the plan (.json or .mlir), the stage or "
       "the generated circuit",
       storeText<&OutputRequest::path>,
       {Compile, Plan, Gen}},
      forwarded(borrow("--threads",
                       "Threads for the search, the C compiler and the run",
                       {Compile, Run, Plan})),
      forwarded(borrow("--quiet", "Print only results and errors")),
      {"--help", "", "Print this text", storeFlag<&Invocation::command, Help>},
      {"--version", "", "Print the version",
       storeFlag<&Invocation::command, Version>},
  };
}

ArrayRef<OptionGroup> driver::getOptionGroups() {
  static const std::vector<OptionGroup> groups = {
      {"What to compute", {Compile, Run, Plan}, getInputOptions()},
      {"What to ask of a circuit", {Compile, Run, Plan}, getQueryOptions()},
      {"How to plan", {Compile, Run, Plan}, getPlanOptions()},
      {"How to compile", {Compile, Run, Plan}, getCodeOptions()},
      {"For tnc run", {Run}, getRunOptions()},
      {"For tnc gen", {Gen}, getGenOptions()},
      {"General", {Compile, Run, Plan, Gen}, getGeneralOptions()},
  };
  return groups;
}
