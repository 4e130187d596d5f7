//===- PlanJson.cpp - Saving a plan in cotengra's layout ------------------===//

#include "tnc/Import/Network/PlanJson.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;
using namespace tnc;

StringRef tnc::getDtypeName(ScalarType type) {
  if (isComplex(type))
    return isDouble(type) ? "complex128" : "complex64";
  return isDouble(type) ? "float64" : "float32";
}

std::string tnc::getFlatDigest(const Network &network) {
  std::string text;
  raw_string_ostream os(text);
  for (auto [lhs, rhs] : network.tree.value_or(std::vector<Step>()))
    os << lhs << ',' << rhs << ';';
  for (IndexId index : network.slices)
    os << network.indices[index].name << '\0';
  return utohexstr(xxh3_64bits(text), /*LowerCase=*/true, /*Width=*/16);
}

namespace {
struct PlanWriter : json::OStream {
  PlanWriter(const Network &network, raw_ostream &os)
      : OStream(os, /*IndentSize=*/2), network(network) {}

  void writeLine(json::Array items) {
    rawValue([&](raw_ostream &line) { line << json::Value(std::move(items)); });
  }
  void writeLabels(ArrayRef<IndexId> indices) {
    writeLine(json::Array(map_range(
        indices, [&](IndexId index) { return network.indices[index].name; })));
  }
  void writeLabelsAs(StringRef key, ArrayRef<IndexId> indices) {
    attributeBegin(key);
    writeLabels(indices);
    attributeEnd();
  }
  void writePath(ArrayRef<Step> steps) {
    attributeArray("ssa_path", [&] {
      for (const Step &step : steps)
        writeLine(json::Array(step));
    });
  }
  void writeNetwork();
  void writeList();
  void writeNested();

  const Network &network;
};
} // namespace

void PlanWriter::writeNetwork() {
  attribute("dtype", getDtypeName(network.scalarType));
  attributeArray("inputs", [&] {
    for (const Tensor &tensor : network.tensors)
      writeLabels(tensor.indices);
  });
  auto output =
      map_to_vector(network.picks, [](const Pick &pick) { return pick.index; });
  append_range(output, network.output);
  writeLabelsAs("output", output);
  attributeObject("size_dict", [&] {
    for (const Index &index : network.indices)
      attribute(index.name, index.extent);
  });
}

void PlanWriter::writeList() {
  attribute("rows", network.rows);
  attribute("shared_picks", network.sharedPicks.value_or(0));
  attributeObject("qubits", [&] {
    for (const Pick &pick : network.picks)
      attribute(network.indices[pick.index].name, pick.qubit);
  });
  attribute("bitstring", network.bitstring.value_or(""));
}

void PlanWriter::writeNested() {
  attribute("replaces", getFlatDigest(network));
  writePath(network.nested->steps);
  attributeArray("loops", [&] {
    for (const std::vector<IndexId> &loops : network.nested->loops)
      writeLabels(loops);
  });
}

void tnc::writePlanJson(const Network &network, raw_ostream &os) {
  PlanWriter writer(network, os);
  writer.object([&] {
    writer.attribute("format", planFormatName);
    writer.attribute("format_version", planFormatVersion);
    writer.writeNetwork();
    if (!network.picks.empty())
      writer.attributeObject("list", [&] { writer.writeList(); });
    if (!network.tree)
      return;
    writer.writePath(*network.tree);
    writer.writeLabelsAs("sliced_inds", network.slices);
    if (network.nested)
      writer.attributeObject("nested", [&] { writer.writeNested(); });
  });
  os << "\n";
}
