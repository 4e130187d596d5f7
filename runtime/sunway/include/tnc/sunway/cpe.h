/* The state of a CPE during a run, and which tiles are its to work on.

   The tiles of a run's result are its tasks, and each is a sum of one or more
   terms. Core groups take batches of tasks in rotation, one task to a CPE. A
   CPE's turns are the terms of its tasks, in order. */

#ifndef TNC_SUNWAY_CPE_H
#define TNC_SUNWAY_CPE_H

#include "tnc/kernels/element.h"
#include "tnc/sunway/plan.h"

#include <simd.h>
#include <slave.h>
#include <stdbool.h>

#define TNC_SW_INLINE static inline __attribute__((always_inline))

#if TNC_DOUBLE
typedef doublev8 tnc_sw_vector;
#define TNC_SW_SIMD(name) simd_##name##d
#else
typedef floatv8 tnc_sw_vector;
#define TNC_SW_SIMD(name) simd_##name##s
#endif

/* With fewer lanes than a vector has, tiles are dense and so not aligned. */
TNC_SW_INLINE void tnc_sw_load(tnc_sw_vector *value, const tnc_real *from,
                               int lanes) {
  tnc_sw_vector loaded;
  if (lanes == TNC_SW_LANES)
    simd_load(loaded, (tnc_real *)from);
  else
    simd_loadu(loaded, (tnc_real *)from);
  *value = loaded;
}

TNC_SW_INLINE void tnc_sw_store(tnc_real *to, const tnc_sw_vector *value,
                                int lanes) {
  tnc_sw_vector stored = *value;
  if (lanes == TNC_SW_LANES)
    simd_store(stored, to);
  else
    for (int lane = 0; lane < lanes; ++lane)
      to[lane] = stored[lane];
}

/* Marks the constants that CPEs get by DMA. Like the code, they are part of the
   program's image, which every core group reaches. */
#define TNC_SW_SHARED __attribute__((aligned(TNC_SW_ALIGNMENT)))

/* Requests that were made, and the reply word that counts those finished. */
typedef struct tnc_sw_stream {
  int issued;
  crts_rply_t done;
} tnc_sw_stream;

static __thread_local struct {
  tnc_sw_launch *launch;
  char *arena;
  tnc_real factor;
  int imaginary_stride;
  tnc_sw_extremes extremes;

  void *allocation;
  size_t allocated_bytes;
  char *ldm;

  int64_t first_task, task_step, terms;
  /* The tasks of this CPE, and those of the busiest in its core group. */
  int64_t tasks, rounds;
  /* Those who exchange their results: neighbours, from `first_mate` on. */
  int team, first_mate;
  /* How often a team meets in one task. */
  int64_t trades;

  tnc_sw_stream gets[TNC_SW_STREAMS], puts;
  crts_rply_t sent, received;
} tnc_sw;

/* The run's buffers by their offset in bytes, and its tensors likewise. */
#define TNC_SW_LDM(offset) ((tnc_real *)(tnc_sw.ldm + (offset)))
#define TNC_SW_ARENA(offset) tnc_tensor_at(tnc_sw.arena, offset)
#define TNC_SW_VIEW(offset, operand)                                           \
  (TNC_SW_ARENA(offset) + tnc_sw.launch->view_starts[operand])

/* Declares a name for the buffer at `offset`. */
#define TNC_SW_BUFFER(type, name, offset)                                      \
  type *const name = (type *)TNC_SW_LDM(offset)

/* For lowered IR of version 1, whose buffers have no names. */
#define TNC_SW_STEP(offset, number)                                            \
  ((const tnc_sw_step *)TNC_SW_LDM(offset) + (number))
#define TNC_SW_PERMUTATION(offset, number)                                     \
  ((const tnc_sw_permutation *)TNC_SW_LDM(offset) + (number))
#define TNC_SW_TABLE(offset) ((const tnc_sw_offset *)TNC_SW_LDM(offset))

