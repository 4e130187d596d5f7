//===- Build.h - Driving a compilation for a user ---------------*- C++ -*-===//

#ifndef TNC_LIB_DRIVER_COMMANDS_BUILD_H
#define TNC_LIB_DRIVER_COMMANDS_BUILD_H

#include "Input.h"
#include "Options/CompileOptions.h"
#include "Toolchain/Toolchain.h"
#include "tnc/Driver/Cache.h"

namespace tnc::driver {

/// Takes `input` through `last`, unless it is past that already. The search
/// shows its progress, and Ctrl-C ends it with the best plan so far. Notes
/// on the plan are printed.
llvm::Expected<Compilation> compileThrough(const Invocation &invocation,
                                           const Input &input, Stage last);

llvm::Expected<std::vector<SourceFile>>
compileToSources(const Invocation &invocation, const Input &input);

/// Takes `input` all the way to an executable.
llvm::Expected<CompiledProgram> buildProgram(const Invocation &invocation,
                                             const Input &input,
                                             const Toolchain &toolchain);

/// The same through the cache. One that cannot be used costs time, but does not
/// stop the run.
llvm::Expected<CompiledProgram> findOrBuildProgram(const Invocation &invocation,
                                                   const Input &input,
                                                   const Toolchain &toolchain);

/// Says what `program` will cost, unless it is over in a moment.
void announceLongRun(const Invocation &invocation,
                     const CompiledProgram &program);

} // namespace tnc::driver

#endif // TNC_LIB_DRIVER_COMMANDS_BUILD_H
