/* What a run computes: all that a checkpoint and the output need to know. */

#ifndef TNC_JOB_H
#define TNC_JOB_H

#include "query/readout.h"
#include "support/ranges.h"
#include "tnc/bitstrings.h"

/* What has happened on the way to a sum. Checkpoints store these bits. */
typedef uint32_t tnc_marks;
enum {
  /* Underflow within a slice may have harmed the answer. */
  TNC_MARK_LOSS = 1,
  /* A number has underflowed while slices were added. That harms the answer
     only if it has an element of about that size in the end. */
  TNC_MARK_DROP = 2,
  /* All inputs were integers. */
  TNC_MARK_INTEGERS = 4,
  TNC_MARK_BITS = 3
};

/* What the user is told of the rows. */
typedef enum tnc_answer {
  TNC_ANSWER_VALUES,
  TNC_ANSWER_XEB,
  TNC_ANSWER_REAL_PARTS
} tnc_answer;

/* There is a row for each bitstring or set of parameters, or else one. A task
   is one slice of one row. Tasks are numbered from 0, row by row, or slice by
   slice if the program has a row stage. */
typedef struct tnc_job {
  tnc_answer answer;
  uint64_t plan_digest;
  /* Of the input tensors and parameters. */
  uint64_t values_digest;
  tnc_scalar scalar;
  /* Of a row. */
  uint32_t rank;
  int64_t *shape;
  /* None for a network. Those of an expectation value have no qubits. */
  tnc_bitstrings bitstrings;
  /* How often each was measured, or NULL for once. */
  int64_t *counts;
  tnc_readout readout;
  /* Whether the rows are an axis of the output, even if there is only one. */
  bool is_list;
  /* UINT64_MAX if the plan has that many or more. */
  uint64_t total_slices;
  tnc_range slices;
  /* Of the tasks that are done, as far as they have been collected. */
  tnc_marks marks;
  /* Whether the user is given single precision, whatever the program's. */
  bool is_rounded_to_single;
  /* As in tnc_gradient, or NULL without one. */
  int64_t *variables;
  uint64_t variable_bytes;
} tnc_job;

static inline uint64_t tnc_job_rows(const tnc_job *job) {
  return tnc_max(job->bitstrings.count, 1);
}

static inline size_t tnc_job_text_bytes(const tnc_job *job) {
  return job->bitstrings.count * (job->bitstrings.qubits + 1);
}

static inline size_t tnc_job_count_bytes(const tnc_job *job) {
  return job->counts ? job->bitstrings.count * sizeof *job->counts : 0;
}

/* The type of the numbers that the user is given. */
tnc_scalar tnc_job_output_scalar(const tnc_job *job);

/* Returns the axes of a row of the program's answer. */
uint32_t tnc_shape_of_row(const tnc_program *program, const int64_t **shape);

/* These four saturate. */
uint64_t tnc_count_slices(const tnc_program *program);
/* One for each row, or for each wide element. */
uint64_t tnc_job_exponents(const tnc_job *job);
uint64_t tnc_job_row_elements(const tnc_job *job);
uint64_t tnc_job_tasks(const tnc_job *job);

/* NULL if the jobs' slices are terms of one sum. Otherwise words such as
   "another plan". */
const char *tnc_job_difference(const tnc_job *a, const tnc_job *b);

/* The same, but the jobs must also make the same answer of that sum. */
const char *tnc_answer_difference(const tnc_job *a, const tnc_job *b);

void tnc_job_free(tnc_job *job);

#endif /* TNC_JOB_H */
