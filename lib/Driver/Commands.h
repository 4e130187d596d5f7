//===- Commands.h - tnc's commands ------------------------------*- C++ -*-===//

#ifndef TNC_LIB_DRIVER_COMMANDS_H
#define TNC_LIB_DRIVER_COMMANDS_H

#include "Input.h"
#include "Toolchain.h"
#include "tnc/Driver/Cache.h"

namespace tnc::driver {

/// The user's options, completed with what this machine has.
CompileOptions getCompileOptions(const Invocation &invocation);

/// Takes `input` through `last`, unless it is past that already. The search
/// shows its progress, and Ctrl-C ends it with the best plan so far.
llvm::Expected<Compilation> compileThrough(const Invocation &invocation,
                                           const Input &input, Stage last);

llvm::Expected<std::vector<SourceFile>>
compileToSources(const Invocation &invocation, const Input &input);

/// Takes `input` all the way to an executable.
llvm::Expected<CompiledProgram> buildProgram(const Invocation &invocation,
                                             const Input &input,
                                             const Toolchain &toolchain);

/// Says what `program` will cost, unless it is over in a moment.
void announceLongRun(const Invocation &invocation,
                     const CompiledProgram &program, const Machine &machine);

/// `tnc run`, which returns only if there is nothing to run.
llvm::Error runProgram(const Invocation &invocation);

} // namespace tnc::driver

#endif // TNC_LIB_DRIVER_COMMANDS_H
