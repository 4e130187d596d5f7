//===- AngleSlopes.cpp - The derivatives of an angle ----------------------===//

#include "AngleSlopes.h"
#include "tnc/angles.h"

#include "mlir/IR/Builders.h"
#include "llvm/ADT/StringExtras.h"

#include <array>
#include <map>

using namespace mlir;
using namespace mlir::tn;

namespace {

using Postfix = SmallVector<Attribute>;

/// A part of an angle, with its derivatives that are not 0.
struct Subexpression {
  Postfix value;
  std::map<uint32_t, Postfix> slopes;
};

/// The derivatives of an operation by its operands `a` and `b`, in postfix.
/// They are empty for 0.
struct Rule {
  StringRef operation;
  std::array<StringRef, 2> partials;
};

} // namespace

static constexpr Rule rules[] = {
    {"add", {"1", "1"}},
    {"sub", {"1", "-1"}},
    {"mul", {"b", "a"}},
    {"div", {"1 b div", "a b div b div neg"}},
    {"mod", {"1", "a b mod a sub b div"}},
    {"pow", {"b a b 1 sub pow mul", "a b pow a log mul"}},
    {"neg", {"-1"}},
    {"abs", {"a a abs div"}},
    {"sqrt", {"0.5 a sqrt div"}},
    {"exp", {"a exp"}},
    {"log", {"1 a div"}},
    {"sin", {"a cos"}},
    {"cos", {"a sin neg"}},
    {"tan", {"a cos -2 pow"}},
    {"asin", {"1 a a mul sub -0.5 pow"}},
    {"acos", {"1 a a mul sub -0.5 pow neg"}},
    {"atan", {"1 1 a a mul add div"}},
    {"floor", {}},
    {"ceil", {}}};

static Postfix substitute(StringRef partial, ArrayRef<Subexpression> operands,
                          Builder &builder) {
  Postfix terms;
  for (StringRef word : llvm::split(partial, ' ')) {
    if (word == "a" || word == "b")
      llvm::append_range(terms, operands[word == "b"].value);
    else if (double number = 0; llvm::to_float(word, number))
      terms.push_back(builder.getF64FloatAttr(number));
    else
      terms.push_back(builder.getStringAttr(word));
  }
  return terms;
}

static Postfix combine(Postfix lhs, ArrayRef<Attribute> rhs,
                       StringAttr operation) {
  llvm::append_range(lhs, rhs);
  lhs.push_back(operation);
  return lhs;
}

/// The chain rule. Fails if a derivative grows too long.
static std::optional<Subexpression> applyRule(const Rule &rule,
                                              ArrayRef<Subexpression> operands,
                                              Builder &builder) {
  const Postfix one = {builder.getF64FloatAttr(1)};
  Subexpression result;
  for (auto [operand, partial] : llvm::zip_first(operands, rule.partials)) {
    llvm::append_range(result.value, operand.value);
    if (partial.empty() || operand.slopes.empty())
      continue;
    Postfix factor = substitute(partial, operands, builder);
    for (const auto &[parameter, inner] : operand.slopes) {
      Postfix term = inner == one ? factor : inner;
      if (inner != one && factor != one)
        term = combine(inner, factor, builder.getStringAttr("mul"));
      Postfix &sum = result.slopes[parameter];
      sum =
          sum.empty() ? term : combine(sum, term, builder.getStringAttr("add"));
      if (sum.size() > TNC_MAX_ANGLE_TERMS)
        return std::nullopt;
    }
  }
  result.value.push_back(builder.getStringAttr(rule.operation));
  return result;
}

std::optional<SmallVector<Slope>> tn::getSlopes(ArrayAttr angle) {
  Builder builder(angle.getContext());
  SmallVector<Subexpression> stack;
  for (Attribute term : angle) {
    auto name = dyn_cast<StringAttr>(term);
    if (!name) {
      stack.push_back({{term}});
      if (auto parameter = dyn_cast<IntegerAttr>(term))
        stack.back().slopes[parameter.getValue().getZExtValue()] = {
            builder.getF64FloatAttr(1)};
      continue;
    }
    const Rule *rule =
        std::ranges::find(rules, name.getValue(), &Rule::operation);
    assert(rule != std::end(rules) && "an operation on angles has no rule");
    size_t arity =
        tnc_angle_operation_arity(tnc_find_angle_operation(name.str().c_str()));
    std::optional<Subexpression> result =
        applyRule(*rule, ArrayRef(stack).take_back(arity), builder);
    if (!result)
      return std::nullopt;
    stack.pop_back_n(arity);
    stack.push_back(std::move(*result));
  }
  SmallVector<Slope> slopes;
  for (const auto &[parameter, terms] : stack.back().slopes)
    slopes.push_back({parameter, builder.getArrayAttr(terms)});
  return slopes;
}
