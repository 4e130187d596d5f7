//===- EstimatesTest.cpp - The coarse and the fine estimate agree ---------===//

#include "tnc/Analysis/Time.h"
#include "tnc/Analysis/TreeModel.h"
#include "tnc/Cost/Groups.h"
#include "tnc/Cost/Sunway.h"
#include "tnc/Search/TimeModel.h"
#include "tnc/Transforms/Passes.h"

#include "mlir/IR/BuiltinOps.h"
#include "mlir/Parser/Parser.h"
#include "mlir/Pass/PassManager.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

#include <gtest/gtest.h>

using namespace mlir;
using llvm::formatv;

namespace {

/// The indices of each input and, last, of the result, as the IR spells them.
using Tensors = std::vector<std::string>;

/// Layers of two-qubit gates on neighbours, applied to a whole state.
Tensors getBrickwork(unsigned qubits, unsigned layers) {
  std::vector<std::string> wires(qubits);
  for (unsigned qubit = 0; qubit < qubits; ++qubit)
    wires[qubit] = formatv("q{0}", qubit);
  Tensors tensors = {llvm::join(wires, ", ")};
  for (unsigned layer = 0; layer < layers; ++layer) {
    for (unsigned qubit = layer % 2; qubit + 1 < qubits; qubit += 2) {
      std::string &a = wires[qubit], &b = wires[qubit + 1];
      tensors.push_back(formatv("{0}, {1}, {0}x, {1}x", a, b));
      a += 'x';
      b += 'x';
    }
  }
  tensors.push_back(llvm::join(wires, ", "));
  return tensors;
}

/// A closed square lattice.
Tensors getLattice(unsigned side, unsigned extent) {
  Tensors tensors;
  for (unsigned site = 0; site < side * side; ++site) {
    std::vector<std::string> bonds;
    auto add = [&](bool exists, char direction, unsigned from) {
      if (exists)
        bonds.push_back(formatv("{0}{1}:{2}", direction, from, extent));
    };
    add(site % side > 0, 'h', site - 1);
    add(site % side < side - 1, 'h', site);
    add(site / side > 0, 'v', site - side);
    add(site / side < side - 1, 'v', site);
    tensors.push_back(llvm::join(bonds, ", "));
  }
  tensors.emplace_back();
  return tensors;
}

struct Estimates {
  double coarse = 0, fine = 0;
};

Estimates estimate(const Tensors &tensors, StringRef element, unsigned width,
                   const tnc::Machine &machine = {}) {
  std::string inputs;
  std::vector<std::string> names, types;
  for (const std::string &indices : tensors)
    types.push_back(formatv("!tn.tensor<[{0}], {1}>", indices, element));
  const std::string result = types.back();
  types.pop_back();
  for (auto [number, type] : llvm::enumerate(types)) {
    names.push_back(formatv("%t{0}", number));
    inputs += formatv("%t{0} = tn.input {0} : {1}\n", number, type);
  }
  const std::string text =
      formatv("tn.program version 1 {{\n{0}%r = tn.network {1} : ({2}) -> {3}\n"
              "tn.result %r : {3}\n}",
              inputs, llvm::join(names, ", "), llvm::join(types, ", "), result);

  MLIRContext context(MLIRContext::Threading::DISABLED);
  context.loadDialect<tn::TNDialect>();
  OwningOpRef<ModuleOp> module = parseSourceString<ModuleOp>(text, &context);
  if (!module)
    return {};
  tn::ProgramOp program = *module->getOps<tn::ProgramOp>().begin();
  program.setMachineAttr(tn::MachineAttr::get(&context, machine));
  auto run = [&](auto... steps) {
    PassManager passes(program->getName());
    (passes.addPass(std::move(steps)), ...);
    EXPECT_TRUE(succeeded(passes.run(program)));
  };

  const tn::SearchSettings settings = {.search = {.seconds = 0},
                                       .width = width};
  run(tn::createFindTreePass(settings), tn::createFindSlicesPass(settings));
  const tn::TreeModel model(*program.getOps<tn::TreeOp>().begin());
  const double coarse =
      tnc::search::predictSeconds(model.getProblem(), model.getPlan(), machine);
  run(tn::createApplySlicesPass(), tn::createFactorIndicesPass(),
      tn::createFusePass(), tn::createLayoutPass(), tn::createPlanMemoryPass());
  return {coarse, tn::predictSeconds(program)};
}

void expectAgreement(Estimates estimates) {
  constexpr double factor = 1.3;
  EXPECT_GT(estimates.coarse, estimates.fine / factor);
  EXPECT_LT(estimates.coarse, estimates.fine * factor);
}

TEST(Estimates, AgreeOnAStemForEachTarget) {
  using namespace tnc;
  for (const Machine &machine :
       {Machine(), cost::getCpu(cost::VectorUnit::Avx2, 16, 3e9),
        sunway::getMachine(1, ScalarType::ComplexF32)})
    expectAgreement(estimate(getBrickwork(26, 6), "complex<f32>", 26, machine));
}

TEST(Estimates, AgreeOnAFatProduct) {
  for (StringRef element : {"f32", "complex<f64>"})
    expectAgreement(estimate(
        {"i:4096, j:4096", "j:4096, k:4096", "i:4096, k:4096"}, element, 30));
}

TEST(Estimates, AgreeOnSlices) {
  for (unsigned width : {15, 18, 21})
    expectAgreement(estimate(getLattice(7, 8), "complex<f32>", width));
}

TEST(Estimates, PriceWideElementsAsScalarCode) {
  const Estimates wide = estimate(getLattice(6, 8), "!tn.wide<f64>", 30);
  const Estimates narrow = estimate(getLattice(6, 8), "f64", 30);
  expectAgreement(wide);
  EXPECT_GT(wide.coarse, 10 * narrow.coarse);
}

TEST(Estimates, ChargeATinyNetworkNothingForItsProcess) {
  EXPECT_LT(estimate(getLattice(2, 2), "f32", 30).fine, 1e-3);
}

TEST(Runs, AreCutForTheLeastTimeAndNotGreedily) {
  // A cut before step 3 is dear, and four steps do not fit.
  auto makeGroup = [](size_t begin, size_t end, const auto &previous) {
    auto group = previous;
    group.seconds = begin == 3 ? 10 : 1;
    return end - begin < 4 ? std::optional(group) : std::nullopt;
  };
  struct Group {
    double seconds;
  };
  auto runs = tnc::cost::cutIntoGroups(5, 24, Group(), makeGroup);
  ASSERT_EQ(runs.size(), 2U);
  EXPECT_EQ(runs[0].end, 2U);
  EXPECT_EQ(runs[1].end, 5U);
}

} // namespace
