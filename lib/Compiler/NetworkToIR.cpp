//===- NetworkToIR.cpp - Between networks and programs --------------------===//

#include "NetworkToIR.h"
#include "tnc/Analysis/TreeModel.h"

using namespace mlir;
using namespace mlir::tn;

static Value buildSource(OpBuilder &builder, Location loc, NamedTensorType type,
                         const tnc::ConstantSource &source) {
  SmallVector<double, 32> reals;
  for (std::complex<double> value : source.values) {
    reals.push_back(value.real());
    if (type.getParts() == 2)
      reals.push_back(value.imag());
  }
  return ConstantOp::create(builder, loc, type, reals, /*exponent=*/0,
                            /*offset=*/nullptr);
}

static Value buildSource(OpBuilder &builder, Location loc, NamedTensorType type,
                         const tnc::InputSource &source) {
  ElementsAttr defaults;
  if (!source.defaults.empty())
    defaults = DenseElementsAttr::getFromRawBuffer(
        RankedTensorType::get(
            getExtents(type.getIndices()),
            getElementType(builder.getContext(), source.defaultsType)),
        source.defaults);
  return InputOp::create(builder, loc, type, source.position, /*shape=*/nullptr,
                         /*padded=*/nullptr, defaults,
                         source.defaultsAreIntegers, /*offset=*/nullptr);
}

static Value buildSource(OpBuilder &builder, Location loc, NamedTensorType type,
                         const tnc::BasisSource &source) {
  return BasisOp::create(builder, loc, type, source.qubit, /*offset=*/nullptr);
}

static Value buildSource(OpBuilder &builder, Location loc, NamedTensorType type,
                         const tnc::PhaseSource &source) {
  SmallVector<Attribute> terms;
  for (const auto &term : source.angle) {
    if (const auto *number = std::get_if<double>(&term))
      terms.push_back(builder.getF64FloatAttr(*number));
    else if (const auto *parameter = std::get_if<unsigned>(&term))
      terms.push_back(builder.getI64IntegerAttr(*parameter));
    else
      terms.push_back(builder.getStringAttr(std::get<std::string>(term)));
  }
  auto phase = PhaseOp::create(builder, loc, type, source.weights,
                               builder.getArrayAttr(terms), /*offset=*/nullptr);
  if (source.multiplicity != 1)
    phase->setAttr(PhaseOp::multiplicityName,
                   builder.getI64IntegerAttr(source.multiplicity));
  return phase;
}

ProgramOp tn::importNetwork(const tnc::Network &network, ModuleOp module) {
  Location loc = module.getLoc();
  MLIRContext *context = loc.getContext();
  auto builder = OpBuilder::atBlockEnd(module.getBody());
  auto program = ProgramOp::create(builder, loc, ProgramOp::formatVersion);
  program.setBitstring(network.bitstring);
  program.setRows(std::max<uint64_t>(network.rows, 1));
  if (!network.parameters.empty())
    program.setParametersAttr(builder.getStrArrayAttr(
        llvm::to_vector_of<StringRef>(network.parameters)));
  builder.createBlock(&program.getRegion());

  Indices indices =
      llvm::map_to_vector(network.indices, [&](const tnc::Index &index) {
        return IndexAttr::get(context, builder.getStringAttr(index.name),
                              index.extent);
      });
  auto getType = [&](ArrayRef<tnc::IndexId> ids) {
    return NamedTensorType::get(
        context,
        llvm::map_to_vector(ids, [&](tnc::IndexId id) { return indices[id]; }),
        /*laneCount=*/0, getElementType(context, network.scalarType));
  };

  SmallVector<Value> tensors;
  for (const tnc::Tensor &tensor : network.tensors) {
    NamedTensorType type = getType(tensor.indices);
    Value value = std::visit(
        [&](const auto &source) {
          return buildSource(builder, loc, type, source);
        },
        tensor.source);
    NamedTensorType diagonal = type.withIndices(unite({}, type.getIndices()));
    if (diagonal != type)
      value = ReduceOp::create(builder, loc, diagonal, value);
    tensors.push_back(value);
  }
  SmallVector<tnc::IndexId> picked;
  SmallVector<int32_t> qubits;
  for (auto [index, qubit] : network.picks) {
    picked.push_back(index);
    qubits.push_back(static_cast<int32_t>(qubit));
  }
  auto product = NetworkOp::create(
      builder, loc,
      getType(llvm::to_vector(
          llvm::concat<const tnc::IndexId>(picked, network.output))),
      tensors);
  Value result = product;
  if (!picked.empty())
    result = PickOp::create(builder, loc, getType(network.output), product,
                            getType(picked).getIndices(), qubits,
                            network.sharedPicks.value_or(0),
                            /*offset=*/nullptr);
  ResultOp::create(builder, loc, result, /*shape=*/nullptr, /*padded=*/nullptr);

  if (network.tree) {
    TreeModel model(product);
    auto getIds = [&](ArrayRef<tnc::IndexId> ids) {
      return model.getIds(getType(ids).getIndices());
    };
    tnc::search::Plan plan = {*network.tree, getIds(network.slices)};
    if (network.nested) {
      plan.flat = {plan.steps, plan.slices};
      plan.steps = network.nested->steps;
      for (ArrayRef<tnc::IndexId> loops : network.nested->loops)
        plan.loops.push_back(getIds(loops));
      plan.slices = plan.loops.back();
    }
    replaceWithTree(product, model.sketch(plan));
  }
  return program;
}

