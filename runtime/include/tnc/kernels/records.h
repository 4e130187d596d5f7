/* What the compiler and the kernels agree on: limits, and the records of the
   table-driven routine, which the compiler writes as binary data. */

#ifndef TNC_KERNELS_RECORDS_H
#define TNC_KERNELS_RECORDS_H

#include <stdint.h>

/* The magnitude of a fused group's result stays within this many bits of 0. */
#define TNC_MAX_DRIFT 16

/* A tensor that can be addressed has fewer axes of extent 2 or more. */
#define TNC_MAX_RANK 64

/* Tiles are prefetched in pieces of four cache lines. */
#define TNC_CHUNK_BYTES 256

typedef enum tnc_record_kind {
  TNC_RECORD_CONSTANT,
  TNC_RECORD_BASIS,
  TNC_RECORD_UNARY,
  TNC_RECORD_BINARY,
  TNC_RECORD_PHASE,
  /* A nest whose fixed axes leave one block of memory. */
  TNC_RECORD_BLOCK
} tnc_record_kind;

/* One loop of a nest. Strides count reals. */
typedef struct tnc_axis {
  int64_t extent;
  int64_t lhs, rhs, result;
} tnc_axis;

/* An index of the left operand that a slice loop or a bit fixes. */
typedef struct tnc_fixed_axis {
  /* The loop, or else -1 minus the qubit. */
  int64_t loop;
  int64_t stride;
} tnc_fixed_axis;

/* Followed by its kept axes, its summed axes and its fixed axes. Within each
   kind the last moves fastest. */
typedef struct tnc_nest {
  int64_t kept, summed, fixed;
  /* From real to imaginary parts. */
  tnc_axis imaginary;
} tnc_nest;

typedef struct tnc_record {
  int64_t kind;
  /* The result's offset in the arena, and the reals it holds. */
  int64_t result, reals;
  /* The operands' offsets in the arena. A constant, which has none, tells
     whether one of its values has underflowed, and its lanes. */
  union {
    int64_t lhs, has_underflowed;
  };
  union {
    int64_t rhs, lanes;
  };
  /* The offset in the program's data of a constant's reals, of the weights of a
 phase, or of the nest. */
  int64_t data;
  /* A constant's exponent, the qubit of a basis vector, or a phase's angle.
     A unary or binary record tells whether it is a strided step. */
  union {
    int64_t argument, is_strided;
  };
} tnc_record;

#endif /* TNC_KERNELS_RECORDS_H */
