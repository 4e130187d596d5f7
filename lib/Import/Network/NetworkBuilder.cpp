//===- NetworkBuilder.cpp - What the network readers share ----------------===//

#include "NetworkBuilder.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace tnc;

IndexId NetworkBuilder::getOrAddIndex(StringRef name) {
  auto [entry, added] = indexByName.try_emplace(name, network.indices.size());
  if (added)
    network.indices.push_back({name.str(), unknownExtent});
  return entry->second;
}

std::optional<IndexId> NetworkBuilder::findIndex(StringRef name) const {
  auto entry = indexByName.find(name);
  if (entry == indexByName.end())
    return std::nullopt;
  return entry->second;
}

void NetworkBuilder::addInput(std::vector<IndexId> indices) {
  unsigned position = network.tensors.size();
  network.tensors.push_back({std::move(indices), InputSource{position}});
}

/// A sum over an empty axis is zero, whatever the tensors hold.
static ImportedNetwork resolveEmptyAxes(const Network &original) {
  std::vector<int64_t> shape;
  shape.reserve(original.output.size());
  for (IndexId index : original.output)
    shape.push_back(original.indices[index].extent);

  ImportedNetwork imported;
  Network &zeros = imported.network;
  zeros.scalarType = original.scalarType;
  zeros.tensors.push_back({{}, ConstantSource{{0.0}}});
  if (is_contained(shape, 0)) {
    imported.emptyResultShape = std::move(shape);
    return imported;
  }
  for (auto [index, extent] : zip_equal(original.output, shape)) {
    IndexId id = zeros.indices.size();
    zeros.indices.push_back(original.indices[index]);
    zeros.output.push_back(id);
    zeros.tensors.push_back(
        {{id}, ConstantSource{std::vector<std::complex<double>>(extent)}});
  }
  return imported;
}

ImportedNetwork NetworkBuilder::finish(std::vector<Array> arrays) && {
  if (!arrays.empty())
    network.scalarType = getCommonType(arrays);
  if (any_of(network.indices,
             [](const Index &index) { return index.extent == 0; }))
    return resolveEmptyAxes(network);

  for (auto [array, tensor] : zip_first(arrays, network.tensors)) {
    auto &input = std::get<InputSource>(tensor.source);
    input.defaults = std::move(array.values);
    input.defaultsType = array.type;
    input.defaultsAreIntegers = array.isIntegral && !input.defaults.empty();
  }
  return {std::move(network)};
}
