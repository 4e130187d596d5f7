//===- Folding.cpp - Expectations, while compiling ------------------------===//

#include "Folding.h"

#include "State/DenseState.h"
#include "State/MatrixProduct.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

#include <cmath>

using namespace llvm;
using namespace tnc;
using Complex = DenseMatrix::Complex;

static bool flips(char letter) { return letter == 'X' || letter == 'Y'; }

/// What the letter multiplies a qubit of that `value` by.
static Complex getFactor(char letter, bool value) {
  double sign = value && (letter == 'Y' || letter == 'Z') ? -1 : 1;
  return letter == 'Y' ? Complex(0, sign) : sign;
}

static double evaluate(const PauliTerm &term, ArrayRef<Complex> state) {
  size_t flipped = 0, signs = 0;
  Complex phase = 1;
  for (auto [qubit, letter] : term.factors) {
    size_t mask = state.size() >> (qubit + 1);
    flipped |= flips(letter) ? mask : 0;
    signs |= letter == 'X' ? 0 : mask;
    phase *= getFactor(letter, false);
  }
  Complex sum = 0;
  for (auto [position, value] : enumerate(state))
    sum += std::conj(state[position ^ flipped]) * value *
           (1.0 - 2 * (std::popcount(position & signs) % 2));
  return (phase * sum).real();
}

/// Takes `left`, from the ket's bond to the bra's, past a site with `letter`
/// between them.
static DenseMatrix passSite(const DenseMatrix &left, DenseMatrix site,
                            char letter) {
  DenseMatrix ket = left * site;
  ket.reshape(2 * site.rows);
  DenseMatrix acted(ket.rows, ket.columns);
  for (size_t row : seq(ket.rows))
    addMultiple(acted[row ^ size_t{flips(letter)}], getFactor(letter, row % 2),
                ket[row]);
  return site.reshape(ket.rows).getAdjoint() * acted;
}

/// All terms share what lies to their left. To their right is an identity.
static std::optional<double> evaluate(ArrayRef<PauliTerm> terms,
                                      ArrayRef<DenseMatrix> sites,
                                      double maxSeconds) {
  std::vector<double> secondsBefore = {0};
  for (const DenseMatrix &site : sites) {
    size_t products = site.values.size() * (site.rows + site.columns / 2);
    secondsBefore.push_back(secondsBefore.back() +
                            DenseMatrix::secondsPerProduct *
                                static_cast<double>(products));
  }
  double seconds = secondsBefore.back();
  for (const PauliTerm &term : terms)
    if (!term.factors.empty())
      seconds += secondsBefore[term.factors.rbegin()->first + 1] -
                 secondsBefore[term.factors.begin()->first];
  if (seconds > maxSeconds)
    return std::nullopt;

  std::vector<DenseMatrix> lefts = {DenseMatrix(1, 1)};
  lefts.front()[0][0] = 1;
  for (const DenseMatrix &site : sites)
    lefts.push_back(passSite(lefts.back(), site, 'I'));
  double sum = 0;
  for (const PauliTerm &term : terms) {
    Qubit next = term.factors.empty() ? 0 : term.factors.begin()->first;
    DenseMatrix left = lefts[next];
    for (auto [qubit, letter] : term.factors)
      for (; next <= qubit; ++next)
        left = passSite(left, sites[next], next == qubit ? letter : 'I');
    for (size_t bond : seq(left.rows))
      sum += term.coefficient * left[bond][bond].real();
  }
  return sum;
}

std::optional<double>
tnc::foldExpectation(const Cone &cone, Precision precision, double maxSeconds) {
  if (precision == Precision::Wide)
    return std::nullopt;
  if (std::optional<std::vector<Complex>> state = foldState(cone.circuit)) {
    double sum = 0;
    for (const PauliTerm &term : cone.terms)
      sum += term.coefficient * evaluate(term, *state);
    return sum;
  }
  std::optional<std::vector<DenseMatrix>> sites =
      foldMatrixProduct(cone.circuit, precision, maxSeconds);
  return sites ? evaluate(cone.terms, *sites, maxSeconds) : std::nullopt;
}
