//===- Readout.h - What the user's bitstrings stand for ---------*- C++ -*-===//

#ifndef TNC_LIB_QUERY_JOB_READOUT_H
#define TNC_LIB_QUERY_JOB_READOUT_H

#include "tnc/Query/Question.h"

namespace tnc {

/// Turns a bitstring as the user writes it into one with bit 0 first, or back.
std::string orient(const Question &question, std::string bits);

/// `--bitstring`, or zeros, with x at the places of `--open` and bit 0 first.
/// It has a place for each qubit, or for each classical bit if `isMeasured`.
llvm::Expected<std::string>
getBitstring(const Question &question, const Circuit &circuit, bool isMeasured);

/// Says that the places of a readout that sums over some qubits are `count`
/// others, and not classical bits.
void showAsQubits(Query &query, size_t count);

/// Tells the executable what it needs to read and write the user's bitstrings.
void describeReadout(const Question &question, const Circuit &circuit,
                     Query &query);

/// The file of `--bitstrings` or `--xeb`.
struct ShotList {
  /// As the file spells them, a line each.
  std::string lines;
  uint64_t size = 0;
  std::vector<int64_t> counts;
  /// Zeros, with x in the open places and bit 0 first.
  std::string pattern;
  /// Whether the places are classical bits.
  bool isMeasured = false;
  std::string warning;
};

/// Without `--measured` or `--no-measured`, the places are qubits unless only
/// the classical bits fit.
llvm::Expected<ShotList> readShotList(const Question &question,
                                      const Circuit &circuit,
                                      const std::string &path,
                                      const Circumstances &circumstances);

} // namespace tnc

#endif // TNC_LIB_QUERY_JOB_READOUT_H
