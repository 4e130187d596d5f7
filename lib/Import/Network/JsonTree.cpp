//===- JsonTree.cpp - Contraction orders in network files -----------------===//

#include "JsonTree.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace tnc;

namespace {

class TreeReader {
public:
  TreeReader(const JsonDocument &document, uint32_t numTensors)
      : document(document), numTensors(numTensors),
        operands(to_vector(seq(numTensors))) {}

  /// In a linear path, each step removes its operands from the list of tensors.
  /// In an SSA path they keep their numbers.
  Error readPath(const json::Value &path, bool linear);
  /// Reads a node of OMEinsum's nested tree, and returns the tensor it makes.
  Expected<uint32_t> readNode(const json::Value &node, int64_t firstLeaf);

  std::vector<Step> steps;

private:
  static constexpr uint32_t used = UINT32_MAX;

  Expected<uint32_t> take(const json::Value &value, int64_t first);
  /// Contracts the tensors that `readOperand` makes of the items of `list`.
  Expected<uint32_t> contractAll(
      const json::Value &list,
      function_ref<Expected<uint32_t>(const json::Value &)> readOperand);

  const JsonDocument &document;
  uint32_t numTensors;
  /// Our number for each tensor that the file can refer to.
  SmallVector<uint32_t> operands;
};

} // namespace

Expected<uint32_t> TreeReader::take(const json::Value &value, int64_t first) {
  Expected<int64_t> number = document.getCount(value, "a tensor's number");
  if (!number)
    return number.takeError();
  uint64_t position = *number - first;
  if (position >= operands.size())
    return document.errorAt(
        value, formatv("there is no tensor {0} at this step; the last is {1}",
                       *number, operands.size() - 1 + first));
  if (operands[position] == used)
    return document.errorAt(value,
                            formatv("tensor {0} is contracted twice", *number));
  return std::exchange(operands[position], used);
}

Expected<uint32_t> TreeReader::contractAll(
    const json::Value &list,
    function_ref<Expected<uint32_t>(const json::Value &)> readOperand) {
  Expected<const json::Array &> items = document.getList(list, "tensors");
  if (!items)
    return items.takeError();
  std::optional<uint32_t> result;
  for (const json::Value &item : *items) {
    Expected<uint32_t> operand = readOperand(item);
    if (!operand)
      return operand.takeError();
    if (result)
      steps.push_back({*result, *operand});
    result = result ? numTensors + steps.size() - 1 : *operand;
  }
  if (!result)
    return document.errorAt(list, "this step has no operands");
  return *result;
}

Error TreeReader::readPath(const json::Value &path, bool linear) {
  Expected<const json::Array &> list = document.getList(path, "steps");
  if (!list)
    return list.takeError();
  for (const json::Value &step : *list) {
    // numpy.einsum_path leads its result with this word.
    if (&step == list->data() && step.getAsString() == "einsum_path")
      continue;
    Expected<uint32_t> result = contractAll(
        step, [&](const json::Value &number) { return take(number, 0); });
    if (!result)
      return result.takeError();
    if (linear)
      llvm::erase(operands, used);
    operands.push_back(*result);
  }
  return Error::success();
}

Expected<uint32_t> TreeReader::readNode(const json::Value &node,
                                        int64_t firstLeaf) {
  if (const json::Value *leaf = findMember(node, "tensorindex"))
    return take(*leaf, firstLeaf);
  const json::Value *arguments = findMember(node, "args");
  if (!arguments)
    return document.expected(node, "a node with 'args' or 'tensorindex'");
  return contractAll(*arguments, [&](const json::Value &child) {
    return readNode(child, firstLeaf);
  });
}

/// OMEinsum counts leaves from 1, and omeco from 0.
static bool hasLeafZero(const json::Value &node) {
  if (const json::Value *leaf = findMember(node, "tensorindex"))
    return leaf->getAsInteger() == 0;
  const json::Value *arguments = findMember(node, "args");
  return arguments && arguments->getAsArray() &&
         any_of(*arguments->getAsArray(), hasLeafZero);
}

Expected<std::optional<std::vector<Step>>>
tnc::readJsonTree(const JsonDocument &document, const json::Value &object,
                  uint32_t numTensors) {
  for (StringRef key : {"ssa_path", "path", "tree"}) {
    const json::Value *order = findMember(object, key);
    if (!order)
      continue;
    TreeReader reader(document, numTensors);
    if (Error error = key == "tree"
                          ? reader.readNode(*order, hasLeafZero(*order) ? 0 : 1)
                                .takeError()
                          : reader.readPath(*order, key == "path"))
      return error;
    if (size_t left = numTensors - reader.steps.size(); left > 1)
      return document.errorAt(
          *order,
          formatv("'{0}' ends with {1} tensors instead of one", key, left));
    return std::move(reader.steps);
  }
  return std::nullopt;
}
