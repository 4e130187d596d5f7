//===- PauliSum.cpp - Reading sums of Pauli operators ---------------------===//

#include "tnc/Import/Circuit/Scanning.h"
#include "tnc/Query/Expectation.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/SaveAndRestore.h"

#include <cmath>

using namespace llvm;
using namespace tnc;

static constexpr unsigned maxDepth = 64;
/// Of a product of sums.
static constexpr size_t maxTerms = 1'000'000;

static bool isPauli(char letter) {
  return StringRef("IXYZixyz").contains(letter);
}

namespace {

struct ComplexTerm {
  std::complex<double> coefficient = 1;
  std::map<Qubit, char> factors;
  const char *start = nullptr;
};

using Sum = std::vector<ComplexTerm>;

class PauliReader {
public:
  PauliReader(const SourceText &source, unsigned numQubits,
              ArrayRef<std::string> qubitNames)
      : source(source), numQubits(numQubits), rest(source.getText()) {
    for (auto [qubit, name] : enumerate(qubitNames))
      qubitsByName[name] = qubit;
  }

  Expected<std::vector<PauliTerm>> read();

private:
  Error fail(const Twine &cause) const {
    return source.errorAt(rest.begin(), cause);
  }
  Error expected(const Twine &what) const;
  void skipBlanks();
  bool consume(StringRef text);
  Error expect(StringRef text);
  bool atNumber() const {
    return !rest.empty() && (isDigit(rest.front()) || rest.front() == '.');
  }
  bool atBracket() const {
    return rest.starts_with("(") || rest.starts_with("[");
  }

  Expected<Sum> readNumber();
  Expected<Qubit> findQubit(StringRef name) const;
  Expected<Sum> readOperator();
  Expected<Sum> readBrackets();
  Error multiply(Sum &product, const Sum &factor, const char *position) const;
  Expected<Sum> readProduct();
  Expected<Sum> readSum();

  Error readList(function_ref<Error()> readElement);
  Error readLabel(Sum &sum);
  Error readCoefficient(ComplexTerm &term);
  Expected<Sum> readSparsePauliOp();
  Expected<Sum> readPairs();
  Expected<Sum> readAnyForm();

  const SourceText &source;
  unsigned numQubits;
  StringMap<Qubit> qubitsByName;
  StringRef rest;
  /// Of the brackets that are open.
  unsigned depth = 0;
};

} // namespace

Error PauliReader::expected(const Twine &what) const {
  StringRef line = rest.split('\n').first;
  return fail("expected " + what + ", found " +
              (line.empty() ? "the end of the line" : quoteText(line)));
}

/// Outside brackets, it stops at the end of the line.
void PauliReader::skipBlanks() {
  if (depth > 0)
    rest = skipBlanksAndComments(rest);
  while (!rest.starts_with("\n") && getBlankLength(rest))
    rest = rest.drop_front(getBlankLength(rest));
  if (rest.starts_with("#"))
    rest = rest.substr(rest.find('\n'));
}

/// Takes blanks on both sides too.
bool PauliReader::consume(StringRef text) {
  skipBlanks();
  bool isThere = rest.consume_front(text);
  skipBlanks();
  return isThere;
}

Error PauliReader::expect(StringRef text) {
  return consume(text) ? Error::success() : expected("'" + text + "'");
}

//===----------------------------------------------------------------------===//
// Formulas: tnc's own, and those of OpenFermion, Cirq and PennyLane
//===----------------------------------------------------------------------===//

Expected<Sum> PauliReader::readNumber() {
  StringRef after = rest.ltrim("0123456789.");
  if (after.consume_front_insensitive("e"))
    after = after.substr(after.starts_with("+") || after.starts_with("-"))
                .drop_while(isDigit);
  std::optional<double> number = parseReal(rest.drop_back(after.size()));
  if (!number)
    return expected("a finite number");
  rest = after;
  return Sum{{rest.consume_front("j") ? std::complex(0.0, *number) : *number}};
}

/// A position, or what Cirq calls a qubit.
Expected<Qubit> PauliReader::findQubit(StringRef name) const {
  std::string bare = name.str();
  erase(bare, ' ');
  StringRef digits = bare;
  bool isPosition = all_of(digits, isDigit);
  if (auto found = qubitsByName.find(bare);
      !isPosition && found != qubitsByName.end())
    return found->second;
  if (!isPosition && !qubitsByName.empty())
    return fail("the circuit has no qubit " + quoteText(name));
  if (digits.consume_front("q("))
    digits.consume_back(")");
  if (digits.empty() || !all_of(digits, isDigit))
    return fail("the circuit does not name its qubits, so " + quoteText(name) +
                " has no position; number them from 0");
  Qubit qubit = 0;
  if (digits.getAsInteger(10, qubit) || qubit >= numQubits)
    return fail("the circuit's qubits are 0 to " + Twine(numQubits - 1));
  return qubit;
}

