/* Turns the options into a job, and gets the threads and memory for it. */

#include "run.h"

#include "inputs.h"
#include "output.h"
#include "threads.h"
#include "tnc/host.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Tasks are exchanged between ranks as signed numbers. */
#define MOST_TASKS ((uint64_t)INT64_MAX)

/* Keeps the small arrays of different workers on different cache lines. */
enum { PADDING = 16 };

bool tnc_agree(const tnc_run *run, bool ok, const tnc_error *error) {
  int64_t own = ok ? 0 : run->world.size - run->world.rank, first = own;
  tnc_comm_max(&first, 1);
  if (!ok && own == first && tnc_is_root(run))
    tnc_say("error", "%s", error->message);
  else if (!ok && own == first)
    tnc_say("error", "rank %d: %s", run->world.rank, error->message);
  return ok && first == 0;
}

static bool take_bitstring(const char *given, const char *pattern,
                           tnc_bitstrings *list, tnc_error *error) {
  size_t qubits = strlen(pattern), valid = strspn(given, "01xX");
  if (given[valid])
    return TNC_FAIL(error, "character %zu of the bitstring is not 0, 1 or x",
                    valid + 1);
  if (valid != qubits)
    return TNC_FAIL(error,
                    "the bitstring has %zu bits, but the circuit has %zu "
                    "qubits",
                    valid, qubits);
  *list = (tnc_bitstrings){1, qubits, tnc_allocate(qubits + 1, 1)};
  for (size_t qubit = 0; qubit < qubits; ++qubit) {
    list->text[qubit] = (char)(given[qubit] == 'X' ? 'x' : given[qubit]);
    if ((list->text[qubit] == 'x') != (pattern[qubit] == 'x'))
      return TNC_FAIL(error,
                      "qubit %zu was compiled as %s; the bitstring needs x in "
                      "the same places as %s",
                      qubit, pattern[qubit] == 'x' ? "open" : "not open",
                      pattern);
  }
  return true;
}

static bool choose_bitstrings(tnc_run *run, tnc_error *error) {
  const tnc_options *options = &run->options;
  const char *pattern = run->program->bitstring;
  if (!pattern)
    return (!options->bitstring && !options->bitstrings) ||
           TNC_FAIL(error, "this program contracts a network, which takes no "
                           "bitstring");
  if (options->tensors && run->program->input_count == 0)
    return TNC_FAIL(error, "this program simulates a circuit, which takes no "
                           "--tensors");
  run->job.is_list = options->bitstrings != NULL;
  if (options->bitstrings)
    return tnc_bitstrings_read(options->bitstrings, pattern,
                               &run->job.bitstrings, error);
  return take_bitstring(options->bitstring ? options->bitstring : pattern,
                        pattern, &run->job.bitstrings, error);
}

static bool choose_slices(tnc_run *run, tnc_error *error) {
  const tnc_options *options = &run->options;
  tnc_job *job = &run->job;
  uint64_t total = job->total_slices = tnc_count_slices(run->program);
  job->slices = options->slices;
  if (!options->has_slices || options->slices_to_end)
    job->slices.end = total;
  if (options->parts)
    job->slices = tnc_range_part(job->slices, options->part, options->parts);
  if (job->slices.begin > total || job->slices.end > total)
    return TNC_FAIL(error,
                    "--slices goes past the program's slices, which are "
                    "0:%" PRIu64,
                    total);
  bool is_countable =
      total < UINT64_MAX || (options->has_slices && !options->slices_to_end);
  if (!is_countable || tnc_job_tasks(job) > MOST_TASKS)
    return TNC_FAIL(error, "a run takes fewer than 2^63 slices: choose some "
                           "with --slices A:B");
  return true;
}

static bool define_job(tnc_run *run, tnc_error *error) {
  const tnc_program *program = run->program;
  tnc_job *job = &run->job;
  job->plan_digest =
      tnc_digest(0, program->fingerprint, strlen(program->fingerprint));
  job->scalar = program->scalar;
  job->rank = program->result.rank;
  job->shape = tnc_allocate(job->rank, sizeof *job->shape);
  for (uint32_t axis = 0; axis < job->rank; ++axis)
    job->shape[axis] = program->result.shape[axis];
  return choose_bitstrings(run, error) && choose_slices(run, error);
}

