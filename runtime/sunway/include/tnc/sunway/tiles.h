/* Permuting and scaling tiles in LDM. */

#ifndef TNC_SUNWAY_TILES_H
#define TNC_SUNWAY_TILES_H

#include "tnc/sunway/cpe.h"

/* Runs the statement that follows for each point of the two outer parts. */
#define TNC_SW_FOR_POINTS(permutation)                                         \
  for (int i = 0; i < (permutation)->outer.from.count; ++i)                    \
    for (int j = 0; j < (permutation)->middle.from.count; ++j)
#define TNC_SW_POINT(permutation, table, side)                                 \
  ((table)[(permutation)->outer.side.first + i] +                              \
   (table)[(permutation)->middle.side.first + j])

static __attribute__((noinline, unused)) void
tnc_sw_permute_reals(const tnc_sw_permutation *permutation,
                     const tnc_sw_offset *table, tnc_real *restrict to,
                     const tnc_real *restrict from) {
  const tnc_sw_offset *reads = table + permutation->inner.from.first;
  const tnc_sw_offset *writes = table + permutation->inner.to.first;
  TNC_SW_FOR_POINTS(permutation) {
    const tnc_real *source = from + TNC_SW_POINT(permutation, table, from);
    tnc_real *copy = to + TNC_SW_POINT(permutation, table, to);
    for (int at = 0; at < permutation->inner.from.count; ++at)
      copy[writes[at]] = source[reads[at]];
  }
}

TNC_SW_INLINE void tnc_sw_trade_lanes(tnc_sw_vector *vectors,
                                      const intv16 *controls, int shuffles) {
  if (shuffles == 1)
    vectors[0] = TNC_SW_SIMD(vshf)(vectors[0], vectors[0], controls[0]);
  for (int round = 0; round < shuffles / 2; ++round) {
    for (int at = 0; at < 1 << shuffles / 2; ++at) {
      if (at >> round & 1)
        continue;
      tnc_sw_vector low = vectors[at];
      tnc_sw_vector high = vectors[at | 1 << round];
      vectors[at] = TNC_SW_SIMD(vshf)(low, high, controls[2 * round]);
      vectors[at | 1 << round] =
          TNC_SW_SIMD(vshf)(low, high, controls[2 * round + 1]);
    }
  }
}

TNC_SW_INLINE void tnc_sw_permute_vectors(const tnc_sw_permutation *permutation,
                                          const tnc_sw_offset *table,
                                          tnc_real *to, const tnc_real *from,
                                          int shuffles) {
  const tnc_sw_offset *reads = table + permutation->inner.from.first;
  const tnc_sw_offset *writes = table + permutation->inner.to.first;
  intv16 controls[TNC_SW_SHUFFLES];
  for (int at = 0; at < shuffles; ++at) {
    const uint32_t *bits = permutation->shuffles[at];
    controls[at] = simd_set_intv16((int)bits[0], (int)bits[1], (int)bits[2], 0,
                                   0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  }
  TNC_SW_FOR_POINTS(permutation) {
    const tnc_real *source = from + TNC_SW_POINT(permutation, table, from);
    tnc_real *copy = to + TNC_SW_POINT(permutation, table, to);
    tnc_sw_vector vectors[TNC_SW_LANES];
    for (int at = 0; at < 1 << shuffles / 2; ++at)
      tnc_sw_load(&vectors[at], source + reads[at], TNC_SW_LANES);
    tnc_sw_trade_lanes(vectors, controls, shuffles);
    for (int at = 0; at < 1 << shuffles / 2; ++at)
      tnc_sw_store(copy + writes[at], &vectors[at], TNC_SW_LANES);
  }
}

#define TNC_SW_DEFINE_PERMUTE(name, shuffles)                                  \
  static __attribute__((noinline)) void name(                                  \
      const tnc_sw_permutation *permutation, const tnc_sw_offset *table,       \
      tnc_real *to, const tnc_real *from) {                                    \
    tnc_sw_permute_vectors(permutation, table, to, from, shuffles);            \
  }

/* Gives a tile of the result its scale, and notes its largest component. */
static __attribute__((noinline, unused)) void tnc_sw_scale(tnc_real *tile,
                                                           int reals) {
  const tnc_sw_vector factor = TNC_SW_SIMD(vcpyf)(tnc_sw.factor);
  tnc_sw_vector most = TNC_SW_SIMD(vcpyf)(0);
  tnc_sw_vector least = most;
  int at = 0;
  for (; at + TNC_SW_LANES <= reals; at += TNC_SW_LANES) {
    tnc_sw_vector value;
    simd_load(value, tile + at);
    value = value * factor;
    simd_store(value, tile + at);
    most = TNC_SW_SIMD(smax)(value, most);
    least = TNC_SW_SIMD(smin)(value, least);
  }
  double peak =
      fmax(TNC_SW_SIMD(reduc_smax)(most), -TNC_SW_SIMD(reduc_smin)(least));
  for (; at < reals; ++at) {
    tile[at] *= tnc_sw.factor;
    peak = fmax(peak, fabs(tile[at]));
  }
  tnc_sw.peak = fmax(tnc_sw.peak, peak);
}

#endif /* TNC_SUNWAY_TILES_H */
