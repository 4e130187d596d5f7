//===- CircuitQasmTest.cpp - OpenQASM 2 and 3 -----------------------------===//

#include "CircuitTesting.h"

#include "llvm/Support/FileSystem.h"

#include <filesystem>
#include <fstream>
#include <numbers>
#include <random>

using namespace tnc;
using namespace tnc::test;
using std::numbers::pi;

static constexpr Complex i(0, 1);
static constexpr const char *version2 = "OPENQASM 2.0; include \"qelib1.inc\";";
static constexpr const char *version3 = "OPENQASM 3; include 'stdgates.inc';";

/// A version 3 program on the qubits a to e.
static std::string onFiveQubits(const std::string &statements) {
  return "qubit a; qubit b; qubit c; qubit d; qubit e;" + statements;
}

using Equality = std::pair<std::string, std::string>;

static void expectEqualities(llvm::ArrayRef<Equality> equalities) {
  for (const auto &[lhs, rhs] : equalities)
    expectSameCircuit(onFiveQubits(lhs), onFiveQubits(rhs));
}

/// The value of an expression from -pi to pi.
static double evaluate(const std::string &header, const std::string &text) {
  return std::arg(
      simulate(read(header + "qreg q[1]; x q; p(" + text + ") q;"))[1]);
}

TEST(CircuitQasm, UHasQiskitsPhase) {
  double c = std::cos(0.15);
  double s = std::sin(0.15);
  EXPECT_THAT(getUnitary(read("qubit q; U(0.3, 1, 2) q;")),
              isNear({c, -s * exp(2. * i), s * exp(i), c * exp(3. * i)}));
}

TEST(CircuitQasm, ControlsComeFirst) {
  EXPECT_THAT(
      getUnitary(read("qubit[2] q; ctrl @ gphase(1) q[0];"
                      "negctrl @ U(pi, 0, pi) q[1], q[0];")),
      isNear({0, 0, exp(i), 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, exp(i)}));
}

TEST(CircuitQasm, StandardGatesFollowFromU) {
  expectEqualities({
      {"id a; u0(2) a; delay(3) a;", ""},
      {"u(1, 2, 3) a; u3(4, 5, 6) b;", "U(1, 2, 3) a; U(4, 5, 6) b;"},
      {"u2(1, 2) a;", "U(pi/2, 1, 2) a;"},
      {"p(1) a; u1(2) a; phase(4) a;", "U(0, 0, 7) a;"},
      {"x a; y b; z c;", "U(pi, 0, pi) a; U(pi, pi/2, pi/2) b; p(pi) c;"},
      {"h a;", "U(pi/2, 0, pi) a;"},
      {"s a; sdg b; t c; tdg d;",
       "p(pi/2) a; p(-pi/2) b; p(pi/4) c; p(-pi/4) d;"},
      {"sx a; sxdg b;", "h a; s a; h a; h b; sdg b; h b;"},
      {"rx(1) a; ry(2) b;", "U(1, -pi/2, pi/2) a; U(2, 0, 0) b;"},
      {"rz(1) a;", "p(1) a; gphase(-0.5);"},
      {"swap a, b;", "cx a, b; CX b, a; cx a, b;"},
      {"rzz(1) a, b;", "cx a, b; rz(1) b; cx a, b;"},
      {"rxx(1) a, b;", "cx a, b; rx(1) a; cx a, b;"},
      {"cp(1) a, b; cu1(2) a, b; cphase(4) a, b;", "ctrl @ p(7) a, b;"},
      {"cu(1, 2, 3, 4) a, b;", "p(4) a; ctrl @ U(1, 2, 3) a, b;"},
      {"cswap a, b, c;", "ctrl @ swap a, b, c;"},
      {"ccx a, b, c;", "ctrl(2) @ x a, b, c;"},
      {"c3x a, b, c, d;", "ctrl(3) @ x a, b, c, d;"},
      {"c3sqrtx a, b, c, d;", "ctrl(3) @ sx a, b, c, d;"},
      {"c4x a, b, c, d, e;", "ctrl(4) @ x a, b, c, d, e;"},
      {"rccx a, b, c;", "cz a, c; ccx a, b, c; cp(pi/2) a, b;"},
      {"rc3x a, b, c, d;", "ctrl @ rccx a, b, c, d; cp(pi/2) a, b;"},
  });
  for (std::string gate :
       {"x", "y", "z", "h", "sx", "rx(1)", "ry(1)", "rz(1)", "u3(1, 2, 3)"})
    expectEqualities({{"c" + gate + " a, b;", "ctrl @ " + gate + " a, b;"}});
}

