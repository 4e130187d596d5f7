//===- Queries.h - How a query bears on its programs ------------*- C++ -*-===//

#ifndef TNC_LIB_COMPILER_QUERIES_H
#define TNC_LIB_COMPILER_QUERIES_H

#include "Unit.h"

namespace tnc {

/// An upper bound on the memory that the executable of `job` takes beyond that
/// of any one of its programs.
uint64_t getReservedBytes(const Job &job);

/// Tells a program that has just been imported what its plan must allow for.
void fitToQuery(mlir::tn::ProgramOp program, const Query &query,
                uint64_t reservedBytes, const CompileOptions &options);

/// What answering `query` takes. All of `units` have a report.
PlanReport addReports(llvm::ArrayRef<Unit> units, mlir::tn::QueryAttr query);

} // namespace tnc

#endif // TNC_LIB_COMPILER_QUERIES_H
