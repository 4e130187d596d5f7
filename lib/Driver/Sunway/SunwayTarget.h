//===- SunwayTarget.h - What --target sunway changes ------------*- C++ -*-===//

#ifndef TNC_LIB_DRIVER_SUNWAY_SUNWAYTARGET_H
#define TNC_LIB_DRIVER_SUNWAY_SUNWAYTARGET_H

#include "Input.h"

namespace tnc::driver {

/// What is wrong with the options that concern the target, if anything.
llvm::StringRef findTargetConflict(const Invocation &invocation);

/// Replaces this machine's cores and memory by those of a Sunway rank.
void aimAtSunway(const Invocation &invocation, CompileOptions &options);

/// `tnc INPUT --target sunway -o FOLDER`.
llvm::Error buildSunwayFolder(const Invocation &invocation);

} // namespace tnc::driver

#endif // TNC_LIB_DRIVER_SUNWAY_SUNWAYTARGET_H
