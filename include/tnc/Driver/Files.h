//===- Files.h - Writing files without losing any ---------------*- C++ -*-===//

#ifndef TNC_DRIVER_FILES_H
#define TNC_DRIVER_FILES_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

#include <string>

namespace tnc::driver {

enum class FileMode : uint8_t {
  Data,
  Executable,
  /// Not worth the wait for the disk.
  Disposable,
};

/// Fails if `writeFile` would, or if `path` is one of `inputs` under any name.
/// Leaves nothing behind.
llvm::Error checkWritable(llvm::StringRef path,
                          llvm::ArrayRef<std::string> inputs);

/// Replaces the file that `path` leads to, completely or not at all. `-` is
/// standard output; it, devices and pipes are written in place.
llvm::Error writeFile(llvm::StringRef path, llvm::StringRef contents,
                      FileMode mode = FileMode::Data);

/// Succeeds if the folder is there already.
llvm::Error makeFolder(const llvm::Twine &folder);

llvm::Expected<std::string> readFile(const llvm::Twine &path);

/// Whether `path` is `-`, a device or a pipe, which can be neither replaced nor
/// read twice.
bool isStream(llvm::StringRef path);

/// The folder that holds `bin/tnc`, and its runtime in `lib` and `share`.
std::string getInstallPrefix();

/// The absolute path of a program, which may be on the PATH.
std::optional<std::string> findProgram(llvm::StringRef name);

/// The value of an environment variable, unless it is unset or blank.
std::optional<std::string> getEnvironment(llvm::StringRef name);

} // namespace tnc::driver

#endif // TNC_DRIVER_FILES_H
