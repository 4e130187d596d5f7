//===- CircuitFuzzer.cpp - Any bytes as a circuit -------------------------===//

#include "../unit/Import/CircuitTesting.h"
#include "Fuzzing.h"

#include "tnc/Import/Circuit/GateAlgebra.h"

using namespace tnc;

/// Whatever is accepted must give the state vector's amplitudes.
static void checkAmplitudes(const Circuit &circuit) {
  std::string open(circuit.numQubits, 'x');
  test::State actual =
      test::contract(cantFail(buildAmplitudeNetwork(circuit, open)), open);
  test::State expected = test::simulate(circuit);
  double norm = 0;
  for (size_t i = 0; i < expected.size(); ++i) {
    fuzz::require(std::abs(actual[i] - expected[i]) < 1e-10, "wrong amplitude");
    norm += std::norm(expected[i]);
  }
  fuzz::require(std::abs(norm - 1) < 1e-9, "the circuit is not unitary");
}

static void checkOperands(const Gate &gate, unsigned numQubits) {
  llvm::SmallVector<Qubit> qubits = getQubits(gate);
  llvm::sort(qubits);
  fuzz::require(llvm::unique(qubits) == qubits.end(), "a qubit is used twice");
  fuzz::require(qubits.empty() || qubits.back() < numQubits, "no such qubit");
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  std::optional<SourceText> source = fuzz::decode(data, size);
  // Includes must not reach outside the folder that the fuzzer runs in.
  if (!source || (source->getText().contains_insensitive("include") &&
                  source->getText().contains('/')))
    return 0;
  std::optional<Circuit> circuit = fuzz::accept(readCircuit(*source));
  if (circuit)
    for (const Gate &gate : circuit->gates)
      checkOperands(gate, circuit->numQubits);
  if (circuit && circuit->numQubits <= 7 && circuit->gates.size() <= 200)
    checkAmplitudes(*circuit);
  return 0;
}
