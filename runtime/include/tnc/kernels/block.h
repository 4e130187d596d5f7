/* The arithmetic of a step: a block of sums in registers, and one term of it.
 */

#ifndef TNC_KERNELS_BLOCK_H
#define TNC_KERNELS_BLOCK_H

#include "tnc/kernels/group.h"

#define TNC_MAX_BLOCK 8

/* Three real products and some additions make a complex one. That pays where
   additions have units of their own, and registers hold a third sum. GCC 12
   takes every later Zen for the third. */
#ifndef TNC_THREE_PRODUCTS
#if defined(__AVX512F__) && !TNC_DOUBLE &&                                     \
    (defined(__tune_znver3__) || defined(__tune_znver4__) ||                   \
     defined(__tune_znver5__))
#define TNC_THREE_PRODUCTS 1
#else
#define TNC_THREE_PRODUCTS 0
#endif
#endif

/* What a kernel is specialised to. */
typedef struct tnc_step_shape {
  int rows, columns;
  /* Or 0, to take it from the step. */
  int depth;
  int lanes;
  /* Whether the right operand has the lanes, or is broadcast over them. */
  int rhs_has_lanes;
  int gathers;
  tnc_sink sink;
  /* Whether the imaginary parts of the right operand are known to be zero. */
  int rhs_is_real;
} tnc_step_shape;

typedef struct tnc_block {
  tnc_vector re[TNC_MAX_BLOCK][TNC_MAX_BLOCK], im[TNC_MAX_BLOCK][TNC_MAX_BLOCK];
  /* With three products, the sums of imaginary part times imaginary part. */
  tnc_vector cross[TNC_MAX_BLOCK][TNC_MAX_BLOCK];
} tnc_block;

/* Where the rows and terms of a block lie in the left operand. */
typedef struct tnc_lhs_map {
  int64_t rows[TNC_MAX_BLOCK];
  /* Only if it is gathered. */
  const int64_t *terms;
} tnc_lhs_map;

/* The factors of one term of a block. */
typedef struct tnc_term {
  const tnc_real *lhs, *rhs;
  const tnc_lhs_map *map;
} tnc_term;

/* One part of the factor that a row, or else a column, of the block shares. */
TNC_INLINE tnc_vector tnc_load_factor(tnc_term term, int is_row, int at,
                                      int part, tnc_step_shape shape) {
  if (is_row)
    return tnc_load(term.lhs + term.map->rows[at] + part * shape.lanes);
  const int real = at * TNC_PARTS + part;
  return shape.rhs_has_lanes ? tnc_load(term.rhs + real * shape.lanes)
                             : tnc_splat(term.rhs[real]);
}

/* Adds the product of one part of each factor to an element of a block. */
TNC_INLINE void tnc_add_to_block(tnc_block *block, int row, int column,
                                 tnc_vector product, int imaginary_factors,
                                 int is_first) {
  tnc_vector *sum = imaginary_factors == 1 ? &block->im[row][column]
                                           : &block->re[row][column];
  if (is_first) {
    *sum = product;
    tnc_keep(product);
  } else {
    *sum = imaginary_factors == 2 ? *sum - product : *sum + product;
  }
}

/* Adds one term to every element of a block, or starts the sums with it. The
   factors of the shorter side stay in registers while the others pass by. */
TNC_INLINE void tnc_add_term(tnc_block *block, tnc_term term,
                             tnc_step_shape shape, int is_first) {
  const int rhs_parts = shape.rhs_is_real ? 1 : TNC_PARTS;
  const int holds_rows = shape.rows * TNC_PARTS <= shape.columns * rhs_parts;
  const int held_parts = holds_rows ? TNC_PARTS : rhs_parts;
  const int held_count = held_parts * (holds_rows ? shape.rows : shape.columns);
  const int longer = holds_rows ? shape.columns : shape.rows;
  const int passing_count = longer * (holds_rows ? rhs_parts : TNC_PARTS);
  tnc_vector held[TNC_MAX_BLOCK * TNC_PARTS];
  TNC_UNROLL
  for (int at = 0; at < held_count; ++at)
    held[at] = tnc_load_factor(term, holds_rows, at / held_parts,
                               at % held_parts, shape);
  TNC_UNROLL
  for (int passing = 0; passing < passing_count; ++passing) {
    const int part = passing / longer;
    const int other = passing % longer;
    tnc_vector factor = tnc_load_factor(term, !holds_rows, other, part, shape);
    TNC_UNROLL
    for (int at = 0; at < held_count; ++at)
      tnc_add_to_block(block, holds_rows ? at / held_parts : other,
                       holds_rows ? other : at / held_parts, held[at] * factor,
                       at % held_parts + part,
                       is_first && (part == 0 || held_parts == 1));
    if (held_count > 1)
      tnc_keep(factor);
  }
  TNC_UNROLL
  for (int at = 0; at < held_count; ++at)
    tnc_keep(held[at]);
}

TNC_INLINE int tnc_takes_three_products(tnc_step_shape shape) {
  /* Shorter sums would not repay tnc_combine_three_products. */
  return TNC_THREE_PRODUCTS && TNC_COMPLEX && !shape.rhs_is_real &&
         shape.rows * shape.columns == 8 &&
         (shape.rows == 2 || shape.columns == 2) &&
         (shape.depth == 0 || shape.depth >= 4);
}

TNC_INLINE void tnc_accumulate(tnc_vector *sum, tnc_vector product,
                               int is_first) {
  *sum = is_first ? product : *sum + product;
}

/* As tnc_add_term, but of (a + ib)(c + id) it sums ac, bd and (a + b)(c + d).
 */
TNC_INLINE void tnc_add_three_products(tnc_block *block, tnc_term term,
                                       tnc_step_shape shape, int is_first) {
  const int holds_rows = shape.rows == 2;
  tnc_vector a[2], b[2], both[2];
  TNC_UNROLL
  for (int at = 0; at < 2; ++at) {
    a[at] = tnc_disguise(tnc_load_factor(term, holds_rows, at, 0, shape));
    b[at] = tnc_load_factor(term, holds_rows, at, 1, shape);
    both[at] = a[at] + b[at];
  }
  TNC_UNROLL
  for (int other = 0; other < 4; ++other) {
    tnc_vector c =
        tnc_disguise(tnc_load_factor(term, !holds_rows, other, 0, shape));
    tnc_vector d = tnc_load_factor(term, !holds_rows, other, 1, shape);
    TNC_UNROLL
    for (int at = 0; at < 2; ++at) {
      const int row = holds_rows ? at : other, column = holds_rows ? other : at;
      tnc_accumulate(&block->re[row][column], a[at] * c, is_first);
      tnc_accumulate(&block->cross[row][column], b[at] * d, is_first);
    }
    /* In a loop of its own, so that this takes no further register. */
    c += d;
    TNC_UNROLL
    for (int at = 0; at < 2; ++at)
      tnc_accumulate(
          &block->im[holds_rows ? at : other][holds_rows ? other : at],
          both[at] * c, is_first);
  }
}

TNC_INLINE void tnc_combine_three_products(tnc_block *block,
                                           tnc_step_shape shape) {
  TNC_UNROLL
  for (int at = 0; at < shape.rows * shape.columns; ++at) {
    const int row = at / shape.columns, column = at % shape.columns;
    block->im[row][column] -=
        block->re[row][column] + block->cross[row][column];
    block->re[row][column] -= block->cross[row][column];
  }
}

#endif /* TNC_KERNELS_BLOCK_H */
