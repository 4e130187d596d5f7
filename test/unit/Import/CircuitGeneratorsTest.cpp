//===- CircuitGeneratorsTest.cpp - Seeded random circuits -----------------===//

#include "CircuitTesting.h"

#include "tnc/Import/Circuit/Generators.h"

#include <set>

using namespace tnc;
using namespace tnc::test;
using llvm::cantFail;

using Layer = std::set<std::pair<Qubit, Qubit>>;

static std::vector<Layer> getCouplerLayers(const std::string &text) {
  std::vector<Layer> layers;
  bool inLayer = false;
  for (const Gate &gate : read(text).gates) {
    bool isCoupler = gate.targets.size() == 2;
    if (isCoupler && !inLayer)
      layers.emplace_back();
    if (isCoupler)
      layers.back().emplace(gate.targets[0], gate.targets[1]);
    inLayer = isCoupler;
  }
  return layers;
}

TEST(CircuitGenerators, SycamoreHasTheChipsCouplersInOrder) {
  std::string text = cantFail(generateSycamoreCircuit(8, 1));
  EXPECT_EQ(read(text).numQubits, 53U);

  std::vector<Layer> layers = getCouplerLayers(text);
  using testing::SizeIs;
  ASSERT_THAT(layers, testing::ElementsAre(SizeIs(24), SizeIs(19), SizeIs(23),
                                           SizeIs(20), layers[2], layers[3],
                                           layers[0], layers[1]));
  Layer all;
  for (const Layer &layer : layers)
    all.insert(layer.begin(), layer.end());
  EXPECT_EQ(all.size(), 86U);
}

TEST(CircuitGenerators, FewerQubitsStayConnected) {
  for (unsigned qubits = 2; qubits <= sycamoreQubits; ++qubits) {
    std::vector<Layer> layers =
        getCouplerLayers(cantFail(generateSycamoreCircuit(4, 1, qubits)));
    std::set<Qubit> reached{0};
    for (unsigned round = 0; round < qubits; ++round)
      for (const Layer &layer : layers)
        for (auto [a, b] : layer)
          if (reached.contains(a) || reached.contains(b))
            reached.insert({a, b});
    EXPECT_EQ(reached.size(), qubits);
  }
}

TEST(CircuitGenerators, GridIsNumberedByRows) {
  EXPECT_THAT(getCouplerLayers(cantFail(generateGridCircuit(2, 3, 4, 1))),
              testing::ElementsAre(Layer{{0, 3}, {2, 5}}, Layer{{1, 4}},
                                   Layer{{1, 2}, {3, 4}},
                                   Layer{{0, 1}, {4, 5}}));
}

TEST(CircuitGenerators, NoQubitRepeatsItsGate) {
  Circuit circuit = read(cantFail(generateGridCircuit(1, 1, 100, 1)));
  ASSERT_EQ(circuit.gates.size(), 101U);
  for (size_t i = 1; i < circuit.gates.size(); ++i)
    EXPECT_NE(circuit.gates[i].matrix, circuit.gates[i - 1].matrix);
}

TEST(CircuitGenerators, SeedFixesTheText) {
  std::string text = cantFail(generateGridCircuit(2, 1, 1, 7));
  EXPECT_EQ(text, "2\n0 x_1_2 0\n0 x_1_2 1\n1 fs 0 1 1.524878 0.503046\n"
                  "2 hz_1_2 0\n2 y_1_2 1\n");
  EXPECT_NE(text, cantFail(generateGridCircuit(2, 1, 1, 8)));
}

TEST(CircuitGenerators, RefusesSizesOutOfRange) {
  EXPECT_EQ(toString(generateSycamoreCircuit(1, 1, 54).takeError()),
            "the Sycamore layout has from 1 to 53 qubits, not 54");
  EXPECT_EQ(toString(generateGridCircuit(0, 3, 1, 1).takeError()),
            "a grid has from 1 to 1000000 qubits, not 0 x 3");
  EXPECT_EQ(toString(generateSycamoreCircuit(200000, 1).takeError()),
            "200000 cycles could pass the limit of 10000000 gates");
}
