/* Stacks and sums the slices of inner loops, whose exponents differ.

   The result takes the exponent of the first slice, and each slice is scaled to
   it as it is moved. Only one that is far larger makes the result follow. What
   underflows on the way joins the bound of tnc/loss.h. */

#include "exec/closing.h"

#include "abi/scalar.h"
#include "exec/transfer.h"
#include "tnc/disk.h"
#include "tnc/loss.h"

#include <fenv.h>
#include <math.h>

enum {
  /* By how many bits a slice may exceed the first, before the result follows.
   */
  HEADROOM = 12,
  /* A shift by this many bits is as good as one by any more. */
  LARGEST_SHIFT = 4096,
};

static double shifted(double value, int64_t shift) {
  return ldexp(value,
               (int)fmax(-LARGEST_SHIFT, fmin((double)shift, LARGEST_SHIFT)));
}

/* Keeps the bound from underflowing in its turn. */
static double shifted_loss(double loss, int64_t shift) {
  return loss > 0 ? fmax(1, shifted(loss, shift)) : 0;
}

static bool keeps_troughs(const tnc_inner_loops *loops) {
#ifdef FE_UNDERFLOW
  return loops->keeps_troughs;
#else
  return true;
#endif
}

static double count_terms(const tnc_inner_loops *loops) {
  double terms = 1;
  for (int64_t loop = 0; loop < loops->loop_count; ++loop)
    if (tnc_loops_of(loops)[loop].result == 0)
      terms *= (double)tnc_loops_of(loops)[loop].extent;
  return terms;
}

/* What a move has stored, and the loss that it has added. */
typedef struct moved {
  tnc_transferred stored;
  double loss;
} moved;

static tnc_transferred transfer(const tnc_closing *closing,
                                tnc_transfer_kind kind, int64_t place,
                                double factor) {
  tnc_transfer order = {closing->loops, kind, place, factor};
  tnc_transferred stored;
  return closing->offload && closing->offload(closing->frame, order, &stored)
             ? stored
             : tnc_run_transfer(closing->frame, order);
}

/* Moves components below 2^magnitude, and not below 2^trough unless 0, times
   2^shift. */
static moved move_scaled(const tnc_closing *closing, tnc_transfer_kind kind,
                         int64_t place, int64_t shift, tnc_scale scale) {
  tnc_scalar scalar = (tnc_scalar)closing->loops->scalar;
  double factor = shifted(1, shift), loss = 0;
  if (factor < tnc_smallest_normal(scalar)) {
    factor = 0;
    loss = fmax(1, ldexp(1, scale.magnitude));
  }
  tnc_transferred outcome = transfer(closing, kind, place, factor);
  bool is_low = keeps_troughs(closing->loops) &&
                shifted(1, scale.trough + shift) < tnc_harmless_size(scalar, 2);
  /* The product, the sum and its compensation may each have underflowed. */
  return (moved){outcome, loss + (outcome.has_underflowed || is_low ? 3 : 0)};
}

/* Where place `number` starts in the result. */
static int64_t find_place(const tnc_inner_loops *loops, int64_t number) {
  int64_t place = 0;
  for (int64_t loop = loops->loop_count; loop-- > 0;) {
    const tnc_axis *axis = &tnc_loops_of(loops)[loop];
    if (axis->result != 0) {
      place += number % axis->extent * axis->result;
      number /= axis->extent;
    }
  }
  return place;
}

/* Changes the exponent of all that the result holds so far. */
static void set_exponent(tnc_closing *closing, int64_t exponent) {
  int64_t shift = closing->exponent - exponent;
  tnc_scale held = {.magnitude =
                        HEADROOM + 1 + ilogb(count_terms(closing->loops)),
                    .trough = closing->trough};
  double loss = 0;
  for (int64_t number = 0; number < closing->places; ++number)
    loss =
        fmax(loss, move_scaled(closing, TNC_TRANSFER_RESCALE,
                               find_place(closing->loops, number), shift, held)
                       .loss);
  closing->exponent = exponent;
  tnc_transferred *seen = &closing->extremes;
  seen->peak = shifted(seen->peak, shift);
  seen->least = shifted(seen->least, shift);
  seen->least_but_zero = shifted(seen->least_but_zero, shift);
  closing->loss = shifted_loss(closing->loss, shift) + loss;
  closing->trough += shift;
}

