//===- Indices.cpp - Lists of indices as ordered sets ---------------------===//

#include "tnc/Dialect/TNTypes.h"

using namespace mlir;
using namespace mlir::tn;

SmallVector<int64_t> tn::getExtents(ArrayRef<IndexAttr> indices) {
  return llvm::map_to_vector(indices,
                             [](IndexAttr index) { return index.getExtent(); });
}

double tn::getVolume(ArrayRef<IndexAttr> indices) {
  double volume = 1;
  for (IndexAttr index : indices)
    volume *= static_cast<double>(index.getExtent());
  return volume;
}

Indices tn::intersect(ArrayRef<IndexAttr> lhs, ArrayRef<IndexAttr> rhs) {
  return Indices(llvm::make_filter_range(
      lhs, [&](IndexAttr index) { return llvm::is_contained(rhs, index); }));
}

Indices tn::subtract(ArrayRef<IndexAttr> lhs, ArrayRef<IndexAttr> rhs) {
  return Indices(llvm::make_filter_range(
      lhs, [&](IndexAttr index) { return !llvm::is_contained(rhs, index); }));
}

Indices tn::unite(ArrayRef<IndexAttr> lhs, ArrayRef<IndexAttr> rhs) {
  Indices all(lhs);
  for (IndexAttr index : rhs)
    if (!llvm::is_contained(all, index))
      all.push_back(index);
  return all;
}

SmallVector<ArrayRef<IndexAttr>>
tn::getArrayAxes(ArrayRef<IndexAttr> indices,
                 std::optional<ArrayRef<int64_t>> padded) {
  SmallVector<ArrayRef<IndexAttr>> axes;
  SmallVector<int64_t> extents = getExtents(indices);
  for (int64_t extent : padded.value_or(extents)) {
    size_t count = padded ? 0 : 1;
    while (getCount(indices.take_front(count)) < extent)
      ++count;
    axes.push_back(indices.take_front(count));
    indices = indices.drop_front(count);
  }
  return axes;
}
