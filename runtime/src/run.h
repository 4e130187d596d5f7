/* One rank's state from start to finish, and the phases that work on it. */

#ifndef TNC_RUN_H
#define TNC_RUN_H

#include "atomic_file.h"
#include "comm.h"
#include "job.h"
#include "meter.h"
#include "nest.h"
#include "options.h"
#include "sum.h"

#include <pthread.h>

/* Each worker has a fixed, consecutive share of the pending tasks. So it reuses
   outer stages, and the order of additions is the same in every run. */
typedef struct tnc_worker {
  tnc_frame frame;
  int64_t *digits;
  tnc_meter meter;
  /* Positions among the pending tasks, and the tasks at those positions. */
  tnc_range share;
  tnc_ranges tasks;
  /* The share's first row, which earlier workers may have a part in. The later
     rows go to the run's sum, as do all of the first worker's. */
  tnc_sum first_row;

  /* Guards the worker's rows and the counts below, which agree with them. */
  pthread_mutex_t lock;
  uint64_t done;
  double cost;
} tnc_worker;

/* What this run has done, on all ranks together. */
typedef struct tnc_totals {
  uint64_t tasks, checkpoints;
  double cost, seconds, checkpoint_seconds, peak_bytes;
} tnc_totals;

typedef struct tnc_run {
  const tnc_program *program;
  tnc_options options;
  tnc_world world;
  tnc_job job;

  int threads;
  tnc_memory_plan memory;
  tnc_mapping frames;
  /* memory.workers of them. */
  tnc_worker *workers;
  tnc_sum_order order;
  tnc_sum sum;

  /* The tasks that the checkpoint held at the start, and the others. */
  tnc_ranges resumed, pending;
  /* Rank 0 keeps it open, and so locked, between checkpoints. */
  tnc_atomic_file checkpoint;
  tnc_totals totals;
} tnc_run;

static inline bool tnc_is_root(const tnc_run *run) {
  return run->world.rank == 0;
}

/* Whether this rank should tell the user how things are going. */
static inline bool tnc_is_talking(const tnc_run *run) {
  return tnc_is_root(run) && !run->options.quiet;
}

/* A function that is marked collective must be called by all ranks. */

/* setup.c */

/* Collective. Returns whether all ranks are `ok`. If not, the first that has
   failed reports its error. */
bool tnc_agree(const tnc_run *run, bool ok, const tnc_error *error);

/* Collective. Checks all that can be checked before the work, allocates, and
   loads the inputs. Reports what fails. */
bool tnc_set_up(tnc_run *run);
void tnc_tear_down(tnc_run *run);

tnc_memory_needs tnc_needs_of(const tnc_program *program);

/* worker.c */

/* Divides the tasks that are not resumed among the ranks and their workers. */
void tnc_assign_tasks(tnc_run *run);

/* The multiply-adds that a worker's tasks will take. */
double tnc_cost_of_share(const tnc_run *run, const tnc_worker *worker);

/* Runs this rank's workers until all their tasks are done. */
void tnc_contract(tnc_run *run);

/* combine.c */

/* Collective. Loads the checkpoint, if it exists yet. Reports what fails. */
bool tnc_resume(tnc_run *run);

/* Collective. Saves the tasks done so far, while workers go on. Rank 0 alone
   can fail. */
bool tnc_save_progress(tnc_run *run, tnc_error *error);

/* Collective, after the last task. Leaves the answer in rank 0's sum. */
void tnc_combine(tnc_run *run);

/* Rank 0 saves the combined answer as a checkpoint. */
bool tnc_save_answer(tnc_run *run, tnc_error *error);

/* supervisor.c */

/* Makes SIGTERM, SIGINT and SIGUSR1 ask for a checkpoint. */
void tnc_catch_signals(void);
/* Lets SIGTERM and SIGINT end the process again. */
void tnc_release_signals(void);

/* Collective. Contracts, while another thread shows progress and writes
   checkpoints. Does not return if a signal stops the job. */
void tnc_contract_supervised(tnc_run *run);

/* report.c */

/* Collective. Completes the totals. */
void tnc_count_totals(tnc_run *run);
void tnc_print_profile(const tnc_run *run);
bool tnc_write_stats(const tnc_run *run, tnc_error *error);
/* What --help says about the compiled program. */
void tnc_print_program(const tnc_program *program);

#endif /* TNC_RUN_H */
