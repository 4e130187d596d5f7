/* The inner loops of strided steps, for one vector unit and one type of real.
   Offsets and strides count reals. */

#ifndef TNC_STRIDED_KERNELS_H
#define TNC_STRIDED_KERNELS_H

#include "abi/gate.h"
#include "abi/strided.h"

enum {
  /* The vectors of columns in a packed panel. */
  TNC_PANEL_VECTORS = 3,
  TNC_MAX_PLACES = 2048
};

typedef struct tnc_offsets {
  int64_t lhs, rhs, result;
} tnc_offsets;

/* A sum over `terms` for each of the `rows`, at each position of `lanes`. If
   the lanes are summed, over those as well. */
typedef struct tnc_stream_tile {
  tnc_strided_tensors tensors;
  /* Whether the sums are added to what the result holds. */
  bool adds;
  /* Whether rows come in pairs that are neighbours in the left operand and in
     the result, as the parts of a complex number are. */
  bool has_pairs;
  tnc_axis lanes;
  int64_t row_count, term_count;
  const tnc_offsets *rows, *terms;
} tnc_stream_tile;

/* Where some rows, columns or terms of a matrix lie. */
typedef struct tnc_places {
  int64_t count;
  int64_t offsets[TNC_MAX_PLACES];
  /* How many of the offsets from this one on are consecutive. */
  int32_t runs[TNC_MAX_PLACES];
} tnc_places;

/* A copy into panels, each of which has `vectors` of `sides` for one term after
   another. The last vector is filled up with zeros. */
typedef struct tnc_packing {
  const void *from;
  void *to;
  const tnc_places *sides, *terms;
  int vectors;
  /* Whether to read along the terms, and transpose. */
  bool turns;
  /* Whether the sides are the parts of complex numbers. Each term is then
     followed by i times itself, which makes a real product a complex one. */
  bool is_complex;
} tnc_packing;

/* A product whose left operand is packed. */
typedef struct tnc_matrix_block {
  tnc_strided_tensors tensors;
  bool adds;
  /* In the right operand, and in the result. */
  const tnc_places *rows, *terms, *result_rows, *columns;
  /* Whether the right operand is packed too. */
  bool has_packed_rhs;
} tnc_matrix_block;

typedef struct tnc_strided_kernels {
  /* 0 if the runtime was built without this vector unit. */
  int vector_bytes;
  /* For real and for complex elements, by method. */
  void (*stream[2][TNC_MATRIX_PRODUCT])(const tnc_stream_tile *tile);
  void (*pack)(const tnc_packing *packing);
  void (*multiply)(const tnc_matrix_block *block);
  tnc_sizes (*measure)(const void *reals, int64_t count);
  /* Does one of so many shares, and returns its largest component. */
  double (*apply_gate)(const tnc_gate *gate, const tnc_strided_tensors *tensors,
                       int64_t share, int64_t shares);
} tnc_strided_kernels;

extern const tnc_strided_kernels tnc_avx512_float, tnc_avx512_double,
    tnc_avx2_float, tnc_avx2_double, tnc_portable_float, tnc_portable_double;

#endif /* TNC_STRIDED_KERNELS_H */
