/* Turns the options and the compiled query into the job of a round. */

#include "query/request.h"

#include <inttypes.h>
#include <math.h>

/* Tasks are exchanged between ranks as signed numbers. */
#define MOST_TASKS ((uint64_t)INT64_MAX)

bool tnc_agree(const tnc_request *request, bool ok, const tnc_error *error) {
  int64_t own = ok ? 0 : request->world.size - request->world.rank, first = own;
  tnc_comm_max(&first, 1);
  if (!ok && own == first && tnc_is_root(request))
    tnc_say("error", "%s", error->message);
  else if (!ok && own == first)
    tnc_say("error", "rank %d: %s", request->world.rank, error->message);
  return ok && first == 0;
}

static bool is_xeb(const tnc_request *request) {
  const tnc_options *options = &request->options;
  return options->xeb || (request->query->kind == TNC_QUERY_XEB &&
                          !options->bitstring && !options->bitstrings);
}

bool tnc_takes_default_list(const tnc_request *request) {
  const tnc_options *options = &request->options;
  return request->query->bitstring_count > 0 && !options->bitstring &&
         !options->bitstrings && !options->xeb && !options->samples;
}

/* Leaves aside those that are open only to be summed over. */
static bool has_open_qubits(const tnc_query *query) {
  const char *bits = query->programs->bitstring;
  return query->kind == TNC_QUERY_XEB && query->readout == TNC_READOUT_MARGINAL
             ? strcspn(bits, "x") < query->classical_bit_count
             : strchr(bits, 'x') != NULL;
}

/* Why the options do not suit the query, or NULL. */
static const char *find_conflict(const tnc_request *request) {
  const tnc_options *options = &request->options;
  const tnc_query *query = request->query;
  const tnc_program *program = query->programs;
  bool has_list =
      options->bitstrings || is_xeb(request) || tnc_takes_default_list(request);
  bool has_range = options->slices.is_given || options->part.count;
  if (!program->bitstring &&
      (options->bitstring || has_list || request->samples))
    return query->kind == TNC_QUERY_EXPECTATION
               ? "this program computes an expectation value, which takes no "
                 "bitstring"
               : "this program contracts a network, which takes no bitstring";
  if (options->tensors && program->input_count == 0 &&
      (program->bitstring || query->kind == TNC_QUERY_EXPECTATION))
    return "this program simulates a circuit, which takes no --tensors";
  if (query->kind >= TNC_QUERY_SAMPLES && has_list)
    return "this program draws samples, and takes no list of bitstrings";
  if (tnc_has_many_rounds(query) && (options->bitstring || has_range))
    return "this program draws its samples in rounds, so it takes neither "
           "--bitstring, --slices nor --part";

  if (request->samples && !has_open_qubits(query))
    return "this program has no open qubits to draw samples from";

  if (request->samples && query->readout == TNC_READOUT_PROBABILITY)
    return TNC_NO_SAMPLES;

  if (is_xeb(request) && program->gradient.row_elements)
    return "--xeb needs a program without --gradient";
  if (is_xeb(request) && has_open_qubits(query))
    return "--xeb needs a program without open qubits";
  if (options->parameters &&
      (has_list || request->samples || program->row_stage.run))
    return "--params is for an expectation value or a single bitstring";
  if (!request->samples && !is_xeb(request) && !tnc_has_values(query->readout))
    return TNC_NO_AMPLITUDES;
  return tnc_find_readout_conflict(query, options);
}

bool tnc_check_angles(const tnc_request *request, tnc_error *error) {
  const tnc_query *query = request->query;
  const tnc_parameters *parameters = &request->parameters;
  double *angles = tnc_allocate(query->angle_count, sizeof *angles);
  bool ok = true;
  for (size_t set = 0; ok && set < parameters->sets; ++set) {
    tnc_evaluate_angles(query->angles, query->angle_count,
                        parameters->values + set * parameters->count, angles);
    for (uint32_t i = 0; ok && i < query->angle_count; ++i)
      ok = isfinite(angles[i]) ||
           TNC_FAIL(
               error,
               "with set %zu of the inputs, an angle of the circuit%s is not "
               "a finite number",
               set + 1,
               query->programs->gradient.row_elements ? " or its derivative"
                                                      : "");
  }
  free(angles);
  return ok;
}

bool tnc_read_request(tnc_request *request, tnc_error *error) {
  const tnc_options *options = &request->options;
  const tnc_query *query = request->query;
  request->samples = options->samples ? options->samples : query->samples;
  request->seed = options->has_seed ? options->seed : query->seed;
  const char *conflict = find_conflict(request);
  if (conflict)
    return TNC_FAIL(error, "%s", conflict);
  request->parameters =
      (tnc_parameters){query->parameter_count, query->parameter_names};
  return tnc_parameters_read(&request->parameters, options->assignments,
                             options->parameters, error) &&
         tnc_check_angles(request, error);
}

static bool choose_slices(const tnc_request *request, tnc_job *job,
                          tnc_error *error) {
  const tnc_options *options = &request->options;
  uint64_t total = job->total_slices;
  double fidelity = request->query->fidelity;
  job->slices = (tnc_range){options->slices.begin, options->slices.end};
  if (!options->slices.has_end)
    job->slices.end = fidelity > 0 && fidelity < 1
                          ? (uint64_t)fmax(1, round(fidelity * (double)total))
                          : total;
  if (options->part.count)
    job->slices =
        tnc_range_part(job->slices, options->part.number, options->part.count);
  if (job->slices.begin > job->slices.end || job->slices.end > total)
    return TNC_FAIL(error,
                    "--slices goes past the program's slices, which are "
                    "0:%" PRIu64,
                    total);
  bool is_countable = total < UINT64_MAX || options->slices.has_end;
  if (!is_countable || tnc_job_tasks(job) > MOST_TASKS)
    return TNC_FAIL(error, "a run takes fewer than 2^63 slices: choose some "
                           "with --slices A:B");
  return true;
}

bool tnc_define_job(const tnc_request *request, const tnc_program *program,
                    tnc_job *job, tnc_error *error) {
  const tnc_options *options = &request->options;
  job->answer = request->query->kind == TNC_QUERY_EXPECTATION
                    ? TNC_ANSWER_REAL_PARTS
                : is_xeb(request) ? TNC_ANSWER_XEB
                                  : TNC_ANSWER_VALUES;
  job->scalar = program->scalar;
  const int64_t *shape;
  job->rank = tnc_shape_of_row(program, &shape);
  job->shape = tnc_duplicate(shape, job->rank, sizeof *shape);
  job->variable_bytes = program->gradient.variable_bytes;
  if (program->gradient.row_elements)
    job->variables =
        tnc_duplicate(program->gradient.variables, job->variable_bytes, 1);
  job->readout = tnc_choose_readout(request->query, options);
  job->is_rounded_to_single = options->round_to_single;
  job->is_list = options->bitstrings || options->xeb || options->parameters ||
                 tnc_takes_default_list(request) || job->bitstrings.count > 1;
  for (uint32_t i = 0; i < tnc_programs_in_round(request->query); ++i) {
    const char *fingerprint = program[i].fingerprint;
    job->plan_digest =
        tnc_digest(job->plan_digest, fingerprint, strlen(fingerprint));
    if (__builtin_add_overflow(job->total_slices, tnc_count_slices(&program[i]),
                               &job->total_slices))
      job->total_slices = UINT64_MAX;
  }
  return choose_slices(request, job, error);
}
