//===- Driver.cpp - The tnc command ---------------------------------------===//

#include "tnc/Driver/Driver.h"

#include "Commands.h"
#include "Library.h"
#include "Report.h"
#include "SunwayTarget.h"
#include "tnc/Driver/Files.h"
#include "tnc/Import/Circuit/Generators.h"
#include "tnc/Import/Network/PlanJson.h"
#include "tnc/Report/PlanPage.h"
#include "tnc/merge.h"

#include "llvm/Config/llvm-config.h"
#include "llvm/Support/ErrorHandling.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

static std::string getIRText(const Compilation &compilation) {
  std::string text;
  raw_string_ostream os(text);
  compilation.printIR(os);
  return text;
}

static Error buildExecutable(const Invocation &invocation, const Input &input) {
  Machine machine = getCompileOptions(invocation).search.machine;
  Expected<Toolchain> toolchain = Toolchain::find(invocation, machine);
  if (!toolchain)
    return toolchain.takeError();
  Expected<CompiledProgram> program =
      buildProgram(invocation, input, *toolchain);
  if (!program)
    return program.takeError();
  if (Error error =
          writeFile(*invocation.output, program->image, FileMode::Executable))
    return error;
  announceLongRun(invocation, *program, machine);
  return Error::success();
}

static Error emitIR(const Invocation &invocation, const Input &input) {
  Expected<Compilation> compilation =
      compileThrough(invocation, input, *invocation.emit);
  if (!compilation)
    return compilation.takeError();
  if (Stage stage = compilation->getStage(); stage > invocation.emit)
    return createStringError(input.name + " is at stage '" +
                             getStageName(stage) + "', already past '" +
                             getStageName(*invocation.emit) + "'");
  return writeFile(invocation.output.value_or("-"), getIRText(*compilation));
}

/// Whether `-o` names a folder for the C sources, rather than `program.c`.
static bool writesFolder(const Invocation &invocation) {
  return invocation.emitSources && invocation.output &&
         !isStream(*invocation.output) &&
         sys::path::extension(*invocation.output) != ".c";
}

static Error emitSources(const Invocation &invocation, const Input &input) {
  Expected<std::vector<SourceFile>> sources =
      compileToSources(invocation, input);
  if (!sources)
    return sources.takeError();

  std::string output = invocation.output.value_or("-");
  bool inFolder = writesFolder(invocation);
  if (std::error_code code =
          inFolder ? sys::fs::create_directory(output) : std::error_code())
    return createStringError("cannot make " + output + ": " + code.message());
  for (const SourceFile &source : *sources) {
    SmallString<128> path(output);
    if (inFolder) {
      sys::path::append(path, source.name);
    } else if (source.name != "program.c") {
      note(invocation, "the C source embeds " + source.name +
                           ", which is written only if -o names a folder");
      continue;
    }
    if (Error error = checkWritable(path, getInputFiles(invocation)))
      return error;
    if (Error error = writeFile(path, source.contents))
      return error;
  }
  return Error::success();
}

static Error savePlan(const Compilation &compilation, StringRef path) {
  if (path.ends_with_insensitive(".mlir"))
    return writeFile(path, getIRText(compilation));
  Expected<Network> network = compilation.getPlannedNetwork();
  if (!network)
    return network.takeError();
  std::string text;
  raw_string_ostream os(text);
  writePlanJson(*network, os);
  return writeFile(path, text);
}

/// Fails before the search if its plan could not be saved.
static Error checkPlanFormat(const Invocation &invocation, const Input &input) {
  const auto *job = std::get_if<Job>(&input.program);
  if (job && invocation.output &&
      !StringRef(*invocation.output).ends_with_insensitive(".mlir") &&
      (job->networks.size() > 1 || !job->networks.front().picks.empty()))
    return createStringError("JSON cannot describe the plan of this query; "
                             "save it with -o plan.mlir");
  return Error::success();
}

