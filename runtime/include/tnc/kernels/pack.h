/* Kernels that copy a tile into another layout. The difference between real and
   imaginary parts counts as one more index. */

#ifndef TNC_KERNELS_PACK_H
#define TNC_KERNELS_PACK_H

#include "tnc/kernels/group.h"

/* Where the points of some indices lie in source and result, in reals. */
typedef struct tnc_map {
  int count;
  const int64_t *from, *to;
} tnc_map;

/* Three maps whose offsets add up, so that each is short. */
typedef struct tnc_pack {
  tnc_map outer, middle, inner;
} tnc_pack;

/* Trades `swaps` lane indices for outer ones, among 2^swaps vectors. Round s
   trades the index that is bit s of a vector's number: picks[2s] and
   picks[2s + 1] make the two new vectors from each pair. With no swaps, `picks`
   reorders the lanes, or is NULL. */
TNC_INLINE void tnc_swap_lanes(tnc_vector *vectors, int swaps,
                               const tnc_lane *picks) {
  if (swaps == 0 && picks)
    vectors[0] = tnc_shuffle(vectors[0], vectors[0], picks);
  TNC_UNROLL
  for (int round = 0; round < swaps; ++round) {
    const tnc_lane *pair = picks + 2 * round * TNC_LANES;
    TNC_UNROLL
    for (int at = 0; at < 1 << swaps; ++at) {
      if (at >> round & 1)
        continue;
      tnc_vector low = vectors[at];
      tnc_vector high = vectors[at | 1 << round];
      vectors[at] = tnc_shuffle(low, high, pair);
      vectors[at | 1 << round] = tnc_shuffle(low, high, pair + TNC_LANES);
    }
  }
}

/* Moves whole vectors, and swaps lanes among those that the inner map lists.
   Each point of the maps is the first of `run` vectors that follow one another
   on both sides. */
TNC_INLINE void tnc_pack_runs(tnc_worker *worker, const tnc_pack *pack,
                              const tnc_real *restrict source,
                              tnc_real *restrict result, int run, int swaps,
                              const tnc_lane *picks, tnc_sink sink) {
  const tnc_map outer = pack->outer;
  const tnc_map middle = pack->middle;
  int64_t inner_from[TNC_LANES] = {0};
  int64_t inner_to[TNC_LANES] = {0};
  TNC_UNROLL
  for (int at = 1; at < 1 << swaps; ++at) {
    inner_from[at] = pack->inner.from[at];
    inner_to[at] = pack->inner.to[at];
  }
  tnc_output output = tnc_output_of(worker, TNC_LANES);
  for (int i = 0; i < outer.count; ++i) {
    const tnc_real *outer_from = source + outer.from[i];
    tnc_real *outer_to = result + outer.to[i];
    TNC_OPAQUE(outer_from);
    TNC_OPAQUE(outer_to);
    for (int j = 0; j < middle.count; ++j) {
      const tnc_real *from = outer_from + middle.from[j];
      tnc_real *to = outer_to + middle.to[j];
      TNC_UNROLL
      for (int place = 0; place < run; ++place) {
        TNC_OPAQUE(from);
        TNC_OPAQUE(to);
        tnc_vector vectors[TNC_LANES];
        TNC_UNROLL
        for (int at = 0; at < 1 << swaps; ++at)
          vectors[at] = tnc_load(from + inner_from[at]);
        tnc_swap_lanes(vectors, swaps, picks);
        TNC_UNROLL
        for (int at = 0; at < 1 << swaps; ++at)
          tnc_put(&output, sink, to + inner_to[at], vectors[at], TNC_LANES);
        from += TNC_LANES;
        to += TNC_LANES;
      }
    }
  }
  tnc_close_output(worker, sink, &output);
}

TNC_INLINE void tnc_pack_vectors(tnc_worker *worker, const tnc_pack *pack,
                                 const tnc_real *restrict source,
                                 tnc_real *restrict result, int swaps,
                                 const tnc_lane *picks, tnc_sink sink) {
  tnc_pack_runs(worker, pack, source, result, 1, swaps, picks, sink);
}

/* For layouts whose vectors are not made of indices of extent 2. */
TNC_INLINE void tnc_pack_reals(tnc_worker *worker, const tnc_pack *pack,
                               const tnc_real *restrict source,
                               tnc_real *restrict result, tnc_sink sink) {
  const tnc_map outer = pack->outer;
  const tnc_map middle = pack->middle;
  const tnc_map inner = pack->inner;
  const tnc_real factor = worker->factor;
  tnc_real peak = worker->peak[0];
  for (int i = 0; i < outer.count; ++i) {
    for (int j = 0; j < middle.count; ++j) {
      const tnc_real *from = source + outer.from[i] + middle.from[j];
      tnc_real *to = result + outer.to[i] + middle.to[j];
      _Pragma("GCC unroll 4") for (int at = 0; at < inner.count; ++at) {
        tnc_real value = from[inner.from[at]];
        if (sink != TNC_TO_SCRATCH) {
          value *= factor;
          if (__builtin_expect(fabs(value) > peak, 0))
            peak = (tnc_real)fabs(value);
        }
        to[inner.to[at]] = value;
      }
    }
  }
  worker->peak[0] = peak;
}

#endif /* TNC_KERNELS_PACK_H */
