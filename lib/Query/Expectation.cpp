//===- Expectation.cpp - Expectation values of Pauli sums -----------------===//

#include "tnc/Query/Expectation.h"

#include "LightCone.h"
#include "Subcircuit.h"
#include "tnc/Import/Circuit/Matrices.h"
#include "tnc/Query/Amplitudes.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;
using namespace tnc;

static constexpr size_t maxTermsInNetwork = 4096;

namespace {

/// Terms that share a network, and the gates that any of them needs.
struct TermGroup {
  std::vector<const PauliTerm *> terms;
  BitVector gates;
};

} // namespace

static IndexId addIndex(Network &network, std::string name) {
  network.indices.push_back({std::move(name)});
  return network.indices.size() - 1;
}

static char getLetter(const PauliTerm &term, Qubit qubit) {
  auto factor = term.factors.find(qubit);
  return factor == term.factors.end() ? 'I' : factor->second;
}

static GateMatrix getMatrix(char letter) {
  if (letter == 'X' || letter == 'Y')
    return letter == 'X' ? matrices::pauliX() : matrices::pauliY();
  return letter == 'Z' ? matrices::pauliZ() : matrices::identityOf(2);
}

namespace {

/// Turns the network of a ket into that of <ket| terms |ket>. The terms are
/// told apart by a number, whose binary digits are indices.
class Sandwich {
public:
  Sandwich(Network ket, ArrayRef<const PauliTerm *> terms)
      : network(std::move(ket)), terms(terms), ketSize(network.tensors.size()),
        braIndices(network.indices.size()) {
    for (unsigned digit = 0; digit < Log2_64_Ceil(terms.size()); ++digit)
      digits.push_back(addIndex(network, "term_" + std::to_string(digit)));
  }

  /// `qubits` are the circuit's names for those of the ket.
  Network build(ArrayRef<Qubit> qubits) &&;

private:
  void addOperator(Qubit qubit, IndexId ket);
  void addCoefficients();
  std::vector<Step> getStateVectorTree() const;

  Network network;
  ArrayRef<const PauliTerm *> terms;
  size_t ketSize;
  std::vector<std::optional<IndexId>> braIndices;
  std::vector<IndexId> digits;
};

} // namespace

/// Ket and bra share the index of a qubit on which all terms are diagonal.
void Sandwich::addOperator(Qubit qubit, IndexId ket) {
  std::string letters;
  for (const PauliTerm *term : terms)
    letters += getLetter(*term, qubit);
  bool isDiagonal = letters.find_first_of("XY") == std::string::npos;
  braIndices[ket] =
      isDiagonal ? ket : addIndex(network, network.indices[ket].name + "_bra");
  if (letters.find_first_not_of('I') == std::string::npos)
    return;

  std::vector<IndexId> indices;
  if (!all_equal(letters))
    indices = digits;
  letters.resize(size_t{1} << indices.size(), 'I');
  if (!isDiagonal)
    indices.push_back(*braIndices[ket]);
  indices.push_back(ket);
  ConstantSource source;
  for (char letter : letters) {
    GateMatrix matrix = getMatrix(letter);
    append_range(source.values,
                 isDiagonal ? GateMatrix{matrix[0], matrix[3]} : matrix);
  }
  network.tensors.push_back({std::move(indices), std::move(source)});
}

void Sandwich::addCoefficients() {
  ConstantSource source;
  for (const PauliTerm *term : terms)
    source.values.emplace_back(term->coefficient);
  source.values.resize(size_t{1} << digits.size());
  network.tensors.push_back({digits, std::move(source)});
}

/// Evolves ket and bra apart, so that neither is repeated for each term.
std::vector<Step> Sandwich::getStateVectorTree() const {
  auto count = static_cast<uint32_t>(network.tensors.size());
  std::vector<Step> steps;
  auto absorb = [&](uint32_t state, uint32_t next) {
    steps.push_back({state, next});
    return static_cast<uint32_t>(count + steps.size() - 1);
  };
  uint32_t ket = 0;
  uint32_t bra = count - 1;
  for (uint32_t next = 1; next < count - ketSize; ++next)
    ket = absorb(ket, next);
  for (uint32_t next = 1; next < ketSize; ++next)
    bra = absorb(bra, count - 1 - next);
  absorb(ket, bra);
  return steps;
}

Network Sandwich::build(ArrayRef<Qubit> qubits) && {
  for (auto [qubit, index] :
       zip_equal(qubits, std::exchange(network.output, {})))
    addOperator(qubit, index);
  addCoefficients();
  appendBra(network, ketSize, std::move(braIndices));

  // The search would not find that tree by itself in a deep circuit.
  constexpr size_t maxStateQubits = 30;
  constexpr size_t deepTensorsPerQubit = 8;
  if (terms.size() > 1 && qubits.size() <= maxStateQubits &&
      ketSize > deepTensorsPerQubit * qubits.size())
    network.tree = getStateVectorTree();
  network.bitstring.reset();
  return std::move(network);
}

std::vector<Network> tnc::buildExpectationNetworks(const Circuit &circuit,
                                                   ArrayRef<PauliTerm> terms) {
  std::vector<Gate> gates = getFusedGates(circuit);
  LightCones cones(gates, circuit.numQubits);
  // A gate that one term needs still cancels in the others.
  std::map<std::vector<Qubit>, TermGroup> groups;
  for (const PauliTerm &term : terms) {
    BitVector kept(gates.size());
    TermGroup &group = groups[cones.find(term, kept)];
    group.terms.push_back(&term);
    group.gates |= kept;
  }

  std::vector<Network> networks;
  for (const auto &[qubits, group] : groups) {
    Network ket;
    if (!qubits.empty())
      ket = cantFail(buildAmplitudeNetwork(
          extractCircuit(gates, to_vector_of<size_t>(group.gates.set_bits()),
                         qubits),
          std::string(qubits.size(), 'x')));
    ket.parameters = circuit.parameters;
    for (size_t first = 0; first < group.terms.size();
         first += maxTermsInNetwork)
      networks.push_back(
          Sandwich(
              ket,
              ArrayRef(group.terms).slice(first).take_front(maxTermsInNetwork))
              .build(qubits));
  }
  return networks;
}
