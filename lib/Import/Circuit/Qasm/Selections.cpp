//===- Selections.cpp - Ranges, and parts of registers and arrays ---------===//

#include "Scope.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/SmallVectorExtras.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

/// The length of a range, which includes both its ends.
static int64_t countRange(int64_t first, int64_t step, int64_t last) {
  return std::max<int64_t>(0, (last - first + step) / step);
}

Value Progression::operator[](size_t position) const {
  if (!list.empty())
    return list[position];
  return {static_cast<double>(first + static_cast<int64_t>(position) * step),
          /*isInteger=*/true};
}

std::vector<Value *> Variable::getCells() const {
  std::vector<Value *> found = {cells->data() + offset};
  for (Axis axis : axes)
    for (Value *first : std::exchange(found, {}))
      for (int64_t index : seq(axis.extent))
        found.push_back(first + index * axis.stride);
  return found;
}

SmallVector<int64_t> Variable::getShape() const {
  return map_to_vector(axes, [](Axis axis) { return axis.extent; });
}

FailureOr<int64_t> Scope::evaluateStep(const Expression &step) const {
  if (!step)
    return 1;
  FailureOr<int64_t> value =
      evaluateInteger(step, -maxInteger, maxInteger, "a step");
  if (succeeded(value) && *value == 0)
    return sources.emitError(step.getLocation(), "a step must not be 0");
  return value;
}

FailureOr<Progression> Scope::evaluate(const Selection &selection) const {
  Progression progression;
  if (selection.kind == Selection::Set) {
    for (const Expression &expression : selection.values) {
      FailureOr<Value> value = evaluateAny(expression);
      if (failed(value))
        return failure();
      progression.list.push_back(*value);
    }
    progression.count = progression.list.size();
    return progression;
  }

  auto evaluateBound = [&](const Expression &bound) {
    return evaluateInteger(bound, -maxInteger, maxInteger, "a loop's bound");
  };
  FailureOr<int64_t> first = evaluateBound(selection.values[0]);
  FailureOr<int64_t> step = evaluateStep(selection.values[1]);
  FailureOr<int64_t> last = evaluateBound(selection.values[2]);
  if (failed(first) || failed(step) || failed(last))
    return failure();
  progression.first = *first;
  progression.step = *step;
  progression.count = countRange(*first, *step, *last);
  return progression;
}

/// A negative index counts from the end.
FailureOr<int64_t> Scope::evaluateIndex(const Expression &index, StringRef name,
                                        int64_t size) const {
  FailureOr<int64_t> value =
      evaluateInteger(index, -maxInteger, maxInteger, "an index");
  if (failed(value))
    return failure();
  if (*value < -size || *value >= size)
    return sources.emitError(index.getLocation(),
                             "index " + Twine(*value) + " is out of range: " +
                                 quoteText(name) + " has size " + Twine(size));
  return *value < 0 ? *value + size : *value;
}

FailureOr<Progression> Scope::evaluateIndices(const Selection &selection,
                                              StringRef name,
                                              int64_t size) const {
  Progression indices;
  if (selection.kind != Selection::Range) {
    for (const Expression &expression : selection.values) {
      FailureOr<int64_t> index = evaluateIndex(expression, name, size);
      if (failed(index))
        return failure();
      indices.first = *index;
      if (selection.kind == Selection::Set)
        indices.list.push_back({static_cast<double>(*index)});
    }
    indices.count = selection.values.size();
    return indices;
  }

  FailureOr<int64_t> step = evaluateStep(selection.values[1]);
  if (failed(step))
    return failure();
  auto evaluateEnd = [&](const Expression &end, bool isLow) {
    return end ? evaluateIndex(end, name, size) : (isLow ? 0 : size - 1);
  };
  FailureOr<int64_t> first = evaluateEnd(selection.values[0], *step > 0);
  FailureOr<int64_t> last = evaluateEnd(selection.values[2], *step < 0);
  if (failed(first) || failed(last))
    return failure();
  indices.first = *first;
  indices.count = countRange(*first, *step, *last);
  // A step that is never taken must not overflow a stride.
  indices.step = indices.count > 1 ? *step : 1;
  return indices;
}

