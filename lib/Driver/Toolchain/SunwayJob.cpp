//===- SunwayJob.cpp - The folder that a Sunway builds --------------------===//

#include "SunwayJob.h"

#include "Options/CompileOptions.h"
#include "System/Process.h"
#include "tnc/Conversion/TNToSunway/Model.h"
#include "tnc/Driver/Files.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;
namespace fs = llvm::sys::fs;

static constexpr StringLiteral settingsFile = "job.mk";

static constexpr uint64_t mebibyte = 1 << 20;
static constexpr uint64_t hostStackMiB = 128;
/// For the buffers of MPI and of the C library.
static constexpr uint64_t libraryMiB = 256;

static Expected<std::string> findMake() {
  if (std::optional<std::string> path = findProgram("make"))
    return *path;
  return createStringError("cannot find make, which builds Sunway programs");
}

Expected<SunwayJob> SunwayJob::create(const Invocation &invocation) {
  bool emulated = invocation.target.kind == TargetKind::SunwayEmulator;
  SunwayJob job;
  job.coreGroups = invocation.target.coreGroups.value_or(1);
  job.mpi = invocation.target.mpi;
  job.memoryBytes = getCompileOptions(invocation)
                        .memoryBytes.value_or(job.coreGroups *
                                              sunway::usableGroupMemoryBytes);
  job.sharedFolder = getInstallPrefix() + "/share/tnc/runtime/sunway";
  std::string part = job.sharedFolder +
                     (emulated ? "/emulator/libtnc_sunway_emulator.a" : "/job");
  if (!fs::exists(part))
    return createStringError("this installation of tnc lacks " + part);
  if (Error error = emulated ? findMake().takeError() : Error::success())
    return error;
  return job;
}

Error SunwayJob::checkFolder(const std::string &folder) {
  if (!fs::exists(folder))
    return checkWritable(StringRef(folder).rtrim('/'), {});
  if (!fs::is_directory(folder))
    return createStringError(
        folder + " is not a folder, which -o names for --target sunway");
  std::string settings = folder + "/" + settingsFile.str();
  std::error_code code;
  if (!fs::exists(settings) &&
      fs::directory_iterator(folder, code) != fs::directory_iterator())
    return createStringError(
        folder +
        " holds other files than a Sunway job; name a new or empty folder");
  return checkWritable(settings, {});
}

static Error copyContents(const std::string &from, const std::string &to) {
  std::error_code code;
  for (fs::recursive_directory_iterator entry(from, code), end;
       entry != end && !code; entry.increment(code)) {
    std::string copy = to + entry->path().substr(from.size());
    if (fs::is_directory(entry->path())) {
      if (Error error = makeFolder(copy))
        return error;
      continue;
    }
    Expected<std::string> contents = readFile(entry->path());
    if (!contents)
      return contents.takeError();
    if (Error error =
            writeFile(copy, *contents,
                      StringRef(copy).ends_with(".sh") ? FileMode::Executable
                                                       : FileMode::Data))
      return error;
  }
  return code ? createFileError(from, code) : Error::success();
}

/// Removes what an older job has built, and the runtime's files that this one
/// lacks.
static Error removeStaleFiles(const std::string &folder,
                              const std::string &current) {
  std::vector<std::string> stale;
  for (StringRef name : {"program", "program.o", "program.bin", "cpe.o"})
    stale.push_back(folder + "/" + name.str());
  std::error_code code;
  std::string runtime = folder + "/runtime";
  if (fs::get_file_type(runtime, /*Follow=*/false) ==
      fs::file_type::directory_file)
    for (fs::recursive_directory_iterator
             entry(runtime, code, /*follow_symlinks=*/false),
         end;
         entry != end && !code; entry.increment(code))
      if (is_contained({".c", ".h", ".o"},
                       sys::path::extension(entry->path())) &&
          !fs::exists(current + entry->path().substr(folder.size())))
        stale.push_back(entry->path());
  if (code)
    return createFileError(runtime, code);
  for (const std::string &path : stale)
    if (std::error_code failure = fs::remove(path))
      return createFileError(path, failure);
  return Error::success();
}

