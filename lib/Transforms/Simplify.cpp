//===- Simplify.cpp - Absorb small tensors into their neighbours ----------===//

#include "DenseTensor.h"
#include "tnc/Transforms/Passes.h"

#include <set>

namespace mlir::tn {
#define GEN_PASS_DEF_SIMPLIFYPASS
#include "tnc/Generated/Passes.h.inc"
} // namespace mlir::tn

using namespace mlir;
using namespace mlir::tn;

/// Dearer contractions are left to the search, which weighs them.
static constexpr double maxMergeCost = 128;
/// How many holders of one index are tried as partners, so that an index on
/// thousands of tensors does not make the pass quadratic.
static constexpr unsigned maxPartnersPerIndex = 8;

namespace {

/// The rounds of merging, in order.
enum class Round : uint8_t {
  /// Constants that overlap in more than a wire. This comes first so that
  /// CX RZ CX turns out diagonal before one-qubit gates hide it.
  Overlapping,
  Constants,
  /// Run-time values too. Indices are no longer renamed.
  All,
};

class Simplifier {
public:
  explicit Simplifier(NetworkOp network);
  /// Rewrites the network, and returns how many tensors it lost.
  size_t run();

private:
  /// A constant, or else a value that is known only at run time.
  struct Factor {
    DenseTensor dense;
    Value value;
    bool isAlive = true;
    ArrayRef<IndexAttr> getIndices() const {
      return value ? indicesOf(value) : ArrayRef(dense.indices);
    }
  };

  void link(unsigned node);
  void unlink(unsigned node);
  Indices getKeptIndices(ArrayRef<unsigned> merged) const;
  bool mayMerge(unsigned lhs, unsigned rhs, Round round) const;
  std::optional<unsigned> findPartner(unsigned node, Round round) const;
  unsigned merge(unsigned lhs, unsigned rhs);
  void sumLoneIndices(unsigned node);
  bool identifyDiagonal(unsigned node);
  void rename(IndexAttr from, IndexAttr to);
  void runRound(Round round);
  void mergeScalars();
  Value materialize(unsigned node);

  NetworkOp network;
  OpBuilder builder;
  std::vector<Factor> nodes;
  DenseMap<IndexAttr, std::set<unsigned>> holders;
  DenseSet<IndexAttr> output;
  /// Indices that cannot be renamed.
  DenseSet<IndexAttr> pinned;
  SmallVector<unsigned> worklist;
};

} // namespace

Simplifier::Simplifier(NetworkOp network)
    : network(network), builder(network),
      output(llvm::from_range, indicesOf(network)), pinned(output) {
  for (Value tensor : network.getTensors()) {
    if (std::optional<DenseTensor> dense = DenseTensor::read(tensor)) {
      nodes.push_back({.dense = std::move(*dense)});
    } else {
      nodes.push_back({.value = tensor});
      if (!tensor.getDefiningOp<BasisOp>() || !tensor.hasOneUse())
        pinned.insert_range(indicesOf(tensor));
    }
    link(nodes.size() - 1);
  }
}

void Simplifier::link(unsigned node) {
  for (IndexAttr index : nodes[node].getIndices())
    holders[index].insert(node);
}

void Simplifier::unlink(unsigned node) {
  for (IndexAttr index : nodes[node].getIndices())
    holders[index].erase(node);
}

/// The indices of the product of `merged`: those that are needed elsewhere.
Indices Simplifier::getKeptIndices(ArrayRef<unsigned> merged) const {
  Indices kept;
  for (unsigned node : merged)
    kept = unite(kept, nodes[node].getIndices());
  llvm::erase_if(kept, [&](IndexAttr index) {
    return !output.contains(index) &&
           llvm::all_of(holders.at(index), [&](unsigned holder) {
             return llvm::is_contained(merged, holder);
           });
  });
  return kept;
}

bool Simplifier::mayMerge(unsigned lhs, unsigned rhs, Round round) const {
  if (round != Round::All && (nodes[lhs].value || nodes[rhs].value))
    return false;
  // At run time a loss of range is noticed, and can be cured.
  if (!nodes[lhs].dense.canContract(nodes[rhs].dense))
    return false;
  ArrayRef<IndexAttr> left = nodes[lhs].getIndices();
  ArrayRef<IndexAttr> right = nodes[rhs].getIndices();
  if (round == Round::Overlapping && std::min(left.size(), right.size()) > 1 &&
      intersect(left, right).size() < 2)
    return false;
  return getVolume(unite(left, right)) <= maxMergeCost &&
         getVolume(getKeptIndices({lhs, rhs})) <=
             std::max(getVolume(left), getVolume(right));
}

/// The neighbour that gives the smallest product, if any may be merged.
std::optional<unsigned> Simplifier::findPartner(unsigned node,
                                                Round round) const {
  std::optional<unsigned> best;
  double bestVolume = INFINITY;
  for (IndexAttr index : nodes[node].getIndices()) {
    // Neighbours in the operand list are neighbours in time, in a circuit.
    const std::set<unsigned> &all = holders.at(index);
    auto at = all.find(node);
    for (unsigned back = 0; back < maxPartnersPerIndex / 2 && at != all.begin();
         ++back)
      --at;
    for (unsigned tried = 0; tried <= maxPartnersPerIndex && at != all.end();
         ++tried, ++at) {
      if (*at == node || !mayMerge(node, *at, round))
        continue;
      double volume = getVolume(getKeptIndices({node, *at}));
      if (volume < bestVolume)
        std::tie(best, bestVolume) = std::pair(*at, volume);
    }
  }
  return best;
}

