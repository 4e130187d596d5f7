//===- CircuitDirectivesTest.cpp - Pragmas, annotations and U's phase -----===//

#include "CircuitTesting.h"

using namespace tnc;
using namespace tnc::test;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

TEST(CircuitDirectives, AppliesBraketsUnitary) {
  expectSameCircuit(
      "qubit q;\n#pragma braket unitary([[0, -1.0im], [1 im, 0]]) q",
      "qubit q; y q;");
  expectSameCircuit("pragma braket unitary([[0.5 + 0.5im, 5e-1-0.5im], [0.5 - "
                    "0.5im, 0.5+0.5im]]) $1 // sx",
                    "sx $1;");
  std::string cx = "\n#pragma braket unitary([[1, 0, 0, 0], [0, 1, 0, 0], [0, "
                   "0, 0, 1], [0, 0, 1, 0]]) ";
  expectSameCircuit("qubit[2] q;" + cx + "q", "qubit[2] q; cx q[0], q[1];");
  expectSameCircuit("qubit[3] q; for int i in [0:1] {" + cx + "q[2], q[i]\n}",
                    "qubit[3] q; cx q[2], q[0:1];");
  expectSameCircuit("gate g a, b {" + cx + "a, b\n} ctrl @ g $2, $1, $0;",
                    "ccx $2, $1, $0;");
}

TEST(CircuitDirectives, RefusesWhatItCannotApply) {
  std::string unitary = "qubit[2] q;\n#pragma braket unitary";
  std::string noise = "qubit q;\n#pragma braket noise ";
  expectRefusals({
      {noise + "bit_flip(1.5) q", "in:2:31: a probability must be from 0 to 1"},
      {noise + "pauli_channel(0.5, 0.5, 0.1) q",
       "in:2:22: these probabilities"},
      {noise + "pauli_channel(0.5) q", "in:2:22: 'pauli_channel' takes 3"},
      {noise + "hiss(0.5) q", "in:2:22: unknown channel 'hiss'"},
      {noise + "two_qubit_dephasing(0.5) q", "in:2:22: this channel takes 2"},
      {noise + "kraus([[1, 0], [0, 0]]) q", "in:2:22: these matrices do not"},
      {noise + "kraus() q", "in:2:22: expected one or more matrices"},
      {"gate g a {\n#pragma braket noise bit_flip(0.1) a\n}",
       "in:2:22: noise is not allowed inside a gate"},
      {"qubit q;\npragma qiskit.simulator noise model \"a\"",
       "in:2:1: this pragma adds noise"},
      {"qubit q;\n@noise strong\nx q;", "in:2:1: this annotation adds noise"},
      {unitary + "([[1, 1], [0, 1]]) q[0]",
       "in:2:24: this matrix is not unitary"},
      {unitary + "([[1, 0], [0]]) q[0]", "in:2:24: expected a square matrix"},
      {unitary + "([]) q[0]", "in:2:24: expected a square matrix"},
      {unitary + "([[0, 1], [1, 0]]) q",
       "in:2:23: this matrix takes 1 qubit, not 2"},
      {unitary + "([[0, 1], [1, 0]]) q[0] q[1]",
       "in:2:47: expected the end of the line"},
      {"qubit q; stretch s\nx q;", "in:1:19: expected ';'"},
      {"qubit q; bit c = 0\nx q;", "in:1:19: expected ';'"},
  });
}

TEST(CircuitDirectives, WarnsOnceOfEachUnknownOne) {
  EXPECT_THAT(
      read("#pragma braket verbatim\nOPENQASM 3; qubit q;\n@reversible\nx q;\n"
           "#pragma braket result state_vector\npragma ibm.user me\n# "
           "pragmatic\n")
          .warnings,
      IsEmpty());
  EXPECT_THAT(
      read("qubit q;\n#pragma acme flip\n#pragma acme flip\n@twice\nx q;")
          .warnings,
      ElementsAre(StartsWith("in:2:1: the unknown pragma 'acme flip'"),
                  StartsWith("in:4:1: the unknown annotation 'twice'")));
}

TEST(CircuitDirectives, AreNotTheBodyOfALoop) {
  expectSameCircuit("for int i in [0:1]\n@noswap\nt $0;", "s $0;");
}

TEST(CircuitUPhase, WarnsWhereItShows) {
  for (std::string shows :
       {"ctrl @ U(1, 2, 3) $0, $1;", "pow(0.5) @ U(3, 2, 1) $0;",
        "ctrl @ u3(0, 1, 2) $0, $1;",
        "gate f a { U(1, 0, 0) a; } gate g a { f a; } negctrl @ g $0, $1;"})
    EXPECT_THAT(read(shows).warnings, ElementsAre(HasSubstr("--u-phase")))
        << shows;
  for (std::string hidden :
       {"U(1, 2, 3) $0; ctrl @ x $0, $1;", "ctrl @ U(0, 2, 3) $0, $1;",
        "ctrl @ u(1, 2, 3) $0, $1;", "ctrl @ pow(4) @ U(pi, 0, 0) $0, $1;",
        "gate g a { U(1, 2, 3) a; z a; inv @ U(1, 2, 3) a; } ctrl @ g $0, $1;"})
    EXPECT_THAT(read(hidden).warnings, IsEmpty()) << hidden;
}

TEST(CircuitUPhase, FollowsTheChosenConvention) {
  SourceText source = llvm::cantFail(
      SourceText::decode("gate g a { U(pi, 0, pi) a; gphase(-pi/2); } ctrl @ g "
                         "$0, $1; u2(1, 2) $0;",
                         "in"));
  for (auto [convention, plain] :
       {std::pair(UConvention::Specification,
                  "cx $0, $1; rz(2) $0; ry(pi/2) $0; rz(1) $0;"),
        std::pair(UConvention::Qiskit,
                  "cx $0, $1; sdg $0; u(pi/2, 1, 2) $0;")}) {
    Circuit circuit = llvm::cantFail(
        readCircuit(source, {}, MissingInputs::Refuse, convention));
    EXPECT_THAT(getUnitary(circuit), isNear(getUnitary(read(plain))));
    EXPECT_THAT(circuit.warnings, IsEmpty());
  }
}
