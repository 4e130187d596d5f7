/* Slice loops that close inside a stage. */

#ifndef TNC_INNER_LOOPS_H
#define TNC_INNER_LOOPS_H

#include "tnc/kernels/records.h"
#include "tnc/program.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Loops that close together: each slice goes straight into one result. The
   compiler writes this as binary data. It is followed by a tnc_axis for each
   loop, outermost first, and then by those that lead from one run to the next.
   Their `result` is the stride in the result, and 0 if a loop is summed. */
typedef struct tnc_inner_loops {
  int64_t scalar;
  /* As TNC_KEEPS_TROUGHS in the program's kernels. */
  int64_t keeps_troughs;
  /* If not 0, the rounding errors of the sum are kept behind the result. */
  int64_t is_compensated;
  /* The loops around these, and their own number. */
  int64_t depth, loop_count;
  /* The offset in the arena of what each trip leaves, and its size. */
  int64_t slice, slice_reals;
  /* The same for the result, with its lanes as in tnc_storage. */
  int64_t result, result_reals, result_lanes;
  /* A slice lies in the result in runs of so many reals, along so many axes. */
  int64_t run_reals, run_rank;
} tnc_inner_loops;

static inline const tnc_axis *tnc_loops_of(const tnc_inner_loops *loops) {
  return (const tnc_axis *)(loops + 1);
}

typedef enum tnc_transfer_kind {
  /* place = slice * factor */
  TNC_TRANSFER_STORE,
  /* place += slice * factor */
  TNC_TRANSFER_ADD,
  /* place *= factor */
  TNC_TRANSFER_RESCALE
} tnc_transfer_kind;

/* One pass over the place of a slice, and over its compensation. */
typedef struct tnc_transfer {
  const tnc_inner_loops *loops;
  tnc_transfer_kind kind;
  /* Where it starts in the result, in reals. */
  int64_t place;
  /* Wide elements take none. */
  double factor;
} tnc_transfer;

/* What a transfer has stored: as in tnc_outcome. */
typedef struct tnc_transferred {
  double peak;
  bool has_underflowed, is_measured;
  double least, least_but_zero;
} tnc_transferred;

/* Has other cores make a transfer. Returns false to leave it to the caller. */
typedef bool (*tnc_offload)(const tnc_frame *frame, tnc_transfer transfer,
                            tnc_transferred *outcome);

/* A target that has such cores names its function here. */
#ifndef TNC_OFFLOAD
#define TNC_OFFLOAD NULL
#endif

/* Runs the loops that are described at offset `first` of the program's data.
   `stages` has the work directly inside each. The profile counts the closing as
   `group`. */
void tnc_run_inner_loops(const tnc_frame *frame, uint32_t group,
                         const char *data, int64_t first,
                         const tnc_stage *stages, tnc_offload offload);

#ifdef __cplusplus
}
#endif

#endif /* TNC_INNER_LOOPS_H */
