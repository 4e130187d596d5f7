/* The kernels of strided steps, for TNC_VECTOR_BYTES and TNC_DOUBLE. */

#ifndef TNC_STRIDED_ALL_H
#define TNC_STRIDED_ALL_H

#include "strided/kernels/gates.h"
#include "strided/kernels/multiply.h"
#include "strided/kernels/panels.h"
#include "strided/kernels/streams.h"

static tnc_sizes measure(const void *reals, int64_t count) {
  const tnc_vector infinity = tnc_splat(INFINITY);
  const tnc_real *from = reals;
  tnc_vector largest = {0}, smallest = infinity;
  tnc_mask zeros = {0}, finite = ~zeros;
  for (int64_t at = 0; at < count; at += TNC_LANES) {
    tnc_vector size = tnc_splat(from[at]);
    if (count - at >= TNC_LANES)
      size = tnc_load(from + at);
    else
      for (int lane = 1; lane < count - at; ++lane)
        size[lane] = from[at + lane];
    size = (tnc_vector)((tnc_mask)size & ~(tnc_mask)tnc_splat((tnc_real)-0.0));
    tnc_mask is_finite = size < infinity, is_zero = size == 0;
    largest = blend(is_finite & (size > largest), size, largest);
    smallest = blend(~is_zero & (size < smallest), size, smallest);
    zeros |= is_zero;
    finite &= is_finite;
  }
  tnc_sizes sizes = {.smallest = INFINITY};
  for (int lane = 0; lane < TNC_LANES; ++lane) {
    if (largest[lane] > sizes.largest)
      sizes.largest = largest[lane];
    if (smallest[lane] < sizes.smallest)
      sizes.smallest = smallest[lane];
    sizes.has_zero |= zeros[lane] != 0;
    sizes.has_non_finite |= !finite[lane];
  }
  return sizes;
}

#define TNC_ALL_KERNELS                                                        \
  TNC_VECTOR_BYTES,                                                            \
      {{real_scalars, real_kept_lanes, real_summed_lanes, turned_lanes},       \
       {complex_scalars, complex_kept_lanes, complex_summed_lanes}},           \
      pack, multiply, measure, apply_gate

#endif /* TNC_STRIDED_ALL_H */
