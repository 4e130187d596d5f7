//===- Reader.cpp - Circuits from qsim, qFlex and OpenQASM text -----------===//

#include "tnc/Import/Circuit/Reader.h"

#include "GateList.h"
#include "Scanning.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace tnc;

std::optional<CircuitFormat> tnc::recognizeCircuit(StringRef text) {
  text = skipBlanksAndComments(text);
  while (text.starts_with("#"))
    text = skipBlanksAndComments(text.substr(text.find('\n')));
  if (!text.empty() && isDigit(text.front()))
    return CircuitFormat::GateList;
  return std::nullopt;
}

Expected<CircuitParameters>
tnc::parseCircuitParameters(ArrayRef<std::string> assignments) {
  CircuitParameters parameters;
  for (StringRef assignment : assignments) {
    auto [name, text] = assignment.split('=');
    std::optional<double> value = parseReal(text);
    if (!value)
      return createStringError("expected name=value, found " +
                               quoteText(assignment));
    parameters[name.str()] = *value;
  }
  return parameters;
}

Expected<Circuit> tnc::readCircuit(const SourceText &source,
                                   const CircuitParameters &parameters) {
  if (!parameters.empty())
    return source.error("the circuit has no input named " +
                        quoteText(parameters.begin()->first));
  return readGateList(source);
}
