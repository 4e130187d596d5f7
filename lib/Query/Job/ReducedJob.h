//===- ReducedJob.h - The state of a few qubits -----------------*- C++ -*-===//

#ifndef TNC_LIB_QUERY_JOB_REDUCEDJOB_H
#define TNC_LIB_QUERY_JOB_REDUCEDJOB_H

#include "tnc/Query/Question.h"

namespace tnc {

/// The job of `--marginal` or `--density-matrix`.
llvm::Expected<Job> buildReducedJob(const Question &question,
                                    const Circuit &circuit);

} // namespace tnc

#endif // TNC_LIB_QUERY_JOB_REDUCEDJOB_H
