/* The kernel for one contraction on one tile:

     result[batch, row, column | lanes] = sum over depth of
         lhs[batch, row, depth | lanes] * rhs[batch, column, depth]

   Both operands are read from start to end, unless the left one is gathered
   through tables. The result is scattered through tables, which is how every
   permutation is done. */

#ifndef TNC_KERNELS_STEP_H
#define TNC_KERNELS_STEP_H

#include "tnc/kernels/group.h"

#define TNC_MAX_BLOCK 8

/* What differs between steps that share a kernel. Offsets count reals. */
typedef struct tnc_step {
  int batches, row_blocks, column_blocks, depth;
  /* Where each block of each batch starts in the result. */
  const int64_t *row_block_offsets, *column_block_offsets;
  /* Where each row and column lies in a block. */
  const int64_t *row_offsets, *column_offsets;
  /* The same in a left operand that is gathered, and where each term lies. */
  const int64_t *lhs_block_offsets, *lhs_row_offsets, *lhs_term_offsets;
} tnc_step;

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
} tnc_step_shape;

typedef struct tnc_block {
  tnc_vector re[TNC_MAX_BLOCK][TNC_MAX_BLOCK], im[TNC_MAX_BLOCK][TNC_MAX_BLOCK];
} tnc_block;

TNC_INLINE tnc_vector tnc_load_rhs(const tnc_real *rhs, int real,
                                   tnc_step_shape shape) {
  return shape.rhs_has_lanes ? tnc_load(rhs + real * shape.lanes)
                             : tnc_splat(rhs[real]);
}

/* Where the rows and terms of a block lie in the left operand. */
typedef struct tnc_lhs_map {
  int64_t rows[TNC_MAX_BLOCK];
  /* Only if it is gathered. */
  const int64_t *terms;
} tnc_lhs_map;

TNC_INLINE tnc_lhs_map tnc_map_lhs(const tnc_step *step, int64_t depth,
                                   tnc_step_shape shape) {
  tnc_lhs_map map = {.terms = step->lhs_term_offsets};
  TNC_UNROLL for (int row = 1; row < shape.rows; ++row) map.rows[row] =
      shape.gathers ? step->lhs_row_offsets[row]
                    : row * depth * TNC_PARTS * shape.lanes;
  return map;
}

/* Adds one term to every element of a block, or starts the sums with it. */
TNC_INLINE void tnc_add_term(tnc_block *block, const tnc_real *lhs,
                             const tnc_lhs_map *map, const tnc_real *rhs,
                             tnc_step_shape shape, int is_first) {
  TNC_UNROLL
  for (int column = 0; column < shape.columns; ++column) {
    tnc_vector b_re = tnc_load_rhs(rhs, column * TNC_PARTS, shape);
    tnc_vector b_im =
        tnc_load_rhs(rhs, column * TNC_PARTS + TNC_COMPLEX, shape);
    TNC_UNROLL
    for (int row = 0; row < shape.rows; ++row) {
      tnc_vector *re = &block->re[row][column];
      tnc_vector *im = &block->im[row][column];
      tnc_vector a_re = tnc_load(lhs + map->rows[row]);
      *re = is_first ? a_re * b_re : *re + a_re * b_re;
      if (TNC_COMPLEX) {
        tnc_vector a_im = tnc_load(lhs + map->rows[row] + shape.lanes);
        *im = is_first ? a_im * b_re : *im + a_im * b_re;
        *re -= a_im * b_im;
        *im += a_re * b_im;
      }
    }
  }
}

/* Computes one block, and prefetches a chunk from `ahead` on with every fourth
   term. That is about the rate at which memory delivers them. */
