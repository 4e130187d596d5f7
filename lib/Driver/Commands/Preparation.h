//===- Preparation.h - The quickest way to a running program ----*- C++ -*-===//

#ifndef TNC_LIB_DRIVER_COMMANDS_PREPARATION_H
#define TNC_LIB_DRIVER_COMMANDS_PREPARATION_H

#include "Build.h"

namespace tnc::driver {

/// What a guest gets for a job that takes an executable.
struct NeedsExecutable : llvm::ErrorInfo<NeedsExecutable> {
  // NOLINTNEXTLINE(readability-identifier-naming): LLVM asks for this name.
  static char ID;
  void log(llvm::raw_ostream &os) const override {
    os << "the job needs the C compiler";
  }
  std::error_code convertToErrorCode() const override {
    return llvm::inconvertibleErrorCode();
  }
};

/// Finds the executable for `input` in the cache, or else plans it. A job that
/// would be done before the C compiler is then left to the interpreter, and any
/// other is compiled and cached.
llvm::Expected<CompiledProgram> prepareProgram(const Invocation &invocation,
                                               const Input &input);

} // namespace tnc::driver

#endif // TNC_LIB_DRIVER_COMMANDS_PREPARATION_H
