/* Gets the threads and the memory for a round, and gives them back. */

#include "exec/round.h"

#include "support/crew.h"
#include "support/threads.h"
#include "tnc/host.h"

#include <math.h>

/* Keeps the small arrays of different workers on different cache lines. */
enum { PADDING = 16 };

static double sample_bytes(const tnc_round *round) {
  return tnc_sample_bytes((double)round->request->samples,
                          (double)round->job.bitstrings.qubits);
}

/* Waking a team can take many milliseconds, which is more than this work. */
static const double team_work = 1 << 24;

static double count_work(const tnc_round *round) {
  enum { WORK_OF_A_TASK = 1 << 13, SLOWNESS_OF_WIDE = 32 };
  const tnc_program *program = round->program;
  double rows = (double)tnc_job_rows(&round->job), work = 0;
  for (uint32_t i = 0; i < tnc_programs_in_round(round->request->query); ++i) {
    uint64_t slices = tnc_count_slices(&program[i]);
    double own = tnc_cost_of_slices(&program[i], (tnc_range){0, slices});
    work +=
        (double)program[i].arena_bytes +
        (program[i].row_stage.run ? 1 : rows) * own +
        rows * (double)slices * (program[i].row_stage.cost + WORK_OF_A_TASK);
  }
  /* A program that was not planned has no costs but those of its groups. */
  double flops = 0;
  for (uint32_t i = 0; round->number == 0 && i < program->group_count; ++i)
    flops += program->groups[i].flops;
  return fmax(work, flops / tnc_flops_per_cost(program)) *
         (tnc_is_wide(program->scalar) ? SLOWNESS_OF_WIDE : 1);
}

/* Takes as many of the wanted threads as the program's bound has room for. */
bool tnc_plan_round(tnc_round *round, tnc_error *error) {
  tnc_node node = tnc_survey_node();
  round->work += count_work(round);
  round->is_brief = round->work < team_work && round->request->world.size == 1;
  int asked = (int)round->request->options.threads;
  bool is_interpreted = tnc_is_guarded() && tnc_thread_limit() == 1;
  tnc_allow_crew(is_interpreted ? asked : 1);
  if (is_interpreted ||
      (round->is_brief && !asked && !getenv("OMP_NUM_THREADS")))
    asked = 1;
  int wanted = asked ? asked : tnc_default_threads(node);
  const tnc_job *job = &round->job;
  tnc_memory_needs needs = tnc_needs_of(
      round->program, tnc_programs_in_round(round->request->query));
  needs.data_bytes += sample_bytes(round);
  if (tnc_loops_over_qubits(round->program))
    needs.data_bytes += (double)tnc_job_rows(job) * TNC_SORTED_ROW_BYTES;
  tnc_workload load = {
      (double)tnc_job_rows(job),
      (double)(tnc_job_text_bytes(job) + tnc_job_count_bytes(job)),
      ceil((double)tnc_job_tasks(job) / round->request->world.size),
      (int)fmin(wanted, tnc_thread_limit())};
  double bound = round->program->memory_bound
                     ? (double)round->program->memory_bound
                     : INFINITY;
  for (;; --load.threads) {
    round->memory = tnc_plan_memory(&needs, &load);
    if (round->memory.peak_bytes <= bound)
      break;
    if (load.threads == 1)
      return TNC_FAIL(error,
                      "the run needs %s of memory, but the program was "
                      "compiled for %s%s",
                      tnc_spell_bytes(round->memory.peak_bytes).text,
                      tnc_spell_bytes(bound).text,
                      round->request->samples ? "; draw fewer samples at a time"
                      : job->is_list ? "; give it fewer bitstrings at a time"
                                     : "");
  }
  if (load.threads < wanted && tnc_is_talking(round->request) &&
      round->number == 0)
    tnc_say("note", "%s allows %d of the %d threads",
            load.threads < tnc_thread_limit() ? "the memory bound" : "OpenMP",
            load.threads, wanted);
  round->threads =
      needs.threads_over_slices ? round->memory.workers : load.threads;
  return true;
}

