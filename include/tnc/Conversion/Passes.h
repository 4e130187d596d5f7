//===- Passes.h - Lowerings of the tn dialect -------------------*- C++ -*-===//

#ifndef TNC_CONVERSION_PASSES_H
#define TNC_CONVERSION_PASSES_H

#include "mlir/IR/BuiltinOps.h"
#include "mlir/Pass/Pass.h"

namespace mlir::tn {

/// The module attribute that holds a lowered program's binary data, and the
/// file from which its C embeds them.
constexpr StringLiteral dataAttrName = "tn.data";
constexpr StringLiteral dataFileName = "program.bin";
/// The module attribute that keeps the format version once the program is gone.
constexpr StringLiteral versionAttrName = "tn.version";

#define GEN_PASS_DECL
#define GEN_PASS_REGISTRATION
#include "tnc/Generated/Conversions.h.inc"

} // namespace mlir::tn

#endif // TNC_CONVERSION_PASSES_H
