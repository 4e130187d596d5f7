//===- ControlFlow.cpp - Running loops, branches and subroutines ----------===//

#include "Interpreter.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

LogicalResult Interpreter::runBlock(const Block &block, Scope &scope) {
  size_t numBits = environment.bits.size();
  scope_exit dropLocalBits([&] { environment.bits.resize(numBits); });
  for (const Statement &statement : block) {
    if (failed(runStatement(statement, scope)))
      return failure();
    if (jump)
      break;
  }
  return expansion.spendSteps(1);
}

LogicalResult Interpreter::run(const Group &group, Scope &scope) {
  Scope inner = scope.nest();
  return runBlock(group.body, inner);
}

LogicalResult Interpreter::run(const Jump &statement, Scope &scope) {
  returned.reset();
  if (statement.result) {
    FailureOr<Value> value = scope.evaluateAny(statement.result);
    if (failed(value))
      return failure();
    returned = *value;
  }
  jump = {statement.kind, statement.keyword};
  return success();
}

//===----------------------------------------------------------------------===//
// Branches
//===----------------------------------------------------------------------===//

LogicalResult Interpreter::runWhere(const Condition &condition,
                                    function_ref<LogicalResult()> body) {
  if (condition.isConstant())
    return condition.isAlways(true) ? body() : success();
  Condition both =
      purifier.asControls(purifier.getAll({guard.holds, condition}));
  if (both.isAlways(false))
    return success();

  SaveAndRestore narrower(
      guard, {std::move(both), guard.depth + 1, environment.bits.size()});
  if (failed(body()))
    return failure();
  if (!jump)
    return success();
  return sources.emitError(jump->keyword.begin(),
                           "this " + quoteText(jump->keyword) +
                               " depends on a measurement, which is not "
                               "supported: put what it skips under 'else'");
}

LogicalResult Interpreter::runWhere(const Condition &condition,
                                    const Block &block, const Scope &scope) {
  if (block.empty())
    return success();
  return runWhere(condition, [&] {
    Scope inner = scope.nest();
    return runBlock(block, inner);
  });
}

FailureOr<Condition> Interpreter::test(const Expression &condition,
                                       const Scope &scope) {
  FailureOr<Value> value = scope.evaluateAny(condition);
  if (failed(value))
    return failure();
  return logic.isTrue(*value, condition.getLocation());
}

LogicalResult Interpreter::run(const If &branch, Scope &scope) {
  FailureOr<Condition> holds = test(branch.condition, scope);
  return failure(failed(holds) ||
                 failed(runWhere(*holds, branch.body, scope)) ||
                 failed(runWhere(!*holds, branch.otherwise, scope)));
}

LogicalResult Interpreter::run(const Switch &branch, Scope &scope) {
  FailureOr<Value> subject = scope.evaluateAny(branch.subject);
  if (failed(subject))
    return failure();
  DenseSet<int64_t> seen;
  Bits earlier;
  for (const auto &[labels, body] : branch.cases) {
    Bits matches;
    for (const Expression &label : labels) {
      Location location = label.getLocation();
      FailureOr<int64_t> number =
          scope.evaluateInteger(label, -maxInteger, maxInteger, "a label");
      if (failed(number))
        return failure();
      if (!seen.insert(*number).second)
        return sources.emitError(location, "this case is given twice");
      FailureOr<Value> equal = applyOperation(
          getOperation("=="),
          {*subject, {static_cast<double>(*number), /*isInteger=*/true}},
          {location, 0}, logic);
      FailureOr<Condition> match = failed(equal)
                                       ? FailureOr<Condition>()
                                       : logic.isTrue(*equal, location);
      if (failed(match))
        return failure();
      matches.push_back(*match);
    }
    // The labels exclude each other.
    earlier.push_back(labels.empty() ? !purifier.getParity(earlier)
                                     : purifier.getParity(matches));
    if (failed(runWhere(earlier.back(), body, scope)))
      return failure();
    if (jump)
      break;
  }
  return success();
}

//===----------------------------------------------------------------------===//
// Loops
//===----------------------------------------------------------------------===//

/// Settles the jump, if any, that has ended a turn of a loop.
bool Interpreter::leavesLoop() {
  if (!jump)
    return false;
  Jump::Kind kind = jump->kind;
  if (kind <= Jump::Continue)
    jump.reset();
  return kind != Jump::Continue;
}

LogicalResult Interpreter::run(const Loop &loop, Scope &scope) {
  const auto *operand = std::get_if<Operand>(&loop.values);
  FailureOr<Progression> values =
      operand ? scope.evaluateElements(*operand)
              : scope.evaluate(std::get<Selection>(loop.values));
  FailureOr<NumberType> type =
      loop.type ? scope.evaluate(*loop.type) : NumberType{};
  if (failed(values) || failed(type) ||
      failed(expansion.checkRoomFor(static_cast<double>(values->count) *
                                    loop.minGates)))
    return failure();

  for (size_t position = 0; position < values->count; ++position) {
    Value value = (*values)[position];
    Scope inner = scope.nest();
    if (failed(loop.type ? declareNumber(loop.variable, *type, value,
                                         /*isConstant=*/false, inner)
                         : inner.declare(loop.variable, value)) ||
        failed(runBlock(loop.body, inner)))
      return failure();
    if (leavesLoop())
      break;
  }
  return success();
}

