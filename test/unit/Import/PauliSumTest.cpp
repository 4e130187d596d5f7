//===- PauliSumTest.cpp - Hamiltonians as other tools print them ----------===//

#include "tnc/Query/Expectation.h"

#include <gmock/gmock.h>

#include <sstream>

using namespace tnc;

/// The terms on three qubits in one spelling, or the error.
static std::string read(llvm::StringRef text,
                        llvm::ArrayRef<std::string> names = {}) {
  auto terms = readPauliSum(cantFail(SourceText::decode(text, "in")), 3, names);
  if (!terms)
    return toString(terms.takeError());
  std::ostringstream joined;
  for (const PauliTerm &term : *terms) {
    joined << term.coefficient;
    for (auto [qubit, letter] : term.factors)
      joined << letter << qubit;
    joined << ' ';
  }
  return joined.str();
}

TEST(PauliSum, EachToolsOwnForm) {
  for (const char *text : {
           "0.5 Z0 X1 - 2*y_2 + 3",
           "0.5 ZXI # first\n-2 Y[2]\n3 I",
           "QubitOperator:\n(0.5+0j) [Z0 X1] +\n(-2-1e-17j) [Y2] +\n3.0 []\n",
           "0.500*Z(q(0))*X(q(1))-2.000*Y(q(2))+3.000*I",
           "0.5 * (Z(0) @ X(1)) + -2 * Y(2) + 3 * I([0, 1, 2])",
           "(\n    0.5 * (Z(0) @ X(1))\n  + -2.0 * Y(2)\n  + (3+0j) * I()\n)",
           "  (0.5) [Z0 X1]\n+ (-2) [Y2]\n+ (3) [I0]",
           ("0.5*(PauliZ(wires=[0]) @ PauliX(wires=[1]) - 4 * Y(2) + 6 * "
            "Identity(wires=[0]))"),
           ("SparsePauliOp(['IXZ', 'YII', 'III'],\n"
            "              coeffs=[ 5.e-01+0.j, -2.  +0.j,\n  3. -0.j])\n"),
           "[('IXZ', (0.5+0j)), ('YII', np.complex128(-2+0j)), (\"III\", 3)]",
       })
    EXPECT_EQ(read(text), "0.5Z0X1 -2Y2 3 ") << text;
}

TEST(PauliSum, CirqsQubitsGoByName) {
  std::vector<std::string> names = {"q(1)", "q(4,2)", "ancilla"};
  EXPECT_EQ(read("Z(q(1))*X(q(4, 2))-Y(ancilla)+Z(1)", names),
            "1Z0X1 -1Y2 1Z1 ");
  EXPECT_EQ(read("Z(q(0))", names), "in:1:1: the circuit has no qubit 'q(0)'");
}

TEST(PauliSum, Faults) {
  std::pair<std::string, const char *> faults[] = {
      {"Z(q(0, 1))", "1:1: the circuit does not name its qubits"},
      {"Z0 + 1j * X0", "1:6: a coefficient must be real"},
      {"1e200 * 1e200 Z0", "1:1: a coefficient must be finite"},
      {"(Z0 + X1) @ Z1", "1:13: qubit 1 is in this term twice"},
      {"ZZZ (0)", "1:5: expected an operator"},
      {"0.5 [Z0", "1:8: expected an operator or ']'"},
      {"FermionOperator:\n1 [0^ 0]", "1:1: this operator is on fermions"},
      {"SparsePauliOp(['ZZ'])",
       "1:16: expected a label with a letter for each"},
      {"SparsePauliOp(['ZZZ'], coeffs=[1, 2])", "1:31: expected 1 coefficient"},
      {"SparsePauliOp(['ZZZ', ..., 'XXX'])", "1:23: NumPy has left out terms"},
      {std::string(99, '('), "1:65: the brackets are nested too deeply"},
  };
  for (const auto &[text, message] : faults)
    EXPECT_THAT(read(text), testing::HasSubstr(message)) << text;
}
