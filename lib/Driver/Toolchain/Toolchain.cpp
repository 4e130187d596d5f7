//===- Toolchain.cpp - From C sources to an executable --------------------===//

#include "Toolchain.h"

#include "Options/CompileOptions.h"
#include "System/Process.h"
#include "tnc/Driver/Files.h"
#include "tnc/Driver/Host.h"
#include "tnc/Import/Text.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/StringSaver.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;
namespace fs = llvm::sys::fs;

/// Splits at blanks outside quotes. Nothing is expanded.
static std::vector<std::string> splitWords(StringRef text) {
  BumpPtrAllocator allocator;
  StringSaver saver(allocator);
  SmallVector<const char *> words;
  cl::TokenizeGNUCommandLine(text, saver, words);
  return {words.begin(), words.end()};
}

/// The variable may hold a wrapper or flags too, as in `ccache gcc`.
static Expected<std::vector<std::string>> findCompiler(bool mpi) {
  StringRef variable = mpi ? "MPICC" : "CC";
  std::string text = getEnvironment(variable).value_or(mpi ? "mpicc" : "cc");
  std::vector<std::string> words = splitWords(text);
  if (words.empty() || (StringRef(text).contains('/') && fs::can_execute(text)))
    words = {text};

  std::optional<std::string> path = findProgram(words.front());
  if (!path)
    return createStringError(formatv(
        "cannot find the C compiler {0}; install {1} or set {2}",
        quoteText(words.front()), mpi ? "Open MPI or MPICH" : "GCC", variable));
  words.front() = *path;
  return words;
}

Expected<Toolchain> Toolchain::find(const Invocation &invocation) {
  CompileOptions options = getCompileOptions(invocation);
  bool mpi = invocation.target.mpi;
  Toolchain toolchain;
  if (invocation.target.kind == TargetKind::SunwayEmulator)
    if (Error error =
            SunwayJob::create(invocation).moveInto(toolchain.sunwayJob))
      return error;
  toolchain.mpi = mpi;
  toolchain.threads = options.search.threads;
  toolchain.isLibrary = invocation.output.emitLibrary;
  toolchain.runtimeFolder = getInstallPrefix() + "/share/tnc/runtime";
  toolchain.runtimeLibrary = getInstallPrefix() + "/lib/libtnc_runtime.a";
  for (StringRef part : {toolchain.runtimeFolder, toolchain.runtimeLibrary})
    if (!fs::exists(part))
      return createStringError("this installation of tnc lacks " + part);

  std::vector<std::string> &command = toolchain.command;
  if (Error error = findCompiler(mpi).moveInto(command))
    return error;
  append_values(command, "-O2", getProcessorFlag(invocation.target.march),
                "-ffp-contract=fast", "-fopenmp",
                "-I" + toolchain.runtimeFolder + "/include", "-include",
                "tnc/kernels/instructions.h");
  if (options.search.machine.vectorBytes == 64)
    command.emplace_back("-mprefer-vector-width=512");
  append_range(command, splitWords(getEnvironment("TNC_CFLAGS").value_or("")));

  auto probe = [&](const std::string &folder) {
    return toolchain.run(Words{"-E", "-dM", "-x", "c", "/dev/null"}, folder,
                         "refuses its flags");
  };
  if (Error error =
          inTemporaryFolder(probe).moveInto(toolchain.predefinedMacros))
    return error;
  return toolchain;
}

Expected<std::string> Toolchain::run(ArrayRef<Words> calls,
                                     const std::string &folder,
                                     StringRef failure) const {
  std::vector<Words> commands;
  for (const Words &arguments : calls)
    append_range(commands.emplace_back(command), arguments);
  Expected<ProcessResult> result = runProcesses(commands, folder);
  if (!result)
    return result.takeError();
  if (result->succeeded)
    return std::move(result->output);

  // The first lines name the cause.
  constexpr size_t maxLines = 10, maxLineLength = 200;
  std::string message =
      formatv("the C compiler {0} {1}", command.front(), failure);
  SmallVector<StringRef> lines;
  SplitString(result->output, lines, "\n");
  if (!lines.empty())
    message += ":";
  for (StringRef line : ArrayRef(lines).take_front(maxLines))
    message += "\n  " + line.take_front(maxLineLength).str();
  return createStringError(message);
}

/// The calls that make `part-N.o`, as `tnc/kernels/parts.h` describes. None if
/// one process is as fast.
std::vector<Toolchain::Words> Toolchain::planParts(unsigned kernels,
                                                   const Words &flags) const {
  constexpr unsigned leastKernelsEach = 4;
  unsigned count = std::min(threads, kernels / leastKernelsEach);
  std::vector<Words> calls(count > 1 ? count : 0, flags);
  for (auto [part, call] : enumerate(calls))
    append_values(call, formatv("-DTNC_PART={0}", part),
                  formatv("-DTNC_PART_COUNT={0}", count), "-c",
                  part == 0 ? getMainSource() : "program.c", "-o",
                  formatv("part-{0}.o", part));
  return calls;
}

Expected<std::string> Toolchain::build(ArrayRef<SourceFile> sources) const {
  if (sunwayJob)
    return sunwayJob->emulate(sources);
  // Hidden symbols let one process load many libraries.
  Words link = isLibrary ? Words{"-fPIC", "-fvisibility=hidden"} : Words();
  std::vector<Words> parts = planParts(sources.front().kernels, link);
  for (const Words &part : parts)
    link.push_back(part.back());
  if (parts.empty())
    link.emplace_back(getMainSource());
  if (isLibrary)
    append_values(link, "-shared", "-Wl,--exclude-libs,ALL");
  if (mpi)
    link.push_back(runtimeFolder + "/src/support/comm_mpi.c");
  // The installation's own zlib, if it has one, comes before the system's.
  append_values(link, runtimeLibrary, "-L" + runtimeFolder + "/lib", "-lz",
                "-lm", "-o", "program");
  if (isLibrary)
    link.emplace_back("-ldl");

  return inTemporaryFolder(
      [&](const std::string &folder) -> Expected<std::string> {
        for (const SourceFile &source : sources)
          if (Error error = writeFile(folder + "/" + source.name,
                                      source.contents, FileMode::Disposable))
            return error;
        for (ArrayRef<Words> calls : {ArrayRef(parts), ArrayRef<Words>(link)})
          if (Error error = run(calls, folder, "failed").takeError())
            return error;
        return readFile(folder + "/program");
      });
}

std::string Toolchain::getIdentity() const {
  std::vector<std::string> files = {fs::getMainExecutable("tnc", nullptr),
                                    runtimeLibrary, command.front()};
  std::error_code code;
  for (fs::recursive_directory_iterator entry(runtimeFolder, code), end;
       entry != end && !code; entry.increment(code))
    files.push_back(entry->path());
  sort(files);

  std::string identity = predefinedMacros;
  raw_string_ostream os(identity);
  for (const std::string &word : command)
    os << word << '\0';
  for (const std::string &file : files)
    if (fs::file_status status;
        !fs::status(file, status) && fs::is_regular_file(status))
      os << file << '\0' << status.getSize() << ' '
         << status.getLastModificationTime().time_since_epoch().count() << '\0';
  for (const char *variable :
       {"CPATH", "C_INCLUDE_PATH", "LIBRARY_PATH", "LD_RUN_PATH"})
    os << getEnvironment(variable).value_or("") << '\0';
  os << mpi;
  return identity;
}
