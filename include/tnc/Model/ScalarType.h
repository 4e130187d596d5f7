//===- ScalarType.h - The types of elements ---------------------*- C++ -*-===//

#ifndef TNC_MODEL_SCALARTYPE_H
#define TNC_MODEL_SCALARTYPE_H

#include <cstdint>

namespace tnc {

enum class ScalarType : uint8_t { F32, F64, ComplexF32, ComplexF64 };

constexpr bool isComplex(ScalarType type) {
  return type == ScalarType::ComplexF32 || type == ScalarType::ComplexF64;
}

constexpr bool isDouble(ScalarType type) {
  return type == ScalarType::F64 || type == ScalarType::ComplexF64;
}

constexpr ScalarType getScalarType(bool complex, bool doublePrecision) {
  if (complex)
    return doublePrecision ? ScalarType::ComplexF64 : ScalarType::ComplexF32;
  return doublePrecision ? ScalarType::F64 : ScalarType::F32;
}

constexpr unsigned getElementBytes(ScalarType type) {
  return (isDouble(type) ? 8 : 4) * (isComplex(type) ? 2 : 1);
}

} // namespace tnc

#endif // TNC_MODEL_SCALARTYPE_H
