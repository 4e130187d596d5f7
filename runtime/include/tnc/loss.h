/* Bounds on what underflow has done to a tensor.

   Underflow alone proves nothing: most of it hits terms that rounding would
   have lost anyway. So a tensor that it has touched carries a bound on its
   error, which passes to all that is made from it, until a tensor's elements
   are all so large that the error is below their last digit. A bound that
   reaches the answer ends in a warning. */

#ifndef TNC_LOSS_H
#define TNC_LOSS_H

#include "tnc/program.h"

#include <float.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The reals of a tensor in the arena. A complex one has the real parts of
   `lanes` elements, then their imaginary parts, and so on. If that is not
   known, `lanes` is 0. */
typedef struct tnc_storage {
  tnc_scalar scalar;
  void *tensor;
  int64_t reals, lanes;
} tnc_storage;

/* Tensors that are multiplied, by their offsets in the arena. */
typedef struct tnc_product {
  const int64_t *operands;
  int count;
  /* The products of reals that add up to one of the result. 0 if not known. */
  double terms;
} tnc_product;

static inline double tnc_smallest_normal(tnc_scalar scalar) {
  return scalar == TNC_F32 || scalar == TNC_COMPLEX_F32 ? FLT_MIN : DBL_MIN;
}

/* The smallest element that an error of `loss` leaves right to its last digit.
 */
static inline double tnc_harmless_size(tnc_scalar scalar, double loss) {
  double least = tnc_smallest_normal(scalar);
  return loss * (least / (least == FLT_MIN ? FLT_EPSILON : DBL_EPSILON));
}

/* The loss of a product that is stored without its operands' magnitudes: what
   it inherits, and what it adds if it has underflowed itself. */
double tnc_bound_loss(const tnc_frame *frame, tnc_scalar scalar,
                      const tnc_product *product, bool has_underflowed);

/* Drops the loss of a tensor if it harms no element. */
void tnc_review_loss(tnc_storage storage, int threads);

/* Sets the trough of a tensor from its elements. */
void tnc_measure_trough(tnc_storage storage);

#ifdef __cplusplus
}
#endif

#endif /* TNC_LOSS_H */
