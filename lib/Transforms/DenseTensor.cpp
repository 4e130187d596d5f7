//===- DenseTensor.cpp - Arithmetic on constants --------------------------===//

#include "DenseTensor.h"

using namespace mlir;
using namespace mlir::tn;

/// Values are rescaled only beyond this many bits from 1, so that ordinary
/// constants stay readable.
static constexpr int maxMagnitude = 32;

/// Leaves a double's range room for that, and for sums that cancel.
static constexpr int maxSpread = 800;

/// Measures `tensor`, and moves a large or small common factor into its
/// exponent.
static void keepInRange(DenseTensor &tensor) {
  double peak = 0, trough = INFINITY;
  for (std::complex<double> value : tensor.values) {
    double size = std::max(std::abs(value.real()), std::abs(value.imag()));
    peak = std::max(peak, size);
    if (size != 0)
      trough = std::min(trough, size);
  }
  tensor.spread = peak == 0 ? 0 : std::ilogb(peak) - std::ilogb(trough);
  int magnitude = 0;
  std::frexp(peak, &magnitude);
  if (std::abs(magnitude) <= maxMagnitude)
    return;
  for (std::complex<double> &value : tensor.values)
    value = {std::ldexp(value.real(), -magnitude),
             std::ldexp(value.imag(), -magnitude)};
  tensor.exponent += magnitude;
}

/// The position in a tensor over `indices` of each point of `space`.
static SmallVector<int64_t, 64> getPositions(ArrayRef<IndexAttr> space,
                                             ArrayRef<IndexAttr> indices) {
  SmallVector<int64_t, 64> positions = {0};
  for (IndexAttr index : space) {
    int64_t stride = 0;
    for (IndexAttr axis : indices)
      stride = stride * axis.getExtent() + (axis == index ? 1 : 0);
    size_t known = positions.size();
    for (int64_t value = 1; value < index.getExtent(); ++value)
      for (size_t point = 0; point < known; ++point)
        positions.push_back(positions[point] + value * stride);
  }
  return positions;
}

std::optional<DenseTensor> DenseTensor::read(Value tensor) {
  auto constant = tensor.getDefiningOp<ConstantOp>();
  if (!constant)
    return std::nullopt;
  DenseTensor dense = {.indices = Indices(indicesOf(constant)),
                       .exponent = constant.getExponent()};
  ArrayRef<double> reals = constant.getValues();
  unsigned parts = constant.getType().getParts();
  for (size_t at = 0; at < reals.size(); at += parts)
    dense.values.emplace_back(reals[at], parts == 2 ? reals[at + 1] : 0);
  keepInRange(dense);
  return dense.spread <= maxSpread ? std::optional(std::move(dense))
                                   : std::nullopt;
}

bool DenseTensor::canContract(const DenseTensor &other) const {
  return spread + other.spread <= maxSpread;
}

ConstantOp DenseTensor::materialize(OpBuilder &builder, Location loc,
                                    NamedTensorType like) const {
  SmallVector<double, 32> reals;
  for (std::complex<double> value : values) {
    reals.push_back(value.real());
    if (like.getParts() == 2)
      reals.push_back(value.imag());
  }
  return ConstantOp::create(builder, loc, like.withIndices(indices), reals,
                            exponent, /*offset=*/nullptr);
}

DenseTensor DenseTensor::contract(const DenseTensor &other,
                                  ArrayRef<IndexAttr> kept) const {
  DenseTensor product = {.indices = Indices(kept),
                         .exponent = exponent + other.exponent};
  product.values.resize(getCount(kept));
  Indices space = unite(unite({}, indices), other.indices);
  for (auto [lhs, rhs, result] :
       llvm::zip(getPositions(space, indices),
                 getPositions(space, other.indices), getPositions(space, kept)))
    product.values[result] += values[lhs] * other.values[rhs];
  keepInRange(product);
  return product;
}

DenseTensor DenseTensor::reduce(ArrayRef<IndexAttr> kept) const {
  return contract({.values = {1.0}}, kept);
}

bool DenseTensor::isDiagonal(unsigned firstAxis, unsigned secondAxis) const {
  int64_t extent = indices[firstAxis].getExtent();
  if (indices[secondAxis].getExtent() != extent)
    return false;
  int64_t firstStride = getCount(ArrayRef(indices).drop_front(firstAxis + 1));
  int64_t secondStride = getCount(ArrayRef(indices).drop_front(secondAxis + 1));
  for (int64_t at = 0; at < std::ssize(values); ++at)
    if (values[at] != 0.0 &&
        at / firstStride % extent != at / secondStride % extent)
      return false;
  return true;
}
