//===- Cache.h - The executables that tnc run keeps -------------*- C++ -*-===//

#ifndef TNC_DRIVER_CACHE_H
#define TNC_DRIVER_CACHE_H

#include "tnc/Compiler/Compilation.h"

namespace tnc::driver {

/// A digest of all that decides an executable. `input` is a job, or the
/// text of IR.
std::string getCacheKey(const std::variant<Job, std::string> &input,
                        const CompileOptions &options,
                        llvm::StringRef toolchainIdentity);

struct CompiledProgram {
  /// The contents of the executable.
  std::string image;
  double slices = 1;
  double peakBytes = 0;
  double predictedSeconds = 0;
  /// What the user is to know about its plan.
  std::vector<std::string> notes;
  /// In place of `image`, for a job that tnc runs itself. Never cached.
  InterpretedQuery interpreted;
};

/// A folder with one file for each key, which any number of processes share.
class ProgramCache {
public:
  /// Holds one key until it is destroyed. The processes that want the same key
  /// wait, so that the parts of a job array all get the same plan.
  class Lock {
  public:
    explicit Lock(int descriptor) : descriptor(descriptor) {}
    Lock(const Lock &) = delete;
    ~Lock();

  private:
    int descriptor;
  };

  /// Makes the folder if need be.
  static llvm::Expected<ProgramCache> open(llvm::StringRef root,
                                           uint64_t maxBytes);
  /// As `TNC_CACHE_DIR`, `XDG_CACHE_HOME` and `TNC_CACHE_SIZE` say.
  static llvm::Expected<ProgramCache> openDefault();

  /// Calls `onWait` if another process holds the key. Where the file system has
  /// no locks, the result holds nothing, and only work is wasted.
  Lock lock(llvm::StringRef key, llvm::function_ref<void()> onWait) const;

  /// Whether the key of any entry starts with `prefix`.
  bool hasKeyWith(llvm::StringRef prefix) const;
  /// A damaged entry counts as missing.
  std::optional<CompiledProgram> load(llvm::StringRef key) const;
  /// Evicts the entries that were used longest ago to make room. A program
  /// above the bound is not stored.
  llvm::Error store(llvm::StringRef key, const CompiledProgram &program) const;

private:
  ProgramCache(std::string folder, uint64_t maxBytes)
      : folder(std::move(folder)), maxBytes(maxBytes) {}

  std::string getPath(llvm::StringRef key) const;
  void shrinkTo(uint64_t bytes) const;

  std::string folder;
  uint64_t maxBytes;
};

} // namespace tnc::driver

#endif // TNC_DRIVER_CACHE_H
