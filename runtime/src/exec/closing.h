/* Stacks and sums the slices of inner loops, whose exponents differ. */

#ifndef TNC_CLOSING_H
#define TNC_CLOSING_H

#include "tnc/inner_loops.h"

/* A result in the making. */
typedef struct tnc_closing {
  const tnc_frame *frame;
  const tnc_inner_loops *loops;
  tnc_offload offload;
  /* The places that hold a slice, which are the first in counting order. */
  int64_t places;
  /* Without a meaning until a slice has had anything but exact zeros. */
  bool has_exponent;
  int64_t exponent;
  /* Of the places that are complete. */
  tnc_transferred extremes;
  /* As in tnc_scale, but for one term of the sum. */
  double loss;
  int64_t trough;
} tnc_closing;

typedef struct tnc_trip {
  /* Where its slice starts in the result, in reals. */
  int64_t place;
  /* Of the trips that go to that place. */
  bool is_first, is_last;
} tnc_trip;

tnc_closing tnc_begin_closing(const tnc_frame *frame,
                              const tnc_inner_loops *loops,
                              tnc_offload offload);
void tnc_add_trip(tnc_closing *closing, tnc_trip trip);
/* Gives the result its scale. */
void tnc_end_closing(tnc_closing *closing);

#endif /* TNC_CLOSING_H */