/// The text in the brackets that `text` starts with, which it then loses.
static std::optional<StringRef> takeBracketed(StringRef &text) {
  int open = 0;
  for (auto [position, c] : enumerate(text)) {
    open += StringRef("([").contains(c) - StringRef(")]").contains(c);
    if (open == 0 && position > 0)
      return std::exchange(text, text.substr(position + 1)).slice(1, position);
    if (open == 0 || c == '\n')
      break;
  }
  return std::nullopt;
}

/// `Z3`, `Z_3`, `Z(3)`, `Z[3]`, `Z(q(3))` or `PauliZ(wires=[3])`, or a letter
/// for each qubit.
Expected<Sum> PauliReader::readOperator() {
  StringRef after = rest;
  after.consume_front("Pauli");
  StringRef letters = after.take_while(isPauli);
  if (!after.consume_front("Identity"))
    after = after.drop_front(letters.size());

  std::optional<StringRef> name =
      letters.size() == 1 ? takeBracketed(after) : std::nullopt;
  if (letters.size() == 1 && !name) {
    StringRef digits = after.substr(after.starts_with("_")).take_while(isDigit);
    if (!digits.empty())
      name = digits;
    after = name ? after.substr(digits.end() - after.begin()) : after;
  }
  if (name && name->consume_front("wires="))
    name = name->trim("[]");

  bool isIdentity = letters.equals_insensitive("I");
  if (!name && letters.size() != numQubits && !isIdentity)
    return expected("an operator such as Z0, or a letter for each of the " +
                    countOf(numQubits, "qubit"));
  Qubit first = 0;
  if (name && !isIdentity)
    if (Error error = findQubit(*name).moveInto(first))
      return error;
  ComplexTerm term;
  for (auto [offset, letter] : enumerate(letters))
    if (toUpper(letter) != 'I')
      term.factors[first + offset] = toUpper(letter);
  rest = after;
  return Sum{std::move(term)};
}

/// A sum in parentheses, or OpenFermion's operators in square brackets.
Expected<Sum> PauliReader::readBrackets() {
  StringRef closer = rest.front() == '(' ? ")" : "]";
  if (depth == maxDepth)
    return fail("the brackets are nested too deeply");
  SaveAndRestore deeper(depth, depth + 1);
  consume(rest.take_front());
  Expected<Sum> sum = rest.starts_with("]") ? Sum(1) : readSum();
  if (sum && !rest.consume_front(closer))
    return expected("an operator or '" + closer + "'");
  if (!sum || any_of(*sum, [](auto &term) { return !term.factors.empty(); }))
    return sum;
  // Python prints a complex number as a sum.
  ComplexTerm number = {0.0};
  for (const ComplexTerm &term : *sum)
    number.coefficient += term.coefficient;
  return Sum{number};
}

Error PauliReader::multiply(Sum &product, const Sum &factor,
                            const char *position) const {
  if (product.size() > 1 && product.size() * factor.size() > maxTerms)
    return source.errorAt(position, "this product has more than " +
                                        countOf(maxTerms, "term"));
  for (ComplexTerm &left : std::exchange(product, {}))
    for (const ComplexTerm &right : factor) {
      ComplexTerm &term = &right == &factor.back()
                              ? product.emplace_back(std::exchange(left, {}))
                              : product.emplace_back(left);
      term.coefficient *= right.coefficient;
      for (auto [qubit, letter] : right.factors)
        if (!term.factors.emplace(qubit, letter).second)
          return source.errorAt(position,
                                "qubit " + Twine(qubit) +
                                    " is in this term twice; is a + missing?");
    }
  return Error::success();
}

Expected<Sum> PauliReader::readProduct() {
  Sum product = {{.start = rest.begin()}};
  for (bool isFirst = true;; isFirst = false) {
    bool isNeeded = isFirst || consume("*") || consume("@");
    bool atOperator =
        !rest.empty() && (isPauli(rest.front()) || rest.starts_with("Pauli"));
    // `Z (0)` must not pass for Z times 0.
    if (!isNeeded && !atOperator &&
        !(atBracket() && product.front().factors.empty()))
      return product;
    if (isFirst && !atOperator && !atBracket() && !atNumber())
      return expected("a term such as 0.5 Z0 Z1");
    const char *position = rest.begin();
    Expected<Sum> factor = atNumber()    ? readNumber()
                           : atBracket() ? readBrackets()
                                         : readOperator();
    if (!factor)
      return factor;
    if (Error error = multiply(product, *factor, position))
      return error;
  }
}

Expected<Sum> PauliReader::readSum() {
  Sum sum;
  for (;;) {
    double sign = 1;
    for (; rest.starts_with("+") || rest.starts_with("-");
         rest = skipBlanksAndComments(rest.drop_front()))
      sign *= rest.front() == '-' ? -1 : 1;
    Expected<Sum> product = readProduct();
    if (!product)
      return product;
    for (ComplexTerm &term : *product)
      sum.emplace_back(std::move(term)).coefficient *= sign;
    if (rest.empty() || !StringRef("+-\n").contains(rest.front()))
      return sum;
    if (rest = skipBlanksAndComments(rest); rest.empty())
      return sum;
  }
}

