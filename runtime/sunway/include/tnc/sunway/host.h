/* The host's side of a fused run. A generated program defines TNC_SW_GROUPS,
   the core groups of a rank, before it includes this. */

#ifndef TNC_SUNWAY_HOST_H
#define TNC_SUNWAY_HOST_H

#define TNC_OFFLOAD tnc_sw_offload

#include "tnc/inner_loops.h"
#include "tnc/kernels/table.h"
#include "tnc/sunway/plan.h"

#include <athread.h>
#include <stdio.h>
#include <stdlib.h>

#define TNC_SW_CPES (TNC_SW_GROUPS * TNC_SW_GROUP_CPES)

#if TNC_SW_GROUPS > 1
#define TNC_SW_SHARED __cross
#define TNC_SW_INIT athread_init_cgs
#define TNC_SW_SPAWN(kernel) athread_spawn_cgs(kernel, &tnc_sw_argument)
#define TNC_SW_JOIN athread_join_cgs
#else
#define TNC_SW_SHARED
#define TNC_SW_INIT athread_init
#define TNC_SW_SPAWN(kernel) athread_spawn(kernel, &tnc_sw_argument)
#define TNC_SW_JOIN athread_join
#endif

typedef struct tnc_sw_run {
  /* Its place among the program's groups. */
  uint32_t number;
  /* Offsets in the arena. */
  int operand_count;
  const int64_t *operands;
  int64_t result;
  int64_t result_reals;
  /* As in tnc_storage and tnc_product. */
  int64_t result_lanes;
  double terms;
} tnc_sw_run;

static TNC_SW_SHARED tnc_sw_launch tnc_sw_argument;

/* Of the run that is under way. */
static double tnc_sw_begin_time;
static tnc_scale tnc_sw_product;

static inline void tnc_sw_check(int status, const char *failure) {
  if (status == 0)
    return;
  fprintf(stderr,
          "tnc: error: %s; this program needs bsub -cgsp %d -mpecg %d\n",
          failure, TNC_SW_GROUP_CPES, TNC_SW_GROUPS);
  exit(1);
}

static inline void tnc_sw_set_argument(const tnc_frame *frame, double factor,
                                       int64_t result_lanes) {
  static int started;
  if (!started)
    TNC_SW_INIT();
  started = 1;

  tnc_sw_argument.arena = frame->arena;
  tnc_sw_argument.factor = factor;
  tnc_sw_argument.imaginary_stride = TNC_COMPLEX ? result_lanes : 0;
  for (int cpe = 0; cpe < TNC_SW_CPES; ++cpe)
    tnc_sw_argument.extremes[cpe].peak = -1;
}

/* Fills in the argument for the kernel that is spawned next. */
static inline void tnc_sw_prepare(const tnc_frame *frame,
                                  const tnc_sw_run *run) {
  tnc_sw_begin_time = tnc_group_begin(frame);
  tnc_sw_product =
      tnc_scale_of_product(frame, run->operands, run->operand_count);
  tnc_sw_set_argument(frame, ldexp(1, -tnc_sw_product.magnitude),
                      run->result_lanes);
  memset(tnc_sw_argument.view_starts, 0, sizeof tnc_sw_argument.view_starts);
}

/* Moves an operand that is a view along the index of a loop. */
static inline void tnc_sw_move_view(const tnc_frame *frame, int64_t operand,
                                    int64_t loop, int64_t stride) {
  tnc_sw_argument.view_starts[operand] += frame->digits[loop] * stride;
}

#define TNC_SW_START(kernel)                                                   \
  tnc_sw_check(TNC_SW_SPAWN(kernel), "cannot start the CPEs")

/* Waits for the kernel. */
static inline tnc_outcome tnc_sw_await_outcome(void) {
  tnc_sw_check(TNC_SW_JOIN(), "cannot join the CPEs");
  tnc_outcome outcome = {.is_measured = 1, .least = 1, .least_but_zero = 1};
  for (int cpe = 0; cpe < TNC_SW_CPES; ++cpe) {
    tnc_sw_extremes seen = tnc_sw_argument.extremes[cpe];
    tnc_sw_check(seen.peak < 0, "a CPE is missing, or lacks the LDM");
    outcome.peak = fmax(outcome.peak, seen.peak);
    outcome.least = fmin(outcome.least, seen.least);
    outcome.least_but_zero = fmin(outcome.least_but_zero, seen.least_but_zero);
  }
  return outcome;
}

/* Waits for the kernel, and gives its result a scale. */
static inline void tnc_sw_join(const tnc_frame *frame, const tnc_sw_run *run) {
  tnc_outcome outcome = tnc_sw_await_outcome();
  tnc_set_scale(frame,
                (tnc_storage){TNC_SCALAR, tnc_locate(frame, run->result),
                              run->result_reals, run->result_lanes},
                &(tnc_product){run->operands, run->operand_count, run->terms},
                tnc_sw_product, outcome, TNC_MAX_DRIFT);
  tnc_group_end(frame, run->number, tnc_sw_begin_time);
}

extern void SLAVE_FUN(tnc_sw_close)(tnc_sw_launch *launch);

static inline bool tnc_sw_offload(const tnc_frame *frame, tnc_transfer transfer,
                                  tnc_transferred *stored) {
  const tnc_inner_loops *loops = transfer.loops;
  const int64_t bytes = sizeof(tnc_real);
  int64_t piece = tnc_sw_piece_reals(loops->slice_reals, loops->run_reals,
                                     TNC_PARTS * loops->result_lanes);
  if (piece == 0)
    return false;
  int64_t place = loops->result + transfer.place * bytes;
  tnc_sw_closing *order = &tnc_sw_argument.closing;
  *order = (tnc_sw_closing){
      .slice = transfer.kind == TNC_TRANSFER_RESCALE ? 0 : loops->slice,
      .place = place,
      .errors = loops->is_compensated ? place + loops->result_reals * bytes : 0,
      .keeps_place = transfer.kind != TNC_TRANSFER_STORE,
      .pieces = loops->slice_reals / piece,
      .piece_reals = piece,
      .run_reals = loops->run_reals,
      .rank = loops->run_rank};
  const tnc_axis *axes = tnc_loops_of(loops) + loops->loop_count;
  for (int64_t axis = 0; axis < loops->run_rank; ++axis) {
    order->extents[axis] = axes[axis].extent;
    order->strides[axis] = axes[axis].result;
  }
  tnc_sw_set_argument(frame, transfer.factor, loops->result_lanes);
  TNC_SW_START(tnc_sw_close);
  tnc_outcome seen = tnc_sw_await_outcome();
  *stored = (tnc_transferred){seen.peak, false, true, seen.least,
                              seen.least_but_zero};
  return true;
}

#endif /* TNC_SUNWAY_HOST_H */
