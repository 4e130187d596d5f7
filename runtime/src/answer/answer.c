/* The way from a finished sum to the user, for a run and for `tnc merge`. */

#include "answer/answer.h"

#include "answer/output.h"
#include "answer/samples.h"
#include "tnc/atomic_file.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

bool tnc_probe_answer(const tnc_request *request, const tnc_job *job,
                      tnc_error *error) {
  const char *path = request->options.output;
  uint64_t sample_bytes = request->samples * job->bitstrings.qubits;
  return !path ||
         (request->samples ? tnc_atomic_probe(path, sample_bytes, error)
                           : tnc_probe_values(job, path, error));
}

void tnc_warn_of_range(tnc_request *request, const tnc_job *job) {
  if (!tnc_is_root(request) || request->has_warned_of_range)
    return;
  if (request->options.strict_range)
    tnc_exit(TNC_EXIT_OUT_OF_RANGE);
  tnc_say("warning", "%s", tnc_describe_doubt(job->scalar));
  request->has_warned_of_range = true;
}

static void note_rounding(const tnc_job *job, const tnc_sum *sum) {
  bool single = tnc_is_single(tnc_job_output_scalar(job));
  if (!(job->marks & TNC_MARK_INTEGERS))
    return;
  const char *note = NULL;
  for (uint64_t row = 0; !note && row < sum->rows / sum->split; ++row)
    note = tnc_describe_rounding(single, tnc_sum_magnitude(sum, row, single));
  if (note)
    tnc_say("note", "%s", note);
}

void tnc_review_answer(tnc_request *request, const tnc_job *job, tnc_sum *sum) {
  bool as_weights = tnc_needs_only_weights(request, job);
  if (tnc_is_root(request)) {
    if (tnc_is_in_doubt(job->marks, sum, as_weights))
      tnc_warn_of_range(request, job);
    note_rounding(job, sum);
  }
  if (as_weights)
    tnc_sum_join(sum);
}

/* Closed qubits cost samples nothing if they can have no other values. */
static bool are_correlated(const tnc_query *query, const tnc_job *job,
                           const tnc_sum *sum) {
  if (query->is_exact || !strpbrk(job->bitstrings.text, "01"))
    return false;
  double rounding =
      32 * (tnc_is_single(job->scalar) ? FLT_EPSILON : DBL_EPSILON);
  return fabs(tnc_sum_weight(sum, 0, 0) - 1) > rounding;
}

/* Says in what way samples or an estimate fall short of exact ones. */
static void label_answer(const tnc_request *request, const tnc_job *job,
                         const tnc_sum *sum) {
  uint64_t slices = tnc_range_size(job->slices);
  if (request->samples && are_correlated(request->query, job, sum))
    tnc_say("note",
            "the samples are correlated: they share their closed qubits");
  if (job->answer == TNC_ANSWER_XEB &&
      job->readout.measured_qubits < job->readout.bits)
    tnc_say("note",
            "the n of 2^n p - 1 is %" PRIu64
            ", the number of qubits that the %" PRIu64
            " classical bits measure",
            job->readout.measured_qubits, job->readout.bits);
  if (tnc_needs_only_weights(request, job) && slices < job->total_slices)
    tnc_say("note",
            "the answer is approximate: it is from %" PRIu64 " of %" PRIu64
            " slices",
            slices, job->total_slices);
}

bool tnc_output_answer(const tnc_request *request, const tnc_job *job,
                       const tnc_sum *sum) {
  const char *path = request->options.output;
  if (tnc_is_talking(request))
    label_answer(request, job, sum);
  if (request->samples)
    return tnc_output_draws(job, sum, request->samples, request->seed, path);
  if (job->variables)
    return tnc_output_gradient(job, sum, path);
  return job->answer == TNC_ANSWER_VALUES
             ? tnc_output_values(job, sum, path)
             : tnc_output_estimates(job, sum, path);
}
