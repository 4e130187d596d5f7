//===- Syntax.h - The statements of OpenQASM --------------------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_SYNTAX_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_SYNTAX_H

#include "../Channels.h"
#include "Expression.h"
#include "StandardGates.h"

#include <variant>
#include <vector>

namespace tnc::qasm {

using Operands = std::vector<Operand>;

struct Statement;
using Block = std::vector<Statement>;

struct GateDefinition {
  llvm::StringRef name;
  std::vector<llvm::StringRef> parameters, qubits;
  Block body;
  bool isOpaque = false;
  /// A lower bound on the gates that one call expands to.
  double minGates = 1;
};

struct Modifier {
  enum Kind : uint8_t { Ctrl, NegCtrl, Inv, Pow };

  Kind kind = Inv;
  /// The number of controls, if given, or the exponent.
  Expression argument;
};

struct GateCall {
  /// Outermost first.
  std::vector<Modifier> modifiers;
  llvm::StringRef name;
  /// Exactly one of the two.
  const StandardGate *builtin = nullptr;
  const GateDefinition *definition = nullptr;
  std::vector<Expression> arguments;
  Operands operands;
  Version version = Version::Three;
};

/// A gate or a channel, from a pragma.
struct Channel {
  /// Either the dilation of the matrices that are given, or a named channel.
  GateMatrix dilation;
  const ChannelKind *kind = nullptr;
  std::vector<Expression> probabilities;
  /// The qubits that the matrices take.
  size_t numQubits = 0;
  bool isNoise = false;
  /// Their qubits are joined, and the first is the most significant.
  Operands operands;
  Location location = nullptr;
};

/// Without a target, a measurement or a call whose result is dropped.
struct Assignment {
  std::optional<Operand> target;
  Expression value;
};

/// Braket's `measure_ff` keeps a result under a key, and its `cc_prx` is a gate
/// that acts if that was 1.
struct Feedback {
  Expression key;
  std::variant<Operand, GateCall> action;
};

struct Reset {
  Operands operands;
};

/// A barrier, a delay or the like.
struct Idle {
  Operands operands;
};

struct RegisterDeclaration {
  llvm::StringRef name;
  bool isQuantum = false;
  /// Absent for a single qubit or bit.
  Expression size;
  Expression initializer;
};

struct ValueDeclaration {
  llvm::StringRef name;
  TypeName type;
  /// An array's extents. For a parameter, one may stand for `#dim`.
  std::vector<Expression> shape;
  bool givesOnlyRank = false;
  bool isConstant = false;
  bool isInput = false;
  Expression initializer;
};

/// A `duration` or a `stretch`.
struct TimeDeclaration {
  llvm::StringRef name;
};

struct Subroutine {
  llvm::StringRef name;
  std::vector<std::variant<RegisterDeclaration, ValueDeclaration>> parameters;
  std::optional<TypeName> result;
  Block body;
};

struct SubroutineDefinition {
  /// It outlives its statement.
  std::shared_ptr<const Subroutine> subroutine;
};

struct Alias {
  llvm::StringRef name;
  Operands parts;
};

struct Loop {
  llvm::StringRef variable;
  /// Absent if the variable has the type of each value.
  std::optional<TypeName> type;
  /// Or the elements of an array, or the bits of a register.
  std::variant<Selection, Operand> values;
  Block body;
  /// A lower bound on the gates that one iteration expands to.
  double minGates = 1;
};

struct While {
  Expression condition;
  Block body;
};

struct If {
  Expression condition;
  Block body, otherwise;
};

struct Switch {
  struct Case {
    /// None for the default.
    std::vector<Expression> labels;
    Block body;
  };

  Expression subject;
  std::vector<Case> cases;
};

struct Jump {
  enum Kind : uint8_t { Break, Continue, Return, End };

  Kind kind = End;
  llvm::StringRef keyword;
  Expression result;
};

/// A `box` or bare braces.
struct Group {
  Block body;
};

struct Statement {
  using Content =
      std::variant<GateCall, Channel, Assignment, Feedback, Reset, Idle, Group,
                   Loop, While, If, Switch, Jump, Alias, RegisterDeclaration,
                   ValueDeclaration, TimeDeclaration, SubroutineDefinition>;

  Content content;
  Location location = nullptr;
  /// Its tokens outside any body: what running it once costs.
  size_t numTokens = 0;
};

/// A lower bound on the gates that `block` expands to. An empty block counts as
/// one, so that the bound also holds off endless expansion of nothing.
double getMinGates(const Block &block);

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_SYNTAX_H