/// Puts the product in the place of the larger node, and returns that.
unsigned Simplifier::merge(unsigned lhs, unsigned rhs) {
  if (getVolume(nodes[lhs].getIndices()) < getVolume(nodes[rhs].getIndices()))
    std::swap(lhs, rhs);
  Indices kept = getKeptIndices({lhs, rhs});
  unlink(lhs);
  unlink(rhs);
  if (nodes[lhs].value || nodes[rhs].value) {
    Value left = materialize(lhs);
    Value right = materialize(rhs);
    nodes[lhs] = {.value = ContractOp::create(
                      builder, network.getLoc(),
                      network.getType().withIndices(kept), left, right)};
  } else {
    nodes[lhs].dense = nodes[lhs].dense.contract(nodes[rhs].dense, kept);
  }
  nodes[rhs] = {.isAlive = false};
  link(lhs);
  return lhs;
}

/// Sums the indices of a constant that nothing else has.
void Simplifier::sumLoneIndices(unsigned node) {
  Indices kept = getKeptIndices(node);
  if (kept == nodes[node].dense.indices)
    return;
  unlink(node);
  nodes[node].dense = nodes[node].dense.reduce(kept);
  link(node);
}

/// Makes one index of two in which a constant is diagonal, if there are such.
bool Simplifier::identifyDiagonal(unsigned node) {
  const DenseTensor &dense = nodes[node].dense;
  for (unsigned second = 1; second < dense.indices.size(); ++second) {
    for (unsigned first = 0; first < second; ++first) {
      IndexAttr from = dense.indices[second];
      IndexAttr to = dense.indices[first];
      if (pinned.contains(from) ||
          (!pinned.contains(to) && holders[to].size() < holders[from].size()))
        std::swap(from, to);
      if (!pinned.contains(from) && dense.isDiagonal(first, second)) {
        rename(from, to);
        return true;
      }
    }
  }
  return false;
}

void Simplifier::rename(IndexAttr from, IndexAttr to) {
  for (unsigned holder : std::exchange(holders[from], {})) {
    Factor &node = nodes[holder];
    if (node.value) {
      node.value.setType(typeOf(node.value).withIndices(to));
    } else {
      llvm::replace(node.dense.indices, from, to);
      node.dense = node.dense.reduce(unite({}, node.dense.indices));
    }
    holders[to].insert(holder);
    worklist.push_back(holder);
  }
}

void Simplifier::runRound(Round round) {
  worklist = llvm::to_vector(llvm::reverse(llvm::seq<unsigned>(nodes.size())));
  while (!worklist.empty()) {
    unsigned node = worklist.pop_back_val();
    if (!nodes[node].isAlive)
      continue;
    if (!nodes[node].value) {
      sumLoneIndices(node);
      if (round != Round::All && identifyDiagonal(node))
        continue;
    }
    if (std::optional<unsigned> partner = findPartner(node, round))
      worklist.push_back(merge(node, *partner));
  }
}

/// Scalars have no neighbours, so they go into the smallest other tensor.
void Simplifier::mergeScalars() {
  SmallVector<unsigned> bySize;
  for (auto [number, node] : llvm::enumerate(nodes))
    if (node.isAlive)
      bySize.push_back(number);
  std::ranges::stable_sort(bySize, {}, [&](unsigned node) {
    return std::pair(nodes[node].getIndices().size(), bool(nodes[node].value));
  });
  unsigned product = bySize.front();
  for (unsigned node : llvm::drop_begin(bySize)) {
    if (!nodes[product].getIndices().empty() ||
        !mayMerge(node, product, Round::All))
      break;
    product = merge(node, product);
  }
}

Value Simplifier::materialize(unsigned node) {
  if (nodes[node].value)
    return nodes[node].value;
  return nodes[node].dense.materialize(builder, network.getLoc(),
                                       network.getType());
}

size_t Simplifier::run() {
  for (Round round : {Round::Overlapping, Round::Constants, Round::All})
    runRound(round);
  mergeScalars();

  // Leaves are numbered by where they are defined, so that must follow the
  // operands' order, which for a circuit is that of time.
  SmallVector<Value> tensors;
  for (auto [number, node] : llvm::enumerate(nodes)) {
    if (!node.isAlive)
      continue;
    Value tensor = tensors.emplace_back(materialize(number));
    if (llvm::all_of(tensor.getUsers(),
                     [&](Operation *user) { return user == network; }))
      tensor.getDefiningOp()->moveBefore(network);
  }
  network.getTensorsMutable().assign(tensors);
  return nodes.size() - tensors.size();
}

namespace {
struct SimplifyPass : tn::impl::SimplifyPassBase<SimplifyPass> {
  void runOnOperation() override {
    ProgramOp program = getOperation();
    for (NetworkOp network : llvm::to_vector(program.getOps<NetworkOp>()))
      tensorsAbsorbed += Simplifier(network).run();
    for (ConstantOp constant :
         llvm::make_early_inc_range(program.getOps<ConstantOp>()))
      if (constant->use_empty())
        constant.erase();
    program.reachStage(Stage::Simplify);
  }
};
} // namespace