//===----------------------------------------------------------------------===//
// Qiskit's lists, whose labels end with qubit 0
//===----------------------------------------------------------------------===//

Error PauliReader::readList(function_ref<Error()> readElement) {
  if (Error error = expect("["))
    return error;
  do {
    if (rest.starts_with("..."))
      return fail("NumPy has left out terms here; print the operator's "
                  "to_list() instead");
    if (Error error = readElement())
      return error;
  } while (consume(",") && !rest.starts_with("]"));
  return expect("]");
}

Error PauliReader::readLabel(Sum &sum) {
  ComplexTerm &term = sum.emplace_back(ComplexTerm{.start = rest.begin()});
  StringRef quote = rest.starts_with("\"") ? "\"" : "'";
  StringRef letters = rest.substr(1).take_while(isPauli);
  if (!rest.starts_with(quote) || letters.size() != numQubits)
    return expected("a label with a letter for each of the " +
                    countOf(numQubits, "qubit"));
  for (auto [qubit, letter] : enumerate(reverse(letters)))
    if (toUpper(letter) != 'I')
      term.factors[qubit] = toUpper(letter);
  rest = rest.drop_front(1 + letters.size());
  return expect(quote);
}

Error PauliReader::readCoefficient(ComplexTerm &term) {
  consume("np.complex128");
  const char *position = rest.begin();
  Expected<Sum> parts = readSum();
  if (!parts)
    return parts.takeError();
  term.coefficient = 0;
  for (const ComplexTerm &part : *parts) {
    if (!part.factors.empty())
      return source.errorAt(position, "expected a number");
    term.coefficient += part.coefficient;
  }
  return Error::success();
}

/// What follows `SparsePauliOp`: `(['IZ', 'XX'], coeffs=[1.+0.j, 2.+0.j])`.
Expected<Sum> PauliReader::readSparsePauliOp() {
  Sum sum;
  if (Error error = expect("("))
    return error;
  if (Error error = readList([&] { return readLabel(sum); }))
    return error;
  if (consume(",")) {
    consume("coeffs");
    consume("=");
    const char *position = rest.begin();
    Sum numbers;
    if (Error error =
            readList([&] { return readCoefficient(numbers.emplace_back()); }))
      return error;
    if (numbers.size() != sum.size())
      return source.errorAt(position,
                            "expected " + countOf(sum.size(), "coefficient"));
    for (auto [term, number] : zip_equal(sum, numbers))
      term.coefficient = number.coefficient;
  }
  if (Error error = expect(")"))
    return error;
  return sum;
}

/// What `to_list` gives: `[('IZ', (1+0j)), ('XX', (2+0j))]`.
Expected<Sum> PauliReader::readPairs() {
  Sum sum;
  auto readPair = [&]() -> Error {
    if (Error error = expect("("))
      return error;
    if (Error error = readLabel(sum))
      return error;
    if (Error error = expect(","))
      return error;
    if (Error error = readCoefficient(sum.back()))
      return error;
    return expect(")");
  };
  if (Error error = readList(readPair))
    return error;
  return sum;
}

//===----------------------------------------------------------------------===//
// Any form
//===----------------------------------------------------------------------===//

Expected<Sum> PauliReader::readAnyForm() {
  rest = skipBlanksAndComments(rest);
  if (rest.starts_with("FermionOperator"))
    return fail("this operator is on fermions; save its jordan_wigner() or "
                "another transform to qubits");
  if (rest.consume_front("QubitOperator:"))
    rest = skipBlanksAndComments(rest);

  StringRef inner = rest;
  bool isPairs = inner.consume_front("[") &&
                 (inner = inner.ltrim()).consume_front("(") &&
                 inner.ltrim().find_first_of("'\"") == 0;
  if (!isPairs && !rest.consume_front("SparsePauliOp"))
    return readSum();
  depth = 1;
  return isPairs ? readPairs() : readSparsePauliOp();
}

Expected<std::vector<PauliTerm>> PauliReader::read() {
  Expected<Sum> sum = readAnyForm();
  if (!sum)
    return sum.takeError();
  if (!rest.empty())
    return expected("an operator such as Z0, a sign or a new line");

  // Transforms from fermions leave rounding in the imaginary parts.
  constexpr double tolerance = 1e-12;
  double largest = 0;
  for (const ComplexTerm &term : *sum)
    largest = std::max(largest, std::abs(term.coefficient));
  std::vector<PauliTerm> terms;
  for (auto &[coefficient, factors, start] : *sum) {
    if (!std::isfinite(std::abs(coefficient)))
      return source.errorAt(start, "a coefficient must be finite");
    if (std::abs(coefficient.imag()) > tolerance * largest)
      return source.errorAt(start, "a coefficient must be real");
    terms.push_back({coefficient.real(), std::move(factors)});
  }
  return terms;
}

Expected<std::vector<PauliTerm>>
tnc::readPauliSum(const SourceText &source, unsigned numQubits,
                  ArrayRef<std::string> qubitNames) {
  return PauliReader(source, numQubits, qubitNames).read();
}
