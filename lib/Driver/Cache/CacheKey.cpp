//===- CacheKey.cpp - What decides an executable --------------------------===//
//
// Structures are taken apart by structured bindings, so that a new member stops
// the build until the key covers it.
//
//===----------------------------------------------------------------------===//

#include "tnc/Driver/Cache.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/BLAKE3.h"

using namespace llvm;
using namespace tnc;

namespace {

class Hasher {
public:
  template <typename... Values>
  void addAll(const Values &...values) {
    (add(values), ...);
  }

  std::string finish() { return toHex(state.final<16>(), /*LowerCase=*/true); }

private:
  template <typename T>
    requires std::is_arithmetic_v<T> || std::is_enum_v<T>
  void add(T value) {
    state.update(
        StringRef(reinterpret_cast<const char *>(&value), sizeof value));
  }

  void add(StringRef bytes) {
    add(bytes.size());
    state.update(bytes);
  }
  void add(const std::vector<char> &bytes) {
    add(StringRef(bytes.data(), bytes.size()));
  }
  void add(std::complex<double> value) { addAll(value.real(), value.imag()); }
  void add(const Step &step) { addAll(step[0], step[1]); }

  template <typename T>
  void add(const std::vector<T> &values) {
    add(values.size());
    for (const T &value : values)
      add(value);
  }

  template <typename T>
  void add(const std::optional<T> &value) {
    add(value.has_value());
    if (value)
      add(*value);
  }

  template <typename... Ts>
  void add(const std::variant<Ts...> &value) {
    add(value.index());
    std::visit([this](const auto &held) { this->add(held); }, value);
  }

  void add(const Index &index) {
    const auto &[name, extent] = index;
    addAll(name, extent);
  }
  void add(const ConstantSource &source) {
    const auto &[values] = source;
    add(values);
  }
  void add(const InputSource &source) {
    const auto &[position, defaults, defaultsType, integers] = source;
    addAll(position, defaults, defaultsType, integers);
  }
  void add(const BasisSource &source) {
    const auto &[qubit] = source;
    add(qubit);
  }
  void add(const PhaseSource &source) {
    const auto &[angle, weights, multiplicity] = source;
    addAll(angle, weights, multiplicity);
  }
  void add(const Pick &pick) {
    const auto &[index, qubit] = pick;
    addAll(index, qubit);
  }
  void add(const Tensor &tensor) {
    const auto &[indices, source] = tensor;
    addAll(indices, source);
  }
  void add(const NestedPlan &plan) {
    const auto &[steps, loops] = plan;
    addAll(steps, loops);
  }
  void add(const Network &network) {
    const auto &[indices, tensors, output, type, bitstring, tree, slices, picks,
                 rows, parameters, nested, sharedPicks] = network;
    addAll(indices, tensors, output, type, bitstring, tree, slices, picks, rows,
           parameters, nested, sharedPicks);
  }
  void add(const Move &move) {
    const auto &[kind, program, qubits, reads] = move;
    addAll(kind, program, qubits, reads);
  }
  void add(const Job &job) {
    const auto &[networks, query, keepsTrees] = job;
    const auto &[kind, bitstrings, samples, seed, fidelity, counts,
                 classicalBits, readout, bit0, isExact, moves] = query;
    addAll(networks, kind, bitstrings, samples, seed, fidelity, counts,
           classicalBits, readout, bit0, isExact, moves, keepsTrees);
  }

  void add(const Machine &machine) {
    const auto &[cores, vectorBytes, registers, innerCache, outerCache, flops,
                 cacheBandwidth, memoryBandwidth] = machine;
    addAll(cores, vectorBytes, registers, innerCache, outerCache, flops,
           cacheBandwidth, memoryBandwidth);
  }
  void add(const search::Options &options) {
    // Those left out say how the search is run, not what it looks for.
    const auto &[objective, machine, seed, seconds, threads, interrupted,
                 onProgress, closesLoops] = options;
    addAll(objective, closesLoops, machine, seed, seconds);
  }
  void add(const Disk &disk) {
    const auto &[folder, bytes, bandwidth] = disk;
    addAll(folder, bytes, bandwidth);
  }
  void add(const CompileOptions &options) {
    const auto &[search, width, memoryBytes, memoryIsDefault, disk, minSlices,
                 keepTree, simplify, fuse, target, coreGroups, flatLoops,
                 gradient, gradientBy] = options;
    addAll(search, width, memoryBytes, memoryIsDefault, disk, minSlices,
           keepTree, simplify, fuse, target, coreGroups, flatLoops, gradient,
           gradientBy);
  }

  BLAKE3 state;
};

} // namespace

std::string driver::getCacheKey(const std::variant<Job, std::string> &input,
                                const CompileOptions &options,
                                StringRef toolchainIdentity) {
  Hasher hasher;
  hasher.addAll(input, options, toolchainIdentity);
  return hasher.finish();
}
