/* Adds the result of a slice to its row of the answer. */

#include "exec/sums.h"

#include "tnc/loss.h"
#include "tnc/wide.h"

enum {
  /* Below this many elements, one thread adds a slice sooner than a team. */
  TEAM_ELEMENTS = 1 << 15,
};

/* A slice's result, and where it goes. */
typedef struct addend {
  const tnc_round *round;
  tnc_scalar scalar;
  void *result;
  const tnc_sum *sum;
  /* The sum's row, and the first element in it. */
  uint64_t row, place;
} addend;

static double *values_at_place(const addend *slice) {
  return (double *)tnc_sum_values(slice->sum, slice->row) +
         slice->place * tnc_components(slice->scalar);
}

/* Returns whether a number has underflowed. */
static bool add_piece(const addend *slice, uint64_t first, tnc_shift shift) {
  const tnc_layout *layout = &slice->round->order.slice;
  size_t components = tnc_components(slice->scalar);
  size_t count = tnc_min(TNC_CHUNK, layout->elements - first);
  double values[2 * TNC_CHUNK];
  tnc_gather(layout, slice->scalar, slice->result, first, count, values);
  double *sum = values_at_place(slice) + first * components;
  for (size_t i = 0; i < count * components; ++i)
    sum[i] += tnc_shifted(values[i], shift);
  return tnc_shifted(tnc_smallest_normal(slice->scalar), shift) < DBL_MIN &&
         tnc_shift_drops(shift, values, count * components);
}

/* Returns whether a number has underflowed. */
static bool add_scaled(const addend *slice, int threads) {
  const tnc_layout *layout = &slice->round->order.slice;
  tnc_scale scale = *tnc_scale_of(slice->result);
  int64_t *exponent = tnc_sum_exponent(slice->sum, slice->row);
  if (slice->round->memory.answers_in_place) {
    *exponent = scale.exponent;
    return false;
  }
  int has_dropped = false;
  int64_t top = scale.exponent + scale.magnitude;
  if (top - TNC_HEADROOM > *exponent) {
    /* The exponent of zeros means nothing, and must not wipe out the row. */
    if (scale.magnitude == 0 &&
        tnc_largest(layout, slice->scalar, slice->result) == 0)
      return false;
    has_dropped = tnc_sum_raise(slice->sum, slice->row, top);
  }

  tnc_shift shift = tnc_shift_by(scale.exponent - *exponent);
  if (layout->elements < TEAM_ELEMENTS || threads == 1) {
    for (uint64_t first = 0; first < layout->elements; first += TNC_CHUNK)
      has_dropped |= add_piece(slice, first, shift);
    return has_dropped;
  }
#pragma omp parallel for schedule(static) reduction(| : has_dropped)
  for (uint64_t first = 0; first < layout->elements; first += TNC_CHUNK)
    has_dropped |= add_piece(slice, first, shift);
  return has_dropped;
}

static void add_wide(const addend *slice) {
  const tnc_sum_order *order = &slice->round->order;
  size_t components = tnc_components(slice->scalar);
  for (uint64_t first = 0; first < order->slice.elements; first += TNC_CHUNK) {
    int64_t from[TNC_CHUNK], to[TNC_CHUNK];
    size_t count = tnc_min(TNC_CHUNK, order->slice.elements - first);
    tnc_list_offsets(&order->slice, first, count, from);
    tnc_list_offsets(&order->place, first, count, to);
    for (size_t i = 0; i < count; ++i) {
      const tnc_wide *element =
          (const tnc_wide *)slice->result + from[i] * components;
      if (element->exponent == TNC_WIDE_ZERO)
        continue;
      uint64_t row = slice->row + slice->place + (uint64_t)to[i];
      double value[] = {element[0].significand,
                        element[components - 1].significand};
      tnc_sum_raise(slice->sum, row, element->exponent);
      tnc_sum_add(slice->sum, row, 0, 1, value, element->exponent);
    }
  }
}

/* Whether the loss of a slice shows in the sum that it has just joined. */
static bool is_harmful(const addend *slice) {
  const tnc_round *round = slice->round;
  tnc_scale scale = *tnc_scale_of(slice->result);
  double harmless = tnc_harmless_size(slice->scalar, scale.loss);
  /* Cross-entropy compares each amplitude with the typical one. */
  int64_t typical = -(int64_t)round->job.bitstrings.qubits / 2;
  if (round->job.answer == TNC_ANSWER_XEB &&
      tnc_shifted(harmless, tnc_shift_by(scale.exponent - typical)) < 1)
    return false;
  int64_t exponent = *tnc_sum_exponent(slice->sum, slice->row);
  if (exponent == TNC_EMPTY_ROW)
    return true;

  bool in_place = round->memory.answers_in_place;
  tnc_layout layout = in_place ? round->order.slice
                               : tnc_layout_flat(round->order.slice.elements);
  double size =
      (tnc_needs_only_weights(round->request, &round->job)
           ? tnc_largest
           : tnc_smallest)(&layout, slice->sum->scalar,
                           in_place ? slice->result : values_at_place(slice));
  return !(size >
           tnc_shifted(harmless, tnc_shift_by(scale.exponent - exponent)));
}

tnc_marks tnc_add_slice(const tnc_round *round, const tnc_slice_worker *worker,
                        const tnc_frame *frame, const tnc_program *program,
                        uint64_t row) {
  const tnc_sum *own = &worker->own;
  addend slice = {.round = round,
                  .scalar = program->scalar,
                  .result = tnc_locate(frame, (int64_t)program->result.offset),
                  .row = row * round->sum.split};
  slice.sum = slice.row - own->first_row < own->rows ? own : &round->sum;
  for (uint32_t loop = 0; loop < program->loop_count; ++loop)
    if (program->loops[loop].result_axis >= 0)
      slice.place +=
          (uint64_t)(worker->digits[loop] * round->order.loop_strides[loop]);
  if (tnc_is_wide(program->scalar)) {
    add_wide(&slice);
    return tnc_add_derivatives(program, frame, slice.sum, slice.row);
  }
  tnc_marks marks = add_scaled(&slice, frame->threads) ? TNC_MARK_DROP : 0;
  if (tnc_scale_of(slice.result)->loss > 0 &&
      !(worker->marks & TNC_MARK_LOSS) && is_harmful(&slice))
    marks |= TNC_MARK_LOSS;
  return marks | tnc_add_derivatives(program, frame, slice.sum, slice.row);
}
