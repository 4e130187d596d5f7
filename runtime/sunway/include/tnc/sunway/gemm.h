/* The complex matrix product of one step, on tiles in LDM. */

#ifndef TNC_SUNWAY_GEMM_H
#define TNC_SUNWAY_GEMM_H

#include "tnc/sunway/cpe.h"

/* Runs the statement that follows for each `offset` of a tnc_sw_map. */
#define TNC_SW_FOR_MAP(offset, map, table)                                     \
  for (int a_ = 0; a_ < (map).leading.count; ++a_)                             \
    for (int b_ = 0; b_ < (map).middle.count; ++b_)                            \
      for (int c_ = 0, (offset) = a_ * (map).leading.stride +                  \
                                  (table)[(map).middle.first + b_];            \
           c_ < (map).trailing.count; ++c_, (offset) += (map).trailing.stride)

/* Unrolled by hand, since GCC 7 has no pragma for it. */
#define TNC_SW_TIMES_4(call) call(0), call(1), call(2), call(3)
#define TNC_SW_TIMES_7(call) TNC_SW_TIMES_4(call), call(4), call(5), call(6)

/* What a kernel is specialised to. */
typedef struct tnc_sw_shape {
  int rows, columns, lanes;
  /* Whether the right operand has the lanes, or is broadcast over them. */
  int rhs_has_lanes;
} tnc_sw_shape;

/* The registers of a block. The real and the imaginary parts of a 4 x 4 block
   would fill 32 of them, so each part has a sweep of its own. */
typedef struct tnc_sw_block {
  tnc_sw_vector sums[TNC_SW_BLOCK_COLUMNS][TNC_SW_BLOCK_ROWS];
  tnc_sw_vector lhs[TNC_SW_BLOCK_ROWS];
} tnc_sw_block;

/* Adds or subtracts the product of `block->lhs` and one real of the rhs. */
TNC_SW_INLINE void tnc_sw_update_column(tnc_sw_block *block, int column,
                                        const tnc_real *rhs, int subtract,
                                        tnc_sw_shape shape) {
  tnc_sw_vector *sums = block->sums[column];
  tnc_sw_vector factor;
  if (shape.rhs_has_lanes)
    tnc_sw_load(&factor, rhs + column * TNC_PARTS * shape.lanes, shape.lanes);
  else
    factor = TNC_SW_SIMD(vcpyf)(rhs[column * TNC_PARTS]);
#define TNC_SW_ROW_TERM(row)                                                   \
  ((row) >= shape.rows                                                         \
       ? (void)0                                                               \
       : (void)(sums[row] = subtract ? TNC_SW_SIMD(vnma)(block->lhs[row],      \
                                                         factor, sums[row])    \
                                     : TNC_SW_SIMD(vma)(block->lhs[row],       \
                                                        factor, sums[row])))
  TNC_SW_TIMES_4(TNC_SW_ROW_TERM);
}

/* A rank-one update by one part of each operand. */
TNC_SW_INLINE void tnc_sw_update(tnc_sw_block *block, const tnc_real *lhs,
                                 int row_stride, const tnc_real *rhs,
                                 int subtract, tnc_sw_shape shape) {
#define TNC_SW_LOAD_ROW(row)                                                   \
  ((row) >= shape.rows                                                         \
       ? (void)0                                                               \
       : tnc_sw_load(&block->lhs[row], lhs + (row) * row_stride, shape.lanes))
#define TNC_SW_COLUMN_TERM(column)                                             \
  ((column) >= shape.columns                                                   \
       ? (void)0                                                               \
       : tnc_sw_update_column(block, column, rhs, subtract, shape))
  TNC_SW_TIMES_4(TNC_SW_LOAD_ROW);
  TNC_SW_TIMES_7(TNC_SW_COLUMN_TERM);
}

typedef enum tnc_sw_access {
  TNC_SW_CLEAR,
  TNC_SW_READ,
  TNC_SW_WRITE
} tnc_sw_access;

TNC_SW_INLINE void tnc_sw_access_sum(tnc_sw_vector *sum, tnc_real *place,
                                     tnc_sw_access access, int lanes) {
  if (access == TNC_SW_CLEAR)
    *sum = TNC_SW_SIMD(vcpyf)(0);
  else if (access == TNC_SW_READ)
    tnc_sw_load(sum, place, lanes);
  else
    tnc_sw_store(place, sum, lanes);
}

