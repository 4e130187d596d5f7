//===- GateList.cpp - The qsim, qFlex and GRCS formats --------------------===//

#include "GateList.h"

#include "GateKind.h"
#include "Purifier.h"
#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/Import/Circuit/Matrices.h"
#include "tnc/Import/Circuit/Scanning.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <map>
#include <numbers>
#include <set>

using namespace llvm;
using namespace tnc;
using namespace tnc::matrices;
using std::numbers::pi;

namespace {

/// A qubit number as the file spells it.
struct ListedQubit {
  Qubit number;
  const char *position;
};

struct Line {
  uint64_t time = 0;
  const char *start = nullptr;
  /// Controls, then targets.
  SmallVector<ListedQubit, 2> operands;
  /// Empty for a measurement.
  GateMatrix matrix;
};

class GateListReader {
public:
  explicit GateListReader(const SourceText &source) : source(source) {}
  Expected<Circuit> read();

private:
  void splitWords(StringRef line);
  StringRef peek() const { return words.empty() ? lineEnd : words.back(); }
  bool consume(StringRef word);
  Error expected(const Twine &what) const;

  Error parseHeader();
  Error parseLine();
  Error parseGate(Line &line);
  Error parseQubit(Line &line);
  Error parseQubitList(Line &line);
  Error parseAngles(const GateKind &kind, bool inParentheses,
                    SmallVectorImpl<double> &angles);

  void renumberGridPositions();
  Error checkQubits() const;
  Circuit takeCircuit();

  const SourceText &source;
  /// The rest of the current line, last word first.
  SmallVector<StringRef> words;
  StringRef lineEnd;

  unsigned numQubits = 0;
  std::vector<Line> lines;
  bool hasQFlexAngles = false;
  bool hasQsimAngles = false;
};

} // namespace

static constexpr GateKind gateKinds[] = {
    {"p", 0, 1, [](Angles a) { return GateMatrix{cis(a[0])}; }},
    {"id1", 1, 0, [](Angles) { return identityOf(2); }},
    {"h", 1, 0, [](Angles) { return hadamard(); }},
    {"x", 1, 0, [](Angles) { return pauliX(); }},
    {"y", 1, 0, [](Angles) { return pauliY(); }},
    {"z", 1, 0, [](Angles) { return pauliZ(); }},
    {"s", 1, 0, [](Angles) { return phase(pi / 2); }},
    {"t", 1, 0, [](Angles) { return phase(pi / 4); }},
    {"x_1_2", 1, 0, [](Angles) { return rootXY(0); }},
    {"y_1_2", 1, 0, [](Angles) { return rootXY(pi / 2); }},
    {"hz_1_2", 1, 0, [](Angles) { return rootXY(pi / 4); }},
    {"rx", 1, 1, [](Angles a) { return rotationXY(0, a[0]); }},
    {"ry", 1, 1, [](Angles a) { return rotationXY(pi / 2, a[0]); }},
    {"rz", 1, 1, [](Angles a) { return rotationZ(a[0]); }},
    {"rxy", 1, 2, [](Angles a) { return rotationXY(a[0], a[1]); }},
    {"id2", 2, 0, [](Angles) { return identityOf(4); }},
    {"cz", 2, 0, [](Angles) { return pauliZ(); }},
    {"cx", 2, 0, [](Angles) { return pauliX(); }},
    {"cnot", 2, 0, [](Angles) { return pauliX(); }},
    {"cp", 2, 1, [](Angles a) { return phase(-a[0]); }},
    {"sw", 2, 0, [](Angles) { return swapGate(); }},
    {"is", 2, 0, [](Angles) { return fsim(-pi / 2, 0); }},
    {"fs", 2, 2, [](Angles a) { return fsim(a[0], a[1]); }},
    {"fsim", 2, 2, [](Angles a) { return fsim(a[0], a[1]); }},
};

static bool isPunctuation(char c) { return c == '(' || c == ')' || c == ','; }

static bool startsComment(StringRef text) {
  return text.starts_with("#") || text.starts_with("//");
}

void GateListReader::splitWords(StringRef line) {
  words.clear();
  while (!line.empty() && !startsComment(line)) {
    size_t length = getBlankLength(line);
    if (length == 0) {
      auto endsWord = [](StringRef rest) {
        return rest.empty() || isPunctuation(rest.front()) ||
               getBlankLength(rest) != 0 || startsComment(rest);
      };
      length = 1;
      while (!isPunctuation(line.front()) && !endsWord(line.substr(length)))
        ++length;
      words.push_back(line.take_front(length));
    }
    line = line.drop_front(length);
  }
  if (!words.empty())
    lineEnd = StringRef(words.back().end(), 0);
  std::reverse(words.begin(), words.end());
}

bool GateListReader::consume(StringRef word) {
  if (!peek().equals_insensitive(word))
    return false;
  words.pop_back();
  return true;
}

Error GateListReader::expected(const Twine &what) const {
  return source.errorAt(
      peek().begin(),
      "expected " + what + ", found " +
          (words.empty() ? "the end of the line" : quoteText(peek())));
}

Error GateListReader::parseHeader() {
  if (peek().getAsInteger(10, numQubits) || numQubits == 0 ||
      numQubits > maxCircuitQubits)
    return expected("the number of qubits, from 1 to " +
                    Twine(maxCircuitQubits));
  words.pop_back();
  if (!words.empty())
    return expected("the number of qubits alone on the first line");
  return Error::success();
}

Error GateListReader::parseQubit(Line &line) {
  ListedQubit operand{0, peek().begin()};
  if (peek().getAsInteger(10, operand.number))
    return expected("a qubit number");
  words.pop_back();
  line.operands.push_back(operand);
  return Error::success();
}

