/* One contraction of some rows: a rank's threads, memory and sums for it. */

#ifndef TNC_ROUND_H
#define TNC_ROUND_H

#include "answer/sum.h"
#include "exec/meter.h"
#include "exec/nest.h"
#include "exec/prefixes.h"
#include "query/request.h"

#include <pthread.h>

/* Each worker has a consecutive share of its rank's tasks. So it reuses outer
   stages, and unless ranks balance their work, the order of additions is the
   same in every run. */
typedef struct tnc_slice_worker {
  tnc_frame frame;
  int64_t *digits;
  /* The angles, and the row that they are for. */
  double *angles;
  uint64_t angles_row;
  /* What the stages in its arena last ran for. No program, at first. */
  const tnc_program *held_program;
  uint64_t held_row, held_slice;
  tnc_meter meter;
  /* Positions among the pending tasks, and the tasks at those positions. */
  tnc_range share;
  tnc_ranges tasks;
  /* The rows that earlier workers may have a part in: the share's first, or all
     if rows share slices. Other rows go to the round's sum, as do all of the
     first worker's. */
  tnc_sum own;

  /* Guards the worker's rows and the counts below, which agree with them. */
  pthread_mutex_t lock;
  /* The tasks that it has done in all, and in earlier shares. */
  uint64_t done, done_before;
  double cost;
  tnc_marks marks;
} tnc_slice_worker;

/* How a rank comes by more tasks under --balance. All zeros otherwise. The
   first worker's lock guards the ranges, which are positions among the pending
   tasks. */
typedef struct tnc_balance {
  /* What no rank has taken yet, which all ranks agree on. */
  tnc_range unclaimed;
  /* What this rank will do when its workers have finished their shares. */
  tnc_range queued;
  pthread_cond_t changed;
  /* How many tasks were done at two moments, and the pace between those. */
  struct {
    uint64_t done;
    double seconds;
  } earlier, latest;
  double tasks_per_second;
} tnc_balance;

/* A run is one round, or many if it draws samples. The caller sets the request,
   the program and the job, and leaves the rest zero. */
typedef struct tnc_round {
  tnc_request *request;
  /* How many rounds have ended before this one. */
  uint64_t number;
  /* Of all rounds so far, in multiply-adds of the kernels or their like. */
  double work;
  /* The first of the round's programs. */
  const tnc_program *program;
  tnc_job job;

  /* Whether it ends before another thread would be of use. */
  bool is_brief;
  int threads;
  tnc_memory_plan memory;
  tnc_mapping frames;
  /* memory.workers of them. */
  tnc_slice_worker *workers;
  tnc_sum_order order;
  tnc_sum sum;
  /* If loops are over qubits. Otherwise NULL. */
  tnc_keyed_row *sorted_rows;
  double mean_cost_of_task;

  /* The tasks that a checkpoint held at the start, and the others. */
  tnc_ranges resumed, pending;
  tnc_balance balance;
} tnc_round;

/* Collective. Chooses the round's threads, within the bound on memory. */
bool tnc_plan_round(tnc_round *round, tnc_error *error);
/* Collective. Fails if the machine lacks that memory. */
bool tnc_check_available(const tnc_round *round, tnc_error *error);
bool tnc_allocate_round(tnc_round *round, tnc_error *error);
/* Frees all, whatever has failed, and makes way for the next round. */
void tnc_end_round(tnc_round *round);

#endif /* TNC_ROUND_H */