TEST(CircuitQasm, VendorsGatesFollowFromStandardOnes) {
  std::string ryy = "sx a; sx b; rzz(2) a, b; sxdg a; sxdg b;";
  expectEqualities({
      {"U1q(1, 2) a; prx(3, 4) b;",
       "rz(-2) a; rx(1) a; rz(2) a; rz(-4) b; rx(3) b; rz(4) b;"},
      {"Rz(1) a; RZZ(2) a, b; ZZ b, c; ZZ() c, d; zz(3) d, e;",
       "rz(1) a; rzz(2) a, b; rzz(pi/2) b, c; rzz(pi/2) c, d; rzz(3) d, e;"},
      {"Rxxyyzz(1, 2, 3) a, b;", "rxx(1) a, b; rzz(3) a, b;" + ryy},
      {"cs a, b; csdg c, d;", "cp(pi/2) a, b; cp(-pi/2) c, d;"},
      {"i a; si a; ti b; v c; vi d; phaseshift(1) e;",
       "sdg a; tdg b; sx c; sxdg d; p(1) e;"},
      {"cnot a, b; cv b, c; ccnot c, d, e;", "cx a, b; csx b, c; ccx c, d, e;"},
      {"gpi(1) a; gpi2(2) b;", "p(-1) a; x a; p(1) a; prx(pi/2, 2) b;"},
      {"xx(1) c, d; yy(2) a, b;", "rxx(1) c, d;" + ryy},
      {"xy(-4) a, b;", "rxx(2) a, b;" + ryy},
      {"iswap a, b; pswap(1) c, d;",
       "xy(pi) a, b; swap c, d; rzz(1) c, d; gphase(0.5);"},
      {"ecr a, b;", "h b; rzz(pi/2) a, b; h b; x a;"},
      {"cphaseshift(1) a, b; cphaseshift00(2) a, b; cphaseshift01(3) a, b;"
       "cphaseshift10(4) a, b;",
       "cp(1) a, b; negctrl(2) @ gphase(2) a, b; negctrl @ p(3) a, b;"
       "negctrl @ p(4) b, a;"},
      {"ms(1, 2, 3) a, b;", "p(-1) a; p(-2) b; rxx(3) a, b; p(1) a; p(2) b;"},
      {"opaque Rz(l) q; opaque U1q(t, p) q; opaque ZZ() q, r; Rz(1) a;"
       "U1q(1, 0) b; ZZ c, d;",
       "rz(1) a; rx(1) b; rzz(pi/2) c, d;"},
      {"include \"hqslib1_dev.inc\"; sleep(1.5) a; order2 a, b; group3 a, b, "
       "c;",
       ""},
      {"#pragma braket verbatim\nbox { prx(1, 0) a; }", "rx(1) a;"},
  });
}

TEST(CircuitQasm, Modifiers) {
  std::string g = "gate g(k) u, v { h u; cry(k) u, v; gphase(0.2); }";
  expectEqualities({
      {"pow(1/2) @ x a;", ""},
      {"pow(1./2) @ x a; pow(0.5) @ z b;", "sx a; s b;"},
      {"pow(0.5) @ inv @ z a; inv @ pow(0.5) @ z b;", "s a; sdg b;"},
      {"pow(-3) @ cp(1) a, b;", "cp(-3) a, b;"},
      {"negctrl(2) @ ctrl @ h a, b, c, d;",
       "x a; x b; ctrl(3) @ h a, b, c, d; x a; x b;"},
      {g + "inv @ g(1) a, b;", "cry(-1) a, b; h a; gphase(-0.2);"},
      {g + "ctrl @ g(1) c, a, b;", "ch c, a; ctrl @ cry(1) c, a, b; p(0.2) c;"},
      {g + "pow(-2) @ g(1) a, b; g(1) a, b; g(1) a, b;", ""},
      {g + "pow(100) @ g(1) a, b;", g + "for i in [1:100] g(1) a, b;"},
  });
}

TEST(CircuitQasm, RootsOfCompositeGatesMultiplyBack) {
  std::mt19937 random(3);
  const char *pieces[] = {"h a;",       "t b;",       "cx a, b;",
                          "cx b, c;",   "swap c, d;", "ccx d, a, b;",
                          "rx(0.4) c;", "cz a, d;"};
  for (int trial = 0; trial < 60; ++trial) {
    std::string g = "gate g a, b, c, d {";
    for (int piece = 0; piece < 2 + trial / 4; ++piece)
      g += pieces[random() % std::size(pieces)];
    expectEqualities({{g + "} for i in [1:3] pow(1./3) @ g a, b, c, d;",
                       g + "} g a, b, c, d;"}});
  }
}

