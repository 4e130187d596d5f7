//===- Channels.cpp - Noise as Kraus operators ----------------------------===//

#include "Channels.h"

#include "tnc/Import/Circuit/Matrices.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/bit.h"

#include <cmath>

using namespace llvm;
using namespace tnc;
using namespace tnc::matrices;

using Probabilities = ArrayRef<double>;

static GateMatrix getPauli(char letter) {
  if (letter == 'X' || letter == 'Y')
    return letter == 'X' ? pauliX() : pauliY();
  return letter == 'Z' ? pauliZ() : identityOf(2);
}

/// The matrix of one or two letters.
static GateMatrix getPaulis(StringRef letters) {
  GateMatrix first = getPauli(letters.front());
  if (letters.size() == 1)
    return first;
  GateMatrix second = getPauli(letters.back());
  GateMatrix product;
  for (size_t row = 0; row < 4; ++row)
    for (size_t column = 0; column < 4; ++column)
      product.push_back(first[row / 2 * 2 + column / 2] *
                        second[row % 2 * 2 + column % 2]);
  return product;
}

/// Each error has its probability, or else they share the only one.
static KrausOperators mixErrors(ArrayRef<StringRef> errors, Probabilities p) {
  double total = 0;
  for (double probability : p)
    total += probability;
  // A total above 1 leaves a channel that does not preserve the trace.
  KrausOperators operators = {
      scale(identityOf(size_t{1} << errors.front().size()),
            std::sqrt(std::max(0.0, dropNoise(1 - total, 1))))};
  for (auto [position, letters] : enumerate(errors))
    operators.push_back(
        scale(getPaulis(letters),
              std::sqrt(p.size() == 1 ? total / errors.size() : p[position])));
  return operators;
}

/// Decays to 0 with the probability `cold`, and otherwise to 1.
static KrausOperators dampAmplitude(double rate, double cold) {
  double kept = std::sqrt(1 - rate);
  double lost = std::sqrt(rate);
  return {scale({1, 0, 0, kept}, std::sqrt(cold)),
          scale({0, lost, 0, 0}, std::sqrt(cold)),
          scale({kept, 0, 0, 1}, std::sqrt(1 - cold)),
          scale({0, 0, lost, 0}, std::sqrt(1 - cold))};
}

static KrausOperators mixPaulis(Probabilities p) {
  return mixErrors({"X", "Y", "Z"}, p);
}

static constexpr ChannelKind channels[] = {
    {"bit_flip", 1, [](Probabilities p) { return mixErrors({"X"}, p); }},
    {"phase_flip", 1, [](Probabilities p) { return mixErrors({"Z"}, p); }},
    {"depolarizing", 1, mixPaulis},
    {"pauli_channel", 3, mixPaulis},
    {"two_qubit_dephasing", 1,
     [](Probabilities p) { return mixErrors({"IZ", "ZI", "ZZ"}, p); }},
    {"two_qubit_depolarizing", 1,
     [](Probabilities p) {
       return mixErrors({"IX", "IY", "IZ", "XI", "XX", "XY", "XZ", "YI", "YX",
                         "YY", "YZ", "ZI", "ZX", "ZY", "ZZ"},
                        p);
     }},
    {"amplitude_damping", 1,
     [](Probabilities p) { return dampAmplitude(p[0], 1); }},
    {"generalized_amplitude_damping", 2,
     [](Probabilities p) { return dampAmplitude(p[0], p[1]); }},
    {"phase_damping", 1,
     [](Probabilities p) {
       return KrausOperators{{1, 0, 0, std::sqrt(1 - p[0])},
                             {0, 0, 0, std::sqrt(p[0])}};
     }},
};

const ChannelKind *tnc::findChannel(StringRef name) {
  for (const ChannelKind &kind : channels)
    if (kind.name.equals_insensitive(name))
      return &kind;
  return nullptr;
}

bool tnc::preservesTrace(const KrausOperators &operators) {
  GateMatrix stack;
  for (const GateMatrix &matrix : operators)
    append_range(stack, matrix);
  return isIsometry(stack, getDimension(operators.front()));
}

/// Reflects a column of `unitary` onto the unit vector `wanted`, up to a phase.
/// That spares every column that is orthogonal to both.
static void reflectColumn(GateMatrix &unitary, size_t column,
                          ArrayRef<Complex> wanted) {
  size_t n = wanted.size();
  Complex overlap = 0;
  for (size_t row = 0; row < n; ++row)
    overlap += std::conj(wanted[row]) * unitary[row * n + column];
  // With this phase, nothing cancels in the normal.
  Complex phase = overlap == 0.0 ? 1 : overlap / std::abs(overlap);
  SmallVector<std::pair<size_t, Complex>> normal;
  for (size_t row = 0; row < n; ++row)
    if (Complex entry = unitary[row * n + column] + phase * wanted[row];
        entry != 0.0)
      normal.emplace_back(row, entry / std::sqrt(1 + std::abs(overlap)));

  for (size_t other = 0; other < n; ++other) {
    Complex share = 0;
    for (auto [row, entry] : normal)
      share += std::conj(entry) * unitary[row * n + other];
    for (auto [row, entry] : normal)
      unitary[row * n + other] -= share * entry;
  }
}

GateMatrix tnc::dilate(KrausOperators operators) {
  erase_if(operators, [](const GateMatrix &matrix) {
    return all_of(matrix, [](Complex entry) { return entry == 0.0; });
  });
  size_t dimension = getDimension(operators.front());
  size_t numbers = bit_ceil(operators.size());
  GateMatrix unitary = identityOf(dimension * numbers);
  std::vector<std::vector<Complex>> columns(
      dimension, std::vector<Complex>(dimension * numbers));
  for (auto [number, matrix] : enumerate(operators))
    for (auto [entry, value] : enumerate(matrix))
      columns[entry % dimension][entry / dimension * numbers + number] = value;
  for (auto [input, column] : enumerate(columns))
    reflectColumn(unitary, input * numbers, column);
  // The columns that matter get their phases, and lose their rounding.
  for (auto [input, column] : enumerate(columns))
    for (auto [row, value] : enumerate(column))
      unitary[(row * dimension + input) * numbers] = value;
  return unitary;
}
