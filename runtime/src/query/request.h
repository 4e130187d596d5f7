/* What is asked of a compiled query, and the job that follows from it. */

#ifndef TNC_REQUEST_H
#define TNC_REQUEST_H

#include "query/job.h"
#include "support/comm.h"
#include "tnc/parameters.h"

/* What holds for all rounds of a run. */
typedef struct tnc_request {
  const tnc_query *query;
  tnc_options options;
  tnc_world world;
  /* The options, completed with the query's defaults. */
  tnc_parameters parameters;
  uint64_t samples, seed;
  /* Set by a call from a library, to end the work early. */
  volatile int cancelled;
  bool has_warned_of_range;
} tnc_request;

static inline bool tnc_is_root(const tnc_request *request) {
  return request->world.rank == 0;
}

/* Whether this rank should tell the user how things are going. */
static inline bool tnc_is_talking(const tnc_request *request) {
  return tnc_is_root(request) && !request->options.quiet;
}

/* Whether amplitudes only serve as the weights of outcomes. */
static inline bool tnc_needs_only_weights(const tnc_request *request,
                                          const tnc_job *job) {
  return request->samples || job->answer == TNC_ANSWER_XEB;
}

static inline bool tnc_has_many_rounds(const tnc_query *query) {
  return query->kind == TNC_QUERY_FRUGAL || query->move_count ||
         (query->kind == TNC_QUERY_SAMPLES && query->program_count > 1);
}

/* A round's slices are those of its programs, one program after another. */
static inline uint32_t tnc_programs_in_round(const tnc_query *query) {
  return query->kind == TNC_QUERY_EXPECTATION ? query->program_count : 1;
}

/* Collective, which means that all ranks must call it. Returns whether all are
   `ok`. If not, the first that has failed reports its error. */
bool tnc_agree(const tnc_request *request, bool ok, const tnc_error *error);

/* Checks the options against the query, and reads the parameters. */
bool tnc_read_request(tnc_request *request, tnc_error *error);
/* Fails if a set of parameters makes an angle infinite or NaN. */
bool tnc_check_angles(const tnc_request *request, tnc_error *error);
/* Whether the rows are the list that was compiled in. */
bool tnc_takes_default_list(const tnc_request *request);

/* Replaces the job's rows by those of a run that has one round, in the
   program's order of qubits. */
bool tnc_read_rows(const tnc_request *request, tnc_job *job, tnc_error *error);
/* Completes a job that has only its rows, for the programs from `program` on.
 */
bool tnc_define_job(const tnc_request *request, const tnc_program *program,
                    tnc_job *job, tnc_error *error);

#endif /* TNC_REQUEST_H */