static bool probe_files(const tnc_run *run, tnc_error *error) {
  const tnc_options *options = &run->options;
  return (!options->output ||
          tnc_output_probe(&run->job, options->output, error)) &&
         (!options->stats || tnc_atomic_probe(options->stats, 0, error));
}

tnc_memory_needs tnc_needs_of(const tnc_program *program) {
  tnc_memory_needs needs = {.scalar = program->scalar,
                            .arena_bytes = (double)program->arena_bytes,
                            .scratch_bytes = (double)program->scratch_bytes,
                            .data_bytes = (double)program->data_bytes,
                            .result_elements = 1,
                            .slices = 1,
                            .threads_over_slices = program->threads_over_slices,
                            .has_disk = program->disk_folder != NULL,
                            .disk_bytes = (double)program->disk_bytes};
  for (uint32_t axis = 0; axis < program->result.rank; ++axis)
    needs.result_elements *= (double)program->result.shape[axis];
  for (uint32_t loop = 0; loop < program->loop_count; ++loop)
    needs.slices *= (double)program->loops[loop].extent;
  return needs;
}

/* Takes as many of the wanted threads as the program's bound has room for. */
static bool plan_memory(tnc_run *run, int wanted, tnc_error *error) {
  const tnc_job *job = &run->job;
  tnc_memory_needs needs = tnc_needs_of(run->program);
  tnc_workload load = {(double)tnc_job_rows(job),
                       (double)tnc_job_text_bytes(job),
                       ceil((double)tnc_job_tasks(job) / run->world.size),
                       (int)fmin(wanted, tnc_thread_limit())};
  double bound = run->program->memory_bound ? (double)run->program->memory_bound
                                            : INFINITY;
  for (;; --load.threads) {
    run->memory = tnc_plan_memory(&needs, &load);
    if (run->memory.peak_bytes <= bound)
      break;
    if (load.threads == 1)
      return TNC_FAIL(error,
                      "the run needs %s of memory, but the program was "
                      "compiled for %s%s",
                      tnc_spell_bytes(run->memory.peak_bytes).text,
                      tnc_spell_bytes(bound).text,
                      job->is_list ? "; give it fewer bitstrings at a time"
                                   : "");
  }
  if (load.threads < wanted && tnc_is_talking(run))
    tnc_say("note", "%s allows %d of the %d threads",
            load.threads < tnc_thread_limit() ? "the memory bound" : "OpenMP",
            load.threads, wanted);
  run->threads = needs.threads_over_slices ? run->memory.workers : load.threads;
  return true;
}

/* Collective. */
static bool check_available(const tnc_run *run, double available,
                            int ranks_on_node, tnc_error *error) {
  double needed = tnc_comm_node_sum(run->memory.added_bytes);
  if (needed <= available)
    return true;
  char who[64] = "the run needs";
  if (ranks_on_node > 1)
    snprintf(who, sizeof who, "the %d ranks on this machine need",
             ranks_on_node);
  return TNC_FAIL(error,
                  "%s %s of memory, but only %s is available; compile with a "
                  "lower --memory",
                  who, tnc_spell_bytes(needed).text,
                  tnc_spell_bytes(available).text);
}

static bool create_worker(tnc_run *run, int number, tnc_error *error) {
  const tnc_program *program = run->program;
  tnc_worker *worker = &run->workers[number];
  char *arena = run->frames.data + number * (size_t)run->memory.frame_bytes;
  worker->digits = tnc_allocate(program->loop_count + PADDING, sizeof(int64_t));
  worker->meter.groups = program->groups;
  worker->frame =
      (tnc_frame){.arena = arena,
                  .scratch = arena + (size_t)run->memory.scratch_offset,
                  .threads = run->threads / run->memory.workers,
                  .digits = worker->digits,
                  .meter = &worker->meter};
  if (run->options.profile)
    worker->frame.profile =
        tnc_allocate(program->group_count + PADDING, sizeof(tnc_group_time));
  pthread_mutex_init(&worker->lock, NULL);
  return number == 0 || tnc_sum_create(&worker->first_row, program->scalar,
                                       &run->order.row, 1, error);
}

