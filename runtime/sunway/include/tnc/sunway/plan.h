/* What the compiler, the host and the CPEs agree on. */

#ifndef TNC_SUNWAY_PLAN_H
#define TNC_SUNWAY_PLAN_H

#include <stdint.h>

#define TNC_SW_ROW_CPES 8
#define TNC_SW_GROUP_CPES 64
#define TNC_SW_CHIP_GROUPS 6
/* Of floatv8 and of doublev8 alike. */
#define TNC_SW_LANES 8
/* Of every buffer in LDM. */
#define TNC_SW_ALIGNMENT 64
/* The largest register block of the matrix product. */
#define TNC_SW_BLOCK_ROWS 4
#define TNC_SW_BLOCK_COLUMNS 7
/* Two for each of the three indices that can be lanes. */
#define TNC_SW_SHUFFLES 6
/* The operands that a run can wait for separately. */
#define TNC_SW_STREAMS 40

/* The CPEs that a broadcast or a barrier reaches. */
typedef enum tnc_sw_scope {
  TNC_SW_ALONE,
  TNC_SW_ROW,
  TNC_SW_COLUMN,
  TNC_SW_ARRAY
} tnc_sw_scope;

/* Offsets in a tile count reals, of which LDM holds fewer than 2^16. */
typedef uint16_t tnc_sw_offset;

/* `count` offsets, `stride` apart. */
typedef struct tnc_sw_progression {
  int32_t count, stride;
} tnc_sw_progression;

/* `count` offsets that are listed, from `first` on, in the run's table. */
typedef struct tnc_sw_list {
  int32_t count, first;
} tnc_sw_list;

/* A permutation map, reduced by the recursion formula. The indices that stay
   together at either end give map[i + k] = map[i] + k * stride, so only those
   in between need a table. Offsets are the sums of one from each part. */
typedef struct tnc_sw_map {
  tnc_sw_progression leading;
  tnc_sw_list middle;
  tnc_sw_progression trailing;
} tnc_sw_map;

/* result[batch, row, column | lanes] = the sum over depth of
       lhs[batch, row, depth | lanes] * rhs[batch, column, depth]
   The operands are read from start to end and the result is scattered, which
   is the permutation that the next step needs. */
typedef struct tnc_sw_step {
  int32_t depth, row_blocks_per_batch;
  /* Where each block of rows, each row in it, and each column goes. */
  tnc_sw_map row_blocks;
  tnc_sw_list rows, columns;
} tnc_sw_step;

/* Where the points of some indices lie in a source and in its copy. */
typedef struct tnc_sw_moves {
  tnc_sw_list from, to;
} tnc_sw_moves;

/* A copy in another layout; the offsets of the three parts add up. If whole
   vectors move, `inner` lists those that trade lanes. Round s of the trade
   pairs the vectors whose numbers differ in bit s, and shuffles 2s and 2s + 1
   make the new pair. A shuffle is the 80 control bits of simd_vshfs or
   simd_vshfd. */
typedef struct tnc_sw_permutation {
  tnc_sw_moves outer, middle, inner;
  uint32_t shuffles[TNC_SW_SHUFFLES][3];
} tnc_sw_permutation;

/* What a CPE has stored in the result: its largest component, its smallest
   element, and the smallest but 0. */
typedef struct tnc_sw_extremes {
  double peak, least, least_but_zero;
} tnc_sw_extremes;

/* The most reals of a slice that a CPE moves at a time. */
#define TNC_SW_PIECE_REALS 4096
/* As TNC_MAX_RANK. */
#define TNC_SW_MAX_RANK 64

/* The reals in each piece of a slice that lies in its place in runs of
   `run_reals`, or 0 if it is not worth starting the CPEs. A piece is made of
   blocks that have both parts of their elements. */
static inline int64_t tnc_sw_piece_reals(int64_t slice_reals, int64_t run_reals,
                                         int64_t block_reals) {
  const int64_t least = 128;
  for (int64_t piece = TNC_SW_PIECE_REALS / block_reals * block_reals;
       slice_reals >= TNC_SW_PIECE_REALS && piece >= least;
       piece -= block_reals)
    if (run_reals % piece == 0)
      return piece;
  return 0;
}

/* A tnc_transfer, for the kernel tnc_sw_close. */
typedef struct tnc_sw_closing {
  /* Offsets in the arena, in bytes, or 0 if there is no such tensor. */
  int64_t slice, place, errors;
  /* Whether what the place holds counts. */
  int64_t keeps_place;
  int64_t pieces, piece_reals, run_reals;
  /* From one run to the next. The last moves fastest. */
  int64_t rank, extents[TNC_SW_MAX_RANK], strides[TNC_SW_MAX_RANK];
} tnc_sw_closing;

/* The argument of every kernel. */
typedef struct tnc_sw_launch {
  char *arena;
  /* What the result is multiplied by, to undo its operands' magnitudes. */
  double factor;
  /* The reals from a real part of the result to its imaginary part, or 0. */
  int64_t imaginary_stride;
  tnc_sw_extremes extremes[TNC_SW_CHIP_GROUPS * TNC_SW_GROUP_CPES];
  /* For each operand that is a view, the reals of its whole before it. */
  int64_t view_starts[TNC_SW_STREAMS];
  tnc_sw_closing closing;
} tnc_sw_launch;

#endif /* TNC_SUNWAY_PLAN_H */
