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
                            getType(picked).getIndices(), qubits, /*shared=*/0,
                            /*offset=*/nullptr);
  ResultOp::create(builder, loc, result, /*shape=*/nullptr, /*padded=*/nullptr);

  if (network.tree) {
    TreeModel model(product);
    tnc::search::Plan plan = {.steps = *network.tree};
    for (tnc::IndexId id : network.slices)
      plan.slices.push_back(model.getId(indices[id]));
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

tnc::Network tn::exportTree(TreeOp tree) {
  TreeModel model(tree);
  const tnc::search::Problem &problem = model.getProblem();
  tnc::Network network = {.output = problem.output,
                          .scalarType = problem.scalarType,
                          .tree = model.getPlan().steps,
                          .slices = model.getPlan().slices};
  for (auto [id, extent] : llvm::enumerate(problem.extents))
    network.indices.push_back({model.getIndex(id).getName().str(), extent});
  for (auto [position, indices] : llvm::enumerate(problem.inputs))
    network.tensors.push_back(
        {indices,
         tnc::InputSource{.position = static_cast<unsigned>(position)}});
  return network;
}
