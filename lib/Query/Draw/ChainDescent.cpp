//===- ChainDescent.cpp - Samples of a matrix product state ---------------===//

#include "ChainDescent.h"

#include "Estimate.h"
#include "State/MatrixProduct.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/Support/MathExtras.h"

#include <cmath>

using namespace llvm;
using namespace tnc;

/// The network that takes a left bond to the outcomes of so many `qubits` and a
/// right bond. Bonds are filled up with zeros to whole bits.
static Network buildLevel(const DenseMatrix &level, unsigned qubits) {
  size_t right = level.columns >> qubits;
  unsigned leftBits = Log2_64_Ceil(level.rows),
           resultBits = qubits + Log2_64_Ceil(right);
  ConstantSource source;
  source.values.resize(size_t{1} << (leftBits + resultBits));
  for (auto [position, value] : enumerate(level.values))
    source.values[position / right * std::bit_ceil(right) + position % right] =
        value;

  Network network = {.bitstring = std::string(resultBits, 'x')};
  std::vector<IndexId> all;
  for (IndexId index : seq(leftBits + resultBits)) {
    network.indices.push_back({"i" + std::to_string(index)});
    all.push_back(index);
  }
  network.output.assign(all.begin() + leftBits, all.end());
  network.tree.emplace();
  if (leftBits > 0) {
    network.tensors.push_back(
        {{all.begin(), all.begin() + leftBits}, InputSource()});
    network.tree->push_back({0, 1});
  }
  network.tensors.push_back({std::move(all), std::move(source)});
  return network;
}

static double countPadded(size_t left, unsigned qubits, size_t right) {
  return static_cast<double>(std::bit_ceil(left) * std::bit_ceil(right)
                             << qubits);
}

std::optional<ChainDescent>
tnc::buildChainDescent(const QuantumCore &core, uint64_t samples,
                       double maxSeconds, const search::Bounds &bounds,
                       const Circumstances &options) {
  std::vector<Qubit> qubits = core.getQubits();
  std::optional<std::vector<DenseMatrix>> sites =
      foldMatrixProduct(core.extract(), options.precision, maxSeconds);
  if (!sites)
    return std::nullopt;

  // Such a level's arithmetic takes as long as visiting it.
  constexpr double cheapElements = 1024, secondsPerVisit = 1e-6;
  // The constants of all levels are there at once, and in several forms.
  constexpr double bytesPerElement = 64;
  double mostElements = std::exp2(bounds.width.value_or(INFINITY)), bytes = 0;
  ChainDescent descent = {{.keepsTrees = true}};
  for (size_t place = 0; place < qubits.size();) {
    DenseMatrix level = std::move((*sites)[place]);
    size_t left = level.rows;
    Move move = {left == 1 ? MoveKind::Start : MoveKind::Descend,
                 static_cast<unsigned>(descent.job.networks.size()),
                 {qubits[place]}};
    while (++place < qubits.size()) {
      const DenseMatrix &next = (*sites)[place];
      if (countPadded(left, move.qubits.size() + 1, next.columns / 2) >
          std::min(cheapElements, mostElements))
        break;
      level = level.reshape(left << move.qubits.size()) * next;
      move.qubits.push_back(qubits[place]);
    }
    level.reshape(left);
    double elements = countPadded(left, move.qubits.size(),
                                  level.columns >> move.qubits.size());
    bytes += bytesPerElement * elements;
    if (elements > mostElements || bytes > bounds.bytes.value_or(INFINITY))
      return std::nullopt;
    descent.seconds +=
        getPlanningSeconds(2) + static_cast<double>(samples) * secondsPerVisit *
                                    (1 + elements / cheapElements);
    descent.job.networks.push_back(buildLevel(level, move.qubits.size()));
    descent.job.networks.back().parameters = core.circuit.parameters;
    descent.job.query.moves.push_back(std::move(move));
  }
  // The first program tells the runtime how long a sample is.
  descent.job.networks.front().bitstring->resize(core.circuit.numQubits, '0');
  return descent;
}
