//===- Escalation.h - More range for a short run that needs it --*- C++ -*-===//

#ifndef TNC_LIB_DRIVER_COMMANDS_ESCALATION_H
#define TNC_LIB_DRIVER_COMMANDS_ESCALATION_H

#include "Build.h"

namespace tnc::driver {

/// The precision in which a run of `seconds` is repeated unasked, if underflow
/// may have harmed its answer.
std::optional<Precision> getNextPrecision(Precision precision, double seconds);
/// Whether that is done if it would take `seconds` in the next precision.
bool isWorthRepeating(double seconds);

/// Becomes `program`, which was prepared for `input`. If the user named no
/// precision and the run is short, an answer that underflow may have harmed is
/// computed again in the next precision instead. Returns only on failure, or to
/// a guest. The error is empty if the runtime has said it.
llvm::Error runInEnoughRange(const Invocation &invocation, Input input,
                             CompiledProgram program);

} // namespace tnc::driver

#endif // TNC_LIB_DRIVER_COMMANDS_ESCALATION_H
