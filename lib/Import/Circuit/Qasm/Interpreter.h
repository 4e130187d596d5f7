//===- Interpreter.h - Running OpenQASM statements --------------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_INTERPRETER_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_INTERPRETER_H

#include "Expansion.h"
#include "Scope.h"
#include "UPhase.h"
#include "tnc/Import/Circuit/Reader.h"

#include "llvm/ADT/StringMap.h"

namespace tnc::qasm {

/// The most turns of a `while` loop.
constexpr size_t maxTurns = 1'000'000;

/// Runs statements for what they do to the qubits and the classical bits.
class Interpreter {
public:
  /// Each `input` removes its value from `parameters`.
  Interpreter(Sources &sources, CircuitParameters &parameters,
              MissingInputs missing, std::optional<UConvention> convention);

  LogicalResult runTopLevel(const Statement &statement);
  /// What has run so far, which may be without qubits.
  Circuit takeCircuit();

private:
  /// The conditions on measurements that the current statement is under.
  struct Guard {
    Condition holds;
    unsigned depth = 0;
    /// The bits that were declared outside the innermost condition.
    size_t numOuterBits = 0;
  };

  struct PendingJump {
    Jump::Kind kind;
    llvm::StringRef keyword;
  };

  // Interpreter.cpp: qubits, and what acts on them but gates.
  LogicalResult runStatement(const Statement &statement, Scope &scope);
  LogicalResult run(const Reset &reset, Scope &scope);
  LogicalResult run(const Feedback &feedback, Scope &scope);
  LogicalResult run(const Idle &idle, Scope &scope);
  LogicalResult run(const Alias &alias, Scope &scope);
  LogicalResult run(const Channel &channel, Scope &scope);
  FailureOr<Value> measure(const Operand &operand, const Scope &scope);
  LogicalResult checkRoomToGuard(size_t numOperations);
  LogicalResult growTo(size_t numQubits, bool arePhysical, Location location);
  FailureOr<Register> getRegister(const Operand &operand, const Scope &scope);
  FailureOr<Register> getQuantumRegister(const Operand &operand,
                                         const Scope &scope);
  FailureOr<KrausOperators> getOperators(const Channel &channel,
                                         const Scope &scope);

  // Variables.cpp.
  LogicalResult run(const RegisterDeclaration &declaration, Scope &scope);
  LogicalResult run(const ValueDeclaration &declaration, Scope &scope);
  static LogicalResult run(const TimeDeclaration &declaration, Scope &scope);
  LogicalResult run(const Assignment &assignment, Scope &scope);
  static FailureOr<int64_t> getSize(const RegisterDeclaration &declaration,
                                    const Scope &scope);
  FailureOr<llvm::SmallVector<int64_t>>
  getShape(const ValueDeclaration &declaration, const Scope &scope);
  FailureOr<Value> takeParameter(const ValueDeclaration &input);
  LogicalResult declareRegister(const RegisterDeclaration &declaration,
                                const std::optional<Value> &value,
                                Location valueLocation, Scope &scope);
  LogicalResult declareNumber(llvm::StringRef name, const NumberType &type,
                              const Value &value, bool isConstant,
                              Scope &scope);
  LogicalResult declareArray(const ValueDeclaration &declaration,
                             const NumberType &type, Scope &scope);
  LogicalResult checkRoomForResult(const Expression &expression,
                                   const Value &value, size_t numBits,
                                   llvm::StringRef name);
  LogicalResult storeBits(const Register &target, const Value &value,
                          Location location);
  LogicalResult store(const Variable &variable, Value &cell, const Value &value,
                      Location location);
  LogicalResult storeArray(const Variable &array, const Expression &value,
                           const Scope &scope);
  LogicalResult assignVariable(const Operand &target,
                               const Expression &expression,
                               const Scope &scope);

  // ControlFlow.cpp.
  LogicalResult runBlock(const Block &block, Scope &scope);
  LogicalResult run(const Group &group, Scope &scope);
  LogicalResult run(const Loop &loop, Scope &scope);
  LogicalResult run(const While &loop, Scope &scope);
  LogicalResult run(const If &branch, Scope &scope);
  LogicalResult run(const Switch &branch, Scope &scope);
  LogicalResult run(const Jump &statement, Scope &scope);
  LogicalResult run(const SubroutineDefinition &definition, Scope &scope);
  FailureOr<Condition> test(const Expression &condition, const Scope &scope);
  LogicalResult runWhere(const Condition &condition,
                         llvm::function_ref<LogicalResult()> body);
  LogicalResult runWhere(const Condition &condition, const Block &block,
                         const Scope &scope);
  bool leavesLoop();
  LogicalResult bind(const RegisterDeclaration &parameter,
                     const Expression &argument, const Scope &caller,
                     Scope &body);
  LogicalResult bind(const ValueDeclaration &parameter,
                     const Expression &argument, const Scope &caller,
                     Scope &body);
  FailureOr<Value> call(const Compound &call, const Scope &scope,
                        bool needsResult);

  // GateCalls.cpp.
  struct BoundCall;
  LogicalResult run(const GateCall &call, Scope &scope);
  LogicalResult bindModifiers(BoundCall &bound, const Scope &scope);
  LogicalResult bindOperands(BoundCall &bound, const Scope &scope);
  LogicalResult applyToAll(const BoundCall &bound, const Scope &scope);
  LogicalResult applyOnce(const BoundCall &bound, size_t member,
                          const Scope &scope);
  LogicalResult expand(const BoundCall &bound, llvm::ArrayRef<Qubit> targets,
                       const Scope &scope);
  LogicalResult applyConvention(const BoundCall &bound);
  void modifyPhaseGap(const BoundCall &bound);

  Sources &sources;
  CircuitParameters &unusedParameters;
  MissingInputs missing;
  std::optional<UConvention> convention;
  /// Of the gate call that is being expanded.
  PhaseGap phaseGap;
  std::vector<std::string> runTimeInputs;
  Environment environment;
  Expansion &expansion = environment.expansion;
  Purifier &purifier = expansion.getPurifier();
  Logic &logic = environment.logic;
  Scope globals;
  llvm::StringMap<std::shared_ptr<const Subroutine>> subroutines;
  llvm::DenseMap<int64_t, Condition> resultsByKey;
  bool qubitsArePhysical = false;
  Guard guard;
  std::optional<PendingJump> jump;
  /// The value of the last `return`.
  std::optional<Value> returned;
};

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_INTERPRETER_H
