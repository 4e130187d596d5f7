/* How a strided step is done. The compiler plans by the same figures. */

#ifndef TNC_ABI_STRIDED_H
#define TNC_ABI_STRIDED_H

#include "abi/scalar.h"
#include "tnc/strided.h"

enum {
  /* A long sum with a small result is cut into parts that threads can share. */
  TNC_MAX_SUM_PARTS = 16,
  /* What a matrix product keeps in scratch. */
  TNC_TABLE_BYTES = 256 << 10,
  TNC_PACKED_LHS_BYTES = 512 << 10,
  TNC_PACKED_RHS_BYTES = 2304 << 10,
};

typedef enum tnc_method {
  /* No vectors. */
  TNC_SCALAR_LOOPS,
  /* Vectors run along an axis that the result keeps. */
  TNC_KEPT_LANES,
  /* They run along one that is summed. */
  TNC_SUMMED_LANES,
  /* Nothing is summed, and the left operand is transposed in registers. */
  TNC_TURNED_LANES,
  /* Blocks are packed, and multiplied in registers. */
  TNC_MATRIX_PRODUCT
} tnc_method;

/* Nested loops, of which the last moves fastest. */
typedef struct tnc_loops {
  int rank;
  /* If not 0, the last axis is cut into strips of this width, and the loop over
     strips is the outermost. */
  int64_t strip;
  tnc_axis axes[2 * TNC_MAX_RANK];
} tnc_loops;

/* The loops of a step, without those of extent 1, and merged where possible. */
typedef struct tnc_strided_shape {
  /* The reals in an element. A unary step has an axis for them instead. */
  int parts;
  int real_bytes;
  bool is_binary;
  /* The elements of each tensor, and the multiply-adds. */
  double lhs, rhs, result, cost;
  tnc_loops loops;
} tnc_strided_shape;

/* Its operands are the step's, exchanged if `is_swapped`. */
typedef struct tnc_strided_plan {
  tnc_method method;
  bool is_swapped;
  double cycles;
  tnc_loops terms;
  /* In a matrix product, the axes of the right operand and the result alone.
     Otherwise all that the result keeps, but for the lanes. */
  tnc_loops rows;
  tnc_axis lanes;
  /* Whether several rows read each element of the larger operand. */
  bool rereads;

  /* Of a matrix product, whose vectors run along its columns. */
  tnc_loops batch, columns;
  bool packs_rhs, turns_lhs, turns_rhs;
} tnc_strided_plan;

static inline double tnc_volume_of(const tnc_loops *loops) {
  double volume = 1;
  for (int level = 0; level < loops->rank; ++level)
    volume *= (double)loops->axes[level].extent;
  return volume;
}

void tnc_shape_strided(const tnc_strided_step *step, tnc_strided_shape *shape);

/* The loop whose sum is cut into parts, or -1. */
int tnc_find_long_sum(const tnc_strided_shape *shape);
/* The room for one of those parts. */
int64_t tnc_partial_sum_bytes(const tnc_strided_shape *shape);

/* The room that a matrix product may take to pack an operand, up to `limit`. */
int64_t tnc_packed_bytes(const tnc_strided_shape *shape, int64_t limit);
/* The start of a thread's scratch, which is all but the parts of a sum. */
int64_t tnc_matrix_scratch_bytes(const tnc_strided_shape *shape);

/* Finds the method that takes the fewest cycles. */
void tnc_plan_strided(const tnc_strided_shape *shape, int vector_bytes,
                      tnc_strided_plan *plan);

#endif /* TNC_ABI_STRIDED_H */
