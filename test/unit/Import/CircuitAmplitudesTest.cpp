//===- CircuitAmplitudesTest.cpp - Circuits as networks -------------------===//

#include "CircuitTesting.h"

#include <algorithm>
#include <numeric>
#include <random>
#include <set>

using namespace tnc;
using namespace tnc::test;

static Network build(const Circuit &circuit, std::string bitstring = "") {
  bitstring.resize(circuit.numQubits, '0');
  return llvm::cantFail(buildAmplitudeNetwork(circuit, bitstring));
}

static size_t getMaxRank(const Network &network) {
  size_t rank = 0;
  for (const Tensor &tensor : network.tensors)
    rank = std::max(rank, tensor.indices.size());
  return rank;
}

/// qsim text that puts `numQubits` qubits into a uniform superposition.
static std::string superpose(unsigned numQubits) {
  std::string text = std::to_string(numQubits) + "\n";
  for (unsigned qubit = 0; qubit < numQubits; ++qubit)
    text += "0 h " + std::to_string(qubit) + "\n";
  return text;
}

/// Favours gates with structure, since those take the special paths.
static std::string drawCircuit(std::mt19937 &random, unsigned numQubits,
                               unsigned numGates) {
  struct Kind {
    const char *name;
    unsigned qubits, angles;
  };
  static constexpr Kind kinds[] = {
      {"p", 0, 1},  {"h", 1, 0},  {"h", 1, 0},   {"x", 1, 0},  {"y", 1, 0},
      {"t", 1, 0},  {"rz", 1, 1}, {"rxy", 1, 2}, {"cx", 2, 0}, {"cx", 2, 0},
      {"cz", 2, 0}, {"sw", 2, 0}, {"is", 2, 0},  {"fs", 2, 2}, {"cp", 2, 1}};
  std::vector<unsigned> qubits(numQubits);
  std::iota(qubits.begin(), qubits.end(), 0);

  std::string text = std::to_string(numQubits) + "\n";
  for (unsigned time = 0; time < numGates; ++time) {
    const Kind &kind = kinds[random() % std::size(kinds)];
    if (kind.qubits > numQubits)
      continue;
    std::shuffle(qubits.begin(), qubits.end(), random);
    unsigned controls =
        random() % 3 == 0 ? random() % (numQubits - kind.qubits + 1) : 0;
    text += std::to_string(time) + (controls ? " c" : "");
    for (unsigned i = 0; i < controls; ++i)
      text += " " + std::to_string(qubits[kind.qubits + i]);
    text += std::string(" ") + kind.name;
    for (unsigned i = 0; i < kind.qubits; ++i)
      text += " " + std::to_string(qubits[i]);
    for (unsigned i = 0; i < kind.angles; ++i)
      text += " " + std::to_string(static_cast<double>(random() % 700) / 100);
    text += "\n";
  }
  return text;
}

static State select(const State &state, const std::string &bitstring) {
  State selected;
  for (size_t position = 0; position < state.size(); ++position) {
    bool matches = true;
    size_t place = state.size();
    for (char c : bitstring)
      matches &= (place /= 2, c == 'x' || (c == '1') == bool(position & place));
    if (matches)
      selected.push_back(state[position]);
  }
  return selected;
}

static void expectWellFormed(const Network &network) {
  std::set<std::string> names;
  for (const Index &index : network.indices)
    names.insert(index.name);
  EXPECT_EQ(names.size(), network.indices.size());

  std::set<IndexId> used;
  std::string closed(network.bitstring->size(), 'x');
  for (const Tensor &tensor : network.tensors) {
    used.insert(tensor.indices.begin(), tensor.indices.end());
    if (const auto *basis = std::get_if<BasisSource>(&tensor.source))
      closed[basis->qubit] = (*network.bitstring)[basis->qubit];
  }
  EXPECT_EQ(used.size(), network.indices.size());
  EXPECT_EQ(closed, network.bitstring);
  EXPECT_EQ(std::set(network.output.begin(), network.output.end()).size(),
            network.output.size());
}

