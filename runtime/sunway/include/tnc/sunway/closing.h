/* The kernel that stacks or adds a slice of an inner loop. */

#ifndef TNC_SUNWAY_CLOSING_H
#define TNC_SUNWAY_CLOSING_H

#include "tnc/sunway/tiles.h"
#include "tnc/sunway/transfers.h"

#define TNC_SW_PIECE_BYTES (TNC_SW_PIECE_REALS * (int)sizeof(tnc_real))

/* Where real number `first` of the slice goes. */
static inline int64_t tnc_sw_find_place(const tnc_sw_closing *order,
                                        int64_t first) {
  int64_t place = first % order->run_reals;
  int64_t run = first / order->run_reals;
  for (int64_t axis = order->rank; axis-- > 0; run /= order->extents[axis])
    place += run % order->extents[axis] * order->strides[axis];
  return place;
}

/* sums = sums * keep + terms * gain, as Kahan's compensated sum. Without
   `terms` they count as 0. So do the sums and errors, unless `keeps_sums`. */
static inline void tnc_sw_add_piece(tnc_real *sums, tnc_real *errors,
                                    const tnc_real *terms, int reals,
                                    int keeps_sums, tnc_real factor) {
  const tnc_sw_vector zero = TNC_SW_SIMD(vcpyf)(0);
  const tnc_sw_vector gain = TNC_SW_SIMD(vcpyf)(factor);
  const tnc_sw_vector keep = TNC_SW_SIMD(vcpyf)(terms ? 1 : factor);
  for (int at = 0; at < reals; at += TNC_SW_LANES) {
    tnc_sw_vector sum = zero, error = zero, term = zero;
    if (terms)
      tnc_sw_load(&term, terms + at, TNC_SW_LANES);
    if (keeps_sums)
      tnc_sw_load(&sum, sums + at, TNC_SW_LANES);
    if (keeps_sums && errors)
      tnc_sw_load(&error, errors + at, TNC_SW_LANES);
    sum = sum * keep;
    term = term * gain + error * keep;
    tnc_sw_vector total = sum + term;
    tnc_sw_store(sums + at, &total, TNC_SW_LANES);
    if (errors) {
      error = term - (total - sum);
      tnc_sw_store(errors + at, &error, TNC_SW_LANES);
    }
  }
}

static inline void tnc_sw_close_piece(const tnc_sw_closing *order,
                                      int64_t first, tnc_real factor) {
  const int reals = (int)order->piece_reals;
  const int bytes = reals * (int)sizeof(tnc_real);
  const int64_t place = tnc_sw_find_place(order, first);
  tnc_real *sums = TNC_SW_LDM(0);
  tnc_real *terms = order->slice ? TNC_SW_LDM(TNC_SW_PIECE_BYTES) : NULL;
  tnc_real *errors = order->errors ? TNC_SW_LDM(2 * TNC_SW_PIECE_BYTES) : NULL;
  if (terms)
    tnc_sw_get(0, TNC_SW_ALONE, terms, TNC_SW_ARENA(order->slice) + first,
               bytes, bytes, 0);
  tnc_sw_await_puts();
  if (order->keeps_place)
    tnc_sw_get(0, TNC_SW_ALONE, sums, TNC_SW_ARENA(order->place) + place, bytes,
               bytes, 0);
  if (order->keeps_place && errors)
    tnc_sw_get(0, TNC_SW_ALONE, errors, TNC_SW_ARENA(order->errors) + place,
               bytes, bytes, 0);
  tnc_sw_await_get(0);
  tnc_sw_add_piece(sums, errors, terms, reals, (int)order->keeps_place, factor);
  tnc_sw_scale(sums, reals);
  tnc_sw_put(TNC_SW_ARENA(order->place) + place, sums, bytes, bytes, 0);
  if (errors)
    tnc_sw_put(TNC_SW_ARENA(order->errors) + place, errors, bytes, bytes, 0);
}

void tnc_sw_close(tnc_sw_launch *launch) {
  if (!tnc_sw_begin(launch, 3 * (size_t)TNC_SW_PIECE_BYTES))
    return;
  /* The factor is for the terms. Scaling then only measures the sums. */
  const tnc_real factor = tnc_sw.factor;
  tnc_sw.factor = 1;
  const tnc_sw_closing *order = &launch->closing;
  int64_t turns = tnc_sw_share_out(order->pieces, 1, 1);
  for (int64_t turn = 0; turn < turns; ++turn)
    tnc_sw_close_piece(order, tnc_sw_task(turn) * order->piece_reals, factor);
  tnc_sw_end();
}

#endif /* TNC_SUNWAY_CLOSING_H */
