//===- Reader.cpp - Circuits from qsim, qFlex and OpenQASM text -----------===//

#include "tnc/Import/Circuit/Reader.h"

#include "GateList.h"
#include "Qasm/Interpreter.h"
#include "Qasm/Parser.h"
#include "tnc/Import/Circuit/Scanning.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace tnc;

std::optional<CircuitFormat> tnc::recognizeCircuit(StringRef text) {
  text = skipBlanksAndComments(text);
  if (!text.empty() && isDigit(text.front()))
    return CircuitFormat::GateList;
  // Only OpenQASM has block comments, and can say that one is not closed.
  if (text.starts_with("/*") || qasm::isKeyword(text.take_while([](char c) {
        return isAlpha(c) || c == '_';
      })))
    return CircuitFormat::OpenQasm;
  return std::nullopt;
}

/// On a command line, `1/2` is a half.
static Expected<double> evaluateParameter(StringRef name, StringRef text) {
  Expected<SourceText> source =
      SourceText::decode(text, ("the value of " + quoteText(name)));
  if (!source)
    return source.takeError();

  qasm::Sources sources(*source);
  qasm::Lexer lexer(source->getText(), sources);
  qasm::Expression expression;
  if (qasm::ExpressionParser(lexer, sources, qasm::Version::Two)
          .parse(expression) ||
      (lexer.peek().kind != qasm::Token::End && lexer.expected("an operator")))
    return sources.getError();
  qasm::Environment environment(sources);
  FailureOr<qasm::Value> value = qasm::Scope(environment).evaluate(expression);
  if (failed(value))
    return sources.getError();
  return value->number;
}

Expected<CircuitParameters>
tnc::parseCircuitParameters(ArrayRef<std::string> assignments) {
  CircuitParameters parameters;
  for (StringRef assignment : assignments) {
    auto [name, text] = assignment.split('=');
    name = name.trim();
    if (name.empty() || text.empty())
      return createStringError("expected name=value, found " +
                               quoteText(assignment));
    Expected<double> value = evaluateParameter(name, text);
    if (!value)
      return value.takeError();
    if (!parameters.emplace(name, *value).second)
      return createStringError(quoteText(name) + " is given two values");
  }
  return parameters;
}

/// Cirq exports a comment such as `// Qubits: [q(0, 1), q(1, 1)]`.
static std::vector<std::string> findQubitNames(StringRef text) {
  StringRef list =
      text.split("\n// Qubits: [").second.split('\n').first.rtrim();
  if (!list.consume_back("]"))
    return {};
  std::vector<std::string> names(1);
  int depth = 0;
  for (char c : list) {
    depth += (c == '(') - (c == ')');
    if (c == ',' && depth == 0)
      names.emplace_back();
    else if (c != ' ')
      names.back() += c;
  }
  return names;
}

static Expected<Circuit> readOpenQasm(const SourceText &source,
                                      CircuitParameters &parameters,
                                      MissingInputs missing,
                                      std::optional<UConvention> convention) {
  qasm::Sources sources(source);
  qasm::Interpreter interpreter(sources, parameters, missing, convention);
  auto run = [&](const qasm::Statement &statement) {
    return interpreter.runTopLevel(statement);
  };
  if (qasm::Parser(sources, run).parseProgram(source.getText()))
    return sources.getError();

  Circuit circuit = interpreter.takeCircuit();
  if (circuit.getNumDeclared() == 0)
    return source.errorAtOffset(source.getText().rtrim().size(),
                                "the program has no qubits");
  if (std::vector<std::string> names = findQubitNames(source.getText());
      names.size() == circuit.getNumDeclared())
    circuit.qubitNames = std::move(names);
  return circuit;
}

Expected<Circuit> tnc::readCircuit(const SourceText &source,
                                   const CircuitParameters &parameters,
                                   MissingInputs missing,
                                   std::optional<UConvention> convention) {
  CircuitParameters unused = parameters;
  Expected<Circuit> circuit =
      recognizeCircuit(source.getText()) == CircuitFormat::GateList
          ? readGateList(source)
          : readOpenQasm(source, unused, missing, convention);
  if (circuit && !unused.empty())
    return source.error("the circuit has no input named " +
                        quoteText(unused.begin()->first));
  return circuit;
}
