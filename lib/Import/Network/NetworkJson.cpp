//===- NetworkJson.cpp - Networks from JSON -------------------------------===//

#include "JsonTree.h"
#include "NetworkBuilder.h"

#include "tnc/Import/Network/PlanJson.h"
#include "tnc/Search/Plan.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/CheckedArithmetic.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace tnc;

namespace {

class NetworkReader {
public:
  NetworkReader(const JsonDocument &document, std::vector<Array> arrays)
      : document(document), arrays(std::move(arrays)) {}

  Expected<ImportedNetwork> read() &&;

private:
  Error readFormat();
  Error readInputs();
  Error readOutput();
  Error readExtents();
  Error matchArrays();
  Error checkExtents();
  Error readPlan();
  Error readList();
  Error readPicks(const json::Value &qubits);
  Error readNested();

  const json::Value *find(std::initializer_list<StringRef> keys) const;
  Error forEachLabel(const json::Value &labels,
                     function_ref<Error(StringRef, const json::Value &)> visit);
  Error readDistinctIndices(const json::Value &labels,
                            std::vector<IndexId> &indices);

  const JsonDocument &document;
  std::vector<Array> arrays;
  NetworkBuilder builder;
  Network &network = builder.network;
  const json::Value *inputs = nullptr;
  bool isSavedPlan = false;
};

} // namespace

/// Finds a member by any of its names. OMEinsum keeps some under `einsum`.
const json::Value *
NetworkReader::find(std::initializer_list<StringRef> keys) const {
  const json::Value &root = document.getRoot();
  for (const json::Value *object : {&root, findMember(root, "einsum")})
    for (StringRef key : keys)
      if (const json::Value *member =
              object ? findMember(*object, key) : nullptr)
        return member;
  return nullptr;
}

/// Labels are a list of strings and integers, or the characters of a string.
Error NetworkReader::forEachLabel(
    const json::Value &labels,
    function_ref<Error(StringRef, const json::Value &)> visit) {
  if (std::optional<StringRef> letters = labels.getAsString()) {
    while (!letters->empty()) {
      StringRef letter =
          letters->take_front(getNumBytesForUTF8(letters->front()));
      if (Error error = visit(letter, labels))
        return error;
      *letters = letters->drop_front(letter.size());
    }
    return Error::success();
  }

  Expected<const json::Array &> list = document.getList(labels, "indices");
  if (!list)
    return list.takeError();
  for (const json::Value &label : *list) {
    std::optional<int64_t> number = label.getAsInteger();
    std::string name = number ? std::to_string(*number)
                              : label.getAsString().value_or("").str();
    if (name.empty())
      return document.expected(label, "an index's name or number");
    if (Error error = visit(name, label))
      return error;
  }
  return Error::success();
}

Error NetworkReader::readDistinctIndices(const json::Value &labels,
                                         std::vector<IndexId> &indices) {
  DenseSet<IndexId> seen;
  return forEachLabel(
      labels, [&](StringRef name, const json::Value &label) -> Error {
        std::optional<IndexId> index = builder.findIndex(name);
        if (!index || !seen.insert(*index).second)
          return document.errorAt(
              label, "index " + quoteText(name) +
                         (index ? " is listed twice" : " is on no tensor"));
        indices.push_back(*index);
        return Error::success();
      });
}

Error NetworkReader::readFormat() {
  network.scalarType = ScalarType::F64;
  const json::Value *format = find({"format"});
  isSavedPlan = format && format->getAsString() == planFormatName;
  if (!isSavedPlan)
    return Error::success();

  const json::Value *version = find({"format_version"});
  if (!version)
    return document.errorAt(*format, "this plan has no 'format_version'");
  Expected<int64_t> number = document.getCount(*version, "a version");
  if (!number)
    return number.takeError();
  if (*number > planFormatVersion)
    return document.errorAt(
        *version, formatv("this plan has format version {0}, but this tnc "
                          "reads up to {1}; use a newer tnc",
                          *number, planFormatVersion));

  const json::Value *dtype = find({"dtype"});
  if (!dtype)
    return Error::success();
  for (ScalarType type : {ScalarType::F32, ScalarType::F64,
                          ScalarType::ComplexF32, ScalarType::ComplexF64})
    if (dtype->getAsString() == getDtypeName(type)) {
      network.scalarType = type;
      return Error::success();
    }
  return document.expected(*dtype, "float32, float64, complex64 or complex128");
}