TEST(CircuitQasm, Expressions) {
  std::pair<const char *, double> both[] = {
      {"1 - 2 - 3 * -0.5", 0.5},
      {"-2**2 / 8.", -0.5},
      {"2**3**0", 2},
      {"2**-1", 0.5},
      {"+.5e+1 / 2E0 / 2", 1.25},
      {"pi/1180591620717411303424", 0},
      {"τ/4 − π", -pi / 2},
      {"ln(exp(1)) * sqrt(4)", 2},
      {"arcsin(sin(1))", 1},
      {"acos(cos(1)) + arctan(tan(1))", 2},
      {"7 % 4 - mod(5, 3)", 1},
      {"floor(1.5) - ceiling(1.5) + abs(-3)", 2},
      {"1 << 3 >> 2 | 1 & 1", 3},
      {"0x10 + 0b1_0 - 0o17", 3},
      {"float[64](1) / 2", 0.5},
      {"int(-2.7) + log(euler)", -1},
  };
  for (auto [text, value] : both)
    for (const char *header : {version2, version3})
      EXPECT_NEAR(evaluate(header, text), value, 1e-14) << text;

  EXPECT_NEAR(evaluate(version2, "-3/2 + 3^1"), 1.5, 1e-14);
  EXPECT_NEAR(evaluate(version3, "-3/2 + (3^1)"), 1, 1e-14);
  EXPECT_NEAR(evaluate("", "1/2"), 0.5, 1e-14) << "qreg means version 2";
}

TEST(CircuitQasm, RegistersAreNumberedInOrderAndBroadcast) {
  expectSameCircuit(
      "qreg b[2]; qreg none[0]; qreg a[2]; qreg c[1];"
      "h b; cx b, a; cy c[0], a; x none;",
      onFiveQubits("h a; h b; cx a, c; cx b, d; cy e, c; cy e, d;"));
}

TEST(CircuitQasm, SlicesAndAliases) {
  expectSameCircuit("qubit[5] q; let r = q[{4, 0}] ++ q[3:-2:1]; h r[-1];"
                    "cx r[:1], r[2:]; t q[1:0];",
                    onFiveQubits("h b; cx e, d; cx a, b;"));
}

TEST(CircuitQasm, PhysicalQubitsKeepTheirNumbers) {
  expectSameCircuit("OPENQASM 3.0; bit c; h $4; cx $4, $1; c = measure $1;",
                    onFiveQubits("h e; cx e, b;"));
}

TEST(CircuitQasm, ConstantsAndLoops) {
  expectSameCircuit(
      "const uint[8] n = 5; const float w = n; qubit[n] q;"
      "gate g(k) a { for int j in [1:2] { rx(w / k / j) a; } }"
      "for int i in [n - 2:-2:0] { int next = i + 1; cx q[i], q[next]; }"
      "for float v in {2, 0.5} g(1 / v) q[0];"
      "for uint i in [1:0] x q;",
      onFiveQubits("cx d, e; cx b, c; rx(15) a; rx(3.75) a;"));
}

TEST(CircuitQasm, Inputs) {
  std::string text = "input float[64] θ; input int n; qubit q; rx(θ * n) q;";
  auto parameters = llvm::cantFail(parseCircuitParameters({"θ=1/2", "n = 3"}));
  EXPECT_THAT(simulate(read(text, parameters)),
              isNear({std::cos(0.75), -i * std::sin(0.75)}));

  EXPECT_EQ(
      getRefusal(text, {{"θ", 1}}),
      "in:1:30: the input 'n' has no value: give one with --param n=VALUE");
  EXPECT_EQ(getRefusal(text, {{"θ", 1}, {"n", 0.5}}),
            "in:1:30: the input 'n' takes a whole number");
  EXPECT_EQ(getRefusal("qubit q;", {{"n", 1}}),
            "in: the circuit has no input named 'n'");
  EXPECT_EQ(toString(parseCircuitParameters({"n"}).takeError()),
            "expected name=value, found 'n'");
  EXPECT_EQ(toString(parseCircuitParameters({"n=1,5"}).takeError()),
            "the value of 'n':1:2: expected an operator, found ','");
  EXPECT_EQ(toString(parseCircuitParameters({"n=1", "n=2"}).takeError()),
            "'n' is given two values");
}

TEST(CircuitQasm, StatementsWithoutEffect) {
  expectEqualities({
      {"creg none[0]; barrier; barrier a, b; h a;", "h a;"},
      {"id a; reset a; h a; reset b;", "h a;"},
      {"h a; bit[2] m = \"01\"; output bit n; measure a -> m[0]; n = measure a;"
       "bit o = measure b; measure c; barrier a; delay[2dt] a; id a; h d;",
       "h a; h d;"},
      {"opaque delay(t) q; opaque unused q; delay(3) a;", ""},
      {"#pragma x;\npragma y\n@note z;\nstretch s; box[1us] { h a; };", "h a;"},
      {"gate nothing(k) {} nothing(1) ;", ""},
  });
}

