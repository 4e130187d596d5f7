//===- Toolchain.h - From C sources to an executable ------------*- C++ -*-===//

#ifndef TNC_LIB_DRIVER_TOOLCHAIN_TOOLCHAIN_H
#define TNC_LIB_DRIVER_TOOLCHAIN_TOOLCHAIN_H

#include "SunwayJob.h"

#include "llvm/ADT/ArrayRef.h"

namespace tnc::driver {

/// The C compiler with its flags, and the runtime that is installed beside tnc.
class Toolchain {
public:
  /// Tries the compiler with its flags, so that a search does not end in a
  /// failure that could have been known before.
  static llvm::Expected<Toolchain> find(const Invocation &invocation);

  /// Returns the contents of the executable, or of the shared library if the
  /// invocation asks for one. That starts from `library.c`.
  llvm::Expected<std::string> build(llvm::ArrayRef<SourceFile> sources) const;

  /// Differs whenever tnc, its runtime, the compiler, its flags or their
  /// meaning on this processor do.
  std::string getIdentity() const;

private:
  using Words = std::vector<std::string>;

  /// Calls the compiler with each list of arguments, all at once.
  llvm::Expected<std::string> run(llvm::ArrayRef<Words> calls,
                                  const std::string &folder,
                                  llvm::StringRef failure) const;
  std::vector<Words> planParts(unsigned kernels, const Words &flags) const;
  const char *getMainSource() const {
    return isLibrary ? "library.c" : "program.c";
  }

  std::string runtimeFolder;
  std::string runtimeLibrary;
  bool mpi = false;
  bool isLibrary = false;
  unsigned threads = 1;
  /// The compiler and the flags of every call.
  Words command;
  std::string predefinedMacros;
  /// What builds the program instead, for the Sunway emulator.
  std::optional<SunwayJob> sunwayJob;
};

} // namespace tnc::driver

#endif // TNC_LIB_DRIVER_TOOLCHAIN_TOOLCHAIN_H