TNC_SW_INLINE void tnc_sw_access_column(tnc_sw_vector *sums, tnc_real *start,
                                        const tnc_sw_offset *rows,
                                        tnc_sw_access access,
                                        tnc_sw_shape shape) {
#define TNC_SW_ACCESS_ROW(row)                                                 \
  ((row) >= shape.rows ? (void)0                                               \
                       : tnc_sw_access_sum(&sums[row], start + rows[row],      \
                                           access, shape.lanes))
  TNC_SW_TIMES_4(TNC_SW_ACCESS_ROW);
}

/* Where the elements of a block lie in the result. */
typedef struct tnc_sw_places {
  tnc_real *start;
  const tnc_sw_offset *rows, *columns;
} tnc_sw_places;

TNC_SW_INLINE void tnc_sw_access_block(tnc_sw_block *block, tnc_sw_places at,
                                       tnc_sw_access access,
                                       tnc_sw_shape shape) {
#define TNC_SW_ACCESS_COLUMN(column)                                           \
  ((column) >= shape.columns                                                   \
       ? (void)0                                                               \
       : tnc_sw_access_column(block->sums[column],                             \
                              at.start + at.columns[column], at.rows, access,  \
                              shape))
  TNC_SW_TIMES_7(TNC_SW_ACCESS_COLUMN);
}

/* Computes the real (0) or imaginary (1) part of one block:
       re = lhs.re * rhs.re - lhs.im * rhs.im
       im = lhs.re * rhs.im + lhs.im * rhs.re */
TNC_SW_INLINE void tnc_sw_sweep(int part, tnc_sw_places at, const tnc_real *lhs,
                                const tnc_real *rhs, int depth, int add,
                                tnc_sw_shape shape) {
  const int lhs_step = TNC_PARTS * shape.lanes;
  const int rhs_part = shape.rhs_has_lanes ? shape.lanes : 1;
  tnc_sw_block block;
  at.start += part * shape.lanes;
  if (add)
    tnc_sw_access_block(&block, at, TNC_SW_READ, shape);
  else
    tnc_sw_access_block(&block, at, TNC_SW_CLEAR, shape);
  for (int term = 0; term < depth; ++term) {
    tnc_sw_update(&block, lhs, depth * lhs_step, rhs + part * rhs_part, 0,
                  shape);
    if (TNC_COMPLEX)
      tnc_sw_update(&block, lhs + shape.lanes, depth * lhs_step,
                    rhs + !part * rhs_part, !part, shape);
    lhs += lhs_step;
    rhs += shape.columns * TNC_PARTS * rhs_part;
  }
  tnc_sw_access_block(&block, at, TNC_SW_WRITE, shape);
}

/* The matrix product of a step, stored in `result` or else added to it. */
TNC_SW_INLINE void tnc_sw_gemm(const tnc_sw_step *step,
                               const tnc_sw_offset *table, tnc_real *result,
                               const tnc_real *lhs, const tnc_real *rhs,
                               int add, tnc_sw_shape shape) {
  const int depth = step->depth;
  const int rhs_column =
      depth * TNC_PARTS * (shape.rhs_has_lanes ? shape.lanes : 1);
  int row_block = 0;
  TNC_SW_FOR_MAP(offset, step->row_blocks, table) {
    for (int column = 0; column < step->columns.count;
         column += shape.columns) {
      tnc_sw_places at = {result + offset, table + step->rows.first,
                          table + step->columns.first + column};
      tnc_sw_sweep(0, at, lhs, rhs + column * rhs_column, depth, add, shape);
      if (TNC_COMPLEX)
        tnc_sw_sweep(1, at, lhs, rhs + column * rhs_column, depth, add, shape);
    }
    lhs += shape.rows * depth * TNC_PARTS * shape.lanes;
    if (++row_block == step->row_blocks_per_batch) {
      row_block = 0;
      rhs += step->columns.count * rhs_column;
    }
  }
}

#define TNC_SW_DEFINE_GEMM(name, ...)                                          \
  static __attribute__((noinline)) void name(                                  \
      const tnc_sw_step *step, const tnc_sw_offset *table, tnc_real *result,   \
      const tnc_real *lhs, const tnc_real *rhs, int add) {                     \
    tnc_sw_gemm(step, table, result, lhs, rhs, add,                            \
                (tnc_sw_shape){__VA_ARGS__});                                  \
  }

#endif /* TNC_SUNWAY_GEMM_H */
