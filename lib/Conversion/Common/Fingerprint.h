//===- Fingerprint.h - What tells one plan from another ---------*- C++ -*-===//

#ifndef TNC_LIB_CONVERSION_COMMON_FINGERPRINT_H
#define TNC_LIB_CONVERSION_COMMON_FINGERPRINT_H

#include "tnc/Dialect/TNOps.h"

namespace mlir::tn {

/// Digests what the value of each slice depends on: the sources, and which of
/// their axes loops and bits fix. Layouts and offsets do not count.
std::string getFingerprint(ProgramOp program);

} // namespace mlir::tn

#endif // TNC_LIB_CONVERSION_COMMON_FINGERPRINT_H
