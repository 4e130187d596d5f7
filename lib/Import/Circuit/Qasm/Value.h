//===- Value.h - The classical values of OpenQASM ---------------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_VALUE_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_VALUE_H

#include "../Purifier.h"
#include "Sources.h"

#include <memory>

namespace tnc::qasm {

class Expansion;
struct Cases;

/// The least significant first.
using Bits = std::vector<Condition>;

/// A finite number. Integers are exact up to 2^53, and beyond as `bits`.
struct Value {
  double number = 0;
  bool isInteger = false;
  /// Set, in place of `number`, for a value that depends on run-time inputs.
  std::shared_ptr<const Angle> symbolic;
  /// That of a register of bits or of a sized `uint`, or else 0.
  unsigned width = 0;
  /// Whether it depends on measurements. It then has `bits` or `cases`.
  bool isMeasured = false;
  std::shared_ptr<const Bits> bits;
  std::shared_ptr<const Cases> cases;
};

/// A value for each outcome of some measurements, in counting order.
struct Cases {
  /// The least significant first.
  llvm::SmallVector<Qubit> records;
  std::vector<Value> values;
};

Value makeValue(Bits bits);
inline Value makeTruth(bool truth) { return {truth ? 1.0 : 0.0, true, {}, 1}; }

constexpr llvm::StringLiteral needsValueNow =
    "this must be known while compiling: give the inputs that it depends on "
    "with --param";

/// The most measurements whose outcomes are gone through one by one.
constexpr size_t maxRecordsInCases = 12;

/// Computes with values that may depend on measurements. Logic on their bits
/// becomes gates. Anything else is computed for each outcome.
class Logic {
public:
  Logic(Sources &sources, Expansion &expansion)
      : sources(sources), expansion(expansion) {}

  Sources &getSources() const { return sources; }
  Purifier &getPurifier() const;

  /// Whether the value is not zero.
  FailureOr<Condition> isTrue(const Value &value, Location location);
  /// The lowest `count` bits of a whole number, in two's complement.
  FailureOr<Bits> getBits(const Value &value, size_t count, Location location);

  /// Calls `visit` for each outcome of the measurements that `values` depend
  /// on, with what they are then.
  LogicalResult
  forEachCase(llvm::ArrayRef<Value> values, Location location,
              llvm::function_ref<LogicalResult(const Condition &,
                                               llvm::ArrayRef<Value>)>
                  visit);
  /// Applies a function that knows nothing of measurements.
  FailureOr<Value>
  map(llvm::ArrayRef<Value> operands, Location location,
      llvm::function_ref<FailureOr<Value>(llvm::ArrayRef<Value>)> function);
  /// Both values have one type.
  FailureOr<Value> choose(const Condition &condition, const Value &ifTrue,
                          const Value &ifFalse, Location location);

private:
  Sources &sources;
  Expansion &expansion;
};

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_VALUE_H