FailureOr<Register> Scope::select(const Register &whole, StringRef name,
                                  ArrayRef<Selection> selections) const {
  Register part;
  const Register *from = &whole;
  for (const Selection &selection : selections) {
    if ((from->isSingle && !from->isAlias) || selection.followsComma)
      return sources.emitError(
          name.begin(),
          quoteText(name) + (whole.isSingle
                                 ? " is not a register, and takes no index"
                                 : " is given too many indices"));
    FailureOr<Progression> indices =
        evaluateIndices(selection, name, std::ssize(from->members));
    if (failed(indices) ||
        failed(environment.expansion.spendSteps(indices->count)))
      return failure();
    Register next{{}, whole.isQuantum, selection.kind == Selection::Single};
    for (size_t position : seq(indices->count))
      next.members.push_back(
          from->members[static_cast<size_t>((*indices)[position].number)]);
    part = std::move(next);
    from = &part;
  }
  if (selections.empty() &&
      failed(environment.expansion.spendSteps(whole.members.size())))
    return failure();
  return Register(*from);
}

FailureOr<Register> Scope::evaluate(const Operand &operand) const {
  FailureOr<const Symbol *> symbol = lookUp(operand.name);
  if (failed(symbol))
    return failure();
  if (const auto *whole = std::get_if<Register>(*symbol))
    return select(*whole, operand.name, operand.selections);
  return sources.emitError(operand.name.begin(),
                           quoteText(operand.name) +
                               " is a number, not a register");
}

FailureOr<Part> Scope::evaluatePart(const Operand &operand) const {
  StringRef name = operand.name;
  FailureOr<const Symbol *> symbol = lookUp(name);
  if (failed(symbol))
    return failure();
  if (std::holds_alternative<Register>(**symbol))
    return sources.emitError(name.begin(),
                             quoteText(name) + " is a register, not an array");
  Part part;
  Variable &view = part.variable;
  if (const auto *value = std::get_if<Value>(*symbol))
    view = {.type = {value->isInteger ? NumberType::Int : NumberType::Float},
            .cells = std::make_shared<std::vector<Value>>(1, *value),
            .isConstant = true};
  else
    view = std::get<Variable>(**symbol);

  ArrayRef<Selection> rest = operand.selections;
  for (size_t axis = 0; !rest.empty() && !view.axes.empty();) {
    const Selection &selection = rest.consume_front();
    axis = selection.followsComma ? axis : 0;
    if (axis == view.axes.size() || selection.kind == Selection::Set)
      return sources.emitError(
          selection.location,
          "an array takes one index or range for each dimension");
    auto &[extent, stride] = view.axes[axis];
    FailureOr<Progression> indices = evaluateIndices(selection, name, extent);
    if (failed(indices))
      return failure();
    view.offset += indices->first * stride;
    extent = static_cast<int64_t>(indices->count);
    stride *= indices->step;
    if (selection.kind == Selection::Single)
      view.axes.erase(view.axes.begin() + axis);
    else
      ++axis;
  }
  if (rest.empty())
    return part;

  if (view.type.isReal() || view.type.kind == NumberType::Bool)
    return sources.emitError(rest.front().location,
                             "only the bits of an integer can be indexed");
  Register places = {to_vector<1>(seq<Qubit>(countBits(view.type)))};
  FailureOr<Register> bits = select(places, name, rest);
  if (failed(bits) ||
      failed(environment.expansion.spendSteps(places.members.size())))
    return failure();
  part.bits = std::move(*bits);
  return part;
}

FailureOr<Variable> Scope::evaluateArray(const Expression &expression) const {
  if (std::optional<Operand> operand = expression.getOperand()) {
    FailureOr<Part> part = evaluatePart(*operand);
    if (failed(part))
      return failure();
    if (!part->variable.axes.empty())
      return part->variable;
  }
  return sources.emitError(expression.getLocation(), "expected an array");
}

FailureOr<Progression> Scope::evaluateElements(const Operand &operand) const {
  Progression elements;
  if (isRegister(operand.name)) {
    FailureOr<Value> value = readRegister(operand);
    FailureOr<Bits> bits =
        failed(value) ? FailureOr<Bits>()
                      : environment.logic.getBits(*value, value->width,
                                                  operand.name.begin());
    if (failed(bits))
      return failure();
    for (const Condition &bit : *bits)
      elements.list.push_back(makeValue({bit}));
  } else {
    FailureOr<Part> part = evaluatePart(operand);
    if (failed(part))
      return failure();
    if (part->variable.axes.size() != 1)
      return sources.emitError(operand.name.begin(),
                               "a loop goes through a range, a set, a register "
                               "of bits or an array of one dimension");
    for (const Value *cell : part->variable.getCells())
      elements.list.push_back(*cell);
  }
  elements.count = elements.list.size();
  if (failed(environment.expansion.spendSteps(elements.count)))
    return failure();
  return elements;
}
