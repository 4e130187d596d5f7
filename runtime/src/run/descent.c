/* Samples that descend a tree of outcomes. Each level's program takes the state
   that the outcomes so far have left, and its result decides the next ones.
   Samples that have agreed so far share that work. */

#include "run/moves.h"

#include "exec/nest.h"
#include "support/threads.h"
#include "tnc/descent.h"

#include <math.h>

/* One thread's way through the tree, or that of all if the states are large. */
typedef struct walker {
  const tnc_sampler *sampler;
  tnc_frame frame;
  /* The end of the tree's moves. */
  const tnc_move *end;
  double cost;
} walker;

/* The samples that have come the same way. */
typedef struct branch {
  tnc_draw *draws;
  size_t count;
  /* The elements that they carry, which the branch owns, or NULL. */
  void *state;
} branch;

static size_t number_of(const walker *self, const tnc_draw *draw) {
  return (size_t)(draw->outcome - self->sampler->outcomes);
}

/* Gives the state a norm of 1/2, so that it never leaves the range. */
static void store_state(const tnc_array *input, bool single, const void *state,
                        size_t reals, char *arena) {
  double factor = 0.5 / sqrt(tnc_weigh(single, state, reals));
  void *to = arena + input->offset;
  if (single)
    for (size_t i = 0; i < reals; ++i)
      ((float *)to)[i] = ((const float *)state)[i] * (float)factor;
  else
    for (size_t i = 0; i < reals; ++i)
      ((double *)to)[i] = ((const double *)state)[i] * factor;
  *tnc_scale_of(to) = (tnc_scale){0};
}

/* Returns the result. */
static const char *run_level(walker *self, const tnc_move *move,
                             const tnc_program *program, branch own) {
  const char *sample =
      tnc_bitstring_at(&self->sampler->samples, number_of(self, own.draws));
  size_t length = strlen(program->bitstring);
  char *bits = tnc_duplicate(program->bitstring, length + 1, 1);
  for (int64_t i = 0; i < move->read_count; ++i)
    bits[length - (size_t)(move->read_count - i)] =
        sample[tnc_reads_of(move)[i]];
  if (program->input_count)
    store_state(&program->inputs->array, tnc_is_single(program->scalar),
                own.state, (size_t)2 << program->inputs->array.rank,
                self->frame.arena);
  self->frame.bits = bits;
  tnc_run_stage(program->stages, &self->frame);
  self->cost += program->stages->cost;
  free(bits);
  return self->frame.arena + program->result.offset;
}

/* Each outcome has a block of the result. Sorts the draws by outcome. */
static void draw_outcomes(const walker *self, const tnc_move *move,
                          tnc_dice dice, branch own, bool single,
                          const char *result, size_t block_bytes) {
  size_t reals = block_bytes / (single ? sizeof(float) : sizeof(double));
  int64_t outcomes = (int64_t)1 << move->qubit_count;
  double total = 0, passed = 0;
  for (int64_t outcome = 0; outcome < outcomes; ++outcome)
    total += tnc_weigh(single, result + outcome * block_bytes, reals);
  for (size_t i = 0; i < own.count; ++i)
    own.draws[i].uniform =
        tnc_roll_uniform(dice, number_of(self, own.draws + i));
  tnc_sort_draws(own.draws, own.count);

  int64_t outcome = -1;
  for (const tnc_draw *draw = own.draws; draw < own.draws + own.count; ++draw) {
    while (outcome < 0 ||
           (passed <= draw->uniform * total && outcome + 1 < outcomes))
      passed += tnc_weigh(single, result + ++outcome * block_bytes, reals);
    *draw->outcome = outcome;
    tnc_spell_outcome(
        tnc_bitstring_at(&self->sampler->samples, number_of(self, draw)), move,
        outcome);
  }
}

/* Goes on with the largest branch itself. Every other has at most half of the
   samples, which bounds the depth of calls, and so the states that wait. */
