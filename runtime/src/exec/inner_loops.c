/* Runs the loops that close inside a stage. */

#include "exec/closing.h"

#include "support/support.h"

/* Moves to the next trip, and returns the outermost loop that has moved, or -1
   after the last trip. */
static int64_t advance(const tnc_inner_loops *loops, int64_t *digits) {
  int64_t loop = loops->loop_count - 1;
  for (; loop >= 0 && ++digits[loop] == tnc_loops_of(loops)[loop].extent;
       --loop)
    digits[loop] = 0;
  return loop;
}

static tnc_trip describe_trip(const tnc_inner_loops *loops,
                              const int64_t *digits) {
  tnc_trip trip = {.is_first = true, .is_last = true};
  for (int64_t loop = 0; loop < loops->loop_count; ++loop) {
    const tnc_axis *axis = &tnc_loops_of(loops)[loop];
    trip.place += digits[loop] * axis->result;
    if (axis->result == 0) {
      trip.is_first &= digits[loop] == 0;
      trip.is_last &= digits[loop] == axis->extent - 1;
    }
  }
  return trip;
}

static bool is_cancelled(const tnc_frame *frame) {
  return frame->cancelled && *frame->cancelled;
}

void tnc_run_inner_loops(const tnc_frame *frame, uint32_t group,
                         const char *data, int64_t first,
                         const tnc_stage *stages, tnc_offload offload) {
  const tnc_inner_loops *loops = (const tnc_inner_loops *)(data + first);
  int64_t *digits =
      tnc_allocate((size_t)(loops->depth + loops->loop_count), sizeof *digits);
  for (int64_t loop = 0; loop < loops->depth; ++loop)
    digits[loop] = frame->digits[loop];
  tnc_frame inside = *frame;
  inside.digits = digits;

  tnc_closing closing = tnc_begin_closing(frame, loops, offload);
  for (int64_t moved = 0; moved >= 0 && !is_cancelled(frame);) {
    for (int64_t loop = moved; loop < loops->loop_count; ++loop)
      tnc_run_stage(&stages[loop], &inside);
    double begin = tnc_group_begin(frame);
    tnc_add_trip(&closing, describe_trip(loops, digits + loops->depth));
    moved = advance(loops, digits + loops->depth);
    if (moved < 0)
      tnc_end_closing(&closing);
    tnc_group_end(frame, group, begin);
  }
  free(digits);
}
