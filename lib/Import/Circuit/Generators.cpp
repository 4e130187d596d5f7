//===- Generators.cpp - Seeded random circuits ----------------------------===//

#include "tnc/Import/Circuit/Generators.h"

#include "tnc/Import/Circuit/Circuit.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/raw_ostream.h"

#include <random>

using namespace llvm;
using namespace tnc;

namespace {

struct Site {
  int row, column;
  auto operator<=>(const Site &) const = default;
};

/// The couplers from each site of one checkerboard colour to one neighbour.
struct CouplerPattern {
  Site step;
  int colour;
};

class CircuitWriter {
public:
  /// `sites` is sorted, and qubit k is at `sites[k]`.
  CircuitWriter(ArrayRef<Site> sites, uint64_t seed)
      : sites(sites), random(seed), lastGate(sites.size()) {}

  std::string write(unsigned cycles) &&;

private:
  /// The engine is the same everywhere; the standard's distributions are not.
  unsigned drawBelow(unsigned bound) { return random() % bound; }
  void writeAngle(unsigned minMicroradians, unsigned maxMicroradians);
  void writeOneQubitLayer(unsigned time);
  void writeCouplerLayer(unsigned time, const CouplerPattern &pattern);

  ArrayRef<Site> sites;
  std::mt19937_64 random;
  std::vector<unsigned> lastGate;
  std::string text;
  raw_string_ostream os{text};
};

} // namespace

void CircuitWriter::writeAngle(unsigned minMicroradians,
                               unsigned maxMicroradians) {
  constexpr unsigned radian = 1'000'000;
  unsigned angle =
      minMicroradians + drawBelow(maxMicroradians - minMicroradians);
  os << format(" %u.%06u", angle / radian, angle % radian);
}

void CircuitWriter::writeOneQubitLayer(unsigned time) {
  static constexpr StringLiteral names[] = {"x_1_2", "y_1_2", "hz_1_2"};
  for (auto [qubit, gate] : enumerate(lastGate)) {
    // No qubit gets the same gate twice in a row.
    gate = time == 0 ? drawBelow(3) : (gate + 1 + drawBelow(2)) % 3;
    os << time << ' ' << names[gate] << ' ' << qubit << '\n';
  }
}

void CircuitWriter::writeCouplerLayer(unsigned time,
                                      const CouplerPattern &pattern) {
  for (auto [qubit, site] : enumerate(sites)) {
    Site other{site.row + pattern.step.row, site.column + pattern.step.column};
    const Site *partner = lower_bound(sites, other);
    if ((site.row + site.column) % 2 != pattern.colour ||
        partner == sites.end() || *partner != other)
      continue;
    // As on the device, near fSim(pi/2, pi/6). At exactly pi/2 the gate is a
    // swap and a diagonal, and the network would be easier than a real one.
    os << time << " fs " << qubit << ' ' << partner - sites.begin();
    writeAngle(1'480'000, 1'560'000);
    writeAngle(470'000, 570'000);
    os << '\n';
  }
}

std::string CircuitWriter::write(unsigned cycles) && {
  static constexpr CouplerPattern patterns[] = {
      {{1, 0}, 0}, {{1, 0}, 1}, {{0, 1}, 1}, {{0, 1}, 0}};
  constexpr StringLiteral order = "ABCDCDAB";

  os << sites.size() << '\n';
  for (unsigned cycle = 0; cycle < cycles; ++cycle) {
    writeOneQubitLayer(2 * cycle);
    writeCouplerLayer(2 * cycle + 1,
                      patterns[order[cycle % order.size()] - 'A']);
  }
  writeOneQubitLayer(2 * cycles);
  return std::move(text);
}

static Expected<std::string> generate(ArrayRef<Site> sites, unsigned cycles,
                                      uint64_t seed) {
  // A cycle has at most one and a half gates for each qubit.
  if ((3 * uint64_t{cycles} + 2) * sites.size() > 2 * maxCircuitGates)
    return createStringError(Twine(cycles) +
                             " cycles could pass the limit of " +
                             Twine(maxCircuitGates) + " gates");
  return CircuitWriter(sites, seed).write(cycles);
}

Expected<std::string>
tnc::generateSycamoreCircuit(unsigned cycles, uint64_t seed, unsigned qubits) {
  if (qubits == 0 || qubits > sycamoreQubits)
    return createStringError("the Sycamore layout has from 1 to " +
                             Twine(sycamoreQubits) + " qubits, not " +
                             Twine(qubits));

  // The first and last working column of each row.
  static constexpr std::pair<int, int> rows[] = {{5, 6}, {4, 7}, {4, 8}, {2, 9},
                                                 {1, 9}, {0, 8}, {1, 7}, {2, 6},
                                                 {3, 5}, {4, 4}};
  std::vector<Site> sites;
  for (auto [row, columns] : enumerate(rows))
    for (int column = columns.first; column <= columns.second; ++column)
      sites.push_back({static_cast<int>(row), column});

  auto distanceFromCentre = [](const Site &site) {
    return (site.row - 4) * (site.row - 4) +
           (site.column - 5) * (site.column - 5);
  };
  sort(sites, [&](const Site &a, const Site &b) {
    return std::pair(distanceFromCentre(a), a) <
           std::pair(distanceFromCentre(b), b);
  });
  sites.resize(qubits);
  sort(sites);
  return generate(sites, cycles, seed);
}

Expected<std::string> tnc::generateGridCircuit(unsigned rows, unsigned columns,
                                               unsigned cycles, uint64_t seed) {
  uint64_t qubits = uint64_t{rows} * columns;
  if (qubits == 0 || qubits > maxCircuitQubits)
    return createStringError("a grid has from 1 to " + Twine(maxCircuitQubits) +
                             " qubits, not " + Twine(rows) + " x " +
                             Twine(columns));

  std::vector<Site> sites;
  for (unsigned row = 0; row < rows; ++row)
    for (unsigned column = 0; column < columns; ++column)
      sites.push_back({static_cast<int>(row), static_cast<int>(column)});
  return generate(sites, cycles, seed);
}
