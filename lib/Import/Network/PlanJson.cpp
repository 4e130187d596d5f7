//===- PlanJson.cpp - Saving a plan in cotengra's layout ------------------===//

#include "tnc/Import/Network/PlanJson.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/JSON.h"

using namespace llvm;
using namespace tnc;

StringRef tnc::getDtypeName(ScalarType type) {
  if (isComplex(type))
    return isDouble(type) ? "complex128" : "complex64";
  return isDouble(type) ? "float64" : "float32";
}

void tnc::writePlanJson(const Network &network, raw_ostream &os) {
  json::OStream writer(os, /*IndentSize=*/2);
  auto writeLine = [&](json::Array items) {
    writer.rawValue(
        [&](raw_ostream &line) { line << json::Value(std::move(items)); });
  };
  auto writeLabels = [&](ArrayRef<IndexId> indices) {
    writeLine(json::Array(map_range(
        indices, [&](IndexId index) { return network.indices[index].name; })));
  };
  auto writeLabelsAs = [&](StringRef key, ArrayRef<IndexId> indices) {
    writer.attributeBegin(key);
    writeLabels(indices);
    writer.attributeEnd();
  };

  writer.object([&] {
    writer.attribute("format", planFormatName);
    writer.attribute("format_version", planFormatVersion);

    writer.attribute("dtype", getDtypeName(network.scalarType));
    writer.attributeArray("inputs", [&] {
      for (const Tensor &tensor : network.tensors)
        writeLabels(tensor.indices);
    });
    writeLabelsAs("output", network.output);
    writer.attributeObject("size_dict", [&] {
      for (const Index &index : network.indices)
        writer.attribute(index.name, index.extent);
    });
    if (!network.tree)
      return;
    writer.attributeArray("ssa_path", [&] {
      for (const Step &step : *network.tree)
        writeLine(json::Array(step));
    });
    writeLabelsAs("sliced_inds", network.slices);
  });
  os << "\n";
}
