//===- CBuilder.cpp - Shorthand for building a C file in EmitC ------------===//

#include "tnc/Conversion/Common/CBuilder.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace mlir;
using namespace mlir::tn;

Initializer &Initializer::set(StringRef name, const Twine &value) {
  return add("." + name + " = " + value);
}

Initializer &Initializer::add(const Twine &value) {
  items.push_back(value.str());
  return *this;
}

std::string Initializer::str() const {
  constexpr size_t maxLineLength = 72;
  std::string line = llvm::join(items, ", ");
  if (line.size() <= maxLineLength)
    return "{" + line + "}";
  return "{\n  " + llvm::join(items, ",\n  ") + "}";
}

std::string tn::quote(StringRef text) {
  std::string literal = "\"";
  for (unsigned char byte : text) {
    if (llvm::isAlnum(byte) || StringRef(" ._-/").contains(byte))
      literal += static_cast<char>(byte);
    else
      llvm::raw_string_ostream(literal) << llvm::format("\\%03o", byte);
  }
  return literal + '"';
}

std::string tn::formatDouble(double value) {
  std::string text;
  llvm::raw_string_ostream(text) << llvm::format("%.17g", value);
  return text;
}

CBuilder::CBuilder(Block *file, Location loc) : file(file), loc(loc) {}

OpBuilder CBuilder::atFileScope() const {
  return openFunction ? OpBuilder(openFunction) : OpBuilder::atBlockEnd(file);
}

Type CBuilder::getType(StringRef spelling) const {
  if (spelling.consume_back("*"))
    return emitc::PointerType::get(getType(spelling.rtrim()));
  if (spelling == "int64_t")
    return IntegerType::get(loc.getContext(), 64);
  return emitc::OpaqueType::get(loc.getContext(), spelling);
}

void CBuilder::addLine(const Twine &text) {
  OpBuilder builder = atFileScope();
  emitc::VerbatimOp::create(builder, loc, text.str());
}

void CBuilder::addInclude(StringRef header) {
  OpBuilder builder = atFileScope();
  emitc::IncludeOp::create(builder, loc, header);
}

std::string CBuilder::getFreshName(StringRef stem) {
  return (stem + "_" + Twine(namesUsed[stem]++)).str();
}

static std::string addGlobal(OpBuilder builder, Location loc, StringRef name,
                             Type type, Attribute value) {
  emitc::GlobalOp::create(builder, loc, name, type, value,
                          /*extern_specifier=*/false, /*static_specifier=*/true,
                          /*const_specifier=*/true);
  return name.str();
}

std::string CBuilder::addConstant(StringRef type, StringRef name,
                                  const Initializer &value) {
  return addGlobal(atFileScope(), loc, name, getType(type),
                   emitc::OpaqueAttr::get(loc.getContext(), value.str()));
}

std::string CBuilder::addArray(StringRef type, StringRef name,
                               ArrayRef<Initializer> items) {
  if (items.empty())
    return "NULL";
  Initializer all;
  for (const Initializer &item : items)
    all.add(item.str());
  return addGlobal(atFileScope(), loc, name,
                   emitc::ArrayType::get({std::ssize(items)}, getType(type)),
                   emitc::OpaqueAttr::get(loc.getContext(), all.str()));
}

std::string CBuilder::getTable(ArrayRef<int64_t> values, unsigned bits) {
  if (values.empty())
    return "NULL";
  Type integer = IntegerType::get(loc.getContext(), bits);
  auto contents = DenseElementsAttr::get(
      RankedTensorType::get({std::ssize(values)}, integer),
      llvm::map_to_vector(values, [&](int64_t value) {
        return APInt(bits, value, /*isSigned=*/true);
      }));
  std::string &name = tables[contents];
  if (name.empty())
    name = addGlobal(atFileScope(), loc, getFreshName("table"),
                     emitc::ArrayType::get({std::ssize(values)}, integer),
                     contents);
  return name;
}

void CBuilder::addFunction(StringRef name, ArrayRef<StringRef> specifiers,
                           ArrayRef<StringRef> parameterTypes,
                           BodyBuilder buildBody) {
  OpBuilder builder = atFileScope();
  SmallVector<Type> parameters = llvm::map_to_vector(
      parameterTypes, [&](StringRef type) { return getType(type); });
  auto function = emitc::FuncOp::create(
      builder, loc, name, builder.getFunctionType(parameters, {}));
  if (!specifiers.empty())
    function.setSpecifiersAttr(builder.getStrArrayAttr(specifiers));
  llvm::SaveAndRestore<Operation *> open(openFunction, function);
  builder.setInsertionPointToEnd(function.addEntryBlock());
  buildBody(builder, function.getArguments());
  emitc::ReturnOp::create(builder, loc, Value());
}

Value CBuilder::literal(OpBuilder &builder, const Twine &text,
                        StringRef type) const {
  return emitc::LiteralOp::create(builder, loc, getType(type), text.str());
}

Value CBuilder::call(OpBuilder &builder, StringRef callee, ValueRange arguments,
                     StringRef resultType) const {
  SmallVector<Type, 1> results;
  if (!resultType.empty())
    results.push_back(getType(resultType));
  auto call =
      emitc::CallOpaqueOp::create(builder, loc, results, callee, arguments);
  return results.empty() ? Value() : call.getResult(0);
}

void CBuilder::loop(OpBuilder &builder, int64_t count,
                    function_ref<void(OpBuilder &, Value)> buildBody) const {
  Value zero = literal(builder, 0);
  Value end = literal(builder, count);
  Value one = literal(builder, 1);
  auto forOp = emitc::ForOp::create(builder, loc, zero, end, one);
  OpBuilder body(forOp.getBody()->getTerminator());
  buildBody(body, forOp.getInductionVar());
}
