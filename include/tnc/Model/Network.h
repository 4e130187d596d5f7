//===- Network.h - A tensor network, as importers deliver it ----*- C++ -*-===//

#ifndef TNC_MODEL_NETWORK_H
#define TNC_MODEL_NETWORK_H

#include "tnc/Model/ScalarType.h"

#include <array>
#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace tnc {

/// A position in `Network::indices`.
using IndexId = uint32_t;

/// A pairwise contraction in SSA numbering: the n tensors are 0 to n - 1, and
/// step s defines n + s.
using Step = std::array<uint32_t, 2>;

struct Index {
  /// Unique within the network, and not empty.
  std::string name;
  /// At least 1. Importers resolve empty axes themselves.
  int64_t extent = 2;
};

/// Values known while compiling, in row-major order.
struct ConstantSource {
  std::vector<std::complex<double>> values;
};

/// The array `arr_<position>`, read when the executable runs.
struct InputSource {
  unsigned position = 0;
  /// The values to use when none are given: row-major, in native byte order,
  /// of type `defaultsType`. May be empty.
  std::vector<char> defaults;
  ScalarType defaultsType = ScalarType::F64;
  /// Whether the user gave them as integers, and so may expect an exact result.
  bool defaultsAreIntegers = false;
};

/// The unit vector that one bit of the run-time bitstring selects.
struct BasisSource {
  unsigned qubit = 0;
};

/// A postfix expression of numbers, of parameters by their position, and of the
/// operations that `tnc/angles.h` knows by name.
using Angle = std::vector<std::variant<double, unsigned, std::string>>;

/// e^(i weight angle) for each weight, in row-major order.
struct PhaseSource {
  Angle angle;
  std::vector<double> weights;
  /// How often it counts in a gradient. A ket may stand in for its bra.
  unsigned multiplicity = 1;
};

/// An index that one bit of each run-time bitstring fixes.
struct Pick {
  IndexId index = 0;
  unsigned qubit = 0;
};

struct Tensor {
  /// One per axis. An index that repeats takes the diagonal.
  std::vector<IndexId> indices;
  std::variant<ConstantSource, InputSource, BasisSource, PhaseSource> source;
};

/// A tree whose loops may close below its root, as in `search::Plan`.
struct NestedPlan {
  std::vector<Step> steps;
  /// Around each step, outermost first.
  std::vector<std::vector<IndexId>> loops;
};

/// The product of `tensors`, summed over every index that is neither in
/// `output` nor picked.
struct Network {
  std::vector<Index> indices;
  /// At least one.
  std::vector<Tensor> tensors;
  /// Distinct indices, each on at least one tensor.
  std::vector<IndexId> output;
  ScalarType scalarType = ScalarType::ComplexF32;

  /// For a circuit, the default bitstring. Its `x` places correspond, in order,
  /// to `output`.
  std::optional<std::string> bitstring;

  /// A complete contraction tree that came with the network.
  std::optional<std::vector<Step>> tree;
  /// The sliced indices that came with that tree, outermost loop first.
  std::vector<IndexId> slices;

  /// In place of `BasisSource`s, where bitstrings are to share work. Their
  /// indices are distinct from each other and from `output`.
  std::vector<Pick> picks;
  /// How many bitstrings or sets of parameters a run is expected to have.
  uint64_t rows = 1;
  /// The names of the values that angles depend on.
  std::vector<std::string> parameters;

  /// What to run in place of `tree` and `slices`, which stand in for it.
  std::optional<NestedPlan> nested;
  /// The most picked indices on a tensor that all rows share, if a plan says.
  std::optional<unsigned> sharedPicks;
};

} // namespace tnc

#endif // TNC_MODEL_NETWORK_H
