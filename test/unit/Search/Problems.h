//===- Problems.h - Seeded networks and naive costs for tests ---*- C++ -*-===//

#ifndef TNC_TEST_UNIT_SEARCH_PROBLEMS_H
#define TNC_TEST_UNIT_SEARCH_PROBLEMS_H

#include "tnc/Search/Search.h"

#include <random>

namespace tnc::search::test {

using Generator = std::mt19937_64;

/// With extents of 1 to 4, hyper-indices, indices of one tensor, open indices,
/// scalars and disconnected parts.
Problem irregularProblem(unsigned tensors, Generator &generator);

/// A closed square lattice with extents of 2.
Problem latticeProblem(unsigned rows, unsigned columns);

/// One amplitude of a circuit of two-qubit gates on random pairs, in time
/// order.
Problem circuitProblem(unsigned qubits, unsigned gates, Generator &generator);

std::vector<Step> randomTree(const Problem &problem, Generator &generator);

/// Absorbs the inputs in their order.
std::vector<Step> chainTree(const Problem &problem);

/// Whether the steps consume each tensor once, after it is made, and no index
/// is sliced twice.
bool isWellFormed(const Problem &problem, const Plan &plan);

/// `evaluate` from the definitions, with sets of leaves and a run of the loops.
PlanCost recount(const Problem &problem, const Plan &plan);

/// The plan in `result`. An error ends the test program.
Plan unwrap(llvm::Expected<Plan> result);

/// The search as the compiler runs it.
Plan planFully(const Problem &problem, const Bounds &bounds,
               const Options &options);

} // namespace tnc::search::test

#endif // TNC_TEST_UNIT_SEARCH_PROBLEMS_H