Error NetworkReader::readInputs() {
  inputs = find({"inputs", "ixs"});
  if (!inputs)
    return document.errorAt(
        document.getRoot(),
        "expected a network: an object with 'inputs' or 'ixs'");
  Expected<const json::Array &> tensors = document.getList(*inputs, "tensors");
  if (!tensors)
    return tensors.takeError();
  if (tensors->empty())
    return document.errorAt(*inputs, "the network has no tensors");
  for (const json::Value &labels : *tensors) {
    std::vector<IndexId> indices;
    if (Error error = forEachLabel(
            labels, [&](StringRef name, const json::Value &label) -> Error {
              if (document.isGarbled(name))
                return document.errorAt(label, "this name is in a legacy code "
                                               "page; save the file as UTF-8");
              indices.push_back(builder.getOrAddIndex(name));
              return Error::success();
            }))
      return error;
    builder.addInput(std::move(indices));
  }
  return Error::success();
}

Error NetworkReader::readOutput() {
  const json::Value *output = find({"output", "iy"});
  if (!output)
    return document.errorAt(
        document.getRoot(),
        "the network has no 'output' or 'iy'; for a scalar, give []");
  return readDistinctIndices(*output, network.output);
}

Error NetworkReader::readExtents() {
  const json::Value *sizes = find({"size_dict", "size", "sizes"});
  if (!sizes)
    return Error::success();
  if (!sizes->getAsObject())
    return document.expected(*sizes, "an object from indices to extents");
  for (Index &index : network.indices)
    if (const json::Value *size = findMember(*sizes, index.name))
      if (Error error =
              document.getCount(*size, "an extent").moveInto(index.extent))
        return error;
  return Error::success();
}

/// Also takes from the arrays the extents that the file does not give.
Error NetworkReader::matchArrays() {
  if (arrays.empty())
    return Error::success();
  if (arrays.size() != network.tensors.size())
    return document.errorAt(
        *inputs,
        formatv("the network has {0}, but is given {1}{2}",
                countOf(network.tensors.size(), "tensor"),
                countOf(arrays.size(), "array"),
                isSavedPlan ? "; a plan in JSON holds the simplified network, "
                              "so save it as .mlir to use the original arrays"
                            : ""));

  for (auto [labels, tensor, array] :
       zip_equal(*inputs->getAsArray(), network.tensors, arrays)) {
    if (array.shape.size() != tensor.indices.size())
      return document.errorAt(
          labels, formatv("this tensor has {0}, but {1} has shape {2}",
                          countOf(tensor.indices.size(), "index", "indices"),
                          array.name, formatShape(array.shape)));
    for (auto [id, extent] : zip_equal(tensor.indices, array.shape)) {
      Index &index = network.indices[id];
      if (index.extent == NetworkBuilder::unknownExtent)
        index.extent = extent;
      if (index.extent != extent)
        return document.errorAt(
            labels, formatv("index {0} has extent {1}, but {2} has shape {3}",
                            quoteText(index.name), index.extent, array.name,
                            formatShape(array.shape)));
    }
  }
  return Error::success();
}

Error NetworkReader::checkExtents() {
  for (auto [labels, tensor] :
       zip_equal(*inputs->getAsArray(), network.tensors)) {
    std::optional<int64_t> elements = 1;
    for (IndexId id : tensor.indices) {
      const Index &index = network.indices[id];
      if (index.extent == NetworkBuilder::unknownExtent)
        return document.errorAt(labels,
                                "index " + quoteText(index.name) +
                                    " has no extent; give it in 'size_dict'");
      elements = checkedMul(*elements, index.extent);
      if (!elements)
        return document.errorAt(labels,
                                "this tensor has 2^63 elements or more");
    }
  }
  return Error::success();
}

Error NetworkReader::readPlan() {
  if (Error error =
          readJsonTree(document, document.getRoot(), network.tensors.size())
              .moveInto(network.tree))
    return error;
  const json::Value *slices = find({"sliced_inds", "slices"});
  if (!slices)
    return Error::success();
  if (Error error = readDistinctIndices(*slices, network.slices))
    return error;
  if (!network.tree && !network.slices.empty())
    return document.errorAt(
        *slices, "sliced indices need their tree, as 'ssa_path' or 'path'");
  return Error::success();
}

/// Moves the indices that have a qubit from the output to the picks.
Error NetworkReader::readPicks(const json::Value &qubits) {
  StringRef bits = *network.bitstring;
  for (IndexId id : std::exchange(network.output, {})) {
    const Index &index = network.indices[id];
    const json::Value *qubit = findMember(qubits, index.name);
    if (index.extent != 2)
      return document.errorAt(qubits, "output index " + quoteText(index.name) +
                                          " must have extent 2 in a list");
    if (!qubit) {
      network.output.push_back(id);
      continue;
    }
    uint64_t number = qubit->getAsUINT64().value_or(UINT64_MAX);
    if (number >= bits.size() || bits[number] == 'x')
      return document.expected(*qubit, "a closed qubit of the 'bitstring'");
    if (is_contained(network.slices, id))
      return document.errorAt(*qubit, "index " + quoteText(index.name) +
                                          " is picked, so it cannot be in "
                                          "'sliced_inds'");
    network.picks.push_back({id, static_cast<unsigned>(number)});
  }
  if (network.picks.empty() ||
      network.picks.size() != qubits.getAsObject()->size() ||
      network.output.size() != bits.count('x'))
    return document.errorAt(qubits,
                            "'qubits' must name indices of the output, and "
                            "leave one for each x of the 'bitstring'");
  return Error::success();
}

