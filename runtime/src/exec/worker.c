/* Runs the stages slice after slice, and adds up the results. */

#include "exec/worker.h"

#include "exec/inputs.h"
#include "exec/shares.h"
#include "exec/sums.h"
#include "support/threads.h"

void tnc_assign_tasks(tnc_round *round) {
  round->pending =
      tnc_ranges_complement(&round->resumed, tnc_job_tasks(&round->job));
  tnc_range own =
      tnc_range_part((tnc_range){0, tnc_ranges_size(&round->pending)},
                     (uint64_t)round->request->world.rank,
                     (uint64_t)round->request->world.size);
  tnc_share_tasks(round, own);
}

/* Consecutive tasks of one program: some slices of one row or, if rows share
   slices, some rows of one slice. */
typedef struct stretch {
  const tnc_program *program;
  /* If rows are sorted, their positions in that order. */
  tnc_range rows, slices;
} stretch;

static uint64_t row_at(const tnc_round *round, uint64_t position) {
  return round->sorted_rows ? round->sorted_rows[position].row : position;
}

/* Removes the first stretch from a range that is not empty. */
static stretch take_stretch(const tnc_round *round, tnc_range *tasks) {
  const tnc_job *job = &round->job;
  const tnc_program *program = round->program;
  uint64_t width =
      program->row_stage.run ? tnc_job_rows(job) : tnc_range_size(job->slices);
  uint64_t outer = tasks->begin / width, inner = tasks->begin % width;
  uint64_t count = tnc_min(tnc_range_size(*tasks), width - inner);
  if (program->row_stage.run) {
    tasks->begin += count;
    outer += job->slices.begin;
    return (stretch){program, {inner, inner + count}, {outer, outer + 1}};
  }
  uint64_t first = job->slices.begin + inner;
  while (first >= tnc_count_slices(program))
    first -= tnc_count_slices(program++);
  count = tnc_min(count, tnc_count_slices(program) - first);
  tasks->begin += count;
  return (stretch){program, {outer, outer + 1}, {first, first + count}};
}

static double cost_of_tasks(const tnc_round *round, tnc_range tasks) {
  const tnc_program *program = round->program;
  if (program->row_stage.run) {
    uint64_t rows = tnc_job_rows(&round->job), first = round->job.slices.begin;
    tnc_range slices = {first + tasks.begin / rows,
                        first + (tasks.end - 1) / rows + 1};
    return tnc_cost_of_slices(program, slices) +
           (double)tnc_range_size(tasks) * program->row_stage.cost;
  }
  double cost = 0;
  while (tasks.begin < tasks.end) {
    stretch next = take_stretch(round, &tasks);
    cost += tnc_cost_of_slices(next.program, next.slices);
  }
  return cost;
}

double tnc_cost_of_share(const tnc_round *round,
                         const tnc_slice_worker *worker) {
  if (round->sorted_rows)
    return round->mean_cost_of_task * (double)tnc_ranges_size(&worker->tasks);
  double cost = 0;
  for (size_t i = 0; i < worker->tasks.count; ++i)
    cost += cost_of_tasks(round, worker->tasks.items[i]);
  return cost;
}

/* Returns their cost. */
static double run_stages(const tnc_program *program, tnc_frame *frame,
                         uint32_t first) {
  double cost = 0;
  for (uint32_t stage = first; stage <= program->loop_count; ++stage) {
    tnc_run_stage(&program->stages[stage], frame);
    cost += program->stages[stage].cost;
  }
  return cost;
}

static void enter_row(const tnc_round *round, tnc_slice_worker *worker,
                      uint64_t row) {
  const tnc_parameters *parameters = &round->request->parameters;
  if (round->job.bitstrings.count)
    worker->frame.bits = tnc_bitstring_at(&round->job.bitstrings, row);
  if (parameters->sets > 1 && worker->angles_row != row)
    tnc_evaluate_angles(
        round->request->query->angles, round->request->query->angle_count,
        parameters->values + row * parameters->count, worker->angles);
  worker->angles_row = row;
}

