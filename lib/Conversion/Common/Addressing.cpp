//===- Addressing.cpp - From layouts to offsets ---------------------------===//

#include "tnc/Conversion/Common/Addressing.h"

using namespace mlir;
using namespace mlir::tn;

SmallVector<Axis> tn::getAxes(ArrayRef<IndexAttr> indices,
                              NamedTensorType type) {
  return llvm::map_to_vector(indices, [&](IndexAttr index) {
    return Axis{index.getExtent(), type.getStride(index)};
  });
}

SmallVector<int64_t> tn::listOffsets(ArrayRef<Axis> axes) {
  SmallVector<int64_t> offsets = {0};
  for (const Axis &axis : llvm::reverse(axes)) {
    size_t inner = offsets.size();
    for (size_t point = 0; point < inner * (axis.extent - 1); ++point)
      offsets.push_back(offsets[point] + axis.stride);
  }
  return offsets;
}

SmallVector<Axis> tn::coalesce(ArrayRef<Axis> axes) {
  SmallVector<Axis> joined;
  for (const Axis &axis : llvm::reverse(axes)) {
    if (!joined.empty() &&
        joined.back().stride * joined.back().extent == axis.stride)
      joined.back().extent *= axis.extent;
    else
      joined.push_back(axis);
  }
  return joined;
}

Value tn::buildOffset(const CBuilder &c, OpBuilder &builder,
                      ArrayRef<Axis> axes, Value point) {
  SmallVector<Axis> joined = coalesce(axes);
  if (llvm::all_of(joined, [](const Axis &axis) { return axis.stride == 0; }))
    return c.literal(builder, 0);

  Location loc = c.getLoc();
  Type type = point.getType();
  Value offset;
  int64_t period = 1;
  for (const Axis &axis : joined) {
    if (axis.stride != 0) {
      Value term = point;
      if (period != 1)
        term = emitc::DivOp::create(builder, loc, type, term,
                                    c.literal(builder, period));
      term = emitc::RemOp::create(builder, loc, type, term,
                                  c.literal(builder, axis.extent));
      term = emitc::MulOp::create(builder, loc, type, term,
                                  c.literal(builder, axis.stride));
      offset = offset ? c.add(builder, offset, term) : term;
    }
    period *= axis.extent;
  }
  return offset;
}

SmallVector<Axis> tn::getStackingAxes(InnerLoopOp loop) {
  NamedTensorType whole = loop.getType(), slice = typeOf(loop.getSlice());
  SmallVector<Axis> axes = getAxes(slice.getIndices(), whole);
  axes.insert(axes.end() - slice.getLaneCount(),
              {whole.getParts(), whole.getImaginaryStride()});
  llvm::erase_if(axes, [](Axis axis) { return axis.extent == 1; });
  axes.push_back({1, 1});
  return coalesce(axes);
}

SmallVector<tnc_fixed_axis> tn::getViewAxes(Value tensor) {
  Value whole = getViewedTensor(tensor);
  if (whole == tensor)
    return {};
  return llvm::map_to_vector(
      tensor.getDefiningOp<SelectOp>().getPositions(), [&](Value position) {
        Operation *loop = position.getParentBlock()->getParentOp();
        return tnc_fixed_axis{getLoopDepth(loop),
                              typeOf(whole).getStride(getLoopIndex(loop))};
      });
}

NamedTensorType tn::getStorageType(FuseOp group, Value tile) {
  for (; group; group = dyn_cast<FuseOp>(group->getParentOp())) {
    if (auto argument = dyn_cast<BlockArgument>(tile))
      tile = group.getOperand(argument.getArgNumber());
    else if (tile == getYieldedValue(group.getBody()))
      tile = group;
    else
      break;
  }
  return typeOf(tile);
}