Error GateListReader::parseQubitList(Line &line) {
  do {
    if (Error error = parseQubit(line))
      return error;
  } while (!words.empty() && isDigit(peek().front()));
  return Error::success();
}

Error GateListReader::parseAngles(const GateKind &kind, bool inParentheses,
                                  SmallVectorImpl<double> &angles) {
  double unit = inParentheses ? pi : 1;
  while (angles.size() < kind.numAngles) {
    if (inParentheses && !angles.empty() && !consume(","))
      return expected("',' and another angle");
    std::optional<double> angle = parseReal(peek());
    if (!angle || !std::isfinite(*angle * unit))
      return expected("an angle of '" + kind.name + "'");
    words.pop_back();
    angles.push_back(*angle * unit);
  }
  return Error::success();
}

Error GateListReader::parseGate(Line &line) {
  if (consume("c"))
    if (Error error = parseQubitList(line))
      return error;

  const GateKind *kind = find_if(
      gateKinds, [&](const GateKind &kind) { return consume(kind.name); });
  if (kind == std::end(gateKinds))
    return words.empty() ? expected("a gate")
                         : source.errorAt(peek().begin(),
                                          "unknown gate " + quoteText(peek()));

  SmallVector<double, 2> angles;
  if (consume("(")) {
    hasQFlexAngles = true;
    if (Error error = parseAngles(*kind, /*inParentheses=*/true, angles))
      return error;
    if (!consume(")"))
      return expected("')' after " + countOf(kind->numAngles, "angle"));
  }
  for (unsigned i = 0; i < kind->numQubits; ++i)
    if (Error error = parseQubit(line))
      return error;
  hasQsimAngles |= angles.size() < kind->numAngles;
  if (Error error = parseAngles(*kind, /*inParentheses=*/false, angles))
    return error;

  if (!words.empty())
    return expected("the end of the line, since '" + kind->name + "' takes " +
                    countOf(kind->numQubits, "qubit") + " and " +
                    countOf(kind->numAngles, "angle"));
  line.matrix = kind->makeMatrix(angles);
  return Error::success();
}

Error GateListReader::parseLine() {
  if (lines.size() == maxCircuitGates)
    return source.errorAt(peek().begin(), describeGateLimit());
  Line &line = lines.emplace_back();
  line.start = peek().begin();
  if (peek().getAsInteger(10, line.time))
    return expected("a time step");
  words.pop_back();

  if (!consume("m"))
    return parseGate(line);
  if (Error error = parseQubitList(line))
    return error;
  return words.empty() ? Error::success() : expected("a qubit number");
}

/// qFlex and GRCS number qubits by their place on a grid that may have holes.
/// So that a mistyped qsim file is not taken for one, it must show qFlex's
/// angles, or start as those circuits do: a gate on every qubit, and couplers
/// later.
void GateListReader::renumberGridPositions() {
  std::set<Qubit> all;
  std::set<Qubit> inFirstLayer;
  bool hasCoupler = false;
  for (const Line &line : lines) {
    hasCoupler |= line.operands.size() == 2;
    for (const ListedQubit &operand : line.operands)
      all.insert(operand.number);
    if (line.time == lines.front().time && line.operands.size() == 1)
      inFirstLayer.insert(line.operands.front().number);
  }
  if (hasQsimAngles || all.size() != numQubits ||
      !(hasQFlexAngles || (hasCoupler && inFirstLayer == all)))
    return;

  std::vector<Qubit> positions(all.begin(), all.end());
  for (Line &line : lines)
    for (ListedQubit &operand : line.operands)
      operand.number =
          lower_bound(positions, operand.number) - positions.begin();
}

Error GateListReader::checkQubits() const {
  std::vector<const Line *> lastUse(numQubits);
  for (const Line &line : lines) {
    for (auto [qubit, position] : line.operands) {
      if (qubit >= numQubits)
        return source.errorAt(position,
                              "qubit " + Twine(qubit) +
                                  " is out of range: the circuit has " +
                                  countOf(numQubits, "qubit"));
      const Line *last = std::exchange(lastUse[qubit], &line);
      if (last && last->time == line.time)
        return source.errorAt(position, "this qubit is used twice at time " +
                                            Twine(line.time));
    }
  }
  return Error::success();
}

Circuit GateListReader::takeCircuit() {
  Purifier purifier;
  purifier.growTo(numQubits);
  std::map<const char *, Condition> resultsByPosition;
  for (Line &line : lines) {
    SmallVector<Qubit> qubits;
    for (auto [qubit, position] : line.operands) {
      qubits.push_back(qubit);
      if (line.matrix.empty())
        resultsByPosition[position] = purifier.measure(qubit, position);
    }
    if (!line.matrix.empty())
      purifier.apply(makeGate(std::move(line.matrix), qubits));
  }
  return std::move(purifier).finish(
      to_vector(make_second_range(resultsByPosition)),
      [&](const char *position) { return source.locate(position); });
}

Expected<Circuit> GateListReader::read() {
  for (StringRef line : split(source.getText(), '\n')) {
    splitWords(line);
    if (words.empty())
      continue;
    if (Error error = numQubits == 0 ? parseHeader() : parseLine())
      return error;
  }
  if (numQubits == 0)
    return source.errorAtOffset(0, "expected the number of qubits");

  sort(lines, [](const Line &a, const Line &b) {
    return std::tie(a.time, a.start) < std::tie(b.time, b.start);
  });
  renumberGridPositions();
  if (Error error = checkQubits())
    return error;
  return takeCircuit();
}

Expected<Circuit> tnc::readGateList(const SourceText &source) {
  return GateListReader(source).read();
}
