//===- NumberType.h - The declared types of numbers -------------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_NUMBERTYPE_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_NUMBERTYPE_H

#include "Value.h"

namespace tnc::qasm {

struct NumberType {
  enum Kind : uint8_t { Int, Uint, Float, Angle, Bool, Bit };

  Kind kind = Float;
  /// 0 if none is given.
  unsigned width = 0;
  /// What is blamed if a value does not suit it.
  Location location = nullptr;

  /// The type without a width that `keyword` names, if any.
  static std::optional<NumberType> find(llvm::StringRef keyword);
  bool isReal() const { return kind == Float || kind == Angle; }
};

constexpr unsigned maxWidth = maxCircuitQubits;

/// The width, or the default one.
unsigned countBits(const NumberType &type);

/// Angles are wrapped, and bits are cut off. Other values are held as doubles,
/// with a warning if their type would have wrapped or coarsely rounded them.
FailureOr<Value> convert(const Value &value, const NumberType &type,
                         Logic &logic);

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_NUMBERTYPE_H
