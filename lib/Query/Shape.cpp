//===- Shape.cpp - Networks that differ only in their numbers -------------===//

#include "Shape.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/Support/MathExtras.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;
using namespace tnc;

std::string tnc::describeShape(const Network &network) {
  std::string text = network.bitstring.value_or("");
  raw_string_ostream os(text);
  auto addIndices = [&](ArrayRef<IndexId> indices) {
    for (IndexId index : indices)
      os << ' ' << index << ':' << network.indices[index].extent;
  };
  addIndices(network.output);
  for (const Tensor &tensor : network.tensors) {
    os << '\n' << tensor.source.index();
    addIndices(tensor.indices);
    if (const auto *basis = std::get_if<BasisSource>(&tensor.source))
      os << " q" << basis->qubit;
    if (const auto *phase = std::get_if<PhaseSource>(&tensor.source))
      for (const auto &term : phase->angle) {
        os << " a" << term.index();
        if (const auto *number = std::get_if<double>(&term))
          os << std::bit_cast<uint64_t>(*number);
        else
          std::visit([&](const auto &held) { os << held; }, term);
      }
  }
  return text;
}

static bool haveSameNumbers(const Tensor &first, const Tensor &second) {
  if (const auto *constant = std::get_if<ConstantSource>(&first.source))
    return constant->values == std::get<ConstantSource>(second.source).values;
  const auto *phase = std::get_if<PhaseSource>(&first.source);
  return !phase ||
         phase->weights == std::get<PhaseSource>(second.source).weights;
}

bool tnc::haveSameValues(const Network &first, const Network &second) {
  return std::ranges::equal(first.tensors, second.tensors, haveSameNumbers);
}

Network tnc::stackNetworks(ArrayRef<Network> networks) {
  Network stack = networks.front();
  if (networks.size() == 1)
    return stack;
  std::vector<IndexId> digits;
  for (unsigned digit : seq(Log2_64_Ceil(networks.size()))) {
    digits.push_back(stack.indices.size());
    stack.indices.push_back({"cone_" + std::to_string(digit)});
  }

  for (auto [position, tensor] : enumerate(stack.tensors)) {
    if (all_of(networks, [&](const Network &network) {
          return haveSameNumbers(network.tensors[position], tensor);
        }))
      continue;
    auto gather = [&]<typename Source, typename List>(List Source::*member) {
      List &values = std::get<Source>(tensor.source).*member;
      size_t size = values.size() << digits.size();
      for (const Network &network : networks.drop_front())
        append_range(
            values, std::get<Source>(network.tensors[position].source).*member);
      values.resize(size);
    };
    if (std::holds_alternative<ConstantSource>(tensor.source))
      gather(&ConstantSource::values);
    else
      gather(&PhaseSource::weights);
    tensor.indices.insert(tensor.indices.begin(), digits.begin(), digits.end());
  }
  ConstantSource isUsed;
  isUsed.values.resize(networks.size(), 1);
  isUsed.values.resize(size_t{1} << digits.size());
  stack.tensors.push_back({std::move(digits), std::move(isUsed)});
  return stack;
}