TEST(CircuitQasm, CommentsAndLayout) {
  expectEqualities({
      {"/* x a; */ h a; // y a; z a;", "h a;"},
      {"cx/* ; */a /**/,\n// ;\n\tb\u00A0;", "cx a, b;"},
      {"// /*\nh a; /* // */ t a;", "h a; t a;"},
      {"H a; Rz(PI) b; BARRIER a; GATE g q { X q; } g c;",
       "h a; rz(pi) b; x c;"},
  });
}

TEST(CircuitQasm, TheProgramsOwnNamesComeFirst) {
  expectEqualities({
      {"gate gate_x q { x q; } gate gates q { gate_x q; } gates a;", "x a;"},
      {"h a; gate h q { h q; t q; } h b;", "h a; h b; t b;"},
      {"gate cH p, q { cz p, q; } cH a, b; ch a, c;", "cz a, b; ch a, c;"},
      {"gate inv q { x q; } gate box q { y q; } inv a; box b;", "x a; y b;"},
      {"gate g(pi) b { rx(pi) b; } g(1) a;", "rx(1) a;"},
      {"bit[1] Output; Output[0] = measure a;", ""},
  });
}

TEST(CircuitQasm, IncludesAreFoundBesideTheirFile) {
  llvm::SmallString<128> name;
  ASSERT_FALSE(llvm::sys::fs::createUniqueDirectory("tnc it's", name));
  std::filesystem::path folder = name.str().str();
  std::filesystem::create_directory(folder / "lib");
  std::ofstream(folder / "lib/one.inc")
      << "include \"two.inc\"; gate f a { g a; }";
  std::ofstream(folder / "lib/two.inc") << "\xEF\xBB\xBFgate g a { x a; }";
  std::ofstream(folder / "loop.inc") << "\ninclude \"loop.inc\";";
  auto readBeside = [&](llvm::StringRef text) {
    return readCircuit(
        llvm::cantFail(SourceText::decode(text, (folder / "in").string())));
  };

  EXPECT_THAT(simulate(llvm::cantFail(
                  readBeside("include \"lib/one.inc\"; qubit q; f q;"))),
              isNear({0, 1}));
  EXPECT_THAT(toString(readBeside("include \"loop.inc\";").takeError()),
              testing::HasSubstr("loop.inc:2:10: this is nested deeper"));
  std::filesystem::remove_all(folder);
}

TEST(CircuitQasm, FormatIsRecognizedByContent) {
  for (const char *text : {"OPENQASM 2.0;", "// 1\n/* 2 */ qubit[2] q;", "/*"})
    EXPECT_EQ(recognizeCircuit(text), CircuitFormat::OpenQasm) << text;
  EXPECT_EQ(recognizeCircuit("# gate\n 2\n"), CircuitFormat::GateList);
  for (const char *text :
       {"", "{\"inputs\": []}", "// IR\nmodule {}", "#a = 1"})
    EXPECT_EQ(recognizeCircuit(text), std::nullopt) << text;
}

TEST(CircuitQasm, KeepsTheQubitOfEachClassicalBit) {
  using testing::ElementsAre;
  constexpr auto none = std::nullopt;
  EXPECT_THAT(read("qreg q[2]; measure q;").classicalBits, ElementsAre());
  EXPECT_THAT(read("qreg q[3]; creg a[2]; creg b[2]; measure q[0] -> b[1];"
                   "measure q[2] -> b[1]; measure q[1] -> a[0];")
                  .classicalBits,
              ElementsAre(1, none, none, 2));
  EXPECT_THAT(read("qubit[4] q; bit[3] a; bit[2] b = measure q[{3, 0}];"
                   "let tail = a[1:2]; tail = measure q[2:-1:1];"
                   "{ bit local = measure q[0]; }")
                  .classicalBits,
              ElementsAre(none, 2, 1, 3, 0));
  EXPECT_THAT(read("3\n1 m 2 0\n0 m 1\n").classicalBits, ElementsAre(2, 0, 1));
}

TEST(CircuitQasm, WarnsWhereADeclaredTypeWouldChangeAValue) {
  for (std::string changed :
       {"uint[2] n = 5;", "const int w = 4; int[w] n = 8;", "uint n = -1;",
        "angle[4] a = 1;", "float[16] a = 0.1;", "for uint[1] i in [0:2] {}",
        "rx(uint[2](5)) $0;", "int[2] n = 1; n += 1;"})
    EXPECT_THAT(read(changed + "x $0;").warnings,
                testing::ElementsAre(testing::HasSubstr("may not hold")))
        << changed;
  for (std::string kept : {"uint[2] n = 3;", "int[4] n = -8;", "angle a = 1;",
                           "angle[4] a = pi / 8;", "float[32] a = 0.1;",
                           "rx(1 + int[8](5.5)) $0;"})
    EXPECT_THAT(read(kept + "x $0;").warnings, testing::IsEmpty()) << kept;
}
