//===- CommandLine.cpp - What the user asks of tnc ------------------------===//

#include "tnc/Driver/CommandLine.h"

#include "Input.h"
#include "Options.h"
#include "SunwayTarget.h"
#include "tnc/Import/Text.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

/// In the order of `Command`.
static constexpr StringRef commandNames[] = {"compile", "run",  "plan",
                                             "gen",     "help", "version"};

static std::string getSpelling(Command command) {
  if (command == Command::Compile)
    return "'tnc INPUT'";
  return formatv("'tnc {0}'", commandNames[static_cast<size_t>(command)]);
}

static Error refuseCommand(const Option &option, ArrayRef<Command> commands,
                           Command command) {
  std::string hint;
  if (option.name == "-o")
    hint = "; --output saves the result";
  else if (option.name == "--output")
    hint = "; -o names the file to write";
  else if (option.forwarded && command == Command::Compile)
    hint = "; give it to the executable";
  return createStringError(
      formatv("{0} is for {1}, not for {2}{3}", option.name,
              join(map_range(commands, getSpelling), " and "),
              getSpelling(command), hint));
}

static Expected<const Option &> findOption(StringRef name, Command command) {
  StringRef nearest;
  unsigned nearestDistance = 3;
  for (const OptionGroup &group : getOptionGroups())
    for (const Option &option : group.options) {
      if (option.name == name) {
        ArrayRef<Command> commands =
            option.commands.empty() ? group.commands : option.commands;
        if (!is_contained(commands, command))
          return refuseCommand(option, commands, command);
        return option;
      }
      unsigned distance = option.name.edit_distance(name);
      if (distance < nearestDistance && 2 * distance < name.size())
        std::tie(nearest, nearestDistance) = std::tie(option.name, distance);
    }

  return createStringError(
      "unknown option " + quoteText(name) +
      (nearest.empty() ? "" : "; did you mean " + nearest.str() + "?"));
}

/// Consumes one option with its value.
static Error parseOption(ArrayRef<StringRef> &arguments,
                         Invocation &invocation) {
  StringRef word = arguments.consume_front();
  auto [name, value] = word.split('=');
  Expected<const Option &> option =
      findOption(name == "-h" ? "--help" : name, invocation.command);
  if (!option)
    return option.takeError();

  bool isFlag = option->valueName.empty();
  if (isFlag && word != name)
    return createStringError(name + " takes no value");
  if (!isFlag && word == name) {
    if (arguments.empty() || arguments.front().starts_with("--"))
      return createStringError(name + " needs a value: " + option->valueName);
    value = arguments.consume_front();
  }
  if (Error error = option->store(invocation, value))
    return createStringError(formatv("{0} takes {1}, not {2}", name,
                                     toString(std::move(error)),
                                     quoteText(value)));

  if (option->forwarded) {
    // The last use of an option counts, but the executable takes only one.
    erase_if(invocation.executableArguments, [&](StringRef earlier) {
      return earlier.split('=').first == option->name;
    });
    invocation.executableArguments.push_back(
        isFlag ? name.str() : (name + "=" + value).str());
  }
  return Error::success();
}

/// What is wrong with a `tnc gen`, if anything.
static StringRef findGenConflict(const Invocation &in) {
  if (in.operands.size() != 1 ||
      !is_contained({"sycamore", "grid"}, in.operands.front()))
    return "tnc gen takes one layout: sycamore or grid";
  if (in.operands.front() == "sycamore")
    return in.rows || in.columns
               ? "the sycamore layout takes --qubits, not --rows or --columns"
               : "";
  if (in.qubits || !in.rows || !in.columns)
    return "the size of a grid is given by --rows and --columns";
  return "";
}

/// What is wrong with the question that is asked of a circuit, if anything.
static std::string findQueryConflict(const Invocation &in) {
  SmallVector<StringRef> asked;
  for (auto [name, isGiven] :
       {std::pair{"--bitstrings", in.bitstrings.has_value()},
        {"--xeb", in.xeb.has_value()},
        {"--expect", in.expect.has_value()},
        {"--samples", in.samples.has_value()}})
    if (isGiven)
      asked.push_back(name);
  if (asked.size() > 1)
    return formatv("{0} and {1} exclude each other", asked[0], asked[1]);
  if ((in.correlated || in.frugal || in.fidelity) && !in.samples)
    return "--correlated, --frugal and --fidelity need --samples";
  if (in.correlated && in.frugal)
    return "--correlated and --frugal exclude each other";
  if (asked.empty())
    return "";
  if (in.samples && !in.correlated &&
      (in.bitstring || (!in.open.empty() && !in.frugal && !in.fidelity)))
    return "samples from one batch of open qubits need --correlated";
  if (in.bitstring && !in.samples)
    return formatv("--bitstring and {0} exclude each other", asked[0]);
  if (!in.open.empty() && (in.xeb || in.expect))
    return formatv("--open and {0} exclude each other", asked[0]);
  if ((in.parameterFile || in.emitLibrary) && !in.expect)
    return formatv("{0} and {1} exclude each other",
                   in.emitLibrary ? "--emit library" : "--params", asked[0]);
  return "";
}

