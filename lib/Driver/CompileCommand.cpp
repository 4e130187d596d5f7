//===- CompileCommand.cpp - Writing a program, or a stage of one ----------===//

#include "Build.h"
#include "Commands.h"
#include "Library.h"
#include "Report.h"
#include "Sunway/SunwayTarget.h"

#include "tnc/Driver/Files.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

static Error buildExecutable(const Invocation &invocation, const Input &input) {
  CompileOptions options = getCompileOptions(invocation);
  Expected<Toolchain> toolchain = Toolchain::find(invocation, options);
  if (!toolchain)
    return toolchain.takeError();
  Expected<CompiledProgram> program =
      buildProgram(invocation, input, *toolchain);
  if (!program)
    return program.takeError();
  if (Error error =
          writeFile(*invocation.output, program->image, FileMode::Executable))
    return error;
  announceLongRun(invocation, *program, options.search.machine);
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
  return writeFile(invocation.output.value_or("-"), compilation->getIR());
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
  if (inFolder)
    if (Error error = makeFolder(output))
      return error;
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

static Error checkOutput(const Invocation &invocation) {
  if (!invocation.output)
    return Error::success();
  std::string path = *invocation.output;
  if (writesFolder(invocation))
    path = sys::fs::exists(path) ? path + "/program.c"
                                 : StringRef(path).rtrim('/').str();
  return checkWritable(path, getInputFiles(invocation));
}

Error driver::compileProgram(const Invocation &invocation) {
  if (invocation.target == Target::Sunway && !invocation.emit)
    return buildSunwayFolder(invocation);
  if (Error error = checkOutput(invocation))
    return error;
  Expected<Input> input = loadInput(invocation);
  if (!input)
    return input.takeError();
  if (invocation.emitLibrary)
    return buildLibrary(invocation, *input);
  if (invocation.emitSources)
    return emitSources(invocation, *input);
  if (invocation.emit)
    return emitIR(invocation, *input);
  return buildExecutable(invocation, *input);
}
