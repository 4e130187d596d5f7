//===- Cache.cpp - The executables that tnc run keeps ---------------------===//
//
// An entry is a line of JSON and then the executable. It appears by renaming,
// so readers need no lock.
//
//===----------------------------------------------------------------------===//

#include "tnc/Driver/Cache.h"

#include "tnc/Driver/Files.h"
#include "tnc/Import/Text.h"
#include "tnc/Model/Quantities.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Errno.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;
namespace fs = llvm::sys::fs;

/// The number is the version of the format.
static constexpr StringLiteral programsFolder = "programs-1";
static constexpr StringLiteral entryExtension = ".program";

Expected<ProgramCache> ProgramCache::open(StringRef root, uint64_t maxBytes) {
  std::string folder = (root + "/" + programsFolder).str();
  if (std::error_code code =
          fs::create_directories(folder, true, fs::owner_all))
    return createStringError("cannot make " + folder + ": " + code.message());
  return ProgramCache(std::move(folder), maxBytes);
}

Expected<ProgramCache> ProgramCache::openDefault() {
  std::string size = getEnvironment("TNC_CACHE_SIZE").value_or("1GiB");
  std::optional<uint64_t> maxBytes = parseBytes(size);
  if (!maxBytes)
    return createStringError("TNC_CACHE_SIZE takes a size such as 1GiB, not " +
                             quoteText(size));
  if (std::optional<std::string> root = getEnvironment("TNC_CACHE_DIR"))
    return open(*root, *maxBytes);
  if (std::optional<std::string> root = getEnvironment("XDG_CACHE_HOME"))
    return open(*root + "/tnc", *maxBytes);
  if (SmallString<128> home; sys::path::home_directory(home))
    return open((home + "/.cache/tnc").str(), *maxBytes);
  return createStringError("there is no home folder; set TNC_CACHE_DIR");
}

std::string ProgramCache::getPath(StringRef key) const {
  return folder + "/" + key.str() + entryExtension.str();
}

ProgramCache::Lock::~Lock() {
  if (descriptor >= 0)
    close(descriptor);
}

// Each key locks a byte of one empty file, so there are no lock files to evict.
ProgramCache::Lock ProgramCache::lock(StringRef key,
                                      function_ref<void()> onWait) const {
  int descriptor =
      ::open((folder + "/lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  struct flock byte = {};
  byte.l_type = F_WRLCK;
  byte.l_start = static_cast<off_t>(xxh3_64bits(key) >> 33);
  byte.l_len = 1;
  if (fcntl(descriptor, F_OFD_SETLK, &byte) != 0 && errno == EAGAIN) {
    onWait();
    sys::RetryAfterSignal(-1, fcntl, descriptor, F_OFD_SETLKW, &byte);
  }
  return Lock(descriptor);
}

bool ProgramCache::hasKeyWith(StringRef prefix) const {
  std::error_code code;
  for (fs::directory_iterator entry(folder, code), end; entry != end && !code;
       entry.increment(code))
    if (sys::path::filename(entry->path()).starts_with(prefix))
      return true;
  return false;
}

static std::string getChecksum(StringRef image) {
  return utohexstr(xxh3_64bits(image));
}

std::optional<CompiledProgram> ProgramCache::load(StringRef key) const {
  std::string path = getPath(key);
  auto buffer = MemoryBuffer::getFile(path);
  if (!buffer)
    return std::nullopt;
  auto [line, image] = (*buffer)->getBuffer().split('\n');
  std::optional<json::Value> header = expectedToOptional(json::parse(line));
  if (!header)
    return std::nullopt;

  CompiledProgram program{image.str()};
  std::string checksum;
  json::Path::Root root;
  json::ObjectMapper mapper(*header, root);
  if (!mapper || !mapper.map("checksum", checksum) ||
      checksum != getChecksum(image) || !mapper.map("slices", program.slices) ||
      !mapper.map("peak_bytes", program.peakBytes) ||
      !mapper.map("predicted_seconds", program.predictedSeconds) ||
      !mapper.mapOptional("notes", program.notes))
    return std::nullopt;
  // The time of modification serves as the time of last use.
  utimensat(AT_FDCWD, path.c_str(), nullptr, 0);
  return program;
}

Error ProgramCache::store(StringRef key, const CompiledProgram &program) const {
  json::Value header =
      json::Object{{"checksum", getChecksum(program.image)},
                   {"slices", program.slices},
                   {"peak_bytes", program.peakBytes},
                   {"predicted_seconds", program.predictedSeconds},
                   {"notes", program.notes}};
  std::string entry = formatv("{0}\n", header).str() + program.image;
  if (entry.size() > maxBytes)
    return Error::success();
  shrinkTo(maxBytes - entry.size());
  return writeFile(getPath(key), entry, FileMode::Disposable);
}

void ProgramCache::shrinkTo(uint64_t bytes) const {
  std::vector<std::tuple<sys::TimePoint<>, uint64_t, std::string>> entries;
  std::error_code code;
  for (fs::directory_iterator entry(folder, code), end; entry != end && !code;
       entry.increment(code))
    if (auto status = entry->status();
        status && sys::path::extension(entry->path()) == entryExtension)
      entries.emplace_back(status->getLastModificationTime(), status->getSize(),
                           entry->path());

  sort(entries, std::greater<>());
  uint64_t total = 0;
  for (const auto &[lastUse, size, path] : entries) {
    total += size;
    if (total > bytes)
      std::ignore = fs::remove(path);
  }
}
