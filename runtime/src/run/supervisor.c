/* The thread that watches the workers. Because it never contracts, progress and
   signals do not wait for a long slice, and no rank's workers wait for another
   rank's. It makes all MPI calls while they work. Where a process may have only
   one thread, the worker does this job between its groups. */

#include "run/supervisor.h"

#include "answer/answer.h"
#include "exec/shares.h"
#include "exec/worker.h"
#include "run/progress.h"

#include <math.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

/* Under --balance, a rank that is out of work waits for the next tick. */
static const double tick_seconds = 0.1, balanced_tick_seconds = 0.025;
static const double default_interval_seconds = 60;
/* Unless the user sets the interval, checkpoints take at most this share. */
static const double checkpoint_share = 0.005;

static atomic_int stop_signal;
static atomic_bool save_requested;
static bool is_catching;

static void on_signal(int number) {
  if (number == SIGUSR1)
    save_requested = true;
  else
    stop_signal = number;
}

void tnc_catch_signals(void) {
  struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
  sigaction(SIGTERM, &action, NULL);
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGUSR1, &action, NULL);
  is_catching = true;
}

void tnc_release_signals(void) {
  if (!is_catching)
    return;
  signal(SIGTERM, SIG_DFL);
  signal(SIGINT, SIG_DFL);
}

void tnc_raise_late_signal(void) {
  if (!stop_signal)
    return;
  tnc_release_signals();
  raise(stop_signal);
}

/* The ranks add these up at every tick, so all come to the same decision. */
enum {
  RUNNING,
  TASKS,
  COST,
  DUE,
  REQUESTED,
  INTERRUPTED,
  TERMINATED,
  HARMED,
  CLAIMED,
  FACTS
};

typedef struct supervisor {
  tnc_round *round;
  tnc_saver *saver;
  tnc_progress progress;
  double tick, next_save, saved_tasks;

  pthread_mutex_t lock;
  pthread_cond_t finished;
  bool running;

  /* Of this tick. Without a thread, they are summed while the worker goes on.
   */
  double facts[FACTS], next_tick;
  uint64_t claim;
  bool is_summing;
} supervisor;

static double find_next_tick(const supervisor *self) {
  double interval = self->round->request->options.checkpoint_seconds;
  return tnc_now() + fmin(self->tick, interval > 0 ? interval : INFINITY);
}

/* Returns whether this rank still contracts. If not, it returns at once, and
   the ranks that do set the pace. */
static bool wait_for_tick(supervisor *self) {
  double wake = find_next_tick(self);
  struct timespec deadline = {(time_t)wake, (long)(1e9 * (wake - floor(wake)))};
  pthread_mutex_lock(&self->lock);
  if (self->running)
    pthread_cond_timedwait(&self->finished, &self->lock, &deadline);
  bool running = self->running;
  pthread_mutex_unlock(&self->lock);
  return running;
}

static void begin_tick(supervisor *self, bool running) {
  tnc_round *round = self->round;
  double *facts = memset(self->facts, 0, sizeof self->facts);
  facts[RUNNING] = running;
  for (int number = 0; number < round->memory.workers; ++number) {
    tnc_slice_worker *worker = &round->workers[number];
    pthread_mutex_lock(&worker->lock);
    facts[TASKS] += (double)worker->done;
    facts[HARMED] += (worker->marks | round->job.marks) & TNC_MARK_LOSS;
    facts[COST] += worker->cost + tnc_meter_read(&worker->meter) /
                                      tnc_flops_per_cost(round->program);
    pthread_mutex_unlock(&worker->lock);
  }
  facts[DUE] = tnc_is_root(round->request) && tnc_now() >= self->next_save;
  facts[REQUESTED] = atomic_exchange(&save_requested, false);
  facts[INTERRUPTED] = stop_signal == SIGINT;
  facts[TERMINATED] = stop_signal == SIGTERM;
  self->claim = tnc_is_balanced(round->request)
                    ? tnc_size_claim(round, 2 * self->tick)
                    : 0;
  facts[CLAIMED] = (double)self->claim;
  tnc_comm_begin_sum(facts, FACTS);
}

static void schedule_save(supervisor *self, double last_took) {
  const tnc_options *options = &self->round->request->options;
  double interval =
      options->checkpoint_seconds > 0
          ? options->checkpoint_seconds
          : fmax(default_interval_seconds, last_took / checkpoint_share);
  self->next_save = options->checkpoint ? tnc_now() + interval : INFINITY;
}

static bool save(supervisor *self, const double facts[FACTS], bool stopping) {
  tnc_round *round = self->round;
  double started = tnc_now();
  tnc_error error;
  bool ok = tnc_save_progress(self->saver, &error);
  self->saved_tasks = facts[TASKS];
  schedule_save(self, tnc_now() - started);
  if (!ok) {
    tnc_progress_clear(&self->progress);
    tnc_say(stopping ? "error" : "warning",
            "%s; the last good checkpoint is kept", error.message);
  } else if ((stopping || facts[REQUESTED]) && tnc_is_talking(round->request)) {
    tnc_progress_clear(&self->progress);
    tnc_say("note", "%s: saved%s", self->saver->path,
            stopping ? "; the same command resumes the run" : "");
  }
  return ok;
}

