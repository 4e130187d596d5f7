//===- CircuitDynamicTest.cpp - Measurement, reset, conditions and noise --===//

#include "CircuitTesting.h"

#include "tnc/Import/Circuit/Matrices.h"
#include "tnc/Query/Expectation.h"
#include "tnc/Query/Measurement.h"

#include "llvm/Support/FormatVariadic.h"

#include <bit>
#include <functional>
#include <random>

using namespace tnc;
using namespace tnc::test;
using llvm::formatv;
using testing::HasSubstr;

namespace {

constexpr unsigned numQubits = 3, numBits = 3, dimension = 1 << numQubits;

/// A plain reference: for each value of the classical bits, the density matrix
/// times the probability of that value.
using Mixture = std::map<unsigned, State>;

/// A statement, and what it does to a mixture.
struct Operation {
  std::string text;
  std::function<Mixture(const Mixture &)> apply;
};

/// Adds K from K' to `to`, for a 2 x 2 matrix K on `qubit` under the controls
/// in `mask`.
void addSandwich(State &to, const State &from, const State &k, unsigned qubit,
                 unsigned mask = 0) {
  unsigned bit = dimension >> (qubit + 1);
  auto entry = [&](unsigned row, unsigned column) -> Complex {
    if ((row ^ column) & ~bit)
      return 0;
    if ((row & mask) != mask)
      return row == column;
    return k[2 * !!(row & bit) + !!(column & bit)];
  };
  to.resize(from.size());
  for (unsigned at = 0; at < from.size(); ++at)
    for (unsigned i : {at / dimension, at / dimension ^ bit})
      for (unsigned j : {at % dimension, at % dimension ^ bit})
        to[at] += entry(at / dimension, i) * from[i * dimension + j] *
                  std::conj(entry(at % dimension, j));
}

void add(State &to, const State &from) {
  addSandwich(to, from, {1, 0, 0, 1}, 0);
}

Operation makeChannel(std::string text, const std::vector<State> &operators,
                      unsigned qubit, unsigned mask = 0) {
  return {std::move(text), [=](const Mixture &before) {
            Mixture after;
            for (const auto &[bits, state] : before)
              for (const State &k : operators)
                addSandwich(after[bits], state, k, qubit, mask);
            return after;
          }};
}

class Generator {
public:
  explicit Generator(unsigned seed) : random(seed) {}

  Operation makeGate() {
    unsigned q = pick(numQubits), other = (q + 1 + pick(2)) % numQubits;
    double angle = 0.25 * (1 + pick(20));
    double c = std::cos(angle / 2), s = std::sin(angle / 2);
    Complex minusIs(0, -s);
    if (pick(2))
      return makeChannel(formatv("rx({0}) q[{1}];", angle, q),
                         {{c, minusIs, minusIs, c}}, q);
    return makeChannel(formatv("cry({0}) q[{1}], q[{2}];", angle, other, q),
                       {{c, -s, s, c}}, q, dimension >> (other + 1));
  }

  Operation makeNoise() {
    unsigned q = pick(numQubits);
    double p = 0.25 * pick(4), yes = std::sqrt(p), no = std::sqrt(1 - p);
    double third = std::sqrt(p / 3);
    Complex i(0, 1);
    std::pair<const char *, std::vector<State>> channels[] = {
        {"bit_flip", {{no, 0, 0, no}, {0, yes, yes, 0}}},
        {"phase_flip", {{no, 0, 0, no}, {yes, 0, 0, -yes}}},
        {"amplitude_damping", {{1, 0, 0, no}, {0, yes, 0, 0}}},
        {"phase_damping", {{1, 0, 0, no}, {0, 0, 0, yes}}},
        {"depolarizing",
         {{no, 0, 0, no},
          {0, third, third, 0},
          {0, -i * third, i * third, 0},
          {third, 0, 0, -third}}}};
    const auto &[name, operators] = channels[pick(std::size(channels))];
    return makeChannel(
        formatv("\n#pragma braket noise {0}({1}) q[{2}]\n", name, p, q),
        operators, q);
  }