/* One of two buffers that are used alternately. */
TNC_SW_INLINE tnc_real *tnc_sw_alternate(int64_t turn, tnc_real *even,
                                         tnc_real *odd) {
  return turn % 2 ? odd : even;
}

/* Moves `start` by `stride` reals for each unit of one digit of `number`. */
TNC_SW_INLINE tnc_real *tnc_sw_advance(tnc_real *start, int64_t number,
                                       int64_t unit, int64_t base,
                                       int64_t stride) {
  return start + number / unit % base * stride;
}

/* How many of first, first + step, ... are below `end`. */
static inline int64_t tnc_sw_count_below(int64_t first, int64_t step,
                                         int64_t end) {
  return first < end ? (end - first + step - 1) / step : 0;
}

/* Returns 0 on a core group beyond those that the program was compiled for, and
   if LDM is too small, which the host then reports. */
static inline int tnc_sw_begin(tnc_sw_launch *launch, size_t ldm_bytes) {
  if (_MYID >= TNC_SW_GROUPS * TNC_SW_GROUP_CPES)
    return 0;
  tnc_sw.launch = launch;
  tnc_sw.arena = launch->arena;
  tnc_sw.factor = (tnc_real)launch->factor;
  tnc_sw.imaginary_stride = (int)launch->imaginary_stride;
  const tnc_sw_extremes of_nothing = {0, 1, 1};
  tnc_sw.extremes = of_nothing;
  const tnc_sw_stream idle = {0, 0};
  for (int stream = 0; stream < TNC_SW_STREAMS; ++stream)
    tnc_sw.gets[stream] = idle;
  tnc_sw.puts = idle;

  /* Room to align, and for a vector load that starts in the last buffer. */
  tnc_sw.allocated_bytes = ldm_bytes + 2 * TNC_SW_ALIGNMENT;
  tnc_sw.allocation = ldm_malloc(tnc_sw.allocated_bytes);
  tnc_sw.ldm = (char *)tnc_sw.allocation +
               -(uintptr_t)tnc_sw.allocation % TNC_SW_ALIGNMENT;
  return tnc_sw.allocation != NULL;
}

/* Takes this CPE's share of the tasks, and returns its number of turns. */
static inline int64_t tnc_sw_share_out(int64_t tasks, int64_t terms, int team) {
  int batch = TNC_SW_GROUP_CPES / team * team;
  int64_t group_start = (int64_t)(_MYID / TNC_SW_GROUP_CPES) * batch;
  tnc_sw.first_task = group_start + _PEN;
  tnc_sw.task_step = (int64_t)TNC_SW_GROUPS * batch;
  tnc_sw.terms = terms;
  tnc_sw.rounds = tnc_sw_count_below(group_start, tnc_sw.task_step, tasks);
  tnc_sw.tasks = _PEN < batch ? tnc_sw_count_below(tnc_sw.first_task,
                                                   tnc_sw.task_step, tasks)
                              : 0;
  tnc_sw.team = team;
  tnc_sw.trades = team > 1;
  tnc_sw.first_mate = _PEN / team * team;
  return tnc_sw.tasks * terms;
}

static inline int tnc_sw_has_turn(int64_t turn) {
  return turn < tnc_sw.tasks * tnc_sw.terms;
}

static inline int tnc_sw_continues_sum(int64_t turn) {
  return turn % tnc_sw.terms != 0;
}

static inline int tnc_sw_ends_sum(int64_t turn) {
  return !tnc_sw_continues_sum(turn + 1);
}

static inline int64_t tnc_sw_task(int64_t turn) {
  return tnc_sw.first_task + turn / tnc_sw.terms * tnc_sw.task_step;
}

/* Numbers the terms of all tasks. */
static inline int64_t tnc_sw_tile(int64_t turn) {
  return tnc_sw_task(turn) * tnc_sw.terms + turn % tnc_sw.terms;
}

#endif /* TNC_SUNWAY_CPE_H */
