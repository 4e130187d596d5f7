//===- SunwayJob.h - The folder that a Sunway builds ------------*- C++ -*-===//

#ifndef TNC_LIB_DRIVER_TOOLCHAIN_SUNWAYJOB_H
#define TNC_LIB_DRIVER_TOOLCHAIN_SUNWAYJOB_H

#include "tnc/Driver/CommandLine.h"

namespace tnc::driver {

/// Puts a program's sources beside the runtime, a Makefile and a bsub script.
class SunwayJob {
public:
  /// Fails if this installation lacks what the invocation's target needs.
  static llvm::Expected<SunwayJob> create(const Invocation &invocation);

  /// Fails unless `folder` is new, empty or an earlier job's.
  static llvm::Error checkFolder(const std::string &folder);
  llvm::Error write(const std::string &folder,
                    llvm::ArrayRef<SourceFile> sources) const;

  /// Why the machine may not run the job, if there is a reason.
  std::optional<std::string> getWarning() const;

  /// Whether the vendor's compiler is on the PATH.
  static bool hasCompiler();
  /// Builds `program` in a folder that `write` has filled.
  static llvm::Error make(const std::string &folder,
                          llvm::ArrayRef<std::string> variables = {});

  /// Builds the same folder for the emulator, and returns the executable.
  llvm::Expected<std::string> emulate(llvm::ArrayRef<SourceFile> sources) const;

private:
  std::string getSettings(llvm::ArrayRef<SourceFile> sources) const;

  std::string sharedFolder;
  unsigned coreGroups = 1;
  /// Of one rank.
  uint64_t memoryBytes = 0;
  bool mpi = false;
};

} // namespace tnc::driver

#endif // TNC_LIB_DRIVER_TOOLCHAIN_SUNWAYJOB_H