/* Ends the process in the middle of its slices, as the signal would have. */
static void save_and_stop(supervisor *self, const double facts[FACTS]) {
  double failed = !save(self, facts, true);
  tnc_close_saver(self->saver);
  /* The launcher kills all ranks as soon as one ends, so wait for rank 0. */
  tnc_comm_sum_patiently(&failed, 1);
  tnc_release_signals();
  if (!failed)
    raise(facts[INTERRUPTED] ? SIGINT : SIGTERM);
  _Exit(TNC_EXIT_FAILURE);
}

/* Work is the cost and one more for each slice, which may cost nothing. */
static void start_progress(supervisor *self) {
  const tnc_round *round = self->round;
  double cost = 0;
  for (int number = 0; number < round->memory.workers; ++number)
    cost += tnc_cost_of_share(round, &round->workers[number]);
  tnc_comm_sum(&cost, 1);
  self->progress =
      tnc_progress_start((double)tnc_job_tasks(&round->job),
                         (double)tnc_ranges_size(&round->resumed),
                         cost + (double)tnc_ranges_size(&round->pending));
}

/* Acts on the sum of all ranks' facts. Returns whether any still contracts. */
static bool end_tick(supervisor *self) {
  tnc_round *round = self->round;
  const double *facts = self->facts;
  if (facts[CLAIMED])
    tnc_settle_claims(round, self->claim, (uint64_t)facts[CLAIMED]);
  if (facts[HARMED] && !round->request->has_warned_of_range) {
    tnc_progress_clear(&self->progress);
    tnc_warn_of_range(round->request, &round->job);
  }
  if (!facts[RUNNING])
    return false;
  if (facts[INTERRUPTED] || facts[TERMINATED])
    save_and_stop(self, facts);
  if (facts[REQUESTED] || (facts[DUE] && facts[TASKS] > self->saved_tasks))
    save(self, facts, false);
  if (tnc_is_talking(round->request))
    tnc_progress_update(&self->progress, facts[TASKS],
                        facts[COST] + facts[TASKS],
                        facts[COST] * tnc_flops_per_cost(round->program));
  return true;
}

static void *supervise(void *argument) {
  supervisor *self = argument;
  do {
    begin_tick(self, wait_for_tick(self));
    tnc_comm_end_sum(true);
  } while (end_tick(self));
  tnc_progress_clear(&self->progress);
  return NULL;
}

/* For the worker's pauses. It waits for other ranks only if it has no work. */
static void supervise_briefly(void *argument, bool is_idle) {
  supervisor *self = argument;
  if (!self->is_summing) {
    if (!is_idle && tnc_now() < self->next_tick)
      return;
    begin_tick(self, true);
  }
  self->is_summing = !tnc_comm_end_sum(is_idle);
  if (self->is_summing)
    return;
  end_tick(self);
  self->next_tick = find_next_tick(self);
}

static void *contract(void *argument) {
  supervisor *self = argument;
  if (self->round->workers->tasks.count)
    tnc_touch_frames(self->round);
  tnc_contract(self->round);
  pthread_mutex_lock(&self->lock);
  self->running = false;
  pthread_cond_signal(&self->finished);
  pthread_mutex_unlock(&self->lock);
  return NULL;
}

static void run_on_one_thread(supervisor *self) {
  tnc_meter *meter = &self->round->workers->meter;
  meter->supervise = supervise_briefly;
  meter->supervisor = self;
  self->next_tick = find_next_tick(self);
  contract(self);
  meter->supervise = NULL;
  if (self->is_summing)
    supervise_briefly(self, true);
  supervise(self);
}

static void run_on_two_threads(supervisor *self) {
  /* This thread contracts if it may, since its OpenMP team outlasts a round. */
  bool supervises_here = self->round->request->world.needs_main_thread;
  pthread_t thread;
  int failure = pthread_create(&thread, NULL,
                               supervises_here ? contract : supervise, self);
  if (failure) {
    tnc_say("error", "cannot start a thread: %s", strerror(failure));
    _Exit(TNC_EXIT_FAILURE);
  }
  (supervises_here ? supervise : contract)(self);
  pthread_join(thread, NULL);
}

void tnc_contract_supervised(tnc_round *round, tnc_saver *saver) {
  if (tnc_is_guarded() || (round->is_brief && !isatty(STDERR_FILENO) &&
                           !round->request->options.checkpoint)) {
    tnc_contract(round);
    return;
  }
  bool is_balanced = tnc_is_balanced(round->request);
  supervisor self = {round, saver, .running = true,
                     .tick =
                         is_balanced ? balanced_tick_seconds : tick_seconds};
  pthread_condattr_t monotonic;
  pthread_condattr_init(&monotonic);
  pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
  pthread_cond_init(&self.finished, &monotonic);
  pthread_condattr_destroy(&monotonic);
  pthread_mutex_init(&self.lock, NULL);
  start_progress(&self);
  schedule_save(&self, 0);
  if (is_balanced)
    tnc_start_balance(round);

  (TNC_ONE_THREAD ? run_on_one_thread : run_on_two_threads)(&self);
  pthread_cond_destroy(&self.finished);
  pthread_mutex_destroy(&self.lock);
}
