//===- Fingerprint.cpp - What tells one plan from another -----------------===//

#include "Fingerprint.h"
#include "tnc/Analysis/Gradient.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/BLAKE3.h"
#include "llvm/Support/FormatVariadic.h"

#include <map>

using namespace mlir;
using namespace mlir::tn;

/// Empty unless `op` is a source.
static std::string describeSource(Operation &op) {
  if (auto constant = dyn_cast<ConstantOp>(op))
    return llvm::formatv(
        "{0}constant{1}",
        llvm::toStringRef(constant.getValuesAttr().getRawData()),
        constant.getExponent());
  if (auto phase = dyn_cast<PhaseOp>(op))
    return llvm::formatv("{0}phase{1}",
                         llvm::toStringRef(phase.getWeightsAttr().getRawData()),
                         phase.getAngle());
  if (auto input = dyn_cast<InputOp>(op))
    return "input" + std::to_string(input.getPosition());
  if (auto basis = dyn_cast<BasisOp>(op))
    return "basis" + std::to_string(basis.getQubit());
  return "";
}

std::string tn::getFingerprint(ProgramOp program) {
  llvm::BLAKE3 digest;
  auto add = [&](StringRef what, ArrayRef<IndexAttr> indices) {
    digest.update(what);
    for (IndexAttr index : indices)
      digest.update(llvm::formatv("{0}:{1}:{2},", index.getName().size(),
                                  index.getName().getValue(), index.getExtent())
                        .str());
    digest.update(";");
  };
  // A loop over rows changes the order of the tasks in a checkpoint.
  program.walk<WalkOrder::PreOrder>([&](SliceLoopOp loop) {
    add(loop.getPerRow() ? "rows" : "loop",
        loop.getPerRow() ? ArrayRef<IndexAttr>() : loop.getOver());
  });
  NamedTensorType type = program.getResultType();
  add(llvm::formatv("{0}", type.getElementType()).str(), type.getIndices());
  for (Operation &op : *program.getBody())
    if (std::string source = describeSource(op); !source.empty())
      add(source, indicesOf(op.getResult(0)));

  if (program.getGradient())
    add("gradient", {});
  for (auto [position, input] : getVariableInputs(program))
    add("by" + std::to_string(position), {});

  std::map<int32_t, IndexAttr> picked;
  program.walk([&](PickOp pick) {
    for (auto [qubit, index] : llvm::zip(pick.getQubits(), pick.getIndices()))
      picked[qubit] = index;
  });
  program.walk([&](SliceLoopOp loop) {
    if (loop.getQubit())
      picked[static_cast<int32_t>(*loop.getQubit())] = loop.getIndex();
  });
  for (auto [qubit, index] : picked)
    add("pick" + std::to_string(qubit), index);
  return llvm::toHex(digest.final<16>(), /*LowerCase=*/true);
}
