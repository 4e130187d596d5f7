//===- QueryVerifier.cpp - Whether programs suit their query --------------===//

#include "tnc/Dialect/TNOps.h"

#include "mlir/IR/Verifier.h"
#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace mlir::tn;
using tnc::BitZero, tnc::Readout;

/// The part of a program's bitstring that the user sees.
static StringRef dropSummedQubits(QueryAttr query, StringRef bits) {
  return query.getReadout() == Readout::Marginal && query.getClassicalBits()
             ? bits.take_front(query.getClassicalBits().size())
             : bits;
}

/// What `program` lacks to be part of `query`, if anything.
static StringRef findUnmetNeed(QueryAttr query, ProgramOp program,
                               bool isAlone) {
  StringRef bits = program.getBitstring().value_or("");
  bool isScalar = program.getResultType().getIndices().empty();
  if (program.getGradient() && query.getKind() != QueryKind::Values &&
      query.getKind() != QueryKind::Expectation)
    return "no 'gradient'";
  switch (query.getKind()) {
  case QueryKind::Values:
    return "";
  case QueryKind::Xeb:
    if (StringRef shown = dropSummedQubits(query, bits); shown != bits)
      return shown.contains('x') ||
                     bits.count('x') != bits.size() - shown.size()
                 ? "x after its classical bits, and only there"
                 : "";
    return !bits.empty() && isScalar ? "" : "a bitstring without x";
  case QueryKind::Expectation:
    if (!isAlone && (program.getDisk() || !program.getOps<InputOp>().empty()))
      return "neither inputs nor a disk";
    return isScalar && !program.getBitstring()
               ? ""
               : "a scalar result and no bitstring";
  case QueryKind::Samples:
  case QueryKind::Frugal:
    return bits.contains('x') ? "" : "a bitstring with x";
  }
  llvm_unreachable("unknown query");
}

static bool isReadoutSuited(QueryAttr query, int64_t qubits) {
  ArrayRef<int64_t> bits;
  if (query.getClassicalBits())
    bits = query.getClassicalBits().asArrayRef();
  if (llvm::any_of(bits, [](int64_t qubit) { return qubit < -1; }))
    return false;
  switch (query.getReadout()) {
  case Readout::Qubits:
    return llvm::all_of(bits, [&](int64_t qubit) { return qubit < qubits; });
  case Readout::Bits:
    return !bits.empty() && std::ssize(bits) == qubits;
  case Readout::Marginal:
    return !bits.empty() && std::ssize(bits) <= qubits &&
           query.getKind() != QueryKind::Values;
  case Readout::Probability:
    return std::ssize(bits) == qubits && query.getKind() <= QueryKind::Xeb;
  }
  llvm_unreachable("unknown readout");
}

static bool areCountsSuited(QueryAttr query) {
  if (!query.getCounts())
    return true;
  ArrayRef<int64_t> counts = query.getCounts().asArrayRef();
  return query.getBitstrings() &&
         counts.size() == query.getBitstrings().getValue().count('\n') + 1 &&
         *llvm::min_element(counts) >= 0 && *llvm::max_element(counts) > 0;
}

static LogicalResult verifyDefaults(ModuleOp module, QueryAttr query,
                                    StringRef bits) {
  if (!isReadoutSuited(query, std::ssize(bits)))
    return module.emitOpError(
        "has classical bits or a readout that do not suit its program");
  if (!areCountsSuited(query))
    return module.emitOpError("has counts that do not suit its bitstrings");
  std::string pattern = dropSummedQubits(query, bits).str();
  if (query.getBit0() == BitZero::Right)
    std::ranges::reverse(pattern);
  bool samples = query.getKind() >= QueryKind::Samples;
  double share = query.getShareOfSlices();
  if (samples != (query.getSamples() > 0) ||
      query.getSamples() > 1'000'000'000 || !(share > 0 && share <= 1) ||
      (!samples && share != 1))
    return module.emitOpError(
        "has a number of samples or a fidelity that does not suit its query");
  auto matches = [](char bit, char wanted) {
    return wanted == 'x' ? bit == 'x' : bit == '0' || bit == '1';
  };
  if (query.getBitstrings())
    for (StringRef line : llvm::split(query.getBitstrings().getValue(), '\n'))
      if (samples || pattern.empty() ||
          !std::ranges::equal(line, pattern, matches))
        return module.emitOpError(
            "has bitstrings that do not suit its program");
  return success();
}