/// What is wrong with `--emit library`, if anything.
static StringRef findLibraryConflict(const Invocation &in) {
  if (!in.output || sys::path::extension(*in.output) != ".so")
    return "name the library with -o, as libNAME.so";
  if (in.mpi || in.scratch || in.target != Target::Cpu)
    return "a library is for --target cpu, without --mpi or --scratch";
  return "";
}

/// What is wrong with a command that reads an input, if anything.
static std::string findConflict(const Invocation &in) {
  if (in.einsum &&
      !in.operands.empty() + in.tensors.has_value() + in.shapes.has_value() !=
          1)
    return "--einsum takes its arrays either as .npy or .npz files or from "
           "--tensors, or else their --shapes";
  if (in.shapes && !in.einsum)
    return "--shapes needs --einsum";
  if (!in.einsum && in.operands.empty())
    return "no input is given";
  if (!in.einsum && in.operands.size() > 1)
    return formatv("there can be only one input, but {0} follows {1}",
                   quoteText(in.operands[1]), quoteText(in.operands[0]));
  if (std::string conflict = findQueryConflict(in); !conflict.empty())
    return conflict;
  if (in.slices && in.parts)
    return "--slices and --part exclude each other";
  if ((in.diskBytes || in.diskBandwidth) && !in.scratch)
    return "--disk and --disk-bandwidth need --scratch";
  if (in.checkpointSeconds && !in.checkpointFile)
    return "--checkpoint-interval needs --checkpoint";
  if (count(getInputFiles(in), "-") > 1)
    return "only one file can come from standard input";
  if (in.json && in.output == "-")
    return "--json and -o - would both write to standard output";
  if (in.reportFile && (in.reportFile == in.output || in.reportFile == "-"))
    return "--report needs a file of its own";
  if (StringRef conflict = findTargetConflict(in); !conflict.empty())
    return conflict.str();

  if (in.emitLibrary)
    return findLibraryConflict(in).str();
  if (in.command != Command::Compile || in.emit)
    return "";
  if (!in.output || in.output == "-")
    return "name the executable with -o, or use 'tnc run' or 'tnc plan'";
  if (StringRef extension = sys::path::extension(*in.output);
      is_contained({".c", ".mlir", ".json", ".npy"}, extension))
    return formatv("-o names an executable here, not a {0} file; see --emit, "
                   "'tnc plan -o' and 'tnc run --output'",
                   extension);
  return "";
}

Expected<Invocation> driver::parseCommandLine(ArrayRef<StringRef> arguments) {
  Invocation invocation;
  if (!arguments.empty() && is_contained(commandNames, arguments.front()))
    invocation.command = static_cast<Command>(
        find(commandNames, arguments.consume_front()) - commandNames);

  bool optionsEnded = false;
  while (invocation.command < Command::Help && !arguments.empty()) {
    StringRef word = arguments.front();
    if (optionsEnded || word == "-" || !word.starts_with("-")) {
      invocation.operands.push_back(arguments.consume_front().str());
    } else if (word == "--") {
      optionsEnded = true;
      arguments = arguments.drop_front();
    } else if (Error error = parseOption(arguments, invocation)) {
      return error;
    }
  }
  if (invocation.command >= Command::Help)
    return invocation;

  std::string conflict = invocation.command == Command::Gen
                             ? findGenConflict(invocation).str()
                             : findConflict(invocation);
  if (!conflict.empty())
    return createStringError(conflict);
  return invocation;
}

static void printOption(const Option &option, raw_ostream &os) {
  constexpr size_t helpColumn = 28, lineWidth = 80;
  std::string line = formatv("  {0} {1}", option.name, option.valueName);
  line.resize(std::max(line.size(), helpColumn), ' ');
  for (StringRef word : split(option.help, ' ')) {
    if (line.size() + 1 + word.size() > lineWidth)
      os << std::exchange(line, std::string(helpColumn, ' ')) << "\n";
    line += " " + word.str();
  }
  os << line << "\n";
}

std::string driver::getHelp() {
  std::string text;
  raw_string_ostream os(text);
  os << R"(tnc compiles the exact contraction of a tensor network or quantum circuit.

Usage:
  tnc INPUT [options] -o EXE   compile to a stand-alone executable
  tnc run INPUT [options]      compile (cached), then run
  tnc plan INPUT [options]     search only, and report the cost
  tnc gen sycamore|grid ...    write a seeded random circuit
  tnc merge CHECKPOINT...      add up partial runs; see tnc merge --help

INPUT is a circuit (qsim, qFlex, OpenQASM), a network or plan in JSON, or IR from
any stage, recognised by content; - is standard input.
)";
  for (const OptionGroup &group : getOptionGroups()) {
    os << "\n" << group.title << ":\n";
    for (const Option &option : group.options)
      printOption(option, os);
  }
  os << R"(
Environment:
  CC, MPICC                  The C compiler, without and with --mpi
  TNC_CFLAGS                 More flags for it
  TNC_CACHE_DIR              The cache of tnc run (default: ~/.cache/tnc)
  TNC_CACHE_SIZE             Its bound (default: 1GiB)

Examples:
  tnc gen sycamore --cycles 8 -o circuit.qsim
  tnc run circuit.qsim --open 0-2
  tnc run circuit.qsim --samples 1000 --correlated
  tnc plan circuit.qsim --width 20 -o plan.mlir
  tnc run --einsum 'ab,bc->ac' a.npy b.npy --output c.npy
)";
  return text;
}
