//===- Operations.h - The operators and functions of OpenQASM ---*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_OPERATIONS_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_OPERATIONS_H

#include "Value.h"

namespace tnc::qasm {

/// Version 2 has no integer division, and `^` for a power.
enum class Version : uint8_t { Two, Three };

/// Operators from the loosest binding to the tightest.
enum class Precedence : uint8_t {
  LogicalOr,
  LogicalAnd,
  Or,
  Xor,
  And,
  Equality,
  Comparison,
  Shift,
  Sum,
  Product,
  Sign,
  Power,
  Call,
};

enum class Typing : uint8_t {
  Real,
  /// An integer if the operands and the result are.
  Inherited,
  /// Integer operands give a truncated result.
  Truncated,
  /// Only integers may be operands.
  Bitwise,
  /// The result is true or false.
  Truth,
  /// So are the operands.
  Logical,
};

struct Operation {
  llvm::StringLiteral name;
  Precedence precedence;
  unsigned arity;
  Typing typing;
  /// With one operand, the second argument is unused. Null for what works only
  /// on bits.
  double (*apply)(double, double);
  std::optional<Version> onlyIn;
};

llvm::ArrayRef<Operation> getOperations();
/// The first of that name in version 3. There must be one.
const Operation &getOperation(llvm::StringRef name);

/// `spelling` is where the text has the operation.
FailureOr<Value> applyOperation(const Operation &operation,
                                llvm::ArrayRef<Value> operands,
                                llvm::StringRef spelling, Logic &logic);

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_OPERATIONS_H
