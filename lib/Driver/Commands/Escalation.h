//===- Escalation.h - More range for a short run that needs it --*- C++ -*-===//

#ifndef TNC_LIB_DRIVER_COMMANDS_ESCALATION_H
#define TNC_LIB_DRIVER_COMMANDS_ESCALATION_H

#include "Build.h"

namespace tnc::driver {

/// Becomes `program`, which was built for `input`. If the user named no
/// precision and the run is short, an answer that underflow may have harmed is
/// computed again in the next precision instead. Returns only on failure.
llvm::Error runInEnoughRange(const Invocation &invocation, Input input,
                             CompiledProgram program,
                             const Toolchain &toolchain);

} // namespace tnc::driver

#endif // TNC_LIB_DRIVER_COMMANDS_ESCALATION_H
