/* Keeps tensors in range, and notices where that fails. */

#ifndef TNC_KERNELS_SCALE_H
#define TNC_KERNELS_SCALE_H

#include "tnc/kernels/element.h"
#include "tnc/loss.h"
#include "tnc/strided.h"

#include <fenv.h>

/* Without the processor's flag, underflow is assumed wherever the operands'
   smallest elements allow it. */
#if defined(TNC_SW_GROUPS) || !defined(FE_UNDERFLOW)
#define TNC_KEEPS_TROUGHS 1
static inline int tnc_take_underflow(void) { return 0; }
#else
#define TNC_KEEPS_TROUGHS 0
/* Whether this thread has underflowed since the last call. */
static inline int tnc_take_underflow(void) {
  if (__builtin_expect(!fetestexcept(FE_UNDERFLOW), 1))
    return 0;
  feclearexcept(FE_UNDERFLOW);
  return 1;
}
#endif

/* Whether an element of 2^trough has digits that underflow could take. */
static inline int tnc_is_low(int64_t trough) {
  return TNC_KEEPS_TROUGHS &&
         trough < (TNC_DOUBLE ? DBL_MIN_EXP + DBL_MANT_DIG
                              : FLT_MIN_EXP + FLT_MANT_DIG);
}

/* The magnitude of a tensor whose largest component is `peak`. */
static inline int tnc_magnitude_of(double peak) {
  int magnitude = 0;
  if (isfinite(peak))
    frexp(peak, &magnitude);
  return magnitude;
}

/* Moves the magnitude of a tensor into its exponent. */
static inline void tnc_normalize(tnc_real *tensor, int64_t reals) {
  tnc_scale *scale = tnc_scale_of(tensor);
  double factor = ldexp(1, -scale->magnitude);
  const int64_t piece = 1 << 16;
  for (int64_t first = 0; first < reals; first += piece) {
    if (first)
      tnc_disk_trim();
    for (int64_t at = first; at < reals && at < first + piece; ++at)
      tensor[at] = (tnc_real)(tensor[at] * factor);
  }
  scale->trough -= scale->magnitude;
  if (scale->loss > 0)
    scale->loss = fmax(1, scale->loss * factor);
  if (scale->magnitude > 0 &&
      (tnc_take_underflow() || tnc_is_low(scale->trough)))
    scale->loss += 1;
  scale->exponent += scale->magnitude;
  scale->magnitude = 0;
}

/* The scale of a product, with the sum of its operands' losses, and with a
   trough that holds at every step on the way to it. */
static inline tnc_scale tnc_scale_of_product(const tnc_frame *frame,
                                             const int64_t *offsets,
                                             int count) {
  tnc_scale product = {0};
  for (int at = 0; at < count; ++at) {
    const tnc_scale *scale = tnc_scale_of(tnc_locate(frame, offsets[at]));
    product.exponent += scale->exponent;
    product.magnitude += scale->magnitude;
    product.loss += scale->loss;
    if (TNC_KEEPS_TROUGHS && scale->trough < 0)
      product.trough += scale->trough;
  }
  if (product.magnitude > 0)
    product.trough -= product.magnitude;
  return product;
}

/* What a kernel has seen of the result that it stored. */
typedef struct tnc_outcome {
  /* The largest component. */
  double peak;
  int has_underflowed;
  /* If it has measured them: the smallest element, and the smallest but 0. */
  int is_measured;
  double least, least_but_zero;
} tnc_outcome;

/* Gives a scale to the `result` of `product`, whose own scale is `whole`, and
   which was stored times 2^-whole.magnitude. Normalises it if its largest
   component is over `drift` bits from 1. */
static inline void tnc_set_scale(const tnc_frame *frame, tnc_storage result,
                                 const tnc_product *product, tnc_scale whole,
                                 tnc_outcome outcome, int drift) {
  /* An operand's infinity must not keep the finite elements from being scaled.
   */
  if (!isfinite(outcome.peak))
    outcome.peak =
        tnc_measure_sizes(TNC_SCALAR, result.tensor, result.reals, 1).largest;
  int has_underflowed = outcome.has_underflowed || tnc_is_low(whole.trough);
  double loss =
      whole.loss > 0 || has_underflowed
          ? tnc_bound_loss(frame, TNC_SCALAR, product, has_underflowed)
          : 0;
  tnc_scale *scale = tnc_scale_of(result.tensor);
  *scale = (tnc_scale){.exponent = whole.exponent + whole.magnitude,
                       .magnitude = tnc_magnitude_of(outcome.peak),
                       .is_zero = outcome.peak == 0,
                       .loss = loss};
  if (outcome.is_measured) {
    scale->trough = tnc_magnitude_of(outcome.least_but_zero) - 1;
    if (outcome.least >= tnc_harmless_size(TNC_SCALAR, loss))
      scale->loss = 0;
  } else {
    if (TNC_KEEPS_TROUGHS)
      tnc_measure_trough(result);
    if (loss > 0)
      tnc_review_loss(result, frame->threads);
  }
  if (scale->magnitude > drift || scale->magnitude < -drift)
    tnc_normalize(result.tensor, result.reals);
}

#endif /* TNC_KERNELS_SCALE_H */