/* The rows that the stretch has passed over are done as well. */
static void finish_task(const tnc_round *round, tnc_slice_worker *worker,
                        const tnc_frame *frame, stretch next, uint64_t position,
                        double cost) {
  uint64_t row = row_at(round, position);
  pthread_mutex_lock(&worker->lock);
  worker->marks |= tnc_add_slice(round, worker, frame, next.program, row);
  worker->done +=
      position > next.rows.begin ? row - row_at(round, position - 1) : 1;
  worker->cost += cost;
  tnc_meter_set(&worker->meter, 0);
  pthread_mutex_unlock(&worker->lock);
  tnc_meter_pause(&worker->meter, false);
}

/* `cost` is that of the stages which the rows share. */
static void run_rows_in_turn(const tnc_round *round, tnc_slice_worker *worker,
                             stretch next, double cost) {
  const tnc_stage *stage = &next.program->row_stage;
  for (uint64_t at = next.rows.begin; at < next.rows.end; ++at, cost = 0) {
    enter_row(round, worker, row_at(round, at));
    tnc_run_stage(stage, &worker->frame);
    finish_task(round, worker, &worker->frame, next, at, cost + stage->cost);
  }
}

static tnc_frame frame_for_rows(const tnc_program *program, tnc_frame frame,
                                uint64_t thread) {
  frame.threads = 1;
  frame.scratch += thread * program->scratch_bytes;
  frame.row_offset = (int64_t)(program->arena_bytes - program->row_bytes);
  frame.row_shift = (int64_t)(thread * program->row_bytes);
  frame.meter = NULL;
  if (frame.profile)
    frame.profile = tnc_allocate(program->group_count, sizeof *frame.profile);
  return frame;
}

/* Rows finish in order, so that a checkpoint always holds a range of them. */
static void run_rows_apart(const tnc_round *round, tnc_slice_worker *worker,
                           stretch next, double cost) {
  const tnc_program *program = round->program;
#pragma omp parallel
  {
    tnc_frame frame =
        frame_for_rows(program, worker->frame, tnc_thread_number());
#pragma omp for ordered schedule(static, 1)
    for (uint64_t at = next.rows.begin; at < next.rows.end; ++at) {
      frame.bits = tnc_bitstring_at(&round->job.bitstrings, row_at(round, at));
      tnc_run_stage(&program->row_stage, &frame);
#pragma omp ordered
      finish_task(round, worker, &frame, next, at,
                  program->row_stage.cost + (at == next.rows.begin ? cost : 0));
    }
#pragma omp critical
    if (frame.profile)
      tnc_add_times(worker->frame.profile, frame.profile, program->group_count,
                    worker->frame.threads);
    free(frame.profile);
  }
}

/* The first stage that the worker's arena does not hold for the stretch. */
static uint32_t find_first_stage(const tnc_slice_worker *worker, stretch next) {
  /* Without a row stage, all stages depend on the row. */
  if (worker->held_program != next.program ||
      (!next.program->row_stage.run && worker->held_row != next.rows.begin))
    return 0;
  return tnc_first_stage_to_differ(next.program, worker->held_slice,
                                   next.slices.begin);
}

static void run_stretch(const tnc_round *round, tnc_slice_worker *worker,
                        stretch next) {
  const tnc_program *program = next.program;
  uint32_t first_stage = find_first_stage(worker, next);
  enter_row(round, worker, row_at(round, next.rows.begin));
  tnc_seek_slice(program, next.slices.begin, worker->digits);
  for (uint64_t left = tnc_range_size(next.slices);
       left > 0 && !round->request->cancelled; --left) {
    double cost = run_stages(program, &worker->frame, first_stage);
    if (program->row_bytes && worker->frame.threads > 1 &&
        tnc_range_size(next.rows) > 1)
      run_rows_apart(round, worker, next, cost);
    else
      run_rows_in_turn(round, worker, next, cost);
    first_stage = tnc_next_slice(program, worker->digits);
  }
  worker->held_program = program;
  worker->held_row = next.rows.begin;
  worker->held_slice = next.slices.end - 1;
}

