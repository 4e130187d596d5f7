//===- NetworkFuzzer.cpp - Any bytes as a JSON network --------------------===//

#include "Fuzzing.h"

#include "tnc/Import/Network/Reader.h"

using namespace tnc;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  std::optional<SourceText> source = fuzz::decode(data, size);
  if (!source)
    return 0;
  std::optional<ImportedNetwork> imported =
      fuzz::accept(readNetworkJson(*source, {}));
  if (!imported)
    return 0;

  const Network &network = imported->network;
  fuzz::require(!network.tensors.empty(), "no tensors");
  for (const Index &index : network.indices)
    fuzz::require(index.extent >= 1 && !index.name.empty(), "a bad index");
  for (const Tensor &tensor : network.tensors)
    for (IndexId index : tensor.indices)
      fuzz::require(index < network.indices.size(), "an unknown index");
  fuzz::require(!network.tree ||
                    network.tree->size() + 1 == network.tensors.size(),
                "an incomplete tree");
  return 0;
}
