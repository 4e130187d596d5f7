//===- CompileCommand.cpp - Writing a program, or a stage of one ----------===//

#include "Build.h"
#include "Commands.h"
#include "Report.h"

#include "tnc/Driver/Files.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

static Error buildExecutable(const Invocation &invocation, const Input &input) {
  Expected<Toolchain> toolchain = Toolchain::find(invocation);
  if (!toolchain)
    return toolchain.takeError();
  Expected<CompiledProgram> program =
      buildProgram(invocation, input, *toolchain);
  if (!program)
    return program.takeError();
  if (Error error = writeFile(*invocation.output.path, program->image,
                              FileMode::Executable))
    return error;
  announceLongRun(invocation, *program);
  return Error::success();
}

static Error emitIR(const Invocation &invocation, const Input &input) {
  Expected<Compilation> compilation =
      compileThrough(invocation, input, *invocation.output.emit);
  if (!compilation)
    return compilation.takeError();
  if (Stage stage = compilation->getStage(); stage > invocation.output.emit)
    return createStringError(input.name + " is at stage '" +
                             getStageName(stage) + "', already past '" +
                             getStageName(*invocation.output.emit) + "'");
  return writeFile(invocation.output.path.value_or("-"), compilation->getIR());
}

/// Whether `-o` names a folder for the C sources, rather than `program.c`.
static bool writesFolder(const Invocation &invocation) {
  return invocation.output.emitSources && invocation.output.path &&
         !isStream(*invocation.output.path) &&
         sys::path::extension(*invocation.output.path) != ".c";
}

static Error emitSources(const Invocation &invocation, const Input &input) {
  Expected<std::vector<SourceFile>> sources =
      compileToSources(invocation, input);
  if (!sources)
    return sources.takeError();

  std::string output = invocation.output.path.value_or("-");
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
  if (!invocation.output.path)
    return Error::success();
  std::string path = *invocation.output.path;
  if (writesFolder(invocation))
    path = sys::fs::exists(path) ? path + "/program.c"
                                 : StringRef(path).rtrim('/').str();
  return checkWritable(path, getInputFiles(invocation));
}

static Error buildSunwayFolder(const Invocation &invocation) {
  const std::string &folder = *invocation.output.path;
  if (Error error = SunwayJob::checkFolder(folder))
    return error;
  Expected<SunwayJob> job = SunwayJob::create(invocation);
  if (!job)
    return job.takeError();
  Expected<Input> input = loadInput(invocation);
  if (!input)
    return input.takeError();
  Expected<std::vector<SourceFile>> sources =
      compileToSources(invocation, *input);
  if (!sources)
    return sources.takeError();
  if (Error error = job->write(folder, *sources))
    return error;
  if (std::optional<std::string> warning = job->getWarning())
    note(invocation, *warning);
  if (SunwayJob::hasCompiler())
    return SunwayJob::make(folder);
  note(invocation, "there is no swgcc here; copy " + folder +
                       " to a Sunway and run make in it");
  return Error::success();
}

Error driver::compileProgram(const Invocation &invocation) {
  if (invocation.target.kind == TargetKind::Sunway && !invocation.output.emit)
    return buildSunwayFolder(invocation);
  if (Error error = checkOutput(invocation))
    return error;
  Expected<Input> input = loadInput(invocation);
  if (!input)
    return input.takeError();
  if (invocation.output.emitLibrary)
    return buildLibrary(invocation, *input);
  if (invocation.output.emitSources)
    return emitSources(invocation, *input);
  if (invocation.output.emit)
    return emitIR(invocation, *input);
  return buildExecutable(invocation, *input);
}