Error NetworkReader::readList() {
  const json::Value *list = isSavedPlan ? find({"list"}) : nullptr;
  if (!list)
    return Error::success();
  const json::Value *rows = findMember(*list, "rows");
  const json::Value *shared = findMember(*list, "shared_picks");
  const json::Value *qubits = findMember(*list, "qubits");
  const json::Value *bits = findMember(*list, "bitstring");
  if (!rows || !shared || !qubits || !bits)
    return document.errorAt(*list, "a list needs 'rows', 'shared_picks', "
                                   "'qubits' and 'bitstring'");
  if (rows->getAsInteger().value_or(0) < 1)
    return document.expected(*rows, "a number of rows, at least 1");
  if (shared->getAsUINT64().value_or(UINT64_MAX) > 32)
    return document.expected(*shared, "a whole number from 0 to 32");
  if (bits->getAsString().value_or("?").find_first_not_of("01x") !=
      StringRef::npos)
    return document.expected(*bits, "a string of 0, 1 and x");
  if (!qubits->getAsObject())
    return document.expected(*qubits, "an object from indices to qubits");
  network.rows = *rows->getAsInteger();
  network.sharedPicks = *shared->getAsUINT64();
  network.bitstring = bits->getAsString()->str();
  return readPicks(*qubits);
}

static Error checkNested(const Network &network) {
  search::Problem problem = {.output = network.output,
                             .sharedPicks = network.sharedPicks.value_or(0)};
  for (const Tensor &tensor : network.tensors) {
    std::vector<IndexId> &input = problem.inputs.emplace_back(tensor.indices);
    sort(input);
    input.erase(unique(input), input.end());
  }
  for (const Index &index : network.indices)
    problem.extents.push_back(std::max<int64_t>(index.extent, 1));
  for (const Pick &pick : network.picks)
    problem.picked.push_back(pick.index);
  append_range(problem.output, problem.picked);
  const auto &[steps, loops] = *network.nested;
  if (loops.empty())
    return createStringError("each step needs a list of loops");
  return search::checkLoops(problem, {steps, loops.back(), loops});
}

Error NetworkReader::readNested() {
  const json::Value *nested = isSavedPlan ? find({"nested"}) : nullptr;
  if (!nested)
    return Error::success();
  // Whoever has changed the flat plan means that one.
  if (const json::Value *digest = findMember(*nested, "replaces");
      digest && digest->getAsString() != getFlatDigest(network))
    return Error::success();

  std::optional<std::vector<Step>> steps;
  if (Error error = readJsonTree(document, *nested, network.tensors.size())
                        .moveInto(steps))
    return error;
  const json::Value *loops = findMember(*nested, "loops");
  if (!steps || !loops)
    return document.errorAt(*nested,
                            "a nested plan needs 'ssa_path' and 'loops'");
  Expected<const json::Array &> lists = document.getList(*loops, "loops");
  if (!lists)
    return lists.takeError();
  network.nested = {std::move(*steps)};
  for (const json::Value &labels : *lists)
    if (Error error =
            readDistinctIndices(labels, network.nested->loops.emplace_back()))
      return error;
  if (Error error = checkNested(network))
    return document.errorAt(*loops, toString(std::move(error)));
  if (!network.tree)
    network.tree = network.nested->steps;
  return Error::success();
}

Expected<ImportedNetwork> NetworkReader::read() && {
  for (auto part : {&NetworkReader::readFormat, &NetworkReader::readInputs,
                    &NetworkReader::readOutput, &NetworkReader::readExtents,
                    &NetworkReader::matchArrays, &NetworkReader::checkExtents,
                    &NetworkReader::readPlan, &NetworkReader::readList,
                    &NetworkReader::readNested})
    if (Error error = (this->*part)())
      return error;

  ImportedNetwork imported = std::move(builder).finish(std::move(arrays));
  imported.isSavedPlan = isSavedPlan;
  return imported;
}

Expected<ImportedNetwork> tnc::readNetworkJson(const SourceText &source,
                                               std::vector<Array> arrays) {
  Expected<JsonDocument> document = JsonDocument::parse(source);
  if (!document)
    return document.takeError();
  return NetworkReader(*document, std::move(arrays)).read();
}