TEST(CircuitAmplitudes, RandomCircuitsMatchTheStateVector) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 600; ++trial) {
    unsigned numQubits = 1 + random() % 6;
    std::string text = drawCircuit(random, numQubits, random() % 60);
    Circuit circuit = read(text);
    for (Gate &gate : circuit.gates)
      for (Control &control : gate.controls)
        control.value = random() % 3 != 0;

    std::string bitstring;
    while (bitstring.size() < numQubits)
      bitstring += "01xx"[random() % 4];
    Network network = build(circuit, bitstring);
    expectWellFormed(network);

    // The network serves any bitstring with the same open places.
    for (char &c : bitstring)
      c = c == 'x' ? c : "01"[random() % 2];
    ASSERT_THAT(contract(network, bitstring),
                isNear(select(simulate(circuit), bitstring)))
        << text << bitstring;
  }
}

TEST(CircuitAmplitudes, OneQubit) {
  EXPECT_THAT(contract(build(read("1\n0 y 0"), "x"), "x"),
              isNear({0, Complex(0, 1)}));
}

TEST(CircuitAmplitudes, NoGates) {
  Network network = build(read("2"), "0x");
  EXPECT_THAT(contract(network, "0x"), isNear({1, 0}));
  EXPECT_THAT(contract(network, "1x"), isNear({0, 0}));
}

TEST(CircuitAmplitudes, DiagonalGatesAndSwapsAddNoIndex) {
  Network network = build(
      read(superpose(3) + "1 cz 0 1\n2 t 1\n3 sw 1 2\n4 cp 0 1 0.3\n5 is 0 2"));
  EXPECT_EQ(network.indices.size(), 3U);
  EXPECT_EQ(getMaxRank(network), 2U);
}

TEST(CircuitAmplitudes, KnownStatesPropagate) {
  Network network = build(read("3\n0 x 0\n1 cx 0 1\n2 c 0 1 x 2\n3 cx 2 0"));
  EXPECT_EQ(getMaxRank(network), 1U);
  EXPECT_THAT(contract(network, "011"), isNear({1}));
}

TEST(CircuitAmplitudes, CopiesShareAnIndex) {
  Network network = build(read("3\n0 h 0\n1 cx 0 1\n2 cx 1 2"));
  EXPECT_EQ(network.indices.size(), 1U);
}

TEST(CircuitAmplitudes, DecomposedDiagonalsAndSwapsAddNoIndex) {
  Network network = build(read(superpose(3) + "1 cx 0 1\n2 rz 1 0.3\n3 cx 0 1\n"
                                              "4 cx 1 2\n5 cx 2 1\n6 cx 1 2"));
  EXPECT_EQ(network.indices.size(), 3U);
}

TEST(CircuitAmplitudes, LongRunsOnFewQubitsBecomeOneTensor) {
  std::mt19937 random(2);
  for (unsigned numQubits = 2; numQubits <= 5; ++numQubits) {
    Circuit circuit = read(drawCircuit(random, numQubits, 1000));
    std::string open(numQubits, 'x');
    Network network = build(circuit, open);
    EXPECT_LE(network.tensors.size(), 2 * numQubits + 1);
    EXPECT_THAT(contract(network, open), isNear(simulate(circuit)));
  }
}

TEST(CircuitAmplitudes, FsimStaysWhole) {
  Network network = build(read(superpose(2) + "1 fs 0 1 1.5 0.5\n2 h 0"));
  EXPECT_EQ(network.indices.size(), 4U);
  EXPECT_EQ(getMaxRank(network), 4U);
}

TEST(CircuitAmplitudes, ManyControlsStayLowRank) {
  std::string text = superpose(32) + "1 c";
  for (unsigned qubit = 0; qubit < 32; ++qubit)
    text += " " + std::to_string(qubit);
  text.replace(0, 2, "33");
  Network network = build(read(text + " x 32"));
  EXPECT_LE(getMaxRank(network), 4U);
  EXPECT_LE(network.indices.size(), 64U);
}

TEST(CircuitAmplitudes, RefusesBadBitstrings) {
  Circuit circuit = read("2");
  EXPECT_EQ(toString(buildAmplitudeNetwork(circuit, "0").takeError()),
            "the bitstring has 1 place, but the circuit has 2 qubits");
  EXPECT_EQ(toString(buildAmplitudeNetwork(circuit, "02").takeError()),
            "the bitstring '02' may hold only 0, 1 and x");
}