QueryAttr tn::importQuery(const tnc::Query &query, MLIRContext *context) {
  Builder builder(context);
  auto getArray = [&](ArrayRef<int64_t> values) {
    return values.empty() ? DenseI64ArrayAttr()
                          : builder.getDenseI64ArrayAttr(values);
  };
  SmallVector<Attribute> moves;
  for (const tnc::Move &move : query.moves)
    moves.push_back(MoveAttr::get(context, move.kind, move.program,
                                  getArray(move.qubits), getArray(move.reads)));
  StringRef lines = StringRef(query.bitstrings).rtrim('\n');
  return QueryAttr::get(
      context, query.kind,
      lines.empty() ? nullptr : builder.getStringAttr(lines), query.samples,
      query.seed,
      query.fidelity == 1 ? nullptr : builder.getF64FloatAttr(query.fidelity),
      getArray(query.counts), getArray(query.classicalBits), query.readout,
      query.bit0, query.isExact,
      moves.empty() ? nullptr : builder.getArrayAttr(moves));
}

/// A nested plan that names no flat one has at least its tree and its outermost
/// loops to offer.
static tnc::search::FlatPlan getFlatPlan(const TreeModel &model) {
  const tnc::search::Plan &plan = model.getPlan();
  tnc::search::FlatPlan own = {plan.steps, plan.slices};
  llvm::erase_if(own.slices, [&](tnc::IndexId index) {
    return llvm::is_contained(model.getProblem().picked, index);
  });
  return plan.flat.value_or(own);
}

void tn::flattenTree(TreeOp tree) {
  TreeModel model(tree);
  auto [steps, slices] = getFlatPlan(model);
  replaceWithTree(tree, model.sketch({steps, slices}));
}

tnc::Network tn::exportTree(TreeOp tree) {
  TreeModel model(tree);
  const tnc::search::Problem &problem = model.getProblem();
  tnc::search::FlatPlan flat = getFlatPlan(model);
  tnc::Network network = {.output = problem.output,
                          .scalarType = problem.scalarType,
                          .tree = flat.steps,
                          .slices = flat.slices};
  if (model.getPlan().isNested())
    network.nested = {model.getPlan().steps, model.getPlan().loops};
  if (PickOp pick = PickOp::after(tree)) {
    auto program = tree->getParentOfType<ProgramOp>();
    network.output = model.getIds(indicesOf(pick));
    network.bitstring = program.getBitstring();
    network.rows = program.getRows();
    network.sharedPicks = pick.getShared();
    for (auto [index, qubit] : llvm::zip(problem.picked, pick.getQubits()))
      network.picks.push_back({index, static_cast<unsigned>(qubit)});
  }
  for (auto [id, extent] : llvm::enumerate(problem.extents))
    network.indices.push_back({model.getIndex(id).getName().str(), extent});
  for (auto [position, indices] : llvm::enumerate(problem.inputs))
    network.tensors.push_back(
        {indices,
         tnc::InputSource{.position = static_cast<unsigned>(position)}});
  return network;
}
