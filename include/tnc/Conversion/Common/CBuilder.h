//===- CBuilder.h - Shorthand for building a C file in EmitC ----*- C++ -*-===//

#ifndef TNC_CONVERSION_COMMON_CBUILDER_H
#define TNC_CONVERSION_COMMON_CBUILDER_H

#include "mlir/Dialect/EmitC/IR/EmitC.h"
#include "llvm/ADT/StringMap.h"

namespace mlir::tn {

/// A C initialiser in braces, built from text that the compiler made itself.
class Initializer {
public:
  /// Adds `.name = value`.
  Initializer &set(StringRef name, const Twine &value);
  Initializer &set(StringRef name, int64_t value) {
    return set(name, Twine(value));
  }
  Initializer &add(const Twine &value);
  std::string str() const;

private:
  SmallVector<std::string> items;
};

/// A C string literal. Anything unusual is escaped, so `text` may be the
/// user's.
std::string quote(StringRef text);

/// A floating-point literal that reads back exactly.
std::string formatDouble(double value);

/// Appends to a C file. Whatever is added while a function is being built goes
/// before that function, so that the function can use it.
class CBuilder {
public:
  /// `file` is the body of a module or of an `emitc.file`.
  CBuilder(Block *file, Location loc);

  Location getLoc() const { return loc; }
  /// A type by its C spelling, which may end in `*`.
  Type getType(StringRef spelling) const;

  void addLine(const Twine &text);
  void addInclude(StringRef header);
  /// `stem_0`, then `stem_1`, and so on.
  std::string getFreshName(StringRef stem);

  /// Adds a `static const` variable, and returns its name.
  std::string addConstant(StringRef type, StringRef name,
                          const Initializer &value);
  /// The same for an array. Returns NULL if there are no `items`.
  std::string addArray(StringRef type, StringRef name,
                       ArrayRef<Initializer> items);
  /// Returns the name of a table of integers, which equal tables share, or NULL
  /// if there are no `values`.
  std::string getTable(ArrayRef<int64_t> values, unsigned bits = 64);

  using BodyBuilder = function_ref<void(OpBuilder &, ValueRange arguments)>;
  /// Adds a function without a result.
  void addFunction(StringRef name, ArrayRef<StringRef> specifiers,
                   ArrayRef<StringRef> parameterTypes, BodyBuilder buildBody);
  /// For ops that the shorthand does not cover.
  OpBuilder atFileScope() const;

  Value literal(OpBuilder &builder, const Twine &text,
                StringRef type = "int64_t") const;
  Value literal(OpBuilder &builder, int64_t value) const {
    return literal(builder, Twine(value));
  }
  Value add(OpBuilder &builder, Value lhs, Value rhs) const {
    return emitc::AddOp::create(builder, loc, lhs.getType(), lhs, rhs);
  }
  /// Calls a function; an empty `resultType` means that it returns nothing.
  Value call(OpBuilder &builder, StringRef callee, ValueRange arguments,
             StringRef resultType = "") const;
  /// Builds `for (i = 0; i < count; ++i)`.
  void loop(OpBuilder &builder, int64_t count,
            function_ref<void(OpBuilder &, Value)> buildBody) const;

private:
  Block *file;
  Location loc;
  /// The innermost function under construction.
  Operation *openFunction = nullptr;
  llvm::StringMap<unsigned> namesUsed;
  DenseMap<Attribute, std::string> tables;
};

} // namespace mlir::tn

#endif // TNC_CONVERSION_COMMON_CBUILDER_H
