/* Runs a compiled query inside another program: one round, again and again,
   with no files or signals. */

#include "tnc/library.h"

#include "answer/doubts.h"
#include "exec/copy.h"
#include "exec/inputs.h"
#include "exec/sums.h"
#include "exec/worker.h"
#include "library/guest.h"
#include "support/processor.h"
#include "support/threads.h"
#include "tnc/direct.h"
#include "tnc/guard.h"

/* Below both of these, a call ends before a team would have woken. */
enum { TEAM_COST = 1 << 18, TEAM_ARENA_BYTES = 1 << 18 };
enum { DIRECT_TEAM_FLOPS = 1 << 22, DIRECT_TEAM_BYTES = 1 << 20 };

struct tnc_instance {
  tnc_request request;
  tnc_round round;
  tnc_error error;
  tnc_leader *leader;
  /* Of the process that last used the instance. */
  unsigned fork_count;
  volatile bool is_running;
  /* About the last run, and the last one that went to standard error. */
  const char *warning, *said;
  bool is_silent;
};

/* The arguments of tnc_instance_run, and what it returns. */
typedef struct library_call {
  tnc_instance *instance;
  const void *const *tensors;
  const char *bitstring;
  const double *parameters;
  void *result;
  const char *failure;
} library_call;

static void start_anew(tnc_instance *instance, const tnc_query *query,
                       uint64_t threads) {
  instance->request = (tnc_request){
      .query = query,
      .options = {.threads = threads, .quiet = true},
      .world = {0, 1},
      .parameters = {query->parameter_count, query->parameter_names, 1}};
  instance->round = (tnc_round){&instance->request};
  instance->is_running = false;
}

tnc_instance *tnc_instance_create(const tnc_query *query, int threads) {
  tnc_instance *instance = calloc(1, sizeof *instance);
  if (!instance)
    return NULL;
  start_anew(instance, query, threads > 0 ? threads : 0);
  instance->fork_count = tnc_fork_count();
  return instance;
}

/* A fork during another thread's call leaves the child a round in any state,
   with locks that nobody will release. That one cannot even be freed. */
static void recover_from_fork(tnc_instance *instance) {
  if (instance->fork_count != tnc_fork_count() && instance->is_running)
    start_anew(instance, instance->request.query,
               instance->request.options.threads);
  instance->fork_count = tnc_fork_count();
}

void tnc_instance_destroy(tnc_instance *instance) {
  if (!instance)
    return;
  recover_from_fork(instance);
  tnc_dismiss_leader(instance->leader);
  tnc_end_round(&instance->round);
  tnc_parameters_free(&instance->request.parameters);
  free(instance);
}

void tnc_instance_cancel(tnc_instance *instance) {
  if (instance)
    instance->request.cancelled = 1;
}

static void clear_sum(const tnc_sum *sum) {
  for (uint64_t row = 0; row < sum->rows; ++row)
    sum->exponents[row] = TNC_EMPTY_ROW;
  if (sum->mapping.data)
    memset(sum->values, 0, sum->rows * sum->row_bytes);
}

/* The first call takes the memory, and the later ones find it ready. */
static bool prepare(tnc_round *round, const char *bitstring, tnc_error *error) {
  tnc_request *request = round->request;
  round->program = request->query->programs;
  request->options.bitstring = round->program->bitstring ? bitstring : NULL;
  if (!tnc_read_rows(request, &round->job, error))
    return false;
  if (round->workers) {
    clear_sum(&round->sum);
    for (int number = 0; number < round->memory.workers; ++number) {
      clear_sum(&round->workers[number].own);
      round->workers[number].marks = 0;
    }
    round->job.marks = 0;
    return true;
  }
  if (tnc_check_processor(error) &&
      tnc_define_job(request, round->program, &round->job, error) &&
      tnc_plan_round(round, error) && tnc_check_available(round, error) &&
      tnc_allocate_round(round, error)) {
    tnc_assign_tasks(round);
    if (!round->program->can_run_directly)
      tnc_touch_frames(round);
    return true;
  }
  tnc_end_round(round);
  return false;
}

static bool take_parameters(tnc_request *request, const double *values,
                            tnc_error *error) {
  if (request->parameters.count == 0)
    return true;
  if (!values)
    return TNC_FAIL(error, "the circuit's inputs have no values");
  if (!request->parameters.values)
    request->parameters.values =
        tnc_allocate(request->parameters.count, sizeof *values);
  memcpy(request->parameters.values, values,
         request->parameters.count * sizeof *values);
  return tnc_check_angles(request, error);
}

static tnc_scalar result_scalar(const tnc_query *query) {
  return query->kind == TNC_QUERY_EXPECTATION
             ? TNC_F64
             : tnc_plain(query->programs->scalar);
}

/* Where each element of the sum goes in the caller's array. */
static tnc_layout lay_out_result(const tnc_job *job) {
  if (!job->readout.is_reversed)
    return tnc_layout_flat(tnc_job_row_elements(job));
  tnc_layout layout = tnc_layout_flat(1);
  for (uint32_t axis = 0; axis < job->rank; ++axis)
    tnc_layout_append(&layout, job->shape[axis], (int64_t)layout.elements);
  return layout;
}

/* Returns how many elements the result's type cannot hold. */
static uint64_t copy_result(const tnc_round *round, void *result) {
  const tnc_sum *sum = &round->sum;
  tnc_scalar scalar = result_scalar(round->request->query);
  uint64_t spoilt = 0;
  tnc_layout places = lay_out_result(&round->job);
  for (uint64_t first = 0; first < places.elements;) {
    double values[2 * TNC_CHUNK];
    size_t count =
        tnc_read_for_user(sum, first, places.elements, scalar, values, &spoilt);
    tnc_scatter(&places, scalar, result, first, count, values,
                tnc_components(scalar));
    first += count;
  }
  return spoilt;
}

