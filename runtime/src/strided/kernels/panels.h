/* Packs a block of a matrix, from any strides, into panels. */

#ifndef TNC_STRIDED_PANELS_H
#define TNC_STRIDED_PANELS_H

#include "strided/kernels/lanes.h"

/* The reals from one term of a panel to the next. */
TNC_INLINE int64_t term_step(const tnc_packing *packing) {
  return (int64_t)packing->vectors * TNC_LANES << packing->is_complex;
}

/* The first term of the vector that starts at `side`. */
TNC_INLINE tnc_real *packed_vector(const tnc_packing *packing, int64_t side) {
  int64_t within = packing->vectors == 1
                       ? 0
                       : side % ((int64_t)TNC_PANEL_VECTORS * TNC_LANES);
  return (tnc_real *)packing->to + within +
         ((side - within) * packing->terms->count << packing->is_complex);
}

/* Copies one vector of `count` terms, a run of its sides at a time. */
TNC_INLINE void copy_vector(const tnc_packing *packing, int64_t side,
                            int64_t first, int64_t count) {
  const tnc_places *sides = packing->sides;
  const int64_t *terms = packing->terms->offsets + first;
  const int64_t step = term_step(packing);
  const int64_t lanes = lesser(TNC_LANES, sides->count - side);
  tnc_real *to = packed_vector(packing, side) + first * step;
  for (int64_t lane = 0, run; lane < lanes; lane += run) {
    const tnc_real *from =
        (const tnc_real *)packing->from + sides->offsets[side + lane];
    run = lesser(sides->runs[side + lane], lanes - lane);
    if (lane == 0)
      for (int64_t term = 0; term < count; ++term)
        tnc_store(to + term * step, load_some(from + terms[term], run),
                  TNC_LANES);
    else if (run == 1)
      for (int64_t term = 0; term < count; ++term)
        to[term * step + lane] = from[terms[term]];
    else
      for (int64_t term = 0; term < count; ++term)
        store_some(to + term * step + lane, load_some(from + terms[term], run),
                   run);
  }
}

static void turn_vector(const tnc_packing *packing, int64_t side) {
  const tnc_places *terms = packing->terms;
  const int64_t *sides = packing->sides->offsets + side;
  const int64_t step = term_step(packing);
  const int64_t lanes = lesser(TNC_LANES, packing->sides->count - side);
  tnc_real *to = packed_vector(packing, side);
  for (int64_t term = 0, run; term < terms->count; term += run) {
    const tnc_real *from =
        (const tnc_real *)packing->from + terms->offsets[term];
    run = lesser(terms->runs[term], TNC_LANES);
    tnc_vector square[TNC_LANES];
    TNC_UNROLL
    for (int lane = 0; lane < TNC_LANES; ++lane)
      square[lane] =
          lane < lanes ? load_some(from + sides[lane], run) : (tnc_vector){0};
    turn(square);
    TNC_UNROLL
    for (int at = 0; at < TNC_LANES; ++at)
      if (at < run)
        tnc_store(to + (term + at) * step, square[at], TNC_LANES);
  }
}

static void add_imaginary_terms(const tnc_packing *packing, int64_t side) {
  const int64_t step = term_step(packing);
  tnc_real *to = packed_vector(packing, side);
  for (int64_t left = packing->terms->count; left > 0; --left, to += step)
    tnc_store(to + step / 2, times_i(tnc_load(to)), TNC_LANES);
}

static void pack(const tnc_packing *given) {
  const tnc_packing packing = *given;
  const int64_t sides = packing.sides->count, terms = packing.terms->count;
  /* Few enough for the processor to prefetch along each of them. */
  const int64_t streams = packing.terms->runs[0] > 1 ? 64 : 8;
  if (packing.turns)
    for (int64_t side = 0; side < sides; side += TNC_LANES)
      turn_vector(&packing, side);
  else
    for (int64_t first = 0; first < terms; first += streams)
      for (int64_t side = 0; side < sides; side += TNC_LANES)
        copy_vector(&packing, side, first, lesser(streams, terms - first));
  if (packing.is_complex)
    for (int64_t side = 0; side < sides; side += TNC_LANES)
      add_imaginary_terms(&packing, side);
}

#endif /* TNC_STRIDED_PANELS_H */
