//===- Question.h - What a user asks of a circuit ---------------*- C++ -*-===//

#ifndef TNC_QUERY_QUESTION_H
#define TNC_QUERY_QUESTION_H

#include "tnc/Import/Circuit/Circuit.h"
#include "tnc/Model/Job.h"
#include "tnc/Search/Search.h"

#include "llvm/Support/Error.h"

namespace tnc {

/// Qubits `first` to `last`, both included.
struct QubitRange {
  unsigned first = 0;
  unsigned last = 0;
};

/// Each member is the option of that name. Without any, the question is for the
/// amplitude of all zeros.
struct Question {
  std::optional<std::string> bitstring;
  std::vector<QubitRange> open, marginal, density;
  std::optional<std::string> bitstrings, xeb, expect, parameterFile;
  std::optional<uint64_t> samples;
  bool correlated = false;
  bool frugal = false;
  std::optional<double> fidelity;
  /// Whether bitstrings are classical bits. If not given, a list may decide.
  std::optional<bool> measured;
  BitZero bit0 = BitZero::Unstated;
};

/// What the choice of networks depends on, besides the question.
struct Circumstances {
  search::Options search;
  std::optional<unsigned> width;
  std::optional<uint64_t> memoryBytes;
  Precision precision = Precision::Single;
  /// For a job that is run at once. What its executable can read for itself is
  /// left out of the job and added here, so that one program serves many runs.
  std::vector<std::string> *runArguments = nullptr;
  /// Whether a file can be read only once.
  llvm::function_ref<bool(llvm::StringRef path)> isStream;
  llvm::function_ref<void(const llvm::Twine &)> note, warn;
  uint64_t minSlices = 1;
  /// Whether the user has left `precision` open.
  bool mayRaisePrecision = false;
  /// Whether the job is run once, here and now, on a CPU. Any other keeps a
  /// form that can be split into slices, and whose plan is searched for.
  bool isPlainRun = false;
  bool savesCheckpoints = false;
};

/// The networks that answer `question`.
llvm::Expected<Job> buildCircuitJob(const Question &question,
                                    const Circuit &circuit,
                                    const Circumstances &circumstances);

} // namespace tnc

#endif // TNC_QUERY_QUESTION_H
