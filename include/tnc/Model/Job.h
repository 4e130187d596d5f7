//===- Job.h - All that one executable computes -----------------*- C++ -*-===//

#ifndef TNC_MODEL_JOB_H
#define TNC_MODEL_JOB_H

#include "tnc/Model/Enums.h"
#include "tnc/Model/Network.h"

namespace tnc {

/// One step in the drawing of samples, as `#tn.move` describes it.
struct Move {
  MoveKind kind = MoveKind::Redraw;
  unsigned program = 0;
  std::vector<int64_t> qubits, reads;
};

struct Query {
  QueryKind kind = QueryKind::Values;
  /// The list to answer if the executable is given none, a line each.
  std::string bitstrings;
  uint64_t samples = 0;
  uint64_t seed = 0;
  /// The share of the slices that samples are drawn from.
  double fidelity = 1;
  /// How often each of `bitstrings` was measured. Empty for once.
  std::vector<int64_t> counts;
  /// The circuit's qubit that is measured into each classical bit, or -1.
  std::vector<int64_t> classicalBits;
  Readout readout = Readout::Qubits;
  BitZero bit0 = BitZero::Unstated;
  /// Whether the closed qubits of samples can have no other values.
  bool isExact = false;
  /// Without any, each network in turn redraws its open qubits.
  std::vector<Move> moves;
};

struct Job {
  /// One, or the terms of an expectation value, or the rounds of sampling. All
  /// have the same scalar type and parameters.
  std::vector<Network> networks;
  Query query;
  /// Whether all networks have trees that are not worth a search.
  bool keepsTrees = false;
};

} // namespace tnc

#endif // TNC_MODEL_JOB_H
