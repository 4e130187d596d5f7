/* The element type of a program, and the scaling of its tensors.

   A generated program defines TNC_DOUBLE and TNC_COMPLEX as 0 or 1 before it
   includes any kernel. */

#ifndef TNC_KERNELS_ELEMENT_H
#define TNC_KERNELS_ELEMENT_H

#include "tnc/disk.h"
#include "tnc/program.h"

#include <math.h>

#ifndef TNC_DOUBLE
#define TNC_DOUBLE 0
#endif
#ifndef TNC_COMPLEX
#define TNC_COMPLEX 1
#endif

/* The reals in an element. */
#define TNC_PARTS (TNC_COMPLEX + 1)

#if TNC_DOUBLE
typedef double tnc_real;
#else
typedef float tnc_real;
#endif

static inline tnc_real *tnc_tensor_at(char *storage, int64_t offset) {
  return (tnc_real *)(storage + offset);
}

/* The magnitude of a tensor whose largest component is `peak`. */
static inline int tnc_magnitude_of(double peak) {
  int magnitude = 0;
  if (isfinite(peak))
    frexp(peak, &magnitude);
  return magnitude;
}

/* Moves the magnitude of a tensor into its exponent, which is exact. */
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
  scale->exponent += scale->magnitude;
  scale->magnitude = 0;
}

/* The scale of a product of the tensors at some offsets of the arena. */
static inline tnc_scale tnc_scale_of_product(const tnc_frame *frame,
                                             const int64_t *offsets,
                                             int count) {
  tnc_scale product = {0, 0};
  for (int at = 0; at < count; ++at) {
    const tnc_scale *scale = tnc_scale_of(tnc_locate(frame, offsets[at]));
    product.exponent += scale->exponent;
    product.magnitude += scale->magnitude;
  }
  return product;
}

/* Gives a scale to a result that was stored times 2^-product.magnitude, and
   whose largest component is `peak`. Normalises it if that is over `drift` bits
   from 1. */
static inline void tnc_set_scale(tnc_real *result, int64_t reals,
                                 tnc_scale product, double peak, int drift) {
  tnc_scale *scale = tnc_scale_of(result);
  *scale =
      (tnc_scale){product.exponent + product.magnitude, tnc_magnitude_of(peak)};
  if (scale->magnitude > drift || scale->magnitude < -drift)
    tnc_normalize(result, reals);
}

#endif /* TNC_KERNELS_ELEMENT_H */