static bool use_disk(const tnc_run *run, tnc_error *error) {
  const tnc_program *program = run->program;
  const char *folder =
      run->options.scratch ? run->options.scratch : program->disk_folder;
  tnc_mapping stacked = {run->frames.data + program->arena_bytes -
                             program->disk_bytes,
                         program->disk_bytes};
  return (!stacked.bytes || tnc_move_to_disk(stacked, folder, error)) &&
         (run->memory.disk_sum_bytes == 0 ||
          tnc_move_to_disk(run->sum.mapping, folder, error));
}

static bool allocate(tnc_run *run, tnc_error *error) {
  const tnc_program *program = run->program;
  if (!tnc_map(&run->frames, (uint64_t)run->memory.frames_bytes, error))
    return false;
  run->order = tnc_order_sum(program);
  if (run->memory.answers_in_place)
    tnc_sum_borrow(&run->sum, program->scalar, &program->result,
                   run->frames.data);
  else if (!tnc_sum_create(&run->sum, program->scalar, &run->order.row,
                           tnc_job_rows(&run->job), error))
    return false;
  run->workers = tnc_allocate((size_t)run->memory.workers, sizeof(tnc_worker));
  for (int number = 0; number < run->memory.workers; ++number)
    if (!create_worker(run, number, error))
      return false;
  return true;
}

static bool load_values(tnc_run *run, tnc_error *error) {
  if (!tnc_load_inputs(run->program, run->options.tensors, run->frames.data,
                       error))
    return false;
  if (run->options.checkpoint || run->world.size > 1)
    run->job.values_digest = tnc_digest_inputs(run->program, run->frames.data);
  return true;
}

/* Collective. Each rank reads its own copy of the files, which may be stale. */
static bool check_same_job(const tnc_run *run, tnc_error *error) {
  const tnc_job *job = &run->job;
  uint64_t facts[] = {job->plan_digest, job->values_digest, job->slices.begin,
                      job->slices.end, run->options.checkpoint != NULL};
  uint64_t digest = tnc_digest(tnc_digest(0, facts, sizeof facts),
                               job->bitstrings.text, tnc_job_text_bytes(job));
  int64_t own = (int64_t)(digest >> 1), extremes[] = {own, -own};
  tnc_comm_max(extremes, 2);
  return extremes[0] == -extremes[1] ||
         TNC_FAIL(error, "the ranks were given different programs, options or "
                         "input files");
}

bool tnc_set_up(tnc_run *run) {
  tnc_error error;
  tnc_host_limits host = tnc_read_host_limits("");
  int ranks_on_node = (int)tnc_comm_node_sum(1);
  int wanted = run->options.threads
                   ? run->options.threads
                   : tnc_default_threads(host.processors, ranks_on_node);
  bool planned = define_job(run, &error) && plan_memory(run, wanted, &error);
  if (!tnc_agree(run, planned, &error))
    return false;
  bool loaded =
      check_available(run, host.available_bytes, ranks_on_node, &error) &&
      (!tnc_is_root(run) || probe_files(run, &error)) &&
      allocate(run, &error) && use_disk(run, &error) &&
      load_values(run, &error);
  return tnc_agree(run, loaded, &error) &&
         tnc_agree(run, check_same_job(run, &error), &error);
}

void tnc_tear_down(tnc_run *run) {
  for (int number = 0; run->workers && number < run->memory.workers; ++number) {
    tnc_worker *worker = &run->workers[number];
    free(worker->digits);
    free(worker->frame.profile);
    tnc_ranges_free(&worker->tasks);
    tnc_sum_free(&worker->first_row);
  }
  free(run->workers);
  free(run->order.loop_strides);
  tnc_close_disk();
  tnc_sum_free(&run->sum);
  tnc_unmap(&run->frames);
  tnc_ranges_free(&run->resumed);
  tnc_ranges_free(&run->pending);
  tnc_atomic_discard(&run->checkpoint);
  tnc_job_free(&run->job);
}