TNC_INLINE const int64_t *
tnc_compute_block(tnc_block *block, const tnc_real *lhs, const tnc_lhs_map *map,
                  const tnc_real *rhs, int64_t depth, tnc_step_shape shape,
                  const tnc_worker *worker, const int64_t *ahead) {
  const int64_t lhs_step = TNC_PARTS * shape.lanes;
  const int64_t rhs_step =
      TNC_PARTS * shape.columns * (shape.rhs_has_lanes ? shape.lanes : 1);
  ahead = tnc_fetch_chunk(worker, ahead);
  tnc_add_term(block, lhs, map, rhs, shape, 1);
#pragma GCC unroll 3
  for (int64_t term = 1; term < depth; ++term) {
    if (term % 4 == 0)
      ahead = tnc_fetch_chunk(worker, ahead);
    tnc_add_term(block,
                 lhs + (shape.gathers ? map->terms[term] : term * lhs_step),
                 map, rhs + term * rhs_step, shape, 0);
  }
  return ahead;
}

TNC_INLINE void tnc_store_block(const tnc_block *block, tnc_real *start,
                                const int64_t *rows, const int64_t *columns,
                                tnc_step_shape shape, tnc_output *output) {
  TNC_UNROLL
  for (int row = 0; row < shape.rows; ++row) {
    tnc_real *row_start = start + rows[row];
    TNC_OPAQUE(row_start);
    TNC_UNROLL
    for (int column = 0; column < shape.columns; ++column) {
      tnc_real *to = row_start + columns[column];
      tnc_put(output, shape.sink, to, block->re[row][column], shape.lanes);
      if (TNC_COMPLEX)
        tnc_put(output, shape.sink, to + shape.lanes, block->im[row][column],
                shape.lanes);
    }
  }
}

TNC_INLINE void tnc_run_step(tnc_worker *worker, const tnc_step *step,
                             const tnc_real *lhs, const tnc_real *rhs,
                             tnc_real *result, tnc_step_shape shape) {
  const int64_t depth = shape.depth ? shape.depth : step->depth;
  const int64_t lhs_block = shape.rows * depth * TNC_PARTS * shape.lanes;
  const int64_t rhs_block = shape.columns * depth * TNC_PARTS *
                            (shape.rhs_has_lanes ? shape.lanes : 1);
  const int64_t *row_block = step->row_block_offsets;
  const int64_t *first_column_block = step->column_block_offsets;
  const int64_t *end_column_block = first_column_block + step->column_blocks;
  int64_t rows[TNC_MAX_BLOCK];
  int64_t columns[TNC_MAX_BLOCK];
  TNC_UNROLL
  for (int at = 0; at < TNC_MAX_BLOCK; ++at) {
    rows[at] = at > 0 && at < shape.rows ? step->row_offsets[at] : 0;
    columns[at] = at > 0 && at < shape.columns ? step->column_offsets[at] : 0;
  }
  const tnc_lhs_map map = tnc_map_lhs(step, depth, shape);
  const tnc_real *whole_lhs = lhs;
  const int64_t *lhs_block_offset = step->lhs_block_offsets;
  tnc_output output = tnc_output_of(worker, shape.lanes);
  const int64_t *ahead = worker->ahead[0].next;

  for (int batch = step->batches; batch > 0; --batch) {
    const int64_t *end_row_block = row_block + step->row_blocks;
    const tnc_real *first_rhs = rhs;
    do {
      const int64_t *column_block = first_column_block;
      rhs = first_rhs;
      if (shape.gathers)
        lhs = whole_lhs + *lhs_block_offset++;
      do {
        /* Hoisted out of this loop, the left operand would spill the block. */
        TNC_OPAQUE(lhs);
        tnc_block block;
        ahead = tnc_compute_block(&block, lhs, &map, rhs, depth, shape, worker,
                                  ahead);
        tnc_store_block(&block, result + *row_block + *column_block, rows,
                        columns, shape, &output);
        rhs += rhs_block;
      } while (++column_block != end_column_block);
      lhs += lhs_block;
      if (!shape.depth)
        ahead = tnc_switch_operand(worker, ahead);
    } while (++row_block != end_row_block);
  }
  ahead = tnc_switch_operand(worker, ahead);
  worker->ahead[0].next = ahead;
  worker->peak = output.peak;
}

#endif /* TNC_KERNELS_STEP_H */
