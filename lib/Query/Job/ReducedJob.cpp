//===- ReducedJob.cpp - The state of a few qubits -------------------------===//

#include "ReducedJob.h"

#include "Readout.h"
#include "tnc/Query/Measurement.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace tnc;

/// Beyond this, an answer would fill any machine.
static constexpr size_t maxAxes = 48;

Expected<Job> tnc::buildReducedJob(const Question &question,
                                   const Circuit &circuit) {
  bool isMatrix = !question.density.empty();
  bool isMeasured = question.measured == true;
  StringRef option = isMatrix ? "--density-matrix" : "--marginal";
  StringRef noun = isMeasured ? "classical bit" : "qubit";
  Expected<std::string> places = getBitstring(question, circuit, isMeasured);
  if (!places)
    return places.takeError();

  Circuit chosen = circuit;
  chosen.classicalBits.clear();
  BitVector isTaken(places->size());
  for (auto [first, last] : isMatrix ? question.density : question.marginal) {
    if (last >= places->size())
      return createStringError(
          formatv("{0} names {1} {2}, but the circuit's {1}s are 0 to {3}",
                  option, noun, last, places->size() - 1));
    for (unsigned place : seq_inclusive(first, last)) {
      if (isTaken[place])
        return createStringError(
            formatv("{0} names {1} {2} twice", option, noun, place));
      isTaken.set(place);
      chosen.classicalBits.push_back(isMeasured ? circuit.classicalBits[place]
                                                : place);
    }
  }
  size_t count = chosen.classicalBits.size();
  if (size_t most = maxAxes / (1 + isMatrix); count > most)
    return createStringError(
        formatv("{0} takes at most {1} {2}s", option, most, noun));

  Job job = {{buildReducedNetwork(orderByClassicalBits(chosen), count,
                                  isMatrix ? Reduction::DensityMatrix
                                           : Reduction::Probabilities)}};
  if (isMatrix)
    return job;
  job.query.readout = Readout::Probability;
  if (isMeasured && hasMeasurements(chosen))
    describeReadout(question, chosen, job.query);
  else
    showAsQubits(job.query, count);
  return job;
}
