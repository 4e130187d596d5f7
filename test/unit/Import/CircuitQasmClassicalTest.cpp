//===- CircuitQasmClassicalTest.cpp - What is known when compiling --------===//

#include "CircuitTesting.h"

#include <numbers>
#include <numeric>

using namespace tnc;
using namespace tnc::test;

/// Each program must leave `result` with its value.
static void
expectResults(llvm::ArrayRef<std::pair<std::string, double>> cases) {
  for (const auto &[program, expected] : cases) {
    Circuit circuit = read("OPENQASM 3; qubit q; float result;" + program +
                           "gphase(result / 1000);");
    // A bit that ends as 1 is a hidden qubit, so the one amplitude may be any.
    State state = simulate(circuit);
    EXPECT_NEAR(1000 * std::arg(std::reduce(state.begin(), state.end())),
                expected, 1e-9)
        << program;
    EXPECT_THAT(circuit.warnings, testing::IsEmpty()) << program;
  }
}

TEST(CircuitQasmClassical, Operators) {
  expectResults({
      {"result = ~3;", -4},
      {"const uint[4] a = 5; result = ~a;", 10},
      {"result = (1 < 2) + (2 <= 2) + (1 > 2) + (1 >= 2) + (1 != 1.0);", 2},
      {"result = 1 + 1 == 2 && !false || 1 / 0 > 0;", 1},
      {"bit[8] a = \"1000_1111\"; result = a << 1;", 0b00011110},
      {"bit[8] a = \"10001111\"; result = rotl(a, 2);", 0b00111110},
      {"bit[4] a = \"0011\"; result = rotr(a, 5) + popcount(~a | 1);", 9 + 3},
      {"bit[4] a = \"1110\"; result = int[4](a) * uint[4](a);", -2 * 14},
      {"int[8] a = -2; result = a[-1] + 2 * a[0:2];", 1 + 2 * 6},
      {"result = bool(0.1) + bit[2](7);", 4},
      {"bit[70] a; a[69] = 1; a[0] = 1;"
       "result = (a == 590295810358705651713) + 2 * (a == "
       "590295810358705651712);",
       1},
  });
}

TEST(CircuitQasmClassical, AnglesWrap) {
  constexpr double turn = 2 * std::numbers::pi;
  expectResults(
      {{"angle a = -1; result = a;", turn - 1},
       {"angle a = 6; a += 1; result = a + angle(14);", 21 - 3 * turn}});
}

TEST(CircuitQasmClassical, Assignments) {
  expectResults({
      {"int n = 7; n += 3; n *= 2; n /= 3; n **= 2; n %= 10; n <<= 2; n ^= 1;"
       "n -= 1; n >>= 1; n |= 1; n &= 7; result = n;",
       5},
      {"uint[4] n; n[3] = 1; n[0:1] = \"10\"; result = n;", 10},
      {"int[4] n = 1; n[3] = 1; result = n;", -7},
      {"int n = 1; n[63] = 0; n = -3; n[1] = 1; result = n;", -1},
      {"bit[3] b = 9; let top = b[1:2]; top = 3; b[1] ^= 1; result = b;", 5},
      {"int n = 1; { int n = 2; n = 3; } { n += 4; } result = n;", 5},
  });
}

TEST(CircuitQasmClassical, Arrays) {
  std::string a = "array[int, 2, 3] a = {{1, 2, 3}, {4, 5, 6}};";
  expectResults({
      {a + "result = a[1, 0] * 10 + a[0][-1];", 43},
      {a + "result = sizeof(a) * 100 + sizeof(a, 1) * 10 + sizeof(a[0]);", 233},
      {a + "for int v in a[:, 1] result = 10 * result + v;", 25},
      {a + "a[0] = a[0, 2:-1:0]; for v in a[0] result = 10 * result + v;", 321},
      {a + "a[1, 1][1] = 1; result = a[1, 1];", 7},
      {"array[float, 2] f; f[1] = 0.5; result = f[0] + f[1];", 0.5},
      {"bit[3] b = \"110\"; for bit v in b result = 10 * result + v;", 11},
  });
}

TEST(CircuitQasmClassical, ControlFlow) {
  expectResults({
      {"if (1 > 2) result = 1; else if (true) result = 2; else result = 3;", 2},
      {"int n; while (n < 9) { n += 1; if (n == 2) continue;"
       "if (n == 5) break; result += n; }",
       8},
      {"for int i in [0:2] for int j in [0:2**40] { result += 1; break; }", 3},
      {"for int i in [0:3] switch (i) { case 0, 2 { result += 1; }"
       "case 1 { result += 10; } default { result += 100; } }",
       112},
  });
  expectSameCircuit("qubit q; for i in [0:3] { t q; if (i == 1) end; } x q;",
                    "s $0;");
  expectSameCircuit(
      "gate g(k) a { if (k > 1) x a; else z a; } g(2) $0; g(0) $1;",
      "x $0; z $1;");
}

TEST(CircuitQasmClassical, Subroutines) {
  expectResults({
      {"def f(int n) -> int { if (n < 2) return 1; return n * f(n - 1); }"
       "result = f(5);",
       120},
      {"def f(int n, bit[2] b) -> bit[2] { n = 0; b[0] = 1; return b; }"
       "int n = 3; bit[2] b = 2; result = f(n, b) + 10 * n + 100 * b;",
       233},
      {"def twice(mutable array[int, #dim = 1] v) {"
       "  for i in [0:sizeof(v) - 1] v[i] *= 2; }"
       "array[int, 3] a = {1, 2, 3}; twice(a[1:]); result = a[0] + a[1] + "
       "a[2];",
       11},
  });
  expectSameCircuit("def fan(qubit a, qubit[2] r, float k) { crx(k) a, r; }"
                    "qubit[3] q; fan(q[1], q[{2, 0}], 0.3);",
                    "crx(0.3) $1, $2; crx(0.3) $1, $0;");
}

TEST(CircuitQasmClassical, TimingAndAliases) {
  expectSameCircuit(
      "qubit[3] q; duration d = durationof({x q[0]; measure q[1];}); d *= 2;"
      "delay[durationof({x q[0];}) / 2] q[1]; nop q; nop; x[100ns] q[0];"
      "rx(1)[d] q[2]; let a = q[0]; cx a, q[1:2]; t a[0]; box[d] { s a; }",
      "x $0; rx(1) $2; cx $0, $1; cx $0, $2; t $0; s $0;");
  expectSameCircuit("qreg nop[1]; creg end[1]; h nop; end[0] = measure nop[0];",
                    "h $0;");
}
