//===- Expression.h - Expressions and operands ------------------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_EXPRESSION_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_EXPRESSION_H

#include "Lexer.h"
#include "NumberType.h"
#include "Operations.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"

#include <memory>
#include <optional>

namespace tnc::qasm {

struct Compound;
struct Operand;

/// An expression in postfix order, so that no length of it needs a deep stack.
class Expression {
public:
  /// The value of `compound`, or without one that of the plain `name`.
  using LookUp = llvm::function_ref<FailureOr<Value>(llvm::StringRef name,
                                                     const Compound *compound)>;

  FailureOr<Value> evaluate(Logic &logic, LookUp lookUp) const;

  /// Whether it has been parsed.
  explicit operator bool() const { return !terms.empty(); }
  Location getLocation() const { return location; }
  size_t getSize() const { return terms.size(); }
  /// These have a result if it is the whole of the expression.
  std::optional<double> getLiteral() const;
  const Compound *getCompound() const;
  std::optional<Operand> getOperand() const;

private:
  friend class ExpressionParser;

  /// An operation, a number, a compound, or with none of them a name.
  struct Term {
    llvm::StringRef spelling;
    const Operation *operation = nullptr;
    std::optional<Value> number;
    std::shared_ptr<const Compound> compound;
    /// If it ends the left side of `&&` or `||`: the terms up to that operator.
    size_t shortCut = 0;
  };

  llvm::SmallVector<Term, 1> terms;
  Location location = nullptr;
};

// Names point into the source, so each is its own location.

/// Integers as `i`, `{i, j}`, `first:last` or `first:step:last`.
struct Selection {
  enum Kind : uint8_t { Single, Set, Range };

  Kind kind = Single;
  /// For a range: first, step and last, any of which may be absent.
  llvm::SmallVector<Expression, 1> values;
  Location location = nullptr;
  /// Whether it shares its brackets with the one before.
  bool followsComma = false;
};

/// A register, a variable, a part of either, or a physical qubit.
struct Operand {
  llvm::StringRef name;
  std::vector<Selection> selections;
};

/// A type as it is written.
struct TypeName {
  NumberType type;
  Expression width;
};

/// A part of an expression that has expressions or operands of its own.
struct Compound {
  enum Kind : uint8_t {
    /// The `operand`, which has selections.
    Part,
    /// The result of measuring the `operand`.
    Measurement,
    /// The `operand` names a subroutine, or `sizeof`.
    Call,
    /// One argument, converted to the `type`.
    Cast,
    /// The arguments, in braces.
    List,
  };

  Kind kind = Part;
  Operand operand;
  std::vector<Expression> arguments;
  TypeName type;
};

class ExpressionParser {
public:
  ExpressionParser(Lexer &lexer, Sources &sources, Version version)
      : lexer(lexer), sources(sources), version(version) {}

  ParseResult parse(Expression &expression);
  /// Parses `+= value` or the like as the new value of `target`.
  ParseResult parseUpdate(const Operand &target, Expression &expression);
  ParseResult parseSelection(Selection &selection);
  ParseResult parseOperand(Operand &operand);
  /// Parses a width, if one follows.
  ParseResult parseWidth(TypeName &name);

private:
  using Terms = llvm::SmallVectorImpl<Expression::Term>;

  const Operation *findOperation(const Token &token, Precedence loosest,
                                 Precedence tightest) const;
  /// Parses operands joined by operators that bind at least as `loosest` does.
  ParseResult parseChain(Precedence loosest, Terms &terms);
  ParseResult parsePrimary(Terms &terms);
  ParseResult parseLiteral(Terms &terms);
  ParseResult parseNamed(Terms &terms);
  ParseResult parseArguments(Compound &compound, llvm::StringRef closer);
  ParseResult parseSelections(Operand &operand);

  Lexer &lexer;
  Sources &sources;
  Version version;
  unsigned depth = 0;
};

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_EXPRESSION_H
