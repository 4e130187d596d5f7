//===- Readout.cpp - What the user's bitstrings stand for -----------------===//

#include "Readout.h"

#include "tnc/Import/Text.h"
#include "tnc/Query/Measurement.h"
#include "tnc/shots.h"

#include "llvm/ADT/ScopeExit.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace tnc;

std::string tnc::orient(const Question &question, std::string bits) {
  if (question.bit0 == BitZero::Right)
    std::ranges::reverse(bits);
  return bits;
}

Expected<std::string> tnc::getBitstring(const Question &question,
                                        const Circuit &circuit,
                                        bool isMeasured) {
  if (isMeasured && !hasMeasurements(circuit))
    return createStringError("--measured needs a circuit that measures qubits "
                             "into classical bits, and this one does not");
  size_t width =
      isMeasured ? circuit.classicalBits.size() : circuit.getNumDeclared();
  std::string noun = isMeasured ? "classical bit" : "qubit";
  std::string bits = question.bitstring
                         ? StringRef(*question.bitstring).trim().lower()
                         : std::string(width, '0');
  if (bits.find_first_not_of("01x") != std::string::npos)
    return createStringError("the bitstring " + quoteText(bits) +
                             " may hold only 0, 1 and x");
  if (bits.size() != width)
    return createStringError(
        "the bitstring has " + countOf(bits.size(), "place") +
        ", but the circuit has " + countOf(width, noun) +
        (hasMeasurements(circuit) && bits.size() == circuit.classicalBits.size()
             ? "; give --measured for its classical bits"
             : ""));
  bits = orient(question, bits);
  for (auto [first, last] : question.open) {
    if (last >= width)
      return createStringError(
          formatv("--open names {0} {1}, but the circuit's {0}s are 0 to {2}",
                  noun, last, width - 1));
    std::fill(bits.begin() + first, bits.begin() + last + 1, 'x');
  }
  return bits;
}

void tnc::showAsQubits(Query &query, size_t count) {
  query.classicalBits.assign(count, -1);
}

void tnc::describeReadout(const Question &question, const Circuit &circuit,
                          Query &query) {
  query.bit0 = question.bit0;
  if (!query.classicalBits.empty() || !question.density.empty())
    return;
  if (question.measured.value_or(true) && hasMeasurements(circuit))
    for (std::optional<unsigned> qubit : circuit.classicalBits)
      query.classicalBits.push_back(qubit ? int64_t{*qubit} : -1);
}

/// What the file's bitstrings may look like, the preferred reading first.
static Expected<SmallVector<std::string, 2>>
getPatterns(const Question &question, const Circuit &circuit) {
  SmallVector<std::string, 2> patterns;
  if (Error error = getBitstring(question, circuit, question.measured == true)
                        .moveInto(patterns.emplace_back()))
    return error;
  if (!question.measured && hasMeasurements(circuit) &&
      circuit.classicalBits.size() != circuit.getNumDeclared())
    if (std::optional<std::string> bits =
            expectedToOptional(getBitstring(question, circuit, true)))
      patterns.push_back(*bits);
  for (std::string &pattern : patterns)
    pattern = orient(question, pattern);
  return patterns;
}

Expected<ShotList> tnc::readShotList(const Question &question,
                                     const Circuit &circuit,
                                     const std::string &path,
                                     const Circumstances &circumstances) {
  Expected<SmallVector<std::string, 2>> patterns =
      getPatterns(question, circuit);
  if (!patterns)
    return patterns.takeError();
  tnc_shot_format format = {.any_open_places =
                                question.open.empty() && !question.xeb,
                            .wants_counts = question.xeb.has_value(),
                            .knows_bit0 = question.bit0 != BitZero::Unstated,
                            .is_measured = question.measured == true};
  for (auto [place, pattern] : zip(format.patterns, *patterns))
    place = pattern.c_str();
  tnc_shots shots;
  if (tnc_error error; !tnc_shots_read(path.c_str(), &format, &shots, &error))
    return createStringError(Twine(error.message));
  scope_exit release([&] { tnc_shots_free(&shots); });

  const tnc_bitstrings &read = shots.list;
  bool fitsOnlyBits = read.qubits != patterns->front().size();
  if (fitsOnlyBits)
    circumstances.note("reading " + path + " as the circuit's " +
                       countOf(read.qubits, "classical bit"));
  ShotList list = {.lines =
                       std::string(read.text, read.count * (read.qubits + 1)),
                   .size = read.count,
                   .pattern = orient(question, tnc_bitstring_at(&read, 0)),
                   .isMeasured = format.is_measured || fitsOnlyBits,
                   .warning = shots.warning.message};
  // The executable cannot tell, since it does not know these classical bits.
  if (circuit.numHidden && !question.measured && hasMeasurements(circuit) &&
      circuit.classicalBits.size() == circuit.getNumDeclared() &&
      !equal(circuit.classicalBits, seq(circuit.getNumDeclared())))
    circumstances.warn(
        "the bitstrings are read as the final values of the qubits; give "
        "--measured if they are the circuit's classical bits, as a device "
        "reports them, or else --no-measured");
  replace(list.lines, '\0', '\n');
  replace(list.pattern, '1', '0');
  if (shots.counts)
    list.counts.assign(shots.counts, shots.counts + read.count);
  return list;
}
