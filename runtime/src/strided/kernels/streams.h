/* The kernels that read their operands where they lie, a tile at a time. */

#ifndef TNC_STRIDED_STREAMS_H
#define TNC_STRIDED_STREAMS_H

#include "strided/kernels/lanes.h"

/* The sums that a kernel works on at once, to hide the latency of each. */
enum { CHAINS = 4 };

/* Products with the real parts of the right operand, and with the others. */
typedef struct vector_sum {
  tnc_vector real, imaginary;
} vector_sum;

/* Adding to it keeps even the sign of a zero. */
TNC_INLINE vector_sum empty_sum(void) {
  return (vector_sum){tnc_splat((tnc_real)-0.0), tnc_splat((tnc_real)-0.0)};
}

/* Adds the products with `count` lanes at `rhs`, or else with one element. */
TNC_INLINE void add_products(vector_sum *sum, tnc_vector lhs,
                             const tnc_real *rhs, int64_t count, bool rhs_moves,
                             bool is_complex) {
  tnc_vector value = rhs_moves ? load_some(rhs, count) : tnc_splat(rhs[0]);
  if (is_complex && rhs_moves) {
    sum->real += lhs * pick(value, value, lane_numbers() & ~1);
    sum->imaginary += lhs * pick(value, value, lane_numbers() | 1);
    return;
  }
  sum->real += lhs * value;
  if (is_complex)
    sum->imaginary += lhs * tnc_splat(rhs[1]);
}

TNC_INLINE tnc_vector total_of(vector_sum sum, bool is_complex) {
  return is_complex ? sum.real + times_i(sum.imaginary) : sum.real;
}

TNC_INLINE void put_real(tnc_real *to, tnc_real value, bool adds) {
  *to = adds ? *to + value : value;
}

/*
 * No vectors
 */

TNC_INLINE void sum_scalars(const tnc_stream_tile *tile, int64_t lane,
                            const tnc_offsets *rows, int chains,
                            bool is_complex) {
  const tnc_real *lhs = tile->tensors.lhs, *rhs = tile->tensors.rhs;
  tnc_real re[CHAINS], im[CHAINS];
  const tnc_real *left[CHAINS], *right[CHAINS];
  TNC_UNROLL
  for (int chain = 0; chain < chains; ++chain) {
    re[chain] = im[chain] = (tnc_real)-0.0;
    left[chain] = lhs + lane * tile->lanes.lhs + rows[chain].lhs;
    right[chain] = rhs + lane * tile->lanes.rhs + rows[chain].rhs;
  }
  const tnc_offsets *term = tile->terms, *end = term + tile->term_count;
  do {
    TNC_UNROLL
    for (int chain = 0; chain < chains; ++chain) {
      const tnc_real *a = left[chain] + term->lhs,
                     *b = right[chain] + term->rhs;
      re[chain] += is_complex ? a[0] * b[0] - a[1] * b[1] : a[0] * b[0];
      if (is_complex)
        im[chain] += a[0] * b[1] + a[1] * b[0];
    }
  } while (++term != end);
  tnc_real *result =
      (tnc_real *)tile->tensors.result + lane * tile->lanes.result;
  tnc_real factor = (tnc_real)tile->tensors.factor;
  TNC_UNROLL
  for (int chain = 0; chain < chains; ++chain) {
    put_real(result + rows[chain].result, re[chain] * factor, tile->adds);
    if (is_complex)
      put_real(result + rows[chain].result + 1, im[chain] * factor, tile->adds);
  }
}

TNC_INLINE void scalars(tnc_stream_tile tile, bool is_complex) {
  for (int64_t lane = 0; lane < tile.lanes.extent; ++lane) {
    int64_t row = 0;
    for (; row + CHAINS <= tile.row_count; row += CHAINS)
      sum_scalars(&tile, lane, tile.rows + row, CHAINS, is_complex);
    for (; row < tile.row_count; ++row)
      sum_scalars(&tile, lane, tile.rows + row, 1, is_complex);
    tile.adds |= tile.lanes.result == 0;
  }
}

