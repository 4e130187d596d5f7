//===- CircuitTesting.cpp - Plain references for circuit tests ------------===//

#include "CircuitTesting.h"

#include <map>

using namespace tnc;
using namespace tnc::test;

static llvm::Expected<Circuit> tryRead(llvm::StringRef text,
                                       const CircuitParameters &parameters) {
  llvm::Expected<SourceText> source = SourceText::decode(text, "in");
  if (!source)
    return source.takeError();
  return readCircuit(*source, parameters);
}

Circuit test::read(llvm::StringRef text, const CircuitParameters &parameters) {
  llvm::Expected<Circuit> circuit = tryRead(text, parameters);
  if (circuit)
    return std::move(*circuit);
  ADD_FAILURE() << toString(circuit.takeError());
  return {};
}

std::string test::getRefusal(llvm::StringRef text,
                             const CircuitParameters &parameters) {
  return toString(tryRead(text, parameters).takeError());
}

void test::expectRefusals(llvm::ArrayRef<Refusal> refusals) {
  for (const auto &[text, message] : refusals)
    EXPECT_THAT(getRefusal(text), testing::StartsWith(message))
        << text.substr(0, 200);
}

State test::simulate(const Circuit &circuit, size_t initial) {
  auto maskOf = [&](Qubit q) {
    return size_t{1} << (circuit.numQubits - 1 - q);
  };
  State state(size_t{1} << circuit.numQubits);
  state[initial] = 1;
  for (const Gate &gate : circuit.gates) {
    State next(state.size());
    size_t dimension = size_t{1} << gate.targets.size();
    for (size_t from = 0; from < state.size(); ++from) {
      bool acts = true;
      for (Control control : gate.controls)
        acts &= ((from & maskOf(control.qubit)) != 0) == control.value;
      if (!acts) {
        next[from] = state[from];
        continue;
      }
      for (size_t row = 0; row < dimension; ++row) {
        size_t to = from;
        size_t column = 0;
        size_t place = dimension;
        for (Qubit target : gate.targets) {
          place /= 2;
          column |= from & maskOf(target) ? place : 0;
          to = row & place ? to | maskOf(target) : to & ~maskOf(target);
        }
        next[to] += gate.matrix[row * dimension + column] * state[from];
      }
    }
    state = std::move(next);
  }
  return state;
}

State test::getUnitary(const Circuit &circuit) {
  size_t dimension = size_t{1} << circuit.numQubits;
  State unitary(dimension * dimension);
  for (size_t column = 0; column < dimension; ++column) {
    State state = simulate(circuit, column);
    for (size_t row = 0; row < dimension; ++row)
      unitary[row * dimension + column] = state[row];
  }
  return unitary;
}

/// Weights by assignment: `0`, `1` or, where it has no value, `?` for each
/// index.
using Terms = std::map<std::string, Complex>;

static Terms multiplyTerms(const Terms &terms, llvm::ArrayRef<IndexId> indices,
                           const State &values) {
  Terms product;
  for (const auto &[assignment, weight] : terms) {
    for (size_t position = 0; position < values.size(); ++position) {
      std::string extended = assignment;
      bool fits = values[position] != 0.0;
      size_t place = values.size();
      for (IndexId index : indices) {
        place /= 2;
        char value = position & place ? '1' : '0';
        fits &= extended[index] == '?' || extended[index] == value;
        extended[index] = value;
      }
      if (fits)
        product[extended] += weight * values[position];
    }
  }
  return product;
}

State test::contract(const Network &network, llvm::StringRef bitstring) {
  std::vector<unsigned> usesLeft(network.indices.size());
  for (const Tensor &tensor : network.tensors)
    for (IndexId index : tensor.indices)
      ++usesLeft[index];
  for (IndexId index : network.output)
    ++usesLeft[index];

  Terms terms{{std::string(network.indices.size(), '?'), 1}};
  for (const Tensor &tensor : network.tensors) {
    State values(2);
    if (const auto *basis = std::get_if<BasisSource>(&tensor.source))
      values[bitstring[basis->qubit] == '1'] = 1;
    else
      values = std::get<ConstantSource>(tensor.source).values;
    for (IndexId index : tensor.indices)
      --usesLeft[index];

    Terms product = multiplyTerms(terms, tensor.indices, values);
    terms.clear();
    for (const auto &[assignment, weight] : product) {
      std::string live = assignment;
      for (IndexId index : tensor.indices)
        live[index] = usesLeft[index] == 0 ? '?' : live[index];
      terms[live] += weight;
    }
  }

  State result(size_t{1} << network.output.size());
  for (const auto &[assignment, weight] : terms) {
    size_t position = 0;
    for (IndexId index : network.output)
      position = 2 * position + (assignment[index] == '1');
    result[position] += weight;
  }
  return result;
}

namespace {
MATCHER(isNearComplex, "is within 1e-12 of") {
  return std::abs(std::get<0>(arg) - std::get<1>(arg)) < 1e-12;
}
} // namespace

testing::Matcher<const State &> test::isNear(const State &expected) {
  return testing::Pointwise(isNearComplex(), expected);
}

void test::expectSameCircuit(llvm::StringRef text, llvm::StringRef plain) {
  EXPECT_THAT(getUnitary(read(text)), isNear(getUnitary(read(plain))))
      << text.str();
}
