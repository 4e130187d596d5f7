/* Runs a fused group on a team of threads. */

#ifndef TNC_KERNELS_GROUP_H
#define TNC_KERNELS_GROUP_H

#include "tnc/disk.h"
#include "tnc/kernels/records.h"
#include "tnc/kernels/scale.h"
#include "tnc/kernels/vector.h"

#ifdef _OPENMP
/* As in omp.h, which Clang has only where libomp is installed. */
int omp_get_thread_num(void);
#endif

#define TNC_LINE_BYTES 64

/* The chunks of a tile that are still to be prefetched, as offsets. */
typedef struct tnc_chunks {
  const char *tile;
  const int64_t *next, *end;
} tnc_chunks;

/* The state of one thread in a group. */
typedef struct tnc_worker {
  /* The largest components that it has stored in the result. */
  tnc_vector peak;
  /* What the result is multiplied by, to undo its operands' magnitudes. */
  tnc_real factor;
  const tnc_frame *frame;
  char *scratch;
  /* Of the next tile's two largest operands. */
  tnc_chunks ahead[2];
} tnc_worker;

/* Where a kernel's result goes. */
typedef enum tnc_sink {
  TNC_TO_SCRATCH,
  TNC_ADD_TO_SCRATCH,
  /* Scaled and measured, into the group's result. */
  TNC_TO_RESULT,
  /* The same, past the caches. */
  TNC_STREAM_TO_RESULT
} tnc_sink;

/* What a kernel keeps in registers while it stores. */
typedef struct tnc_output {
  tnc_vector factor, peak;
} tnc_output;

TNC_INLINE tnc_output tnc_output_of(const tnc_worker *worker, int lanes) {
  /* Unused lanes hold what lay beyond a load, which must not reach the peak. */
  tnc_output output = {tnc_splat(worker->factor), worker->peak};
  TNC_UNROLL
  for (int lane = lanes; lane < TNC_LANES; ++lane)
    output.factor[lane] = 0;
  return output;
}

TNC_INLINE void tnc_put(tnc_output *output, tnc_sink sink, tnc_real *to,
                        tnc_vector value, int lanes) {
  if (sink == TNC_ADD_TO_SCRATCH) {
    value += tnc_load(to);
  } else if (sink != TNC_TO_SCRATCH) {
    value *= output->factor;
    output->peak = tnc_max_abs(output->peak, value);
  }
  if (sink == TNC_STREAM_TO_RESULT)
    tnc_stream(to, value);
  else
    tnc_store(to, value, lanes);
}

/* Scratch has no peak, which then needs no register. */
TNC_INLINE void tnc_close_output(tnc_worker *worker, tnc_sink sink,
                                 const tnc_output *output) {
  if (sink == TNC_TO_RESULT || sink == TNC_STREAM_TO_RESULT)
    worker->peak = output->peak;
}

static inline tnc_real *tnc_in_arena(const tnc_worker *worker, int64_t offset,
                                     int64_t reals) {
  return (tnc_real *)tnc_locate(worker->frame, offset) + reals;
}

/* Where a view starts along the index of a loop, in reals. */
static inline int64_t tnc_start_of_view(const tnc_worker *worker, int64_t loop,
                                        int64_t stride) {
  return worker->frame->digits[loop] * stride;
}

static inline tnc_real *tnc_in_scratch(const tnc_worker *worker,
                                       int64_t offset) {
  return tnc_tensor_at(worker->scratch, offset);
}

/* Has the steps of this tile fetch an operand of the next as they compute. */
static inline void tnc_fetch_ahead(tnc_worker *worker, int slot,
                                   const tnc_real *tile, const int64_t *chunks,
                                   int64_t count) {
  worker->ahead[slot] =
      (tnc_chunks){(const char *)tile, chunks, chunks + count};
}

/* Prefetches chunk `next` of the first operand into the outer cache, if there
   is one left, and returns the one after. */
TNC_INLINE const int64_t *tnc_fetch_chunk(const tnc_worker *worker,
                                          const int64_t *next) {
  if (next == worker->ahead[0].end)
    return next;
  TNC_UNROLL
  for (int byte = 0; byte < TNC_CHUNK_BYTES; byte += TNC_LINE_BYTES)
    __builtin_prefetch(worker->ahead[0].tile + *next + byte, 0, 2);
  return next + 1;
}

/* Moves on to the second operand once the first is fetched. */
TNC_INLINE const int64_t *tnc_switch_operand(tnc_worker *worker,
                                             const int64_t *next) {
  if (next != worker->ahead[0].end || !worker->ahead[1].tile)
    return next;
  worker->ahead[0] = worker->ahead[1];
  worker->ahead[1].tile = NULL;
  return worker->ahead[0].next;
}

typedef struct tnc_fused_group {
  /* Its place among the program's groups. */
  uint32_t number;
  /* Offsets in the arena. */
  int operand_count;
  const int64_t *operands;
  int64_t result;
  int64_t result_reals;
  int64_t tiles;
  /* Every thread calls this; it shares out the tiles. */
  void (*run_tiles)(tnc_worker *worker);
  /* As in tnc_storage and tnc_product. */
  int64_t result_lanes;
  double terms;
} tnc_fused_group;

static __attribute__((noinline, unused)) void
tnc_run_group(const tnc_frame *frame, const tnc_fused_group *group,
              int64_t scratch_bytes) {
  if (frame->cancelled && *frame->cancelled)
    return;
  double begin = tnc_group_begin(frame);
  tnc_scale scale =
      tnc_scale_of_product(frame, group->operands, group->operand_count);
  tnc_real *result = tnc_locate(frame, group->result);
  if (group->result != group->operands[0])
    tnc_disk_discard(result, group->result_reals * (int64_t)sizeof(tnc_real));

  tnc_real peak = 0;
  int has_underflowed = 0;
  int threads = group->tiles > 1 ? frame->threads : 1;
#pragma omp parallel num_threads(threads) reduction(max : peak, has_underflowed)
  {
    tnc_worker worker = {.factor = (tnc_real)ldexp(1, -scale.magnitude),
                         .frame = frame,
                         .scratch = frame->scratch};
#ifdef _OPENMP
    worker.scratch += omp_get_thread_num() * scratch_bytes;
#endif
    tnc_take_underflow();
    group->run_tiles(&worker);
    has_underflowed = tnc_take_underflow();
    tnc_finish_streams();
    for (int lane = 0; lane < TNC_LANES; ++lane)
      peak = worker.peak[lane] > peak ? worker.peak[lane] : peak;
  }

  tnc_set_scale(
      frame,
      (tnc_storage){TNC_SCALAR, result, group->result_reals,
                    group->result_lanes},
      &(tnc_product){group->operands, group->operand_count, group->terms},
      scale, (tnc_outcome){.peak = peak, .has_underflowed = has_underflowed},
      TNC_MAX_DRIFT);
  tnc_group_end(frame, group->number, begin);
}

#endif /* TNC_KERNELS_GROUP_H */