static void descend(walker *self, const tnc_move *move, tnc_dice dice,
                    branch own) {
  for (;;) {
    const tnc_program *program =
        &self->sampler->run->request.query->programs[move->program];
    size_t block_bytes = tnc_scalar_bytes(program->scalar)
                         << (program->result.rank - move->qubit_count);
    const char *result = run_level(self, move, program, own);
    free(own.state);
    draw_outcomes(self, move, dice, own, tnc_is_single(program->scalar), result,
                  block_bytes);
    move = tnc_next_move(move);
    ++dice.stream;
    if (move == self->end)
      return;

    branch *branches = tnc_allocate(own.count, sizeof *branches);
    size_t count = 0, largest = 0;
    for (tnc_draw *draw = own.draws; draw < own.draws + own.count; ++draw) {
      if (draw == own.draws || *draw->outcome != *draw[-1].outcome)
        branches[count++] =
            (branch){draw, 0,
                     tnc_duplicate(result + *draw->outcome * block_bytes,
                                   block_bytes, 1)};
      if (++branches[count - 1].count > branches[largest].count)
        largest = count - 1;
    }
    for (size_t i = 0; i < count; ++i)
      if (i != largest)
        descend(self, move, dice, branches[i]);
    own = branches[largest];
    free(branches);
  }
}

/* Takes as many of the wanted threads as the bound has room for. */
static tnc_memory_plan plan_walkers(const tnc_sampler *sampler, int *threads) {
  const tnc_request *request = &sampler->run->request;
  const tnc_query *query = request->query;
  tnc_memory_needs needs = tnc_needs_of(query->programs, query->program_count);
  needs.slices = 1;
  needs.data_bytes += tnc_sample_bytes((double)request->samples, needs.qubits);
  double waiting =
      tnc_descent_bytes((double)request->samples, needs.arena_bytes);
  double bound = (double)query->programs->memory_bound;
  tnc_node node = tnc_survey_node();
  tnc_workload load = {1, 0, (double)request->samples,
                       request->options.threads ? (int)request->options.threads
                                                : tnc_default_threads(node)};
  int limit = tnc_is_guarded() ? 1 : tnc_thread_limit();
  for (load.threads = (int)fmin(load.threads, limit);; --load.threads) {
    tnc_memory_plan plan = tnc_plan_memory(&needs, &load);
    plan.peak_bytes += plan.workers * waiting;
    *threads = load.threads;
    if (load.threads == 1 || bound == 0 || plan.peak_bytes <= bound ||
        !needs.threads_over_slices)
      return plan;
  }
}

/* Takes the samples of `share` through all trees of the moves. */
static void walk_share(walker *self, tnc_range share, const tnc_move *first,
                       uint64_t count) {
  const tnc_sampler *sampler = self->sampler;
  if (tnc_range_size(share) == 0)
    return;
  branch all = {tnc_allocate(tnc_range_size(share), sizeof(tnc_draw)),
                tnc_range_size(share)};
  for (size_t i = 0; i < all.count; ++i)
    all.draws[i].outcome = &sampler->outcomes[share.begin + i];
  for (uint64_t done = 0; done < count; first = self->end) {
    tnc_dice dice = {sampler->dice.seed, sampler->dice.stream + done};
    self->end = first;
    do
      self->end = tnc_next_move(self->end);
    while (++done < count && self->end->kind == TNC_MOVE_DESCEND);
    descend(self, first, dice, all);
  }
  free(all.draws);
}

static tnc_range get_own_samples(const tnc_sampler *sampler) {
  tnc_world world = sampler->run->request.world;
  return tnc_range_part((tnc_range){0, sampler->samples.count},
                        (uint64_t)world.rank, (uint64_t)world.size);
}

/* Collective. Gives every rank the samples of the others. */
static void exchange_samples(const tnc_sampler *sampler) {
  enum { WORDS_AT_ONCE = 1 << 14 };
  const tnc_bitstrings *samples = &sampler->samples;
  tnc_range own = get_own_samples(sampler);
  size_t words = samples->qubits / sizeof(int64_t) + 1;
  size_t most = WORDS_AT_ONCE / words + 1;
  for (size_t first = 0; first < samples->count; first += most) {
    size_t count = tnc_min(most, samples->count - first);
    /* Words of text are positive, and so prevail over the others' zeros. */
    int64_t *text = tnc_allocate(count * words, sizeof *text);
    for (size_t i = tnc_max(first, own.begin);
         i < tnc_min(first + count, own.end); ++i)
      memcpy(text + (i - first) * words, tnc_bitstring_at(samples, i),
             samples->qubits);
    tnc_comm_max(text, count * words);
    for (size_t i = 0; i < count; ++i)
      memcpy(tnc_bitstring_at(samples, first + i), text + i * words,
             samples->qubits);
    free(text);
  }
}

