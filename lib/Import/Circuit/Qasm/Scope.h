//===- Scope.h - What names stand for while a program runs ------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_SCOPE_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_SCOPE_H

#include "Expansion.h"
#include "Syntax.h"

#include "llvm/ADT/DenseMap.h"

#include <functional>

namespace tnc::qasm {

/// Up to here a double holds every integer, and sums of a few fit in 64 bits.
constexpr int64_t maxInteger = int64_t{1} << 53;

struct Register {
  /// The numbers of qubits, or of classical bits.
  llvm::SmallVector<Qubit, 1> members;
  bool isQuantum = true;
  /// One qubit, which a gate pairs with every member of a whole register.
  bool isSingle = false;
  /// An alias takes an index even if it is single.
  bool isAlias = false;
};

/// A number or an array of them, or a view of a part of an array.
struct Variable {
  struct Axis {
    int64_t extent = 0, stride = 1;
  };

  NumberType type;
  std::shared_ptr<std::vector<Value>> cells;
  int64_t offset = 0;
  llvm::SmallVector<Axis, 0> axes;
  bool isConstant = false;
  /// How many conditions on measurements its declaration was under.
  unsigned guardDepth = 0;

  llvm::SmallVector<int64_t> getShape() const;
  /// Those of its elements, in row-major order.
  std::vector<Value *> getCells() const;
};

/// The part of a variable that an operand names.
struct Part {
  Variable variable;
  /// If the operand goes on to name bits of a number: their places.
  std::optional<Register> bits;
};

/// `count` values: a list, or else the integers from `first` on in steps.
struct Progression {
  std::vector<Value> list;
  int64_t first = 0, step = 1;
  size_t count = 0;

  Value operator[](size_t position) const;
};

class Scope;

/// What the scopes of a program share.
struct Environment {
  explicit Environment(Sources &sources)
      : sources(sources), expansion(sources), logic(sources, expansion) {}

  Sources &sources;
  Expansion expansion;
  Logic logic;
  /// The value of each classical bit. Those of blocks come last.
  Bits bits;
  /// Measures, or calls a subroutine.
  std::function<FailureOr<Value>(const Compound &, const Scope &)> perform;
  /// Of the statements and compounds that are running.
  unsigned depth = 0;
};

/// The names of one block or gate call, and the evaluation of syntax in it.
class Scope {
public:
  using Symbol = std::variant<Value, Register, Variable, TimeDeclaration>;

  explicit Scope(Environment &environment)
      : environment(environment), sources(environment.sources) {}
  /// The scope of a block inside this one.
  Scope nest() const;
  /// The scope of a subroutine's body, which sees only global names.
  Scope enterSubroutine() const;
  /// The scope of a gate's body, which sees no global registers either.
  Scope enterGate() const;

  bool isGlobal() const { return !parent; }
  bool isInGate() const { return inGate; }

  LogicalResult declare(llvm::StringRef name, Symbol symbol);
  bool isRegister(llvm::StringRef name) const;

  /// A value that may depend on run-time inputs or on measurements.
  FailureOr<Value> evaluateAny(const Expression &expression) const;
  /// One that may not.
  FailureOr<Value> evaluate(const Expression &expression) const;
  /// A whole number from `min` to `max`; `what` names it in the error.
  FailureOr<int64_t> evaluateInteger(const Expression &expression, int64_t min,
                                     int64_t max, llvm::StringRef what) const;
  FailureOr<NumberType> evaluate(const TypeName &name) const;
  /// The values of a loop.
  FailureOr<Progression> evaluate(const Selection &selection) const;
  FailureOr<Progression> evaluateElements(const Operand &operand) const;

  FailureOr<Register> evaluate(const Operand &operand) const;
  FailureOr<Part> evaluatePart(const Operand &operand) const;
  /// The array that is the whole of `expression`.
  FailureOr<Variable> evaluateArray(const Expression &expression) const;

private:
  // Scope.cpp: names and values.
  const Symbol *find(llvm::StringRef name) const;
  FailureOr<const Symbol *> lookUp(llvm::StringRef name) const;
  FailureOr<Value> read(const Operand &operand) const;
  FailureOr<Value> readRegister(const Operand &operand) const;
  FailureOr<Value> evaluate(const Compound &compound,
                            llvm::StringRef spelling) const;
  FailureOr<Value> evaluateSize(const Compound &call) const;

  // Selections.cpp: ranges, and parts of registers and variables.
  FailureOr<int64_t> evaluateStep(const Expression &step) const;
  FailureOr<int64_t> evaluateIndex(const Expression &index,
                                   llvm::StringRef name, int64_t size) const;
  FailureOr<Progression> evaluateIndices(const Selection &selection,
                                         llvm::StringRef name,
                                         int64_t size) const;
  FailureOr<Register> select(const Register &whole, llvm::StringRef name,
                             llvm::ArrayRef<Selection> selections) const;

  Environment &environment;
  Sources &sources;
  const Scope *parent = nullptr;
  bool inGate = false;
  llvm::SmallDenseMap<llvm::StringRef, Symbol, 4> symbols;
};

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_SCOPE_H