tnc_closing tnc_begin_closing(const tnc_frame *frame,
                              const tnc_inner_loops *loops,
                              tnc_offload offload) {
  tnc_scalar scalar = (tnc_scalar)loops->scalar;
  tnc_disk_discard(tnc_locate(frame, loops->result),
                   loops->result_reals * (int64_t)(tnc_scalar_bytes(scalar) /
                                                   tnc_components(scalar)));
  return (tnc_closing){frame, loops, offload,
                       .extremes = {.least = 1, .least_but_zero = 1}};
}

static void add_scaled(tnc_closing *closing, tnc_trip trip,
                       tnc_transfer_kind kind) {
  tnc_scale scale =
      *tnc_scale_of(tnc_locate(closing->frame, closing->loops->slice));
  int64_t top = scale.exponent + scale.magnitude;
  if (scale.is_zero && scale.loss == 0) {
    /* The exponent of zeros means nothing, and must not wipe out the rest. */
    scale = (tnc_scale){.exponent = closing->exponent};
  } else if (!closing->has_exponent) {
    closing->has_exponent = true;
    closing->exponent = top;
  } else if (top - HEADROOM > closing->exponent) {
    set_exponent(closing, top);
  }

  int64_t shift = scale.exponent - closing->exponent;
  moved outcome = move_scaled(closing, kind, trip.place, shift, scale);
  closing->loss =
      fmax(closing->loss, shifted_loss(scale.loss, shift) + outcome.loss);
  if (scale.trough + shift < closing->trough)
    closing->trough = scale.trough + shift;
  if (!trip.is_last)
    return;
  tnc_transferred *seen = &closing->extremes;
  seen->is_measured = outcome.stored.is_measured;
  seen->peak = fmax(seen->peak, outcome.stored.peak);
  seen->least = fmin(seen->least, outcome.stored.least);
  seen->least_but_zero =
      fmin(seen->least_but_zero, outcome.stored.least_but_zero);
}

void tnc_add_trip(tnc_closing *closing, tnc_trip trip) {
  tnc_transfer_kind kind =
      trip.is_first ? TNC_TRANSFER_STORE : TNC_TRANSFER_ADD;
  if (tnc_is_wide((tnc_scalar)closing->loops->scalar))
    transfer(closing, kind, trip.place, 1);
  else
    add_scaled(closing, trip, kind);
  closing->places += trip.is_first;
}

static int magnitude_of(double peak) {
  return peak > 0 && isfinite(peak) ? ilogb(peak) + 1 : 0;
}

void tnc_end_closing(tnc_closing *closing) {
  const tnc_inner_loops *loops = closing->loops;
  tnc_storage result = {(tnc_scalar)loops->scalar,
                        tnc_locate(closing->frame, loops->result),
                        loops->result_reals, loops->result_lanes};
  if (tnc_is_wide(result.scalar))
    return;
  const tnc_transferred *seen = &closing->extremes;
  int magnitude = magnitude_of(seen->peak);
  if (magnitude > TNC_MAX_DRIFT || magnitude < -TNC_MAX_DRIFT)
    set_exponent(closing, closing->exponent + magnitude);
  tnc_scale *scale = tnc_scale_of(result.tensor);
  *scale = (tnc_scale){.exponent = closing->exponent,
                       .magnitude = magnitude_of(seen->peak),
                       .is_zero = seen->peak == 0,
                       .loss = closing->loss * count_terms(loops)};
  if (seen->is_measured) {
    double least =
        fmax(seen->least_but_zero, tnc_smallest_normal(result.scalar));
    scale->trough = magnitude_of(least) - 1;
    if (seen->least >= tnc_harmless_size(result.scalar, scale->loss))
      scale->loss = 0;
    return;
  }
  if (keeps_troughs(loops))
    tnc_measure_trough(result);
  if (scale->loss > 0)
    tnc_review_loss(result, closing->frame->threads);
}