static void walk(walker *walkers, int workers, int threads,
                 const tnc_move *first, uint64_t count) {
  tnc_range all = get_own_samples(walkers->sampler);
  int threads_before = tnc_set_threads(threads);
  tnc_flush_denormals(true);
  if (workers == 1) {
    walk_share(walkers, all, first, count);
  } else {
#pragma omp parallel for schedule(static)
    for (int number = 0; number < workers; ++number) {
      /* A copy, so that no two threads write to one cache line. */
      walker own = walkers[number];
      walk_share(&own, tnc_range_part(all, (uint64_t)number, (uint64_t)workers),
                 first, count);
      walkers[number] = own;
    }
  }
  tnc_flush_denormals(false);
  tnc_set_threads(threads_before);
}

static bool can_descend(const tnc_query *query, const tnc_move *move,
                        uint64_t count, tnc_error *error) {
  for (; count > 0; --count, move = tnc_next_move(move)) {
    const tnc_program *program = &query->programs[move->program];
    if (program->loop_count || program->row_stage.run || program->disk_bytes)
      return TNC_FAIL(error, "the levels of a descent cannot have slices; "
                             "compile the circuit itself with these bounds");
  }
  return true;
}

bool tnc_descend(tnc_sampler *sampler, const tnc_move *first, uint64_t count) {
  const tnc_request *request = &sampler->run->request;
  const tnc_query *query = request->query;
  int threads;
  tnc_memory_plan plan = plan_walkers(sampler, &threads);
  tnc_mapping frames = {0};
  tnc_error error;
  if (!tnc_agree(request,
                 can_descend(query, first, count, &error) &&
                     tnc_map(&frames, (uint64_t)plan.frames_bytes, &error),
                 &error)) {
    tnc_unmap(&frames);
    return false;
  }
  if (request->options.checkpoint && tnc_is_root(request))
    tnc_say("warning", "samples that are drawn by descent have no checkpoints");
  double *angles = tnc_allocate(query->angle_count, sizeof *angles);
  tnc_evaluate_angles(query->angles, query->angle_count,
                      request->parameters.values, angles);

  tnc_stats *stats = &sampler->run->stats;
  uint32_t groups = query->programs->group_count;
  if (request->options.profile && !stats->profile)
    stats->profile = tnc_allocate(groups, sizeof *stats->profile);
  walker *walkers = tnc_allocate((size_t)plan.workers, sizeof *walkers);
  for (int number = 0; number < plan.workers; ++number) {
    char *arena = frames.data + number * (size_t)plan.frame_bytes;
    walkers[number] =
        (walker){sampler,
                 {.arena = arena,
                  .scratch = arena + (size_t)plan.scratch_offset,
                  .threads = plan.workers > 1 ? 1 : threads,
                  .angles = angles,
                  .profile = stats->profile
                                 ? tnc_allocate(groups, sizeof *stats->profile)
                                 : NULL}};
  }

  double started = tnc_now();
  walk(walkers, plan.workers, threads, first, count);
  if (request->world.size > 1)
    exchange_samples(sampler);
  stats->seconds += tnc_now() - started;
  double cost = 0;
  for (const walker *each = walkers; each < walkers + plan.workers; ++each) {
    cost += each->cost;
    if (stats->profile)
      tnc_add_times(stats->profile, each->frame.profile, groups, plan.workers);
    free(each->frame.profile);
  }
  free(walkers);
  free(angles);
  tnc_unmap(&frames);
  tnc_comm_sum(&cost, 1);
  stats->cost += cost;
  stats->flops = stats->cost * tnc_flops_per_cost(query->programs);
  stats->peak_bytes_bound = fmax(stats->peak_bytes_bound, plan.peak_bytes);
  stats->threads = (int)fmax(stats->threads, threads);
  stats->program = query->programs;
  sampler->dice.stream += count;
  return true;
}
