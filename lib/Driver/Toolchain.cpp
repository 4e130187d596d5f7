//===- Toolchain.cpp - From C sources to an executable --------------------===//

#include "Toolchain.h"

#include "Process.h"
#include "tnc/Driver/Files.h"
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

Expected<Toolchain> Toolchain::find(const Invocation &invocation,
                                    const Machine &machine) {
  StringRef march = invocation.march;
  bool mpi = invocation.mpi;
  Toolchain toolchain;
  if (invocation.target == Target::SunwayEmulator)
    if (Error error =
            SunwayJob::create(invocation).moveInto(toolchain.sunwayJob))
      return error;
  toolchain.mpi = mpi;
  toolchain.isLibrary = invocation.emitLibrary;
  toolchain.runtimeFolder = getInstallPrefix() + "/share/tnc/runtime";
  toolchain.runtimeLibrary = getInstallPrefix() + "/lib/libtnc_runtime.a";
  for (StringRef part : {toolchain.runtimeFolder, toolchain.runtimeLibrary})
    if (!fs::exists(part))
      return createStringError("this installation of tnc lacks " + part);

  std::vector<std::string> &command = toolchain.command;
  if (Error error = findCompiler(mpi).moveInto(command))
    return error;
  append_values(command, "-O2", "-march=" + march.str(), "-ffp-contract=fast",
                "-fopenmp", "-I" + toolchain.runtimeFolder + "/include");
  if (machine.vectorBytes == 64)
    command.emplace_back("-mprefer-vector-width=512");
  append_range(command, splitWords(getEnvironment("TNC_CFLAGS").value_or("")));

  auto probe = [&](const std::string &folder) {
    return toolchain.run({"-E", "-dM", "-x", "c", "/dev/null"}, folder,
                         "refuses its flags");
  };
  if (Error error =
          inTemporaryFolder(probe).moveInto(toolchain.predefinedMacros))
    return error;
  return toolchain;
}

Expected<std::string> Toolchain::run(ArrayRef<std::string> arguments,
                                     const std::string &folder,
                                     StringRef failure) const {
  std::vector<std::string> words = command;
  append_range(words, arguments);
  Expected<ProcessResult> result = runProcess(words, folder);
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

Expected<std::string> Toolchain::build(ArrayRef<SourceFile> sources) const {
  if (sunwayJob)
    return sunwayJob->emulate(sources);
  std::vector<std::string> arguments = {"-o", "program",
                                        isLibrary ? "library.c" : "program.c"};
  // Hidden symbols let one process load many libraries.
  if (isLibrary)
    append_values(arguments, "-shared", "-fPIC", "-fvisibility=hidden",
                  "-Wl,--exclude-libs,ALL");
  if (mpi)
    arguments.push_back(runtimeFolder + "/src/comm_mpi.c");
  append_values(arguments, runtimeLibrary, "-lz", "-lm");

  return inTemporaryFolder(
      [&](const std::string &folder) -> Expected<std::string> {
        for (const SourceFile &source : sources)
          if (Error error = writeFile(folder + "/" + source.name,
                                      source.contents, FileMode::Disposable))
            return error;
        if (Error error = run(arguments, folder, "failed").takeError())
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