static Error planProgram(const Invocation &invocation, const Input &input) {
  if (Error error = checkPlanFormat(invocation, input))
    return error;
  Expected<Compilation> compilation =
      compileThrough(invocation, input, Stage::Plan);
  if (!compilation)
    return compilation.takeError();
  if (invocation.output)
    if (Error error = savePlan(*compilation, *invocation.output))
      return error;

  Expected<PlanReport> report = compilation->getReport();
  if (!report)
    return report.takeError();
  unsigned nodes = invocation.nodes.value_or(1);
  std::string text = formatReport(
      *report, getCompileOptions(invocation).search.machine, nodes);
  if (invocation.reportFile) {
    Expected<PlanDetails> details = compilation->getDetails();
    if (!details)
      return details.takeError();
    if (Error error = writeFile(
            *invocation.reportFile,
            renderPlanPage(*details, sys::path::filename(input.name), text)))
      return error;
  }
  if (invocation.output == "-")
    return Error::success();
  return writeFile("-",
                   invocation.json ? formatReportJson(*report, nodes) : text);
}

static Error checkOutput(const Invocation &invocation) {
  if (invocation.reportFile)
    if (Error error =
            checkWritable(*invocation.reportFile, getInputFiles(invocation)))
      return error;
  if (!invocation.output)
    return Error::success();
  std::string path = *invocation.output;
  if (writesFolder(invocation))
    path = sys::fs::exists(path) ? path + "/program.c"
                                 : StringRef(path).rtrim('/').str();
  return checkWritable(path, getInputFiles(invocation));
}

/// The commands that turn an input into a file or a report.
static Error translate(const Invocation &invocation) {
  if (invocation.target == Target::Sunway &&
      invocation.command == Command::Compile && !invocation.emit)
    return buildSunwayFolder(invocation);
  if (Error error = checkOutput(invocation))
    return error;
  Expected<Input> input = loadInput(invocation);
  if (!input)
    return input.takeError();
  if (invocation.command == Command::Plan)
    return planProgram(invocation, *input);
  if (invocation.emitLibrary)
    return buildLibrary(invocation, *input);
  if (invocation.emitSources)
    return emitSources(invocation, *input);
  if (invocation.emit)
    return emitIR(invocation, *input);
  return buildExecutable(invocation, *input);
}

static Error generateCircuit(const Invocation &invocation) {
  uint64_t seed = invocation.seed.value_or(0);
  Expected<std::string> text =
      invocation.operands.front() == "grid"
          ? generateGridCircuit(*invocation.rows, *invocation.columns,
                                invocation.cycles, seed)
          : generateSycamoreCircuit(invocation.cycles, seed,
                                    invocation.qubits.value_or(sycamoreQubits));
  if (!text)
    return text.takeError();
  return writeFile(invocation.output.value_or("-"), *text);
}

static Error execute(const Invocation &invocation) {
  switch (invocation.command) {
  case Command::Compile:
  case Command::Plan:
    return translate(invocation);
  case Command::Run:
    return runProgram(invocation);
  case Command::Gen:
    return generateCircuit(invocation);
  case Command::Help:
    return writeFile("-", getHelp());
  case Command::Version:
    return writeFile("-",
                     "tnc " TNC_VERSION " (MLIR " LLVM_VERSION_STRING ")\n");
  }
  llvm_unreachable("unknown command");
}

[[noreturn]] static void exitOutOfMemory() {
  errs() << "tnc: error: out of memory while compiling\n";
  _Exit(1);
}

int tnc::driverMain(int argc, char **argv) {
  SmallVector<StringRef> arguments(argv + 1, argv + argc);
  if (!arguments.empty() && arguments.front() == "merge")
    return tnc_merge_main(argc - 1, argv + 1);
  if (arguments.empty()) {
    errs() << getHelp();
    return 2;
  }

  std::set_new_handler(exitOutOfMemory);
  install_bad_alloc_error_handler(
      [](void *, const char *, bool) { exitOutOfMemory(); });
  Expected<Invocation> invocation = parseCommandLine(arguments);
  if (!invocation) {
    errs() << "tnc: error: " + toString(invocation.takeError()) +
                  " (see tnc --help)\n";
    return 2;
  }
  if (Error error = execute(*invocation)) {
    errs() << "tnc: error: " + toString(std::move(error)) + "\n";
    return 1;
  }
  return 0;
}