/* For pairs of rows, or else for sums of one term, which need no chains. */
TNC_INLINE void short_scalars(tnc_stream_tile tile, bool has_pairs,
                              bool has_one_term) {
  const tnc_real factor = (tnc_real)tile.tensors.factor;
  const tnc_offsets *end = tile.rows + tile.row_count;
  for (int64_t lane = 0; lane < tile.lanes.extent; ++lane) {
    const tnc_real *lhs =
        (const tnc_real *)tile.tensors.lhs + lane * tile.lanes.lhs;
    const tnc_real *rhs =
        (const tnc_real *)tile.tensors.rhs + lane * tile.lanes.rhs;
    tnc_real *result =
        (tnc_real *)tile.tensors.result + lane * tile.lanes.result;
    for (const tnc_offsets *row = tile.rows; row != end; row += 1 + has_pairs) {
      const tnc_real *a = lhs + row->lhs, *b = rhs + row->rhs;
      tnc_real first = a[0] * b[0], second = a[has_pairs] * b[0];
      for (int64_t at = 1; !has_one_term && at < tile.term_count; ++at) {
        tnc_offsets term = tile.terms[at];
        first += a[term.lhs] * b[term.rhs];
        second += a[term.lhs + has_pairs] * b[term.rhs];
      }
      tnc_real *to = result + row->result;
      put_real(to, first * factor, tile.adds);
      if (has_pairs)
        put_real(to + 1, second * factor, tile.adds);
    }
    tile.adds |= tile.lanes.result == 0;
  }
}

static void real_scalars(const tnc_stream_tile *tile) {
  if (tile->has_pairs && tile->term_count == 1)
    short_scalars(*tile, true, true);
  else if (tile->has_pairs)
    short_scalars(*tile, true, false);
  else if (tile->term_count == 1)
    short_scalars(*tile, false, true);
  else
    scalars(*tile, false);
}

static void complex_scalars(const tnc_stream_tile *tile) {
  scalars(*tile, true);
}

/*
 * Lanes that the result keeps
 */

static __attribute__((noinline)) void scatter(tnc_real *to, int64_t stride,
                                              tnc_vector value, int64_t count,
                                              bool is_complex, bool adds) {
  for (int lane = 0; lane < count; ++lane)
    put_real(to + (lane >> is_complex) * stride + (lane & is_complex),
             value[lane], adds);
}

/* For `chains` vectors of `count` lanes, from real number `first` of a row. */
TNC_INLINE void sum_vectors(const tnc_stream_tile *tile, tnc_offsets row,
                            int64_t first, int chains, int64_t count,
                            bool rhs_moves, bool is_complex) {
  const tnc_real *lhs = (const tnc_real *)tile->tensors.lhs + row.lhs + first;
  const tnc_real *rhs =
      (const tnc_real *)tile->tensors.rhs + row.rhs + rhs_moves * first;
  vector_sum sums[CHAINS];
  TNC_UNROLL
  for (int chain = 0; chain < chains; ++chain)
    sums[chain] = empty_sum();
  const tnc_offsets *term = tile->terms, *end = term + tile->term_count;
  do {
    TNC_UNROLL
    for (int64_t chain = 0; chain < chains; ++chain)
      add_products(&sums[chain],
                   load_some(lhs + term->lhs + chain * TNC_LANES, count),
                   rhs + term->rhs + rhs_moves * chain * TNC_LANES, count,
                   rhs_moves, is_complex);
  } while (++term != end);
  int64_t stride = tile->lanes.result;
  tnc_real *result = (tnc_real *)tile->tensors.result + row.result;
  TNC_UNROLL
  for (int64_t chain = 0; chain < chains; ++chain) {
    tnc_vector value =
        total_of(sums[chain], is_complex) * (tnc_real)tile->tensors.factor;
    int64_t at = first + chain * TNC_LANES;
    if (__builtin_expect(stride == 1 + is_complex, 1))
      put_some(result + at, value, count, tile->adds);
    else
      scatter(result + (at >> is_complex) * stride, stride, value, count,
              is_complex, tile->adds);
  }
}

TNC_INLINE void kept_lanes(tnc_stream_tile tile, bool rhs_moves,
                           bool is_complex) {
  const int64_t reals = tile.lanes.extent << is_complex;
  const int64_t step = (int64_t)CHAINS * TNC_LANES;
  for (int64_t row = 0; row < tile.row_count; ++row) {
    int64_t at = 0;
    for (; at + step <= reals; at += step)
      sum_vectors(&tile, tile.rows[row], at, CHAINS, TNC_LANES, rhs_moves,
                  is_complex);
    for (; at < reals; at += TNC_LANES)
      sum_vectors(&tile, tile.rows[row], at, 1, lesser(TNC_LANES, reals - at),
                  rhs_moves, is_complex);
  }
}

