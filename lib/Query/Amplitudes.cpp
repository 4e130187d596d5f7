//===- Amplitudes.cpp - The network of a circuit's amplitudes -------------===//

#include "tnc/Query/Amplitudes.h"

#include "State/StateBuilder.h"
#include "tnc/Import/Text.h"

using namespace llvm;
using namespace tnc;

static Error checkBitstring(StringRef bitstring, unsigned numQubits) {
  if (bitstring.find_first_not_of("01x") != StringRef::npos)
    return createStringError("the bitstring " + quoteText(bitstring) +
                             " may hold only 0, 1 and x");
  if (bitstring.size() != numQubits)
    return createStringError(
        "the bitstring has " + countOf(bitstring.size(), "place") +
        ", but the circuit has " + countOf(numQubits, "qubit"));
  return Error::success();
}

/// Picked indices live until the end of the tree, which larger networks cannot
/// afford to keep track of.
static bool canShareWork(const Circuit &circuit, size_t closedQubits) {
  constexpr size_t maxPicks = 512;
  constexpr size_t maxLifetimes = 10'000'000;
  return closedQubits <= maxPicks &&
         closedQubits * circuit.gates.size() <= maxLifetimes;
}

Expected<Network> tnc::buildAmplitudeNetwork(const Circuit &circuit,
                                             StringRef bitstring,
                                             uint64_t rows) {
  if (Error error = checkBitstring(bitstring, circuit.numQubits))
    return error;

  bool picks = rows > 1 &&
               canShareWork(circuit, bitstring.size() - bitstring.count('x'));
  Network network = StateBuilder(circuit).finish(
      picks ? std::string(circuit.numQubits, 'x') : bitstring.str());

  std::vector<IndexId> qubitIndices = std::exchange(network.output, {});
  for (Qubit qubit = 0; qubit < circuit.numQubits; ++qubit) {
    if (bitstring[qubit] == 'x')
      network.output.push_back(qubitIndices[qubit]);
    else if (picks)
      network.picks.push_back({qubitIndices[qubit], qubit});
    else
      network.tensors.push_back({{qubitIndices[qubit]}, BasisSource{qubit}});
  }
  network.bitstring = bitstring.str();
  network.rows = rows;
  network.parameters = circuit.parameters;
  return network;
}