bool tnc_check_available(const tnc_round *round, tnc_error *error) {
  /* Samples of many rounds are there already. */
  double ranks = 1, needed = round->memory.added_bytes;
  if (!tnc_has_many_rounds(round->request->query))
    needed += sample_bytes(round);
  tnc_comm_node_sum(&ranks, 1);
  tnc_comm_node_sum(&needed, 1);
  /* Asking would take longer than a run of this size. */
  if (needed < 4 << 20)
    return true;
  double available = tnc_read_host_limits("").available_bytes;
  if (needed <= available)
    return true;
  char who[64] = "the run needs";
  if (ranks > 1)
    snprintf(who, sizeof who, "the %.0f ranks on this machine need", ranks);
  return TNC_FAIL(error,
                  "%s %s of memory, but only %s is available; compile with a "
                  "lower --memory",
                  who, tnc_spell_bytes(needed).text,
                  tnc_spell_bytes(available).text);
}

static bool create_worker(tnc_round *round, int number, tnc_error *error) {
  const tnc_program *program = round->program;
  tnc_slice_worker *worker = &round->workers[number];
  char *arena = round->frames.data + number * (size_t)round->memory.frame_bytes;
  uint64_t loops = 0;
  for (uint32_t i = 0; i < tnc_programs_in_round(round->request->query); ++i)
    loops = tnc_max(loops, program[i].loop_count);
  worker->digits = tnc_allocate(loops + PADDING, sizeof(int64_t));
  worker->angles = tnc_allocate(round->request->query->angle_count + PADDING,
                                sizeof(double));
  worker->meter.groups = program->groups;
  worker->frame =
      (tnc_frame){.arena = arena,
                  .scratch = arena + (size_t)round->memory.scratch_offset,
                  .threads = round->threads / round->memory.workers,
                  .digits = worker->digits,
                  .angles = worker->angles,
                  .cancelled = &round->request->cancelled,
                  .meter = &worker->meter};
  if (round->request->options.profile)
    worker->frame.profile =
        tnc_allocate(program->group_count + PADDING, sizeof(tnc_group_time));
  pthread_mutex_init(&worker->lock, NULL);
  return number == 0 ||
         tnc_sum_create(&worker->own, program->scalar, &round->order.row,
                        program->row_stage.run ? tnc_job_rows(&round->job) : 1,
                        error);
}

static bool use_disk(const tnc_round *round, tnc_error *error) {
  const tnc_program *program = round->program;
  const char *folder = round->request->options.scratch
                           ? round->request->options.scratch
                           : program->disk_folder;
  tnc_mapping stacked = {round->frames.data + program->arena_bytes -
                             program->disk_bytes,
                         program->disk_bytes};
  return (!stacked.bytes || tnc_move_to_disk(stacked, folder, error)) &&
         (round->memory.disk_sum_bytes == 0 ||
          tnc_move_to_disk(round->sum.mapping, folder, error));
}

bool tnc_allocate_round(tnc_round *round, tnc_error *error) {
  const tnc_program *program = round->program;
  if (!tnc_map(&round->frames, (uint64_t)round->memory.frames_bytes, error))
    return false;
  round->order = tnc_order_sum(program);
  round->sorted_rows = tnc_sort_rows(program, &round->job);
  if (round->sorted_rows)
    round->mean_cost_of_task =
        tnc_mean_cost_of_task(program, &round->job, round->sorted_rows);
  if (round->memory.answers_in_place)
    tnc_sum_borrow(&round->sum, program->scalar, &program->result,
                   round->frames.data);
  else if (!tnc_sum_create(&round->sum, program->scalar, &round->order.row,
                           tnc_job_rows(&round->job), error))
    return false;
  round->workers =
      tnc_allocate((size_t)round->memory.workers, sizeof(tnc_slice_worker));
  for (int number = 0; number < round->memory.workers; ++number)
    if (!create_worker(round, number, error))
      return false;
  return use_disk(round, error);
}

void tnc_end_round(tnc_round *round) {
  for (int number = 0; round->workers && number < round->memory.workers;
       ++number) {
    tnc_slice_worker *worker = &round->workers[number];
    free(worker->digits);
    free(worker->angles);
    free(worker->frame.profile);
    tnc_ranges_free(&worker->tasks);
    tnc_sum_free(&worker->own);
  }
  free(round->workers);
  free(round->order.loop_strides);
  free(round->sorted_rows);
  tnc_close_disk();
  tnc_sum_free(&round->sum);
  tnc_unmap(&round->frames);
  tnc_ranges_free(&round->resumed);
  tnc_ranges_free(&round->pending);
  tnc_job_free(&round->job);
  *round = (tnc_round){round->request, round->number + 1, round->work};
}
