//===- Sandwich.cpp - Pauli terms between a ket and its bra ---------------===//

#include "Sandwich.h"

#include "LightCone.h"
#include "tnc/Import/Circuit/Matrices.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;
using namespace tnc;

static char getLetter(const PauliTerm &term, Qubit qubit) {
  auto factor = term.factors.find(qubit);
  return factor == term.factors.end() ? 'I' : factor->second;
}

/// The entries of a letter's matrix, or only those of its diagonal.
static GateMatrix getEntries(char letter, bool isDiagonal) {
  if (letter == 'X' || letter == 'Y')
    return letter == 'X' ? matrices::pauliX() : matrices::pauliY();
  double last = letter == 'Z' ? -1 : 1;
  return isDiagonal ? GateMatrix{1, last} : GateMatrix{1, 0, 0, last};
}

namespace {

/// A ket that operators are added to, and then its bra.
class Sandwich {
public:
  explicit Sandwich(Network ket)
      : network(std::move(ket)), ketSize(network.tensors.size()),
        ketIndices(std::exchange(network.output, {})),
        braIndices(network.indices.size()) {}

  Qubit getNumQubits() const { return ketIndices.size(); }
  IndexId addIndex(std::string name, int64_t extent = 2) {
    network.indices.push_back({std::move(name), extent});
    return network.indices.size() - 1;
  }
  void addTensor(std::vector<IndexId> indices, ConstantSource source) {
    network.tensors.push_back({std::move(indices), std::move(source)});
  }

  /// The indices of an operator on `qubit` that has these letters. Ket and bra
  /// share one if all are diagonal.
  SmallVector<IndexId, 2> openQubit(Qubit qubit, StringRef letters) {
    IndexId ket = ketIndices[qubit];
    if (letters.find_first_of("XY") == StringRef::npos)
      return {*(braIndices[ket] = ket)};
    braIndices[ket] = addIndex(network.indices[ket].name + "_bra");
    return {*braIndices[ket], ket};
  }

  Network finish() && {
    appendBra(network, ketSize, std::move(braIndices));
    network.bitstring.reset();
    return std::move(network);
  }

private:
  Network network;
  size_t ketSize;
  std::vector<IndexId> ketIndices;
  std::vector<std::optional<IndexId>> braIndices;
};

} // namespace

Network tnc::buildNumberedSandwich(Network ket, ArrayRef<PauliTerm> terms) {
  Sandwich sandwich(std::move(ket));
  std::vector<IndexId> digits;
  for (unsigned digit : seq(Log2_64_Ceil(terms.size())))
    digits.push_back(sandwich.addIndex("term_" + std::to_string(digit)));

  for (Qubit qubit : seq(sandwich.getNumQubits())) {
    std::string letters;
    for (const PauliTerm &term : terms)
      letters += getLetter(term, qubit);
    SmallVector<IndexId, 2> sides = sandwich.openQubit(qubit, letters);
    if (letters.find_first_not_of('I') == std::string::npos)
      continue;
    std::vector<IndexId> indices;
    if (!all_equal(letters))
      indices = digits;
    letters.resize(size_t{1} << indices.size(), 'I');
    append_range(indices, sides);
    ConstantSource source;
    for (char letter : letters)
      append_range(source.values, getEntries(letter, sides.size() == 1));
    sandwich.addTensor(std::move(indices), std::move(source));
  }

  ConstantSource coefficients;
  for (const PauliTerm &term : terms)
    coefficients.values.emplace_back(term.coefficient);
  coefficients.values.resize(size_t{1} << digits.size());
  sandwich.addTensor(digits, std::move(coefficients));
  return std::move(sandwich).finish();
}

namespace {

/// An entry of a tensor of the chain. A link's value says that no term has
/// begun, that one has ended, or which letters one has had so far.
struct Transition {
  enum : uint8_t { NotBegun, Ended };

  size_t from, to;
  char letter;
  double factor = 1;
};

} // namespace

/// Takes the terms that span `qubit` past it. Each has its link's value.
static std::vector<Transition>
passQubit(Qubit qubit,
          std::vector<std::pair<const PauliTerm *, size_t>> &open) {
  std::vector<Transition> transitions = {
      {Transition::NotBegun, Transition::NotBegun, 'I'},
      {Transition::Ended, Transition::Ended, 'I'}};
  std::map<std::pair<size_t, char>, size_t> values;
  for (auto &[term, value] : open) {
    size_t from = value;
    char letter = getLetter(*term, qubit);
    if (term->factors.upper_bound(qubit) == term->factors.end()) {
      value = Transition::Ended;
      transitions.push_back({from, value, letter, term->coefficient});
      continue;
    }
    auto [known, isNew] = values.try_emplace({from, letter}, values.size() + 2);
    value = known->second;
    if (isNew)
      transitions.push_back({from, value, letter});
  }
  std::erase_if(open,
                [](auto each) { return each.second == Transition::Ended; });
  return transitions;
}

std::optional<Network> tnc::buildChainedSandwich(Network ket,
                                                 ArrayRef<PauliTerm> terms) {
  constexpr size_t maxLinkValues = 32;
  Sandwich sandwich(std::move(ket));
  if (sandwich.getNumQubits() == 0)
    return std::nullopt;
  std::vector<std::vector<const PauliTerm *>> beginning(
      sandwich.getNumQubits());
  for (const PauliTerm &term : terms)
    beginning[term.factors.empty() ? 0 : term.factors.begin()->first].push_back(
        &term);

  std::vector<std::pair<const PauliTerm *, size_t>> open;
  size_t leftValues = 2;
  IndexId left = sandwich.addIndex("link");
  sandwich.addTensor({left}, {{1, 0}});
  for (Qubit qubit : seq(sandwich.getNumQubits())) {
    for (const PauliTerm *term : beginning[qubit])
      open.emplace_back(term, Transition::NotBegun);
    std::vector<Transition> transitions = passQubit(qubit, open);
    std::string letters;
    size_t values = 0;
    for (const Transition &transition : transitions) {
      letters += transition.letter;
      values = std::max(values, std::bit_ceil(transition.to + 1));
    }
    if (values > maxLinkValues)
      return std::nullopt;

    std::vector<IndexId> indices = {
        left, sandwich.addIndex("link_" + std::to_string(qubit), values)};
    SmallVector<IndexId, 2> sides = sandwich.openQubit(qubit, letters);
    append_range(indices, sides);
    ConstantSource source;
    source.values.resize(leftValues * values << sides.size());
    for (auto [from, to, letter, factor] : transitions)
      for (auto [position, entry] :
           enumerate(getEntries(letter, sides.size() == 1)))
        source.values[((from * values + to) << sides.size()) + position] +=
            factor * entry;
    left = indices[1];
    leftValues = values;
    sandwich.addTensor(std::move(indices), std::move(source));
  }
  sandwich.addTensor({left}, {{0, 1}});
  return std::move(sandwich).finish();
}

std::vector<Step> tnc::getStateVectorTree(const Network &sandwich,
                                          size_t ketSize) {
  auto count = static_cast<uint32_t>(sandwich.tensors.size());
  std::vector<Step> steps;
  auto absorb = [&](uint32_t state, uint32_t next) {
    steps.push_back({state, next});
    return static_cast<uint32_t>(count + steps.size() - 1);
  };
  uint32_t ket = 0;
  uint32_t bra = count - 1;
  for (uint32_t next = 1; next < count - ketSize; ++next)
    ket = absorb(ket, next);
  for (uint32_t next = 1; next < ketSize; ++next)
    bra = absorb(bra, count - 1 - next);
  absorb(ket, bra);
  return steps;
}