std::optional<std::string> SunwayJob::getWarning() const {
  uint64_t most = coreGroups * sunway::usableGroupMemoryBytes;
  if (memoryBytes <= most)
    return std::nullopt;
  return formatv("--memory is above the {0} MiB that a rank with --core-groups "
                 "{1} is sure to get, so bsub may refuse the job",
                 most / mebibyte, coreGroups);
}

std::string SunwayJob::getSettings(ArrayRef<SourceFile> sources) const {
  // With several core groups, only the tensors lie in the cross segment.
  uint64_t imageBytes = 0;
  for (const SourceFile &source : sources)
    imageBytes += coreGroups > 1 ? source.contents.size() : 0;
  return formatv("# Read by make and by submit.sh.\n"
                 "CORE_GROUPS={0}\nMPI={1}\n"
                 "# For each rank: its tensors, and what else its host needs.\n"
                 "MEMORY_MB={2}\nHOST_STACK_MB={3}\nHOST_HEAP_MB={4}\n",
                 coreGroups, mpi ? "1" : "", divideCeil(memoryBytes, mebibyte),
                 hostStackMiB, libraryMiB + imageBytes / mebibyte);
}

Error SunwayJob::write(const std::string &folder,
                       ArrayRef<SourceFile> sources) const {
  if (none_of(sources,
              [](const SourceFile &file) { return file.name == "cpe.c"; }))
    return createStringError("the IR is already lowered for another target");
  if (Error error = makeFolder(folder))
    return error;
  // First, since it marks the folder as one that may be written again.
  if (Error error =
          writeFile(folder + "/" + settingsFile.str(), getSettings(sources)))
    return error;
  if (Error error = removeStaleFiles(folder, sharedFolder + "/job"))
    return error;
  for (const SourceFile &source : sources)
    if (Error error = writeFile(folder + "/" + source.name, source.contents))
      return error;
  return copyContents(sharedFolder + "/job", folder);
}

bool SunwayJob::hasCompiler() {
  return findProgram(getEnvironment("SWGCC").value_or("swgcc")).has_value();
}

Error SunwayJob::make(const std::string &folder,
                      ArrayRef<std::string> variables) {
  std::vector<std::string> command = {"", "-s", "CFLAGS=$(TNC_CFLAGS)"};
  if (Error error = findMake().moveInto(command.front()))
    return error;
  append_range(command, variables);
  Expected<ProcessResult> result = runProcesses(command, folder);
  if (!result || result->succeeded)
    return result.takeError();
  constexpr size_t maxMessageLength = 2000;
  return createStringError(
      "cannot build the Sunway program:\n" +
      StringRef(result->output).take_front(maxMessageLength).rtrim());
}

Expected<std::string> SunwayJob::emulate(ArrayRef<SourceFile> sources) const {
  std::vector<std::string> variables = {
      "SWGCC=./emulator/swgcc",
      "TNC_EMU_LIBRARY=emulator/libtnc_sunway_emulator.a",
      formatv("RUNTIME={0}emulator/libtnc_sunway_runtime.a",
              mpi ? "runtime/src/support/comm_mpi.o " : "")};
  if (mpi)
    variables.emplace_back("HOST_CC=PATH=\"emulator:$$PATH\" OMPI_CC=swgcc "
                           "MPICH_CC=swgcc $(MPICC)");
  return inTemporaryFolder(
      [&](const std::string &folder) -> Expected<std::string> {
        if (Error error = write(folder, sources))
          return error;
        // Through a link, since make cannot take every path.
        if (std::error_code code = fs::create_link(sharedFolder + "/emulator",
                                                   folder + "/emulator"))
          return createFileError(folder, code);
        if (Error error = make(folder, variables))
          return error;
        return readFile(folder + "/program");
      });
}
