//===- Host.h - The machine that tnc runs on --------------------*- C++ -*-===//

#ifndef TNC_DRIVER_HOST_H
#define TNC_DRIVER_HOST_H

#include "tnc/Model/Machine.h"

#include "llvm/ADT/StringRef.h"

#include <optional>
#include <string>

namespace tnc::driver {

/// The CPUs that affinity and cgroup let this process use.
unsigned getAvailableCores();

/// The bound on memory when the user gives none. It follows what is installed
/// and not what is free, so that a command gives the same plan every time.
uint64_t getDefaultMemoryBound();

/// The machine for a C compiler's `-march`: this one for `native`, otherwise a
/// typical one of that kind. Rates come from a table and never from timing, so
/// that a seed gives one plan.
Machine describeMachine(llvm::StringRef march, unsigned cores);

/// The C compiler's flag for that processor.
std::string getProcessorFlag(llvm::StringRef march);

} // namespace tnc::driver

#endif // TNC_DRIVER_HOST_H
