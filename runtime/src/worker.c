/* Runs the stages slice after slice, and adds up the results. */

#include "run.h"

#include "inputs.h"
#include "threads.h"

enum {
  /* How far a slice's exponent may exceed its row's before that is rescaled. */
  HEADROOM = 256,
  /* Below this many elements, one thread adds a slice sooner than a team. */
  TEAM_ELEMENTS = 1 << 15,
};

void tnc_assign_tasks(tnc_run *run) {
  run->pending = tnc_ranges_complement(&run->resumed, tnc_job_tasks(&run->job));
  tnc_range own =
      tnc_range_part((tnc_range){0, tnc_ranges_size(&run->pending)},
                     (uint64_t)run->world.rank, (uint64_t)run->world.size);
  for (int number = 0; number < run->memory.workers; ++number) {
    tnc_worker *worker = &run->workers[number];
    worker->share =
        tnc_range_part(own, (uint64_t)number, (uint64_t)run->memory.workers);
    tnc_ranges_add_selected(&worker->tasks, &run->pending, worker->share);
    if (worker->tasks.count)
      worker->first_row.first_row =
          worker->tasks.items[0].begin / tnc_range_size(run->job.slices);
  }
}

/* Consecutive slices of one row. */
typedef struct stretch {
  uint64_t row;
  tnc_range slices;
} stretch;

/* Removes the tasks of the first row from a range that is not empty. */
static stretch take_stretch(const tnc_job *job, tnc_range *tasks) {
  uint64_t width = tnc_range_size(job->slices), column = tasks->begin % width;
  uint64_t count = tnc_min(tnc_range_size(*tasks), width - column);
  uint64_t first = job->slices.begin + column, row = tasks->begin / width;
  tasks->begin += count;
  return (stretch){row, {first, first + count}};
}

double tnc_cost_of_share(const tnc_run *run, const tnc_worker *worker) {
  double cost = 0;
  for (size_t i = 0; i < worker->tasks.count; ++i)
    for (tnc_range left = worker->tasks.items[i]; left.begin < left.end;)
      cost += tnc_cost_of_slices(run->program,
                                 take_stretch(&run->job, &left).slices);
  return cost;
}

static void add_piece(const tnc_run *run, const void *result, uint64_t first,
                      tnc_shift shift, double *sum) {
  size_t components = tnc_components(run->program->scalar);
  size_t count = tnc_min(TNC_CHUNK, run->order.slice.elements - first);
  double values[2 * TNC_CHUNK];
  tnc_gather(&run->order.slice, run->program->scalar, result, first, count,
             values);
  sum += first * components;
  for (size_t i = 0; i < count * components; ++i)
    sum[i] += tnc_shifted(values[i], shift);
}

static void add_slice(const tnc_run *run, const tnc_worker *worker,
                      const tnc_sum *sum, uint64_t row) {
  const tnc_program *program = run->program;
  void *result = worker->frame.arena + program->result.offset;
  tnc_scale scale = *tnc_scale_of(result);
  int64_t *exponent = tnc_sum_exponent(sum, row);
  if (run->memory.answers_in_place) {
    *exponent = scale.exponent;
    return;
  }
  int64_t top = scale.exponent + scale.magnitude;
  if (top - HEADROOM > *exponent) {
    /* The exponent of zeros means nothing, and must not wipe out the row. */
    if (scale.magnitude == 0 &&
        tnc_largest(&run->order.slice, program->scalar, result) == 0)
      return;
    tnc_sum_raise(sum, row, top);
  }

  int64_t place = 0;
  for (uint32_t loop = 0; loop < program->loop_count; ++loop)
    place += worker->digits[loop] * run->order.loop_strides[loop];
  double *to = (double *)tnc_sum_values(sum, row) +
               (size_t)place * tnc_components(program->scalar);
  tnc_shift shift = tnc_shift_by(scale.exponent - *exponent);
  uint64_t elements = run->order.slice.elements;
  if (elements < TEAM_ELEMENTS || worker->frame.threads == 1) {
    for (uint64_t first = 0; first < elements; first += TNC_CHUNK)
      add_piece(run, result, first, shift, to);
    return;
  }
#pragma omp parallel for schedule(static)
  for (uint64_t first = 0; first < elements; first += TNC_CHUNK)
    add_piece(run, result, first, shift, to);
}

/* Returns their cost. */
static double run_stages(const tnc_program *program, const tnc_frame *frame,
                         uint32_t first) {
  double cost = 0;
  for (uint32_t stage = first; stage <= program->loop_count; ++stage) {
    if (program->stages[stage].run)
      program->stages[stage].run(frame);
    cost += program->stages[stage].cost;
  }
  return cost;
}

static void run_stretch(const tnc_run *run, tnc_worker *worker, stretch next) {
  const tnc_program *program = run->program;
  const tnc_sum *own = &worker->first_row;
  const tnc_sum *sum =
      own->rows && own->first_row == next.row ? own : &run->sum;
  if (run->job.bitstrings.count)
    worker->frame.bits = tnc_bitstring_at(&run->job.bitstrings, next.row);
  tnc_seek_slice(program, next.slices.begin, worker->digits);
  uint32_t first_stage = 0;
  for (uint64_t left = tnc_range_size(next.slices); left > 0; --left) {
    double cost = run_stages(program, &worker->frame, first_stage);
    pthread_mutex_lock(&worker->lock);
    add_slice(run, worker, sum, next.row);
    ++worker->done;
    worker->cost += cost;
    tnc_meter_set(&worker->meter, 0);
    pthread_mutex_unlock(&worker->lock);
    first_stage = tnc_next_slice(program, worker->digits);
  }
}

static void run_worker(const tnc_run *run, tnc_worker *worker) {
  if (worker != run->workers)
    tnc_copy_inputs(run->program, run->workers->frame.arena,
                    worker->frame.arena);
  for (size_t i = 0; i < worker->tasks.count; ++i)
    for (tnc_range left = worker->tasks.items[i]; left.begin < left.end;)
      run_stretch(run, worker, take_stretch(&run->job, &left));
}

void tnc_contract(tnc_run *run) {
  if (run->workers->tasks.count == 0)
    return;
  tnc_set_threads(run->threads);
  /* With tensors on disk, the arena's first part is what lies in memory. */
  const tnc_program *program = run->program;
  tnc_prefault(&(tnc_mapping){run->frames.data,
                              program->disk_bytes
                                  ? program->arena_bytes - program->disk_bytes
                                  : run->frames.bytes});
  tnc_flush_denormals(true);
  if (run->memory.workers == 1) {
    run_worker(run, run->workers);
  } else {
#pragma omp parallel for schedule(static)
    for (int number = 0; number < run->memory.workers; ++number)
      run_worker(run, &run->workers[number]);
  }
  tnc_flush_denormals(false);
}