  /// A gate follows, so that the measurement is never a final one.
  Operation makeMeasurement() {
    unsigned q = pick(numQubits), bit = pick(numBits);
    return {formatv("c[{0}] = measure q[{1}]; z q[{1}];", bit, q),
            [=](const Mixture &before) {
              Mixture after;
              for (const auto &[bits, state] : before) {
                addSandwich(after[bits & ~(1 << bit)], state, {1, 0, 0, 0}, q);
                addSandwich(after[bits | 1 << bit], state, {0, 0, 0, 1}, q);
              }
              return after;
            }};
  }

  using Test = std::pair<std::string, std::function<bool(unsigned)>>;
  Test makeTest() {
    unsigned a = pick(numBits), b = pick(numBits), n = pick(1 << numBits);
    Test tests[] = {
        {formatv("c[{0}]", a), [=](unsigned c) { return c >> a & 1; }},
        {formatv("c == {0}", n), [=](unsigned c) { return c == n; }},
        {formatv("c != {0}", n), [=](unsigned c) { return c != n; }},
        {formatv("c < {0}", n), [=](unsigned c) { return c < n; }},
        {"popcount(c) == 1", [](unsigned c) { return std::has_single_bit(c); }},
        {formatv("c[{0}] ^ c[{1}]", a, b),
         [=](unsigned c) { return (c >> a ^ c >> b) & 1; }},
        {formatv("!c[{0}] || (c & {1})", a, n),
         [=](unsigned c) { return !(c >> a & 1) || (c & n); }}};
    return tests[pick(std::size(tests))];
  }

  Operation makeAssignment() {
    unsigned bit = pick(numBits);
    auto [text, holds] = makeTest();
    return {formatv("c[{0}] = {1};", bit, text), [=](const Mixture &before) {
              Mixture after;
              for (const auto &[bits, state] : before)
                add(after[(bits & ~(1 << bit)) | holds(bits) << bit], state);
              return after;
            }};
  }

  Operation makeBranch() {
    auto [text, holds] = makeTest();
    Operation yes = make(), no = make();
    return {"if (" + text + ") {" + yes.text + "} else {" + no.text + "}",
            [=](const Mixture &before) {
              Mixture after;
              for (const auto &[bits, state] : before)
                for (const auto &[later, part] :
                     (holds(bits) ? yes : no).apply({{bits, state}}))
                  add(after[later], part);
              return after;
            }};
  }

  Operation make() {
    switch (pick(10)) {
    case 0:
    case 1:
      return makeMeasurement();
    case 2:
    case 3:
      return makeBranch();
    case 4:
      return makeAssignment();
    case 5:
      return makeNoise();
    case 6: {
      unsigned q = pick(numQubits);
      return makeChannel(formatv("reset q[{0}];", q),
                         {{1, 0, 0, 0}, {0, 1, 0, 0}}, q);
    }
    default:
      return makeGate();
    }
  }

private:
  unsigned pick(size_t count) { return random() % count; }

  std::mt19937 random;
};

} // namespace

static State getDensityMatrix(const Circuit &circuit) {
  return contract(buildReducedNetwork(circuit, circuit.getNumDeclared(),
                                      Reduction::DensityMatrix),
                  "");
}

static State getBitProbabilities(const Circuit &circuit) {
  return contract(buildReducedNetwork(orderByClassicalBits(circuit),
                                      circuit.classicalBits.size(),
                                      Reduction::Probabilities),
                  "");
}

/// Sums the state vector over all but the first `count` qubits.
static State traceOut(const Circuit &circuit, unsigned count) {
  State state = simulate(circuit);
  size_t rows = size_t{1} << count, rest = state.size() / rows;
  State matrix(rows * rows);
  for (size_t at = 0; at < state.size(); ++at)
    for (size_t column = 0; state[at] != 0.0 && column < rows; ++column)
      matrix[at / rest * rows + column] +=
          state[at] * std::conj(state[column * rest + at % rest]);
  return matrix;
}