/* Fails if the result needs any conversion but its exponent. */
static bool copy_result_quickly(const tnc_round *round, void *result) {
  const tnc_sum *sum = &round->sum;
  return sum->scalar == result_scalar(round->request->query) &&
         sum->rows == 1 && !round->job.readout.is_reversed &&
         !round->program->disk_folder &&
         tnc_copy_shifted(&sum->layout, sum->scalar, true, sum->values, result,
                          sum->exponents[0], round->threads);
}

/* Returns the warning for the result, or NULL. */
static const char *hand_over(const tnc_round *round, void *result) {
  uint64_t spoilt =
      copy_result_quickly(round, result) ? 0 : copy_result(round, result);
  if (tnc_is_in_doubt(round->job.marks, &round->sum, false))
    return tnc_describe_doubt(round->job.scalar);
  return spoilt ? "the result has numbers beyond the range of its type, which "
                  "have become infinite or 0 or have lost digits; tnc run "
                  "prints them in full"
                : NULL;
}

static const char *compute(const library_call *call) {
  tnc_round *round = &call->instance->round;
  tnc_error *error = &call->instance->error;
  static const char cancelled[] = "the contraction was cancelled";
  if (call->instance->request.query->kind == TNC_QUERY_VALUES &&
      tnc_run_directly(round->program, round->workers->frame, call->tensors,
                       call->result))
    return round->request->cancelled ? cancelled : NULL;
  if (!tnc_take_inputs(round->program, call->tensors, round->frames.data,
                       error))
    return error->message;
  tnc_contract(round);
  if (round->request->cancelled)
    return cancelled;
  tnc_combine(round);
  call->instance->warning = hand_over(round, call->result);
  return NULL;
}

static int set_up(void *argument) {
  library_call *call = argument;
  tnc_instance *instance = call->instance;
  if (!take_parameters(&instance->request, call->parameters,
                       &instance->error) ||
      !prepare(&instance->round, call->bitstring, &instance->error))
    call->failure = instance->error.message;
  return TNC_EXIT_DONE;
}

static int finish(void *argument) {
  library_call *call = argument;
  call->failure = compute(call);
  return TNC_EXIT_DONE;
}

static void keep_message(void *error, const char *severity,
                         const char *message) {
  (void)severity;
  tnc_describe(error, "%s", message);
}

/* What would end an executable, such as a lack of memory, only ends the call.
 */
static void guard(int (*work)(void *), library_call *call) {
  tnc_instance *instance = call->instance;
  if (tnc_guard(work, call, &(tnc_listener){keep_message, &instance->error}) ==
      TNC_EXIT_DONE)
    return;
  call->failure = instance->error.message;
  tnc_end_round(&instance->round);
}

static void answer(void *argument) {
  library_call *call = argument;
  guard(set_up, call);
  if (call->failure)
    return;
  /* No guard can jump out of a team. */
  if (call->instance->round.threads == 1)
    guard(finish, call);
  else
    finish(call);
}

static bool is_small(const tnc_query *query) {
  double cost = 0;
  for (uint32_t i = 0; i < query->program_count; ++i) {
    const tnc_program *program = &query->programs[i];
    /* Such a call copies nothing, and so is over sooner. */
    if (program->can_run_directly && query->program_count == 1)
      return program->groups->flops < DIRECT_TEAM_FLOPS &&
             program->groups->bytes < DIRECT_TEAM_BYTES;
    if (program->arena_bytes >= TEAM_ARENA_BYTES)
      return false;
    cost +=
        tnc_cost_of_slices(program, (tnc_range){0, tnc_count_slices(program)});
  }
  return cost < TEAM_COST;
}

/* Runs on the caller's thread, whose OpenMP settings give the default. */
static void choose_threads(void *argument) {
  tnc_request *request = argument;
  if (is_small(request->query))
    request->options.threads = 1;
  else if (request->options.threads == 0)
    request->options.threads = tnc_default_threads(tnc_survey_node());
}

const char *tnc_instance_run(tnc_instance *instance, const void *const *tensors,
                             const char *bitstring, const double *parameters,
                             void *result) {
  if (!instance)
    return "out of memory";
  tnc_request *request = &instance->request;
  /* Saved IR can hold any query, and any other has an answer of unknown size.
   */
  if ((request->query->kind != TNC_QUERY_VALUES &&
       request->query->kind != TNC_QUERY_EXPECTATION) ||
      request->query->bitstring_count > 0)
    return "a library computes one batch of values, or an expectation value";
  recover_from_fork(instance);
  instance->is_running = true;
  instance->warning = NULL;
  request->cancelled = 0;
  if (!instance->round.workers)
    tnc_work_here(choose_threads, request);
  library_call call = {instance, tensors, bitstring, parameters, result, NULL};
  if (!tnc_work_as_guest(&instance->leader, (int)request->options.threads,
                         answer, &call, &instance->error))
    call.failure = instance->error.message;
  instance->is_running = false;
  if (instance->warning && instance->warning != instance->said &&
      !instance->is_silent) {
    tnc_say("warning", "%s", instance->warning);
    instance->said = instance->warning;
  }
  return call.failure;
}

const char *tnc_instance_warning(const tnc_instance *instance) {
  return instance ? instance->warning : NULL;
}

void tnc_instance_silence(tnc_instance *instance) {
  if (instance)
    instance->is_silent = true;
}

const char *tnc_result_type(const tnc_query *query) {
  static const char *const names[] = {"float32", "float64", "complex64",
                                      "complex128"};
  return names[result_scalar(query)];
}

int tnc_result_shape(const tnc_query *query, const int64_t **shape) {
  return (int)tnc_shape_of_row(query->programs, shape);
}
