/* The variables of a gradient, as tnc_gradient lists them. */

#include "query/variables.h"

bool tnc_next_variable(const tnc_job *job, tnc_variable *at) {
  const int64_t *words = job->variables + at->next_word;
  uint64_t left = job->variable_bytes / sizeof *words - at->next_word;
  if (left < 3 || (uint64_t)words[0] > tnc_min(left - 3, UINT32_MAX))
    return false;
  uint64_t rank = (uint64_t)words[0], length = (uint64_t)words[1 + rank];
  const char *name = (const char *)(words + 2 + rank);
  if (length / sizeof *words >= left - 2 - rank || name[length] != '\0')
    return false;
  uint64_t first = at->name ? at->first + at->elements : 1, elements = 1;
  for (uint64_t axis = 0; axis < rank; ++axis)
    elements = tnc_saturating_product(elements, (uint64_t)words[1 + axis]);
  if (elements == 0 || elements > tnc_job_row_elements(job) - first)
    return false;
  *at = (tnc_variable){
      name,  (uint32_t)rank, words + 1,
      first, elements,       at->next_word + 3 + rank + length / sizeof *words};
  return true;
}

bool tnc_has_valid_variables(const tnc_job *job) {
  if (!job->variables)
    return true;
  if (job->rank != 1 || job->shape[0] < 1 || job->answer == TNC_ANSWER_XEB)
    return false;
  tnc_variable at = {0};
  uint64_t end = 1;
  while (tnc_next_variable(job, &at))
    end = at.first + at.elements;
  return end == tnc_job_row_elements(job) &&
         at.next_word * sizeof *job->variables == job->variable_bytes;
}
