/* The variables of a gradient, as tnc_gradient lists them. */

#ifndef TNC_VARIABLES_H
#define TNC_VARIABLES_H

#include "query/job.h"

/* Zeros stand before the first. */
typedef struct tnc_variable {
  const char *name;
  uint32_t rank;
  const int64_t *shape;
  /* Its derivative's place in a row. */
  uint64_t first, elements;
  /* Where the next one starts in the list. */
  uint64_t next_word;
} tnc_variable;

/* False after the last, or where the list is damaged. */
bool tnc_next_variable(const tnc_job *job, tnc_variable *at);

/* Whether the job has no gradient, or one whose variables fill its rows. */
bool tnc_has_valid_variables(const tnc_job *job);

#endif /* TNC_VARIABLES_H */
