/* The loops around the kernels of strided steps. */

#ifndef TNC_STRIDED_METHODS_H
#define TNC_STRIDED_METHODS_H

#include "strided/kernels.h"

/* One thread's share of a step. */
typedef struct tnc_strided_share {
  const tnc_strided_kernels *kernels;
  const tnc_strided_shape *shape;
  const tnc_strided_plan *plan;
  /* In the plan's order. */
  tnc_strided_tensors tensors;
  char *scratch;
  const volatile int *cancelled;
  /* It is this one of `count` shares, which divide the result among them. */
  int64_t number, count;
} tnc_strided_share;

static inline bool tnc_is_given_up(const tnc_strided_share *share) {
  return share->cancelled && *share->cancelled;
}

/* The share's tensors, from the given offsets on. */
static inline tnc_strided_tensors tnc_tensors_at(const tnc_strided_share *share,
                                                 tnc_offsets offsets) {
  int64_t bytes = share->shape->real_bytes;
  return (tnc_strided_tensors){
      (const char *)share->tensors.lhs + offsets.lhs * bytes,
      (const char *)share->tensors.rhs + offsets.rhs * bytes,
      (char *)share->tensors.result + offsets.result * bytes,
      share->tensors.factor};
}

static inline int64_t tnc_divide_up(int64_t a, int64_t b) {
  return (a + b - 1) / b;
}

static inline int64_t tnc_clamp(int64_t value, int64_t low, int64_t high) {
  return value < low ? low : value > high ? high : value;
}

void tnc_run_matrix_product(const tnc_strided_share *share);
/* Any other method. */
void tnc_run_streams(const tnc_strided_share *share);

#endif /* TNC_STRIDED_METHODS_H */
