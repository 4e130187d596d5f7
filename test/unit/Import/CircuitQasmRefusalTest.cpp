//===- CircuitQasmRefusalTest.cpp - Bad and oversized OpenQASM ------------===//

#include "CircuitTesting.h"

using namespace tnc;
using namespace tnc::test;

/// Each text becomes line 2 of a program, and each message starts at its
/// column.
static void expectRefusalsOnLine2(std::vector<Refusal> refusals) {
  for (auto &[text, message] : refusals) {
    text.insert(0, "OPENQASM 3; qubit[2] q; qubit one; bit[2] c;\n");
    message.insert(0, "in:2:");
  }
  expectRefusals(refusals);
}

static std::string repeat(const std::string &text, size_t count) {
  std::string result;
  for (size_t i = 0; i < count; ++i)
    result += text;
  return result;
}

/// Defines g0 to g`levels`, each of which calls the one before `calls` times.
static std::string defineTower(unsigned levels, unsigned calls) {
  std::string text = "gate g0 a { x a; }";
  for (unsigned level = 0; level < levels; ++level)
    text += "gate g" + std::to_string(level + 1) + " a {" +
            repeat("g" + std::to_string(level) + " a;", calls) + "}";
  return text;
}

TEST(CircuitQasmRefusal, WhatCannotBeKnown) {
  expectRefusalsOnLine2({
      {"while (!c[0]) { h one; c[0] = measure one; }",
       "8: a loop on a measured bit is not supported"},
      {"c = measure q; for i in [0:c] {}", "28: this must be known while "
                                           "compiling, but depends on a meas"},
      {"c = measure q; x q[c[0]];", "20: this must be known"},
      {"c = measure q; for i in [0:3] if (c) break;",
       "38: this 'break' depends on a measurement"},
      {"bool b = measure one; gate g a { if (b) x a; } g q;",
       "38: a gate cannot depend on a measurement"},
      {"qubit[13] r; bit[13] d = measure r; if (d > 5) x q;",
       "43: arithmetic may depend on at most 12 measured bits, not 13"},
      {"duration d = 5ns; rx(d) q;", "22: 'd' is a duration"},
      {"extern f();", "1: 'extern' is not supported"},
      {"opaque g a; g q;", "13: the gate 'g' is opaque"},
      {"opaque ms a; ms q;", "14: the gate 'ms' is opaque"},
  });
}

TEST(CircuitQasmRefusal, VariablesAndSubroutines) {
  expectRefusalsOnLine2({
      {"rx(q) q;", "4: 'q' holds qubits, not a number"},
      {"q = 1;", "1: 'q' holds qubits, not bits"},
      {"const int n = 1; n += 1;", "18: 'n' cannot be changed"},
      {"c = 0.5;", "5: only whole numbers"},
      {"c = \"12\";", "6: expected a string of 0s and 1s"},
      {"float f = 1; f[0] = 1;", "16: only the bits of an integer"},
      {"uint[2] n; x q[n[2]];", "18: index 2 is out of range"},
      {"array[int, 2] a = {1};", "19: expected 2 elements, found 1"},
      {"array[int, 2] a; rx(a) q;", "21: expected a number, found an array"},
      {"array[int, 9999, 9999] a;", "18: an array may have at most"},
      {"def f(readonly array[int, 1] b) { b[0] = 1; } array[int, 1] a; f(a);",
       "35: 'b' cannot be changed"},
      {"def f(qubit a) {} f(q);", "21: expected 1 qubit, found 2"},
      {"def f(qubit a) {} f();", "19: 'f' takes 1 argument, not 0"},
      {"def f() -> int {} f();", "19: 'f' returns no value"},
      {"def f() { f(); } f();", "11: this is nested deeper"},
      {"break;", "1: 'break' is not allowed outside a loop"},
      {"switch (1) { case 2 {} case 2 {} }", "29: this case is given twice"},
      {"gate g a { int n; n = 1; }", "19: an assignment is not allowed"},
  });
}

TEST(CircuitQasmRefusal, Syntax) {
  expectRefusals({
      {"OPENQASM 4.0;", "in:1:10: expected version 2 or 3, found '4.0'"},
      {"OPENQASM 2.0;\n", "in:1:14: the program has no qubits"},
  });
  expectRefusalsOnLine2({
      {"OPENQASM 3;", "1: the version line must come first"},
      {"h q[0]\nh q[1];", "7: expected ';' at the end of the statement"},
      {"cx q[0] q[1];", "9: expected ';', found 'q'"},
      {"h q[0", "6: expected ']', found the end of the file"},
      {"h q; /* x q;", "6: this comment is never closed"},
      {"include \"a;\n\"", "9: this string is never closed"},
      {"include a;", "9: expected a file name in quotes"},
      {"include \"no such\";", "10: cannot find the included file 'no such'"},
      {"}", "1: expected a statement, found '}'"},
      {"h q\xE9;", "4: expected ';', found '<not UTF-8>'"},
      {"reset;", "6: expected a qubit"},
      {"const qubit b;", "7: expected int, uint, float, angle, bool or bit"},
      {"for int i in [1:] {}", "15: expected a range with a first and a last"},
      {"gate g a { reset a; }", "12: 'reset' is not allowed inside a gate"},
      {"{ gate g a {} }", "3: 'gate' is not allowed inside a block"},
      {"{ qubit r; }", "9: qubits cannot be declared inside a block"},
  });
}