static void real_kept_lanes(const tnc_stream_tile *tile) {
  if (tile->lanes.rhs)
    kept_lanes(*tile, true, false);
  else
    kept_lanes(*tile, false, false);
}

static void complex_kept_lanes(const tnc_stream_tile *tile) {
  if (tile->lanes.rhs)
    kept_lanes(*tile, true, true);
  else
    kept_lanes(*tile, false, true);
}

/*
 * Lanes that are summed
 */

/* Adds up `reals` lanes of each of `chains` rows. */
TNC_INLINE void sum_lanes(const tnc_stream_tile *tile, const tnc_offsets *rows,
                          int chains, int64_t reals, bool rhs_moves,
                          bool is_complex) {
  const tnc_real *lhs = tile->tensors.lhs, *rhs = tile->tensors.rhs;
  vector_sum sums[CHAINS];
  TNC_UNROLL
  for (int chain = 0; chain < chains; ++chain)
    sums[chain] = empty_sum();
  for (int64_t term = 0; term < tile->term_count; ++term) {
    const tnc_real *a = lhs + tile->terms[term].lhs;
    const tnc_real *b = rhs + tile->terms[term].rhs;
    for (int64_t at = 0; at < reals; at += TNC_LANES) {
      int64_t count = lesser(TNC_LANES, reals - at);
      TNC_UNROLL
      for (int chain = 0; chain < chains; ++chain)
        add_products(&sums[chain], load_some(a + rows[chain].lhs + at, count),
                     b + rows[chain].rhs + rhs_moves * at, count, rhs_moves,
                     is_complex);
    }
  }
  TNC_UNROLL
  for (int chain = 0; chain < chains; ++chain) {
    tnc_vector sum = total_of(sums[chain], is_complex);
    TNC_UNROLL
    for (int round = is_complex; round < __builtin_ctz(TNC_LANES); ++round)
      sum += pick(sum, sum, lane_numbers() ^ (1 << round));
    tnc_real *to = (tnc_real *)tile->tensors.result + rows[chain].result;
    TNC_UNROLL
    for (int part = 0; part <= is_complex; ++part)
      put_real(to + part, sum[part] * (tnc_real)tile->tensors.factor,
               tile->adds);
  }
}

TNC_INLINE void summed_lanes(tnc_stream_tile tile, bool rhs_moves,
                             bool is_complex) {
  const int64_t reals = tile.lanes.extent << is_complex;
  int64_t row = 0;
  for (; row + CHAINS <= tile.row_count; row += CHAINS)
    sum_lanes(&tile, tile.rows + row, CHAINS, reals, rhs_moves, is_complex);
  for (; row < tile.row_count; ++row)
    sum_lanes(&tile, tile.rows + row, 1, reals, rhs_moves, is_complex);
}

static void real_summed_lanes(const tnc_stream_tile *tile) {
  if (tile->lanes.rhs)
    summed_lanes(*tile, true, false);
  else
    summed_lanes(*tile, false, false);
}

static void complex_summed_lanes(const tnc_stream_tile *tile) {
  summed_lanes(*tile, true, true);
}

/*
 * Transposition
 */

/* The rows are neighbours in the left operand, and the lanes in the result. */
static void turned_lanes(const tnc_stream_tile *given) {
  const tnc_stream_tile tile = *given;
  const tnc_real *lhs = tile.tensors.lhs, *rhs = tile.tensors.rhs;
  tnc_real *result = tile.tensors.result;
  for (int64_t row = 0; row < tile.row_count; row += TNC_LANES)
    for (int64_t lane = 0; lane < tile.lanes.extent; lane += TNC_LANES) {
      int64_t rows = lesser(TNC_LANES, tile.row_count - row);
      int64_t lanes = lesser(TNC_LANES, tile.lanes.extent - lane);
      tnc_vector square[TNC_LANES];
      TNC_UNROLL
      for (int at = 0; at < TNC_LANES; ++at)
        square[at] = load_some(lhs + row + lane * tile.lanes.lhs +
                                   lesser(at, lanes - 1) * tile.lanes.lhs,
                               rows);
      turn(square);
      for (int at = 0; at < rows; ++at) {
        const tnc_offsets *place = &tile.rows[row + at];
        tnc_vector other = tile.lanes.rhs
                               ? load_some(rhs + place->rhs + lane, lanes)
                               : tnc_splat(rhs[place->rhs]);
        store_some(result + place->result + lane,
                   square[at] * other * (tnc_real)tile.tensors.factor, lanes);
      }
    }
}

#endif /* TNC_STRIDED_STREAMS_H */