/* Removes from `tasks` the first stretch whose rows match their slice, and all
   before it, which have no work. It is empty if there is none. */
static stretch take_match(const tnc_round *round, tnc_slice_worker *worker,
                          tnc_range *tasks) {
  tnc_match next =
      tnc_find_match(round->program, &round->job, round->sorted_rows, *tasks);
  pthread_mutex_lock(&worker->lock);
  worker->done += next.tasks.begin - tasks->begin;
  pthread_mutex_unlock(&worker->lock);
  tasks->begin = next.tasks.end;
  return (stretch){round->program, next.rows, {next.slice, next.slice + 1}};
}

static void start_worker(const tnc_round *round, tnc_slice_worker *worker) {
  if (worker != round->workers)
    tnc_copy_inputs(round->program, round->workers->frame.arena,
                    worker->frame.arena);
  tnc_evaluate_angles(round->request->query->angles,
                      round->request->query->angle_count,
                      round->request->parameters.values, worker->angles);
  worker->angles_row = 0;
}

static void run_worker(const tnc_round *round, tnc_slice_worker *worker) {
  if (!worker->held_program)
    start_worker(round, worker);
  for (size_t i = 0; i < worker->tasks.count; ++i)
    for (tnc_range left = worker->tasks.items[i];
         left.begin < left.end && !round->request->cancelled;) {
      stretch next = round->sorted_rows ? take_match(round, worker, &left)
                                        : take_stretch(round, &left);
      if (next.rows.begin < next.rows.end)
        run_stretch(round, worker, next);
    }
}

static void run_workers(const tnc_round *round) {
  if (round->memory.workers == 1) {
    run_worker(round, round->workers);
    return;
  }
#pragma omp parallel for schedule(static)
  for (int number = 0; number < round->memory.workers; ++number)
    run_worker(round, &round->workers[number]);
}

/* What this thread alone will use: a whole frame, or its tiles and its rows. */
static void touch_own_memory(const tnc_round *round, int thread) {
  const tnc_program *program = round->program;
  if (round->memory.workers > 1) {
    tnc_touch(round->workers[thread].frame.arena,
              (size_t)round->memory.frame_bytes);
    return;
  }
  const tnc_frame *frame = &round->workers->frame;
  tnc_touch(frame->scratch + thread * program->scratch_bytes,
            program->scratch_bytes);
  if (thread > 0)
    tnc_touch(frame->arena + program->arena_bytes +
                  (thread - 1) * program->row_bytes,
              program->row_bytes);
}

void tnc_touch_frames(const tnc_round *round) {
  /* With tensors on disk, the arena's first part is what lies in memory. */
  const tnc_program *program = round->program;
  int threads_before = tnc_set_threads(round->threads);
  if (!program->disk_bytes) {
#pragma omp parallel
    touch_own_memory(round, tnc_thread_number());
  }
  tnc_prefault(&(tnc_mapping){round->frames.data,
                              program->disk_bytes
                                  ? program->arena_bytes - program->disk_bytes
                                  : round->frames.bytes});
  tnc_set_threads(threads_before);
}

void tnc_contract(tnc_round *round) {
  if (round->workers->tasks.count == 0)
    return;
  int threads_before = tnc_set_threads(round->threads);
  tnc_flush_denormals(true);
  /* A library's inputs may have changed since the last time. */
  for (int number = 0; number < round->memory.workers; ++number)
    round->workers[number].held_program = NULL;
  do
    run_workers(round);
  while (tnc_take_next_range(round));
  tnc_flush_denormals(false);
  tnc_set_threads(threads_before);
}