TEST(CircuitDynamic, RandomProgramsMatchAPlainDensityMatrix) {
  constexpr unsigned numPrograms = 200, mostQubits = 10;
  for (unsigned seed = 0, checked = 0; checked < numPrograms; ++seed) {
    Generator generator(seed);
    std::string text = "qubit[3] q; bit[3] c; h q;";
    Mixture mixture = {{0, State(dimension * dimension, 1.0 / dimension)}};
    for (int step = 0; step < 6; ++step) {
      Operation next = step == 0   ? generator.makeGate()
                       : step == 1 ? generator.makeMeasurement()
                                   : generator.make();
      text += next.text;
      mixture = next.apply(mixture);
    }
    Circuit circuit = read(text);
    if (circuit.numQubits > mostQubits)
      continue;
    ++checked;

    State density, probabilities(1 << numBits);
    for (const auto &[bits, state] : mixture) {
      add(density, state);
      unsigned firstOnTop = (bits & 1) << 2 | (bits & 2) | bits >> 2;
      for (unsigned row = 0; row < dimension; ++row)
        probabilities[firstOnTop] += state[row * (dimension + 1)];
    }
    ASSERT_THAT(traceOut(circuit, numQubits), isNear(density)) << text;
    State ofBits = traceOut(orderByClassicalBits(circuit), numBits);
    for (unsigned row = 0; row < 1 << numBits; ++row)
      ASSERT_NEAR(ofBits[row * ((1 << numBits) + 1)].real(),
                  probabilities[row].real(), 1e-12)
          << text;
    // The plain contraction is slow on networks that are wider.
    if (circuit.numQubits > 5)
      continue;
    ASSERT_THAT(getDensityMatrix(circuit), isNear(density)) << text;
    ASSERT_THAT(getBitProbabilities(circuit), isNear(probabilities)) << text;
  }
}

TEST(CircuitDynamic, NumbersMayDependOnMeasurements) {
  std::string start = "qubit[3] q; h q[0:1]; bit[2] c = measure q[0:1];";
  std::string twice = "if (c[0]) rx(1) q[2]; if (c[1]) rx(2) q[2];";
  for (std::string same :
       {"rx(c) q[2];", "pow(c) @ rx(1) q[2];",
        "float a; if (c[0]) a = 1; if (c[1]) a += 2; rx(a) q[2];",
        "uint[2] n; if (c[0]) n[0] = 1; n[1] = c[1]; rx(n) q[2];",
        ("switch (c) { case 0 {} case 1, 2 { rx(c) q[2]; } default { int n;"
         "while (n < 3) { n += 1; rx(1) q[2]; } } }")})
    EXPECT_THAT(traceOut(read(start + same), 3),
                isNear(traceOut(read(start + twice), 3)))
        << same;
}

TEST(CircuitDynamic, SubroutinesReturnMeasurements) {
  EXPECT_THAT(
      getBitProbabilities(
          read("def read(qubit a) -> bit { bit b = measure a; reset a; "
               "return b; } qubit q; bit[3] c = \"100\"; ry(2 * arccos(0.6)) q;"
               "c[0] = read(q); c[1] = read(q);")),
      isNear({0, 0.36, 0, 0, 0, 0.64, 0, 0}));
}

TEST(CircuitDynamic, BraketsFeedbackResetsAQubit) {
  EXPECT_THAT(
      getDensityMatrix(read("h $0; measure_ff(7) $0; cc_prx(pi, 0, 7) $0;")),
      isNear({1, 0, 0, 0}));
  EXPECT_EQ(getRefusal("cc_prx(1, 2, 3) $0;"),
            "in:1:14: no measure_ff has used this key");
}

TEST(CircuitDynamic, GateListsMeasureMidway) {
  EXPECT_THAT(getBitProbabilities(read("1\n0 h 0\n1 m 0\n2 h 0\n3 m 0")),
              isNear({0.25, 0.25, 0.25, 0.25}));
}

