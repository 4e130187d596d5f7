//===- Quantities.h - Sizes and times as people write them ------*- C++ -*-===//

#ifndef TNC_MODEL_QUANTITIES_H
#define TNC_MODEL_QUANTITIES_H

#include "llvm/ADT/StringRef.h"

#include <cstdint>
#include <optional>
#include <string>

namespace tnc {

/// Reads `8GiB`, `1.5 GB`, `512m` or `4096`. A unit without `B` is binary.
std::optional<uint64_t> parseBytes(llvm::StringRef text);

/// Three digits and the largest unit that fits: `1.5 GiB`, `12.3 min`.
std::string formatBytes(double bytes);
std::string formatSeconds(double seconds);

} // namespace tnc

#endif // TNC_MODEL_QUANTITIES_H
