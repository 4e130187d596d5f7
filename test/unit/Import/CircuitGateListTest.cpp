//===- CircuitGateListTest.cpp - qsim, qFlex and GRCS files ---------------===//

#include "CircuitTesting.h"

#include <numbers>

using namespace tnc;
using namespace tnc::test;

static constexpr Complex i(0, 1);
static constexpr double r = std::numbers::sqrt2 / 2;

TEST(CircuitGateList, OneQubitMatrices) {
  Complex h(0.5, 0.5);
  double c = std::cos(0.3);
  double s = std::sin(0.3);
  std::pair<std::string, State> gates[] = {
      {"p 0.3", {c + i * s, 0, 0, c + i * s}},
      {"id1 0", {1, 0, 0, 1}},
      {"h 0", {r, r, r, -r}},
      {"x 0", {0, 1, 1, 0}},
      {"y 0", {0, -i, i, 0}},
      {"z 0", {1, 0, 0, -1}},
      {"s 0", {1, 0, 0, i}},
      {"t 0", {1, 0, 0, r + i * r}},
      {"x_1_2 0", {h, conj(h), conj(h), h}},
      {"y_1_2 0", {h, -h, h, h}},
      {"hz_1_2 0", {h, -i * r, r, h}},
      {"rx 0 0.6", {c, -i * s, -i * s, c}},
      {"ry 0 0.6", {c, -s, s, c}},
      {"rz 0 0.6", {c - i * s, 0, 0, c + i * s}},
      {"rxy 0 1 0.6", {c, -i * s * exp(-i), -i * s * exp(i), c}}};
  for (const auto &[gate, matrix] : gates)
    EXPECT_THAT(getUnitary(read("1\n0 " + gate)), isNear(matrix)) << gate;
}

TEST(CircuitGateList, TwoQubitMatrices) {
  double c = std::cos(0.3);
  Complex s = -i * std::sin(0.3);
  std::pair<std::string, State> gates[] = {
      {"id2 0 1", {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}},
      {"cz 0 1", {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1}},
      {"cnot 0 1", {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0}},
      {"cx 1 0", {1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0}},
      {"c 0 y 1", {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, -i, 0, 0, i, 0}},
      {"sw 0 1", {1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1}},
      {"is 0 1", {1, 0, 0, 0, 0, 0, i, 0, 0, i, 0, 0, 0, 0, 0, 1}},
      {"cp 0 1 1", {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, exp(-i)}},
      {"fs 0 1 0.3 1", {1, 0, 0, 0, 0, c, s, 0, 0, s, c, 0, 0, 0, 0, exp(-i)}}};
  for (const auto &[gate, matrix] : gates)
    EXPECT_THAT(getUnitary(read("2\n0 " + gate)), isNear(matrix)) << gate;
}

TEST(CircuitGateList, LinesAreOrderedByTime) {
  expectSameCircuit("2\n10 t 1\n2 cx 0 1\n1 h 0", "2\n0 h 0\n1 cx 0 1\n2 t 1");
}

TEST(CircuitGateList, ToleratesLayout) {
  expectSameCircuit("# made by hand\r\n\r\n 2 \r\n0\tH\u00A00 // first\r\n"
                    "1 RZ 1 +5E-1#last\r\n2 m 0 1\r\n3 m 0",
                    "2\n0 h 0\n1 rz 1 0.5");
}

TEST(CircuitGateList, QFlexAnglesAreInUnitsOfPi) {
  expectSameCircuit("2\n0 rz(0.5) 16\n1 fsim( -0.5 ,0 ) 6 16",
                    "2\n0 rz 1 1.5707963267948966\n1 is 0 1");
}

TEST(CircuitGateList, GridPositionsAreRenumbered) {
  expectSameCircuit("3\n0 h 17\n0 h 5\n0 t 6\n1 cx 17 5",
                    "3\n0 h 2\n0 h 0\n0 t 1\n1 cx 2 0");
}

TEST(CircuitGateList, Refusals) {
  expectRefusals({
      {"0", "in:1:1: expected the number of qubits, from 1 to 1000000"},
      {"1000001", "in:1:1: expected the number of qubits"},
      {"1 h 0", "in:1:3: expected the number of qubits alone"},
      {"1\nh 0", "in:2:1: expected a time step, found 'h'"},
      {"1\n0", "in:2:2: expected a gate, found the end of the line"},
      {"1\n0 foo 0", "in:2:3: unknown gate 'foo'"},
      {"1\n0 h -1", "in:2:5: expected a qubit number, found '-1'"},
      {"1\n0 h 0 1", "in:2:7: expected the end of the line, since 'h' takes"},
      {"1\n0 rz 0", "in:2:7: expected an angle of 'rz'"},
      {"1\n0 rz 0 nan", "in:2:8: expected an angle of 'rz', found 'nan'"},
      {"1\n0 rz 0 1e999", "in:2:8: expected an angle"},
      {"1\n0 rz 0 0,5", "in:2:9: expected the end of the line"},
      {"1\n0 rz(0,5) 0", "in:2:7: expected ')' after 1 angle"},
      {"2\n0 fsim(1) 0 1", "in:2:9: expected ',' and another angle"},
      {"2\n0 h 0\n1 cz 0 2", "in:3:8: qubit 2 is out of range"},
      {"2\n0 h 0\n0 h 2", "in:3:5: qubit 2 is out of range"},
      {"2\n0 cz 1 1", "in:2:8: this qubit is used twice at time 0"},
      {"2\n0 h 1\n0 t 1", "in:3:5: this qubit is used twice at time 0"},
  });
}