/// What is wrong with a move that runs `program`, if anything. `carried` counts
/// the qubits that the move before has handed on, and becomes this one's.
static StringRef findFault(MoveAttr move, ProgramOp program, size_t qubits,
                           std::optional<size_t> &carried) {
  constexpr size_t maxOutcomeBits = 62;
  StringRef bits = *program.getBitstring();
  size_t open = bits.count('x'), drawn = move.getQubitList().size();
  std::optional<size_t> given = std::exchange(carried, std::nullopt);
  if (!move.isDescent())
    return bits.size() == qubits && open + drawn <= maxOutcomeBits &&
                   llvm::none_of(
                       move.getQubitList(),
                       [&](int64_t qubit) { return bits[qubit] == 'x'; })
               ? ""
               : "a program with a place for each qubit, and closed ones to "
                 "sweep";

  if (move.getKind() == tnc::MoveKind::Start)
    given = 0;
  SmallVector<InputOp> inputs(program.getOps<InputOp>());
  auto takesCarried = [&](InputOp input) {
    return getExtents(input.getType().getIndices()) ==
           SmallVector<int64_t>(*given, 2);
  };
  if (!given || inputs.size() != (*given > 0) ||
      !llvm::all_of(inputs, takesCarried))
    return "a program whose input is what the move before carries on";
  if (drawn > open || move.getReadList().size() > bits.size() - open ||
      program.getResultType().isWide())
    return "a program that is not wide, with an x for each of its qubits and a "
           "place for each read";
  carried = open - drawn;
  return "";
}

static LogicalResult verifyMoves(ModuleOp module, QueryAttr query,
                                 MutableArrayRef<ProgramOp> programs) {
  if (query.getKind() != QueryKind::Samples || query.getMoves().empty() ||
      !llvm::all_of(query.getMoves(), llvm::IsaPred<MoveAttr>))
    return module.emitOpError(
        "can have moves only for samples, as an array of #tn.move");
  int64_t qubits = std::ssize(*programs.front().getBitstring());
  std::optional<size_t> carried;
  for (auto [number, move] :
       llvm::enumerate(query.getMoves().getAsRange<MoveAttr>())) {
    bool isFlip = move.getKind() == tnc::MoveKind::Flip;
    auto isBetween = [&](ArrayRef<int64_t> list, int64_t least) {
      return llvm::all_of(
          list, [&](int64_t each) { return each >= least && each < qubits; });
    };
    StringRef fault;
    if (move.getProgram() >= programs.size() ||
        !isBetween(move.getQubitList(), 0) ||
        !isBetween(move.getReadList(), isFlip ? -qubits : 0))
      fault = "a program and qubits that exist";
    else if (isFlip)
      carried.reset();
    else
      fault = findFault(move, programs[move.getProgram()], qubits, carried);
    if (!fault.empty())
      return module.emitOpError()
             << "must give move " << number << " " << fault;
  }
  return success();
}

FailureOr<SmallVector<ProgramOp>> tn::getPrograms(ModuleOp module) {
  SmallVector<ProgramOp> programs(module.getOps<ProgramOp>());
  // Without a program, the dialect may not even be loaded.
  if (programs.empty() ||
      programs.size() != module.getBody()->getOperations().size())
    return module.emitOpError("must hold a 'tn.program', and no other op");
  QueryKind kind = QueryAttr::lookUp(module).getKind();
  if (programs.size() > 1 && kind != QueryKind::Expectation &&
      kind != QueryKind::Samples)
    return module.emitOpError(
        "must hold exactly one 'tn.program' for its query");
  return programs;
}

LogicalResult tn::verifyQuery(ModuleOp module, QueryAttr query) {
  // A module's attributes are verified before its ops, which are read here.
  if (!module.getBodyRegion().hasOneBlock())
    return success();
  FailureOr<SmallVector<ProgramOp>> found = getPrograms(module);
  if (failed(found))
    return failure();
  MutableArrayRef<ProgramOp> programs = *found;
  for (ProgramOp program : programs)
    if (failed(program->getName().verifyInvariants(program)) ||
        failed(mlir::verify(program.getResultOp())))
      return failure();

  auto getCommonFacts = [&](ProgramOp program) {
    return std::tuple(
        program.getResultType().getScalarType(), program.getProcessor(),
        program.getMachineAttr(), program.getParametersAttr(),
        query.getMoves() ? 0 : program.getBitstring().value_or("").size(),
        program.getStage(), program.getGradient().has_value());
  };
  for (ProgramOp program : programs) {
    if (getCommonFacts(program) != getCommonFacts(programs.front()))
      return program.emitOpError(
          "differs from the first program in its element type, machine, "
          "parameters, gradient, qubits or stage");
    if (StringRef need = findUnmetNeed(query, program, programs.size() == 1);
        !need.empty())
      return program.emitOpError() << "must have " << need << " for this query";
  }
  if (query.getMoves() && failed(verifyMoves(module, query, programs)))
    return failure();
  return verifyDefaults(module, query,
                        programs.front().getBitstring().value_or(""));
}
