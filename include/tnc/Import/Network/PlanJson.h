//===- PlanJson.h - Saving a plan in cotengra's layout ----------*- C++ -*-===//

#ifndef TNC_IMPORT_NETWORK_PLANJSON_H
#define TNC_IMPORT_NETWORK_PLANJSON_H

#include "tnc/Model/Network.h"

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/raw_ostream.h"

namespace tnc {

/// The `format_version` that is written, and the newest that is read.
constexpr int64_t planFormatVersion = 2;
constexpr llvm::StringLiteral planFormatName = "tnc-plan";

/// NumPy's name for `type`, such as `complex64`.
llvm::StringRef getDtypeName(ScalarType type);

/// Tells whether the tree or the slices of a saved plan have been changed.
std::string getFlatDigest(const Network &network);

/// Writes the structure, tree and slices of `network`, and none of its values.
void writePlanJson(const Network &network, llvm::raw_ostream &os);

} // namespace tnc

#endif // TNC_IMPORT_NETWORK_PLANJSON_H