TEST(CircuitDynamic, ChannelsOnTwoQubitsAndAsMatrices) {
  auto apply = [](const std::string &channel) {
    return getDensityMatrix(read(
        "qubit[2] q; h q[0]; cx q[0], q[1];\n#pragma braket noise " + channel));
  };
  auto diagonalWith = [](State diagonal, double corner) {
    State matrix(16);
    for (size_t row = 0; row < 4; ++row)
      matrix[5 * row] = diagonal[row];
    matrix[3] = matrix[12] = corner;
    return isNear(matrix);
  };
  EXPECT_THAT(apply("two_qubit_depolarizing(0.75) q"),
              diagonalWith({0.3, 0.2, 0.2, 0.3}, 0.1));
  EXPECT_THAT(apply("two_qubit_dephasing(0.3) q[1], q[0]"),
              diagonalWith({0.5, 0, 0, 0.5}, 0.3));
  EXPECT_THAT(apply("pauli_channel(0.1, 0.1, 0.3) q[0]"),
              diagonalWith({0.4, 0.1, 0.1, 0.4}, 0.1));
  EXPECT_THAT(apply("generalized_amplitude_damping(0.36, 0.25) q[1]"),
              diagonalWith({0.365, 0.135, 0.045, 0.455}, 0.4));
  EXPECT_THAT(apply("kraus([[1, 0], [0, 0.8]], [[0, 0.6im], [0, 0]]) q[0]"),
              diagonalWith({0.5, 0.18, 0, 0.32}, 0.4));
}

TEST(CircuitDynamic, DilationsAreUnitary) {
  Circuit circuit = read("qubit[2] q;\n#pragma braket noise "
                         "generalized_amplitude_damping(1e-20, 0.3) q[0]\n"
                         "#pragma braket noise two_qubit_depolarizing(0.2) q");
  for (const Gate &gate : circuit.gates)
    EXPECT_TRUE(matrices::isUnitary(gate.matrix));
}

TEST(CircuitDynamic, AmplitudesNeedEveryHiddenQubitToBeIdle) {
  auto getAmplitudes = [](const std::string &text) {
    return buildMeasuredAmplitudeNetwork(
        measureDeclaredQubits(read("qubit[2] q; bit c; ry(2) q[0];" + text)),
        "xx");
  };
  EXPECT_THAT(contract(cantFail(getAmplitudes("x q[1]; c = measure q[1];"
                                              "reset q[1]; if (c) z q[0];")),
                       ""),
              isNear({std::cos(1), 0, -std::sin(1), 0}));
  EXPECT_THAT(toString(getAmplitudes("\nreset q[0];").takeError()),
              HasSubstr("no amplitudes, since the reset at in:2:7"));
  EXPECT_THAT(toString(getAmplitudes("\nc = measure q[0]; t q;").takeError()),
              HasSubstr("no amplitudes, since the measurement at in:2:13"));
  EXPECT_EQ(
      read("qubit q; bit[2] c; h q; c[0] = measure q; c[1] = c[0];").numHidden,
      0U);
}

TEST(CircuitDynamic, LightConesStillCancel) {
  auto countTensors = [](unsigned qubits) {
    Circuit circuit = read(
        formatv(
            "const int n = {0}; qubit[n] q; bit[n] c; for layer in [0:1] {{"
            "for i in [layer:2:n - 2] {{ ry(1) q[i]; crx(2) q[i], q[i + 1];\n"
            "#pragma braket noise two_qubit_depolarizing(0.1) q[i], q[i + 1]\n"
            "c[i] = measure q[i]; if (c[i]) s q[i + 1]; } }",
            qubits)
            .str());
    return buildExpectationNetworks(circuit, PauliTerm{1, {{2, 'X'}}})
        .front()
        .tensors.size();
  };
  EXPECT_EQ(countTensors(60), countTensors(6));
}
