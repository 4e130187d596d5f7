//===- Commands.h - The commands that take an input -------------*- C++ -*-===//

#ifndef TNC_LIB_DRIVER_COMMANDS_COMMANDS_H
#define TNC_LIB_DRIVER_COMMANDS_COMMANDS_H

#include "Input.h"

namespace tnc::driver {

/// `tnc INPUT`: writes an executable, a library, sources or IR.
llvm::Error compileProgram(const Invocation &invocation);

/// `--emit library`: writes libNAME.so as `-o` names it, and NAME.h beside it.
llvm::Error buildLibrary(const Invocation &invocation, const Input &input);

/// `tnc plan`.
llvm::Error planProgram(const Invocation &invocation);

/// `tnc run`, which returns only to a guest, or if there is nothing to run.
llvm::Error runProgram(const Invocation &invocation);

} // namespace tnc::driver

#endif // TNC_LIB_DRIVER_COMMANDS_COMMANDS_H
