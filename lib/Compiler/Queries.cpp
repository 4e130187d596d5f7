//===- Queries.cpp - How a query bears on its programs --------------------===//

#include "Queries.h"
#include "tnc/Analysis/Time.h"
#include "tnc/descent.h"
#include "tnc/program.h"

using namespace mlir;
using namespace tnc;

uint64_t tnc::getReservedBytes(const Job &job) {
  // A tensor's record, and those of the steps, packs and picks that follow from
  // it.
  constexpr uint64_t bytesPerTensor = 1024;
  uint64_t bytes =
      job.query.bitstrings.size() + job.query.counts.size() * sizeof(int64_t) +
      static_cast<uint64_t>(tnc_sample_bytes(
          static_cast<double>(job.query.samples),
          static_cast<double>(
              job.networks.front().bitstring.value_or("").size())));
  size_t widestLevel = 0;
  for (const Move &move : job.query.moves) {
    bytes += sizeof(tnc_move) +
             (move.qubits.size() + move.reads.size()) * sizeof(int64_t);
    if (move.kind >= MoveKind::Start)
      widestLevel =
          std::max(widestLevel, job.networks[move.program].output.size());
  }
  if (widestLevel)
    bytes += static_cast<uint64_t>(tnc_descent_bytes(
        static_cast<double>(job.query.samples),
        std::exp2(widestLevel) *
            getElementBytes(job.networks.front().scalarType)));
  if (job.networks.size() == 1)
    return bytes;
  for (const Network &network : job.networks)
    for (const Tensor &tensor : network.tensors) {
      const auto *constant = std::get_if<ConstantSource>(&tensor.source);
      bytes += bytesPerTensor + (constant ? constant->values.size() *
                                                sizeof(std::complex<double>)
                                          : 0);
    }
  return bytes;
}

/// A tensor with r picked indices costs min(2^r, rows) times what it would for
/// one bitstring. Those indices cannot be sliced, so they must leave room for
/// others.
static unsigned getSharedPicks(uint64_t rows, const CompileOptions &options) {
  constexpr unsigned roomBits = 6;
  constexpr unsigned bitsOfFourElements = 5;
  unsigned width = options.width.value_or(32);
  if (options.memoryBytes)
    width = std::min(width, std::max(llvm::Log2_64(*options.memoryBytes | 1),
                                     bitsOfFourElements) -
                                bitsOfFourElements);
  return std::min(llvm::Log2_64(rows),
                  std::max(width / 2, std::max(width, roomBits) - roomBits));
}

void tnc::fitToQuery(tn::ProgramOp program, const Query &query,
                     uint64_t reservedBytes, const CompileOptions &options) {
  program.setReservedBytes(reservedBytes);
  // Leaving out a slice of an open qubit would leave out bitstrings, not paths.
  program.setWholeOutput(query.fidelity < 1);
  for (tn::PickOp pick : program.getOps<tn::PickOp>())
    if (!pick.getSource().getDefiningOp<tn::TreeOp>())
      pick.setShared(getSharedPicks(program.getRows(), options));
}

/// How many times, at most, the query runs all slices and rows of `program`.
static double getRepeats(tn::ProgramOp program, tn::QueryAttr query,
                         bool isAlone) {
  auto samples = static_cast<double>(query.getSamples());
  auto rows = static_cast<double>(program.getRows());
  StringRef bits = program.getBitstring().value_or("");
  double rounds = 1;
  if (query.getKind() == tn::QueryKind::Frugal)
    rounds = samples * tnc_frugal_ceiling(std::exp2(bits.count('x'))) / rows;
  else if (query.getKind() == tn::QueryKind::Samples && !isAlone)
    rounds = std::min(samples, std::exp2(bits.size() - bits.count('x'))) / rows;
  return std::max(rounds, 1.0) * query.getShareOfSlices();
}

/// The same for each of `programs`.
static SmallVector<double> getAllRepeats(ArrayRef<tn::ProgramOp> programs,
                                         tn::QueryAttr query) {
  if (!query.getMoves())
    return llvm::map_to_vector(programs, [&](tn::ProgramOp program) {
      return getRepeats(program, query, programs.size() == 1);
    });
  SmallVector<double> repeats(programs.size());
  // Of the outcomes so far: those in this tree, or else all.
  double branches = 1;
  for (tn::MoveAttr move : query.getMoves().getAsRange<tn::MoveAttr>()) {
    if (move.getKind() == MoveKind::Flip)
      continue;
    tn::ProgramOp program = programs[move.getProgram()];
    auto rows = static_cast<double>(program.getRows());
    double outcomes = std::exp2(move.getQubitList().size());
    branches = move.getKind() == MoveKind::Start ? 1 : branches;
    if (move.getKind() == MoveKind::Redraw)
      repeats[move.getProgram()] +=
          getRepeats(program, query, /*isAlone=*/branches == 1);
    else
      repeats[move.getProgram()] +=
          (move.isDescent() ? branches : outcomes) / rows;
    branches = std::min(move.isDescent() ? branches * outcomes : INFINITY,
                        static_cast<double>(query.getSamples()));
  }
  return repeats;
}

bool tnc::hasDescent(tn::QueryAttr query) {
  return query.getMoves() && llvm::any_of(query.getMoves(), [](Attribute each) {
           auto move = dyn_cast<tn::MoveAttr>(each);
           return move && move.isDescent();
         });
}

PlanReport tnc::addReports(ArrayRef<tn::ProgramOp> programs,
                           ArrayRef<tn::Forecast> forecasts) {
  auto query = tn::QueryAttr::lookUp(programs.front()->getParentOp());
  PlanReport total = {.cost = {.slices = 0}};
  if (programs.size() == 1)
    total.storage = forecasts.front().report.storage;
  bool descends = hasDescent(query);
  SmallVector<double> allRepeats = getAllRepeats(programs, query);
  for (auto [repeats, forecast] : llvm::zip_equal(allRepeats, forecasts)) {
    const PlanReport &report = forecast.report;
    total.cost.cost += repeats * report.cost.cost;
    total.cost.unslicedCost += repeats * report.cost.unslicedCost;
    total.cost.executedCost += repeats * report.cost.executedCost;
    total.predictedSeconds += repeats * report.predictedSeconds;
    // All levels of a descent share one set-up.
    if (descends && forecast.finished)
      total.predictedSeconds -=
          (repeats - 1.0 / static_cast<double>(programs.size())) *
          tn::getStartSeconds(forecast.finished.get());
    total.cost.slices += report.cost.slices;
    total.cost.width = std::max(total.cost.width, report.cost.width);
    total.cost.peakBytes =
        std::max(total.cost.peakBytes, report.cost.peakBytes);
    total.peakBytes = std::max(total.peakBytes, report.peakBytes);
    total.diskBytes = std::max(total.diskBytes, report.diskBytes);
    if (!report.sunway)
      continue;
    if (!total.sunway)
      total.sunway = {report.sunway->coreGroups};
    total.sunway->peakBytes = total.peakBytes;
    for (auto list : {&sunway::Report::runs, &sunway::Report::hostWork})
      for (const sunway::Work &work : (*report.sunway).*list)
        ((*total.sunway).*list).emplace_back(work).executions *= repeats;
  }
  return total;
}
