//===- Tape.cpp - Forward tensors for a backward pass ---------------------===//
//
// With room for s tensors, a chain of (s + t)! / (s! t!) steps can be reversed
// so that none runs more than t times (Griewank, 1992). The first checkpoint
// then stands after t / (s + t) of it. A tree is taken as the chain along its
// heaviest path, with lengths in bytes.
//
//===----------------------------------------------------------------------===//

#include "Tape.h"

#include "mlir/IR/IRMapping.h"

#include <cmath>

using namespace mlir;
using namespace mlir::tn;

/// Beyond this many runs of a step, slicing is the cheaper way to save memory.
static constexpr double maxRuns = 6;

/// The least k for which (k + other)! / (k! other!) reaches `length`.
static double solveBinomial(double other, double length) {
  double k = 1;
  double reach = other + 1;
  while (reach < length) {
    ++k;
    reach *= (k + other) / k;
  }
  return k;
}

static double bytesOf(Value tensor) { return typeOf(tensor).getNumBytes(); }

static auto getTensorOperands(Value tensor) {
  return llvm::make_filter_range(
      tensor.getDefiningOp()->getOperands(),
      [](Value operand) { return isa<NamedTensorType>(operand.getType()); });
}

/// Whether `tensor` is at hand whatever the tape does: a source, a tensor with
/// several uses, or one that an inner loop reads.
static bool isLasting(Value tensor) {
  return tensor.getDefiningOp()->getNumOperands() == 0 || !tensor.hasOneUse() ||
         tensor.user_begin()->getBlock() != tensor.getParentBlock();
}

Tape::Tape(ArrayRef<Value> forward, DenseSet<Value> needed, OpBuilder &builder)
    : forward(forward), needed(std::move(needed)), builder(builder) {
  for (Value tensor : forward) {
    times.try_emplace(tensor, times.size());
    if (isLasting(tensor)) {
      lasting.insert(tensor);
      kept[tensor] = tensor;
      this->needed.erase(tensor);
    }
    if (this->needed.contains(tensor))
      largestBytes = std::max(largestBytes, bytesOf(tensor));
  }
  weights = weigh(forward);
}

/// For each of `tensors`, the bytes of the needed ones among them from it down.
DenseMap<Value, double> Tape::weigh(ArrayRef<Value> tensors) const {
  DenseMap<Value, double> sums;
  for (Value tensor : tensors) {
    double sum = needed.contains(tensor) ? bytesOf(tensor) : 0;
    for (Value operand : getTensorOperands(tensor))
      sum += sums.lookup(operand);
    sums[tensor] = sum;
  }
  return sums;
}

double Tape::getRoom() const {
  // The rule is made for chains. On another tree it must not run away.
  if (static_cast<double>(repeats) >
      2 * maxRuns * static_cast<double>(forward.size()))
    return INFINITY;
  // Small branches can always be kept whole.
  return std::max(budget - keptBytes, largestBytes / 4);
}

double Tape::start(double bytes) {
  double all = getWeight(forward.back());
  double least =
      all == 0 ? 0 : largestBytes * solveBinomial(maxRuns, all / largestBytes);
  budget = std::min(all, std::max(bytes, least));
  for (Value tensor : chooseKept(forward))
    keep(tensor, tensor);
  return budget;
}

void Tape::keep(Value tensor, Value copy) {
  if (kept.try_emplace(tensor, copy).second)
    keptBytes += bytesOf(tensor);
}

void Tape::release(Value tensor) {
  auto entry = kept.find(tensor);
  // What lies outside the innermost loop lives as long as that.
  if (entry == kept.end() || lasting.contains(tensor) ||
      entry->second.getParentBlock() != builder.getInsertionBlock())
    return;
  keptBytes -= bytesOf(tensor);
  kept.erase(entry);
}

/// What must be computed to have `top`, in the order of the forward pass.
SmallVector<Value> Tape::listMissing(Value top) const {
  SmallVector<Value> missing = {top};
  for (size_t next = 0; next < missing.size(); ++next)
    for (Value operand : getTensorOperands(missing[next]))
      if (!kept.contains(operand))
        missing.push_back(operand);
  llvm::sort(missing,
             [&](Value a, Value b) { return times.at(a) < times.at(b); });
  return missing;
}

/// Which to keep of `missing`, a tree whose root comes last.
DenseSet<Value> Tape::chooseKept(ArrayRef<Value> missing) const {
  DenseMap<Value, double> sums = weigh(missing);
  Value top = missing.back();
  SmallVector<Value> path;
  double slot = 1;
  for (Value tensor = top; !getTensorOperands(tensor).empty();) {
    tensor =
        *llvm::max_element(getTensorOperands(tensor), [&](Value a, Value b) {
          return sums.lookup(a) < sums.lookup(b);
        });
    if (sums.lookup(tensor) == 0)
      break;
    path.push_back(tensor);
    slot = std::max(slot, bytesOf(tensor));
  }

  DenseSet<Value> chosen;
  double room = getRoom();
  double whole = sums.at(top) - (needed.contains(top) ? bytesOf(top) : 0);
  for (double passed = 0; whole - passed > room;) {
    double slots = std::max(std::floor(room / slot), 1.0);
    double runs = solveBinomial(slots, (whole - passed) / slot);
    double goal = passed + (whole - passed) * runs / (slots + runs);
    while (!path.empty() &&
           (sums.at(path.back()) < goal || bytesOf(path.back()) > room))
      path.pop_back();
    if (path.empty())
      return chosen;
    Value checkpoint = path.pop_back_val();
    chosen.insert(checkpoint);
    room -= bytesOf(checkpoint);
    passed = sums.at(checkpoint);
  }

  // All that lies above the last checkpoint fits.
  DenseSet<Value> above = {top};
  for (Value tensor : llvm::reverse(missing)) {
    if (!above.contains(tensor) || chosen.contains(tensor))
      continue;
    above.insert_range(getTensorOperands(tensor));
    if (needed.contains(tensor))
      chosen.insert(tensor);
  }
  return chosen;
}

Value Tape::get(Value tensor) {
  if (Value copy = kept.lookup(tensor))
    return copy;
  SmallVector<Value> missing = listMissing(tensor);
  DenseSet<Value> chosen = chooseKept(missing);
  IRMapping copies;
  for (Value step : missing) {
    for (Value operand : getTensorOperands(step))
      if (Value copy = kept.lookup(operand))
        copies.map(operand, copy);
    Value copy = builder.clone(*step.getDefiningOp(), copies)->getResult(0);
    if (step == tensor || chosen.contains(step))
      keep(step, copy);
  }
  repeats += missing.size();
  return kept.at(tensor);
}
