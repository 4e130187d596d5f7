//===- Queries.h - How a query bears on its programs ------------*- C++ -*-===//

#ifndef TNC_LIB_COMPILER_QUERIES_H
#define TNC_LIB_COMPILER_QUERIES_H

#include "Planner.h"
#include "tnc/Compiler/CompileOptions.h"
#include "tnc/Model/Job.h"

namespace tnc {

/// An upper bound on the memory that the executable of `job` takes beyond that
/// of any one of its programs.
uint64_t getReservedBytes(const Job &job);

/// Tells a program that has just been imported what its plan must allow for.
void fitToQuery(mlir::tn::ProgramOp program, const Query &query,
                uint64_t reservedBytes, const CompileOptions &options);

bool hasDescent(mlir::tn::QueryAttr query);

/// What answering the query of `programs` takes, given the forecast of each.
PlanReport addReports(llvm::ArrayRef<mlir::tn::ProgramOp> programs,
                      llvm::ArrayRef<mlir::tn::Forecast> forecasts);

} // namespace tnc

#endif // TNC_LIB_COMPILER_QUERIES_H
