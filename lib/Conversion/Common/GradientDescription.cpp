//===- GradientDescription.cpp - The tables of a gradient -----------------===//

#include "tnc/Analysis/Gradient.h"
#include "tnc/Conversion/Common/Description.h"
#include "tnc/kernels/records.h"

using namespace mlir;
using namespace mlir::tn;

template <typename T>
static StringRef bytesOf(ArrayRef<T> values) {
  return {reinterpret_cast<const char *>(values.data()),
          values.size() * sizeof(T)};
}

static std::string encodeVariable(StringRef name, ArrayRef<int64_t> shape) {
  SmallVector<int64_t> words = {std::ssize(shape)};
  llvm::append_range(words, shape);
  words.push_back(std::ssize(name));
  std::string bytes = (bytesOf<int64_t>(words) + name).str();
  bytes.resize(llvm::alignTo(bytes.size() + 1, sizeof(int64_t)));
  return bytes;
}

/// The loops that take the value of `op` to its place in a row-major array.
static std::string encodeNest(DerivativeOp op) {
  // By the innermost index of each axis. Those of a diagonal share one.
  llvm::MapVector<IndexAttr, tnc_axis> loops;
  if (auto input =
          op.getInput() ? op.getInput().getDefiningOp<InputOp>() : InputOp()) {
    SmallVector<int64_t> shape = getArrayShape(input);
    int64_t stride = llvm::product_of(shape);
    for (auto [extent, indices] : llvm::zip_equal(
             shape, getArrayAxes(indicesOf(input), input.getPadded()))) {
      stride /= extent;
      if (extent == 1)
        continue;
      tnc_axis &loop = loops[indices.back()];
      loop.extent = extent;
      loop.lhs = op.getValue().getType().getStride(indices.back());
      loop.result += stride;
    }
  }
  SmallVector<tnc_fixed_axis> fixed;
  for (Value position : op.getPositions()) {
    SliceLoopOp loop = SelectOp::getLoopOf(position);
    fixed.push_back({getLoopDepth(loop), loops.lookup(loop.getIndex()).result});
    loops.erase(loop.getIndex());
  }
  SmallVector<tnc_axis> kept(llvm::make_second_range(loops));
  tnc_nest nest = {.kept = std::ssize(kept), .fixed = std::ssize(fixed)};
  return (bytesOf<tnc_nest>(nest) + bytesOf<tnc_axis>(kept) +
          bytesOf<tnc_fixed_axis>(fixed))
      .str();
}

void Description::describeGradient(ProgramOp program, tnc_gradient &gradient) {
  std::string variables;
  int64_t elements = 1;
  if (ArrayAttr parameters = program.getParametersAttr()) {
    for (StringRef name : parameters.getAsValueRange<StringAttr>())
      variables += encodeVariable(name, {});
    elements += std::ssize(parameters);
  }
  DenseMap<uint32_t, int64_t> placeOfInput;
  for (auto [position, input] : getVariableInputs(program)) {
    SmallVector<int64_t> shape = getArrayShape(input);
    variables += encodeVariable("arr_" + std::to_string(position), shape);
    placeOfInput[position] = elements;
    elements += llvm::product_of(shape);
  }

  SmallVector<tnc_derivative> derivatives;
  program.walk([&](DerivativeOp op) {
    tnc_derivative term = {.offset = offsetOf(op.getValue()),
                           .nest = data.intern(encodeNest(op))};
    if (op.getInput()) {
      term.slope = -1;
      term.place =
          placeOfInput.at(op.getInput().getDefiningOp<InputOp>().getPosition());
    } else {
      term.slope = data.addAngle(op.getSlopeAttr());
      term.place = 1 + *op.getParameter();
    }
    derivatives.push_back(term);
  });
  gradient.row_elements = elements;
  gradient.variable_bytes = variables.size();
  gradient.derivative_count = derivatives.size();
  pointIntoData(gradient.data, 0);
  pointIntoData(gradient.variables, data.intern(variables));
  pointIntoData(gradient.derivatives,
                data.append(bytesOf<tnc_derivative>(derivatives)));
}
