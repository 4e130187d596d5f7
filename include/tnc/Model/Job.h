//===- Job.h - All that one executable computes -----------------*- C++ -*-===//

#ifndef TNC_MODEL_JOB_H
#define TNC_MODEL_JOB_H

#include "tnc/Model/Network.h"

namespace tnc {

/// What an executable makes of its networks. As `tnc_query_kind`.
enum class QueryKind : uint8_t { Values, Xeb, Expectation, Samples, Frugal };

struct Query {
  QueryKind kind = QueryKind::Values;
  /// The list to answer if the executable is given none, a line each.
  std::string bitstrings;
  uint64_t samples = 0;
  uint64_t seed = 0;
  /// The share of the slices that samples are drawn from.
  double fidelity = 1;
};

struct Job {
  /// One, or the terms of an expectation value, or the rounds of sampling. All
  /// have the same scalar type and parameters.
  std::vector<Network> networks;
  Query query;
};

} // namespace tnc

#endif // TNC_MODEL_JOB_H
