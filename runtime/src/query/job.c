/* What a run computes: all that a checkpoint and the output need to know. */

#include "query/job.h"

uint32_t tnc_shape_of_row(const tnc_program *program, const int64_t **shape) {
  const int64_t *elements = &program->gradient.row_elements;
  *shape = *elements ? elements : program->result.shape;
  return *elements ? 1 : program->result.rank;
}

uint64_t tnc_count_slices(const tnc_program *program) {
  uint64_t slices = 1;
  for (uint32_t loop = 0; loop < program->loop_count; ++loop)
    slices =
        tnc_saturating_product(slices, (uint64_t)program->loops[loop].extent);
  return slices;
}

uint64_t tnc_job_row_elements(const tnc_job *job) {
  uint64_t elements = 1;
  for (uint32_t axis = 0; axis < job->rank; ++axis)
    elements = tnc_saturating_product(elements, (uint64_t)job->shape[axis]);
  return elements;
}

uint64_t tnc_job_exponents(const tnc_job *job) {
  return tnc_saturating_product(
      tnc_job_rows(job),
      tnc_is_wide(job->scalar) ? tnc_max(tnc_job_row_elements(job), 1) : 1);
}

tnc_scalar tnc_job_output_scalar(const tnc_job *job) {
  if (!job->is_rounded_to_single)
    return tnc_plain(job->scalar);
  return tnc_components(job->scalar) == 2 ? TNC_COMPLEX_F32 : TNC_F32;
}

uint64_t tnc_job_tasks(const tnc_job *job) {
  return tnc_saturating_product(tnc_job_rows(job), tnc_range_size(job->slices));
}

static bool is_same(const void *a, size_t a_bytes, const void *b,
                    size_t b_bytes) {
  return a_bytes == b_bytes && (a_bytes == 0 || memcmp(a, b, a_bytes) == 0);
}

const char *tnc_job_difference(const tnc_job *a, const tnc_job *b) {
  if (a->plan_digest != b->plan_digest || a->scalar != b->scalar ||
      a->total_slices != b->total_slices ||
      !is_same(a->shape, a->rank * sizeof *a->shape, b->shape,
               b->rank * sizeof *b->shape))
    return "another plan";
  if (a->bitstrings.count != b->bitstrings.count ||
      !is_same(a->bitstrings.text, tnc_job_text_bytes(a), b->bitstrings.text,
               tnc_job_text_bytes(b)))
    return a->is_list ? "other bitstrings" : "another bitstring";
  if (a->values_digest != b->values_digest)
    return "other tensor values or parameters";
  return NULL;
}

const char *tnc_answer_difference(const tnc_job *a, const tnc_job *b) {
  const char *difference = tnc_job_difference(a, b);
  if (difference)
    return difference;
  if (!is_same(a->counts, tnc_job_count_bytes(a), b->counts,
               tnc_job_count_bytes(b)))
    return "other counts";
  return tnc_is_same_readout(&a->readout, &b->readout)
             ? NULL
             : "another --bit0 or --measured";
}

void tnc_job_free(tnc_job *job) {
  free(job->counts);
  tnc_readout_free(&job->readout);
  free(job->shape);
  free(job->variables);
  tnc_bitstrings_free(&job->bitstrings);
  *job = (tnc_job){0};
}
