/* Loops over qubits. A task then has work only if its row has the bits that the
   digits of its slice say, so the slices walk a prefix tree of the rows. */

#ifndef TNC_PREFIXES_H
#define TNC_PREFIXES_H

#include "query/job.h"

typedef struct tnc_keyed_row {
  /* Its bits for those loops, the outermost's being the highest. */
  uint64_t key;
  uint64_t row;
} tnc_keyed_row;

/* The rows in order of their keys, or NULL if no loop is over a qubit. The
   caller frees them. */
tnc_keyed_row *tnc_sort_rows(const tnc_program *program, const tnc_job *job);

/* Tasks of one slice that have work. */
typedef struct tnc_match {
  uint64_t slice;
  /* From the first of them to the last, with any others between. */
  tnc_range tasks;
  /* Their positions among the sorted rows. */
  tnc_range rows;
} tnc_match;

/* The first match among `tasks`. If there is none, an empty one at their end.
 */
tnc_match tnc_find_match(const tnc_program *program, const tnc_job *job,
                         const tnc_keyed_row *sorted, tnc_range tasks);

/* The multiply-adds of all slices of the program, over their tasks. */
double tnc_mean_cost_of_task(const tnc_program *program, const tnc_job *job,
                             const tnc_keyed_row *sorted);

#endif /* TNC_PREFIXES_H */
