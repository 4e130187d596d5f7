/* The kernel for one contraction on one tile:

     result[batch, row, column | lanes] = sum over depth of
         lhs[batch, row, depth | lanes] * rhs[batch, column, depth]

   Both operands are read from start to end, unless the left one is gathered
   through tables. The result is scattered through tables, which is how every
   permutation is done. */

#ifndef TNC_KERNELS_STEP_H
#define TNC_KERNELS_STEP_H

#include "tnc/kernels/block.h"

/* Whether the job is too short to repay the compiling of unrolled sums. */
#ifndef TNC_IS_SHORT
#define TNC_IS_SHORT 0
#endif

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

TNC_INLINE tnc_lhs_map tnc_map_lhs(const tnc_step *step, int64_t depth,
                                   tnc_step_shape shape) {
  tnc_lhs_map map = {.terms = step->lhs_term_offsets};
  TNC_UNROLL for (int row = 1; row < shape.rows; ++row) map.rows[row] =
      shape.gathers ? step->lhs_row_offsets[row]
                    : row * depth * TNC_PARTS * shape.lanes;
  return map;
}

/* Walks through the terms of a block. */
typedef struct tnc_term_walk {
  tnc_term next;
  /* If the left operand is gathered. */
  const int64_t *offset;
} tnc_term_walk;

TNC_INLINE void tnc_add_next_term(tnc_block *block, tnc_term_walk *terms,
                                  tnc_step_shape shape, int is_first) {
  tnc_term term = terms->next;
  if (shape.gathers)
    term.lhs += *terms->offset++;
  else
    terms->next.lhs += TNC_PARTS * shape.lanes;
  terms->next.rhs +=
      TNC_PARTS * shape.columns * (shape.rhs_has_lanes ? shape.lanes : 1);
  if (tnc_takes_three_products(shape))
    tnc_add_three_products(block, term, shape, is_first);
  else
    tnc_add_term(block, term, shape, is_first);
}

/* Prefetches a chunk from `ahead` on with every second pair. That is about the
   rate at which memory delivers them. */
TNC_INLINE const int64_t *
tnc_add_two_terms(tnc_block *block, tnc_term_walk *terms, tnc_step_shape shape,
                  const tnc_worker *worker, const int64_t *ahead,
                  int64_t pairs_left) {
  TNC_OPAQUE(terms->next.lhs);
  TNC_OPAQUE(terms->next.rhs);
  if (pairs_left % 2 == 0)
    ahead = tnc_fetch_chunk(worker, ahead);
  tnc_add_next_term(block, terms, shape, 0);
  tnc_add_next_term(block, terms, shape, 0);
  return ahead;
}

/* Computes one block, and returns the next chunk to prefetch. */
TNC_INLINE const int64_t *
tnc_compute_block(tnc_block *block, const tnc_real *lhs, const tnc_lhs_map *map,
                  const tnc_real *rhs, int64_t depth, tnc_step_shape shape,
                  const tnc_worker *worker, const int64_t *ahead) {
  tnc_term_walk terms = {{lhs, rhs, map}, map->terms};
  ahead = tnc_fetch_chunk(worker, ahead);
  tnc_add_next_term(block, &terms, shape, 1);
  if (depth % 2 == 0)
    tnc_add_next_term(block, &terms, shape, 0);
  const int64_t pairs = (depth - 1) / 2;
  if (!TNC_IS_SHORT && shape.depth && tnc_takes_three_products(shape)) {
    TNC_UNROLL
    for (int64_t left = pairs; left > 0; --left)
      ahead = tnc_add_two_terms(block, &terms, shape, worker, ahead, left);
  } else {
    /* A longer loop falls out of the decoder's cache of a Skylake. */
#pragma GCC unroll 1
    for (int64_t left = pairs; left > 0; --left)
      ahead = tnc_add_two_terms(block, &terms, shape, worker, ahead, left);
  }
  if (tnc_takes_three_products(shape))
    tnc_combine_three_products(block, shape);
  return ahead;
}

/* Each store adds a column's offset to a pointer of its own row and part, which
   takes no instruction. */
TNC_INLINE void tnc_store_block(const tnc_block *block, tnc_real *start,
                                const int64_t *rows, const int64_t *columns,
                                tnc_step_shape shape, tnc_output *output) {
  TNC_UNROLL
  for (int row = 0; row < shape.rows; ++row) {
    tnc_real *re = start + rows[row];
    TNC_OPAQUE(re);
    tnc_real *im = re + shape.lanes;
    if (TNC_COMPLEX && shape.columns > 2)
      TNC_OPAQUE(im);
    TNC_UNROLL
    for (int column = 0; column < shape.columns; ++column) {
      tnc_put(output, shape.sink, re + columns[column], block->re[row][column],
              shape.lanes);
      if (TNC_COMPLEX)
        tnc_put(output, shape.sink, im + columns[column],
                block->im[row][column], shape.lanes);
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
  tnc_close_output(worker, shape.sink, &output);
}

#endif /* TNC_KERNELS_STEP_H */
