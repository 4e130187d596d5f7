//===- Options.h - The table of tnc's options -------------------*- C++ -*-===//

#ifndef TNC_LIB_DRIVER_OPTIONS_OPTIONS_H
#define TNC_LIB_DRIVER_OPTIONS_OPTIONS_H

#include "tnc/Driver/CommandLine.h"

namespace tnc::driver {

/// `llvm::cl` is not used: its options are global, and the shared LLVM library
/// has taken names such as `--stats`.
struct Option {
  llvm::StringRef name;
  /// What the help calls the value. Empty for a flag.
  llvm::StringRef valueName;
  std::string help;
  /// Stores the value, or says what was expected in its place. Null for an
  /// option of the executable's, whose own parser reads the value.
  llvm::Error (*store)(Invocation &invocation, llvm::StringRef value) = nullptr;
  /// The commands that take it, if not those of its group.
  std::vector<Command> commands;
  /// Whether `tnc run` hands it on.
  bool forwarded = false;
};

struct OptionGroup {
  llvm::StringRef title;
  std::vector<Command> commands;
  std::vector<Option> options;
};

llvm::ArrayRef<OptionGroup> getOptionGroups();

/// What is wrong with the options together, or an empty string.
std::string findConflict(const Invocation &invocation);

} // namespace tnc::driver

#endif // TNC_LIB_DRIVER_OPTIONS_OPTIONS_H
