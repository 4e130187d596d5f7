//===- AngleSlopes.h - The derivatives of an angle --------------*- C++ -*-===//

#ifndef TNC_LIB_TRANSFORMS_ANGLESLOPES_H
#define TNC_LIB_TRANSFORMS_ANGLESLOPES_H

#include "mlir/IR/BuiltinAttributes.h"

#include <optional>

namespace mlir::tn {

/// The derivative of an angle by one parameter. It is an angle itself.
struct Slope {
  uint32_t parameter;
  ArrayAttr angle;
};

/// Those by the parameters that `angle`, a postfix expression, varies with.
/// Nothing if one of them has too many terms for the runtime.
std::optional<SmallVector<Slope>> getSlopes(ArrayAttr angle);

} // namespace mlir::tn

#endif // TNC_LIB_TRANSFORMS_ANGLESLOPES_H