LogicalResult Interpreter::run(const While &loop, Scope &scope) {
  Location location = loop.condition.getLocation();
  for (size_t turn = 0; turn < maxTurns; ++turn) {
    FailureOr<Condition> holds = test(loop.condition, scope);
    if (failed(holds))
      return failure();
    if (!holds->isConstant())
      return sources.emitError(
          location, "a loop on a measured bit is not supported, since it has "
                    "no bound; write a 'for' loop around an 'if'");
    if (holds->isAlways(false))
      return success();
    if (failed(expansion.spendSteps(loop.condition.getSize())) ||
        failed(runWhere(*holds, loop.body, scope)))
      return failure();
    if (leavesLoop())
      return success();
  }
  return sources.emitError(location, "this loop has not ended after " +
                                         countOf(maxTurns, "turn"));
}

//===----------------------------------------------------------------------===//
// Subroutines
//===----------------------------------------------------------------------===//

LogicalResult Interpreter::run(const SubroutineDefinition &definition,
                               Scope &) {
  StringRef name = definition.subroutine->name;
  auto [entry, isNew] = subroutines.try_emplace(name, definition.subroutine);
  if (isNew)
    return success();
  return sources.emitError(name.begin(),
                           quoteText(name) + " is already defined at " +
                               sources.locate(entry->second->name.begin()));
}

/// Qubits are passed by reference, and bits by value.
LogicalResult Interpreter::bind(const RegisterDeclaration &parameter,
                                const Expression &argument, const Scope &caller,
                                Scope &body) {
  Location location = argument.getLocation();
  if (!parameter.isQuantum) {
    FailureOr<Value> value = caller.evaluateAny(argument);
    if (failed(value))
      return failure();
    return declareRegister(parameter, value, location, body);
  }

  std::optional<Operand> operand = argument.getOperand();
  if (!operand)
    return sources.emitError(location, "expected qubits");
  FailureOr<Register> qubits = getQuantumRegister(*operand, caller);
  FailureOr<int64_t> size = getSize(parameter, body);
  if (failed(qubits) || failed(size))
    return failure();
  if (std::ssize(qubits->members) != *size)
    return sources.emitError(location, "expected " + countOf(*size, "qubit") +
                                           ", found " +
                                           Twine(qubits->members.size()));
  qubits->isSingle = !parameter.size;
  return body.declare(parameter.name, std::move(*qubits));
}

/// Arrays are passed by reference, and numbers by value.
LogicalResult Interpreter::bind(const ValueDeclaration &parameter,
                                const Expression &argument, const Scope &caller,
                                Scope &body) {
  FailureOr<NumberType> type = body.evaluate(parameter.type);
  if (failed(type))
    return failure();
  if (parameter.shape.empty()) {
    FailureOr<Value> value = caller.evaluateAny(argument);
    return failure(failed(value) ||
                   failed(declareNumber(parameter.name, *type, *value,
                                        parameter.isConstant, body)));
  }

  FailureOr<Variable> array = caller.evaluateArray(argument);
  FailureOr<SmallVector<int64_t>> shape = getShape(parameter, body);
  if (failed(array) || failed(shape))
    return failure();
  bool fits = parameter.givesOnlyRank
                  ? std::ssize(array->axes) == shape->front()
                  : array->getShape() == *shape;
  if (!fits || array->type.kind != type->kind)
    return sources.emitError(argument.getLocation(),
                             "this array has another type or shape than " +
                                 quoteText(parameter.name));
  array->isConstant |= parameter.isConstant;
  return body.declare(parameter.name, std::move(*array));
}

FailureOr<Value> Interpreter::call(const Compound &call, const Scope &scope,
                                   bool needsResult) {
  StringRef name = call.operand.name;
  auto refuse = [&](const Twine &cause) {
    return sources.emitError(name.begin(), cause);
  };
  const Subroutine *subroutine = subroutines.lookup(name).get();
  if (!subroutine)
    return refuse("unknown function " + quoteText(name));
  if (scope.isInGate())
    return refuse("a gate cannot call a subroutine");
  if (call.arguments.size() != subroutine->parameters.size())
    return refuse(quoteText(name) + " takes " +
                  countOf(subroutine->parameters.size(), "argument") +
                  ", not " + Twine(call.arguments.size()));

  size_t numBits = environment.bits.size();
  scope_exit dropLocalBits([&] { environment.bits.resize(numBits); });
  Scope body = scope.enterSubroutine();
  for (auto [parameter, argument] :
       zip_equal(subroutine->parameters, call.arguments))
    if (failed(std::visit(
            [&](const auto &own) { return bind(own, argument, scope, body); },
            parameter)))
      return failure();
  if (failed(runBlock(subroutine->body, body)))
    return failure();

  bool hasResult = std::exchange(jump, std::nullopt) && returned;
  if (!subroutine->result && !needsResult)
    return Value{};
  if (!subroutine->result || !hasResult)
    return refuse(quoteText(name) + " returns no value");
  Value result = *returned;
  FailureOr<NumberType> type = body.evaluate(*subroutine->result);
  return failed(type) ? FailureOr<Value>() : convert(result, *type, logic);
}