TEST(CircuitQasmRefusal, NamesAndOperands) {
  expectRefusalsOnLine2({
      {"foo q;", "1: unknown gate 'foo'"},
      {"gate g a { g a; }", "12: unknown gate 'g'"},
      {"gate cH a {} CH q;", "14: unknown gate 'CH'"},
      {"gate g a {} gate g a {}",
       "18: the gate 'g' is already defined at in:2:6"},
      {"gate g(a) a {}", "11: 'a' is already declared"},
      {"gate g a { h q; } g q;", "14: a gate can use only its own qubits"},
      {"qubit q;", "7: 'q' is already declared at in:1:22"},
      {"measure r -> c;", "9: 'r' is not declared"},
      {"measure q -> c[0];", "14: expected 2 bits for the result"},
      {"h c;", "3: 'c' holds bits, not qubits"},
      {"int n = 1; h n;", "14: 'n' is a number, not a register"},
      {"h one[0];", "3: 'one' is not a register"},
      {"h q[2];", "5: index 2 is out of range: 'q' has size 2"},
      {"h q[0.5];", "5: an index must be a whole number"},
      {"h q[0:0:1];", "7: a step must not be 0"},
      {"h $0;", "3: physical and declared qubits cannot be mixed"},
      {"let r = q ++ c;", "14: qubits and bits cannot be joined"},
      {"rx q;", "1: 'rx' takes 1 parameter, not 0"},
      {"cx q;", "1: 'cx' takes 2 qubits, not 1"},
      {"ctrl @ x q;", "8: 'x' with its controls takes 2 qubits, not 1"},
      {"ctrl(0) @ x q;", "6: a number of controls must be from 1"},
      {"cx q[0], q;", "10: this qubit is given twice to one gate"},
      {"qubit[1] r; cx q, r;",
       "19: registers of sizes 2 and 1 cannot be paired"},
  });
}

TEST(CircuitQasmRefusal, Expressions) {
  expectRefusalsOnLine2({
      {"rx(theta) q;", "4: 'theta' is not declared"},
      {"rx(f(1)) q;", "4: unknown function 'f'"},
      {"rx(1 +) q;", "7: expected an expression, found ')'"},
      {"rx(1e999) q;", "4: expected a number within the range of a double"},
      {"rx(1/0) q;", "5: the result of '/' is not a finite number"},
      {"rx(sqrt(-1)) q;", "4: the result of 'sqrt' is not a finite number"},
      {"rx(pi^2) q;", "6: '^' works on the bits of integers"},
  });
}

TEST(CircuitQasmRefusal, Limits) {
  std::string tooMany = "the circuit has more than the limit of 10000000 gates";
  expectRefusalsOnLine2({
      {"qubit[1000001] r;", "7: a size must be from 0 to 1000000"},
      {"qubit[1000000] r;",
       "16: the circuit has more than the limit of 1000000"},
      {"for i in [0:2**40] {}", "1: " + tooMany},
      {"for i in [0:999] for j in [0:999] for k in [0:999] h q;",
       "1: " + tooMany},
      {"pow(1e300) @ x q;", "5: an exponent must be at most 2**53"},
      {"bit[1000000] b; let r = b ++ b;", "21: an alias may have at most"},
      {"rx(" + repeat("(", 100000),
       "261: this is nested deeper than the limit"},
      {"rx(" + repeat("-", 100000),
       "261: this is nested deeper than the limit"},
      {repeat("{", 100000), "257: this is nested deeper than the limit"},
  });

  std::string wide =
      "qubit[5] q; gate g a, b, c, d, e { ccx a, b, c; cx d, e; }";
  std::string operands = " @ g q[0], q[1], q[2], q[3], q[4];";
  expectRefusals({
      {"OPENQASM 3; h $99999999999;", "in:1:15: the circuit has more than"},
      {defineTower(200, 2) + "qubit q;\ng200 q;", "in:2:1: " + tooMany},
      {wide + "\npow(1e9)" + operands, "in:2:1: " + tooMany},
      {wide + "\npow(0.5)" + operands, "in:2:5: a fractional power needs"},
      {"qubit[1000000] q;\nfor i in [1:1000] barrier q;",
       "in:2:1: expanding the program takes more than the limit"},
  });
  EXPECT_THAT(getRefusal(defineTower(300, 1) + "qubit q; g300 q;"),
              testing::HasSubstr("nested deeper than the limit of 256 levels"));
}

TEST(CircuitQasmRefusal, LongExpressionsAreNotNested) {
  Circuit circuit =
      read("qubit q; ry(" + repeat("1 - 1 + ", 100000) + "pi) q;");
  EXPECT_THAT(simulate(circuit), isNear({0, 1}));
}
