/* Walks the loop nest of a record, whatever its elements are. */

#ifndef TNC_KERNELS_NEST_H
#define TNC_KERNELS_NEST_H

#include "tnc/kernels/records.h"
#include "tnc/program.h"

#include <string.h>

/* The most terms of a sum whose offsets are worked out in advance. */
#define TNC_MAX_LISTED_TERMS 64

/* A position in a loop nest. After the last position it is at the first. */
typedef struct tnc_odometer {
  const tnc_axis *axes;
  int64_t rank;
  int64_t lhs, rhs, result;
  int64_t digits[TNC_MAX_RANK];
} tnc_odometer;

static inline void tnc_odometer_start(tnc_odometer *at, const tnc_axis *axes,
                                      int64_t rank) {
  at->axes = axes;
  at->rank = rank;
  at->lhs = at->rhs = at->result = 0;
  memset(at->digits, 0, (size_t)rank * sizeof(int64_t));
}

/* Moves from the first position to number `position`. */
static inline void tnc_odometer_seek(tnc_odometer *at, int64_t position) {
  for (int64_t level = at->rank - 1; position > 0; --level) {
    const tnc_axis *axis = &at->axes[level];
    int64_t digit = at->digits[level] = position % axis->extent;
    position /= axis->extent;
    at->lhs += digit * axis->lhs;
    at->rhs += digit * axis->rhs;
    at->result += digit * axis->result;
  }
}

/* Returns 0 on wrapping around. */
static inline int tnc_odometer_next(tnc_odometer *at) {
  for (int64_t level = at->rank - 1; level >= 0; --level) {
    const tnc_axis *axis = &at->axes[level];
    if (++at->digits[level] < axis->extent) {
      at->lhs += axis->lhs;
      at->rhs += axis->rhs;
      at->result += axis->result;
      return 1;
    }
    at->digits[level] = 0;
    at->lhs -= axis->lhs * (axis->extent - 1);
    at->rhs -= axis->rhs * (axis->extent - 1);
    at->result -= axis->result * (axis->extent - 1);
  }
  return 0;
}

/* The terms of one sum: listed offsets inside, an odometer outside. */
typedef struct tnc_terms {
  int count;
  int64_t lhs[TNC_MAX_LISTED_TERMS], rhs[TNC_MAX_LISTED_TERMS];
  tnc_odometer outer;
} tnc_terms;

static inline void tnc_list_terms(tnc_terms *terms, const tnc_axis *axes,
                                  int64_t rank) {
  terms->count = 1;
  terms->lhs[0] = terms->rhs[0] = 0;
  for (;
       rank > 0 && axes[rank - 1].extent <= TNC_MAX_LISTED_TERMS / terms->count;
       --rank) {
    const tnc_axis *axis = &axes[rank - 1];
    int known = terms->count;
    for (terms->count *= (int)axis->extent; known < terms->count; ++known) {
      int previous = known - terms->count / (int)axis->extent;
      terms->lhs[known] = terms->lhs[previous] + axis->lhs;
      terms->rhs[known] = terms->rhs[previous] + axis->rhs;
    }
  }
  tnc_odometer_start(&terms->outer, axes, rank);
}

static inline const tnc_axis *tnc_axes_of(const tnc_nest *nest) {
  return (const tnc_axis *)(nest + 1);
}

/* The products that add up to one element. */
static inline double tnc_count_terms(const tnc_nest *nest) {
  double terms = 1;
  for (int64_t axis = 0; axis < nest->summed; ++axis)
    terms *= (double)tnc_axes_of(nest)[nest->kept + axis].extent;
  return terms;
}

/* The reals before the part of the left operand that the fixed axes select. */
static inline int64_t tnc_selection_of(const tnc_frame *frame,
                                       const tnc_nest *nest) {
  const tnc_fixed_axis *fixed =
      (const tnc_fixed_axis *)(tnc_axes_of(nest) + nest->kept + nest->summed);
  int64_t reals = 0;
  for (int64_t axis = 0; axis < nest->fixed; ++axis) {
    int64_t loop = fixed[axis].loop;
    reals += fixed[axis].stride *
             (loop >= 0 ? frame->digits[loop] : frame->bits[-1 - loop] == '1');
  }
  return reals;
}

#endif /* TNC_KERNELS_NEST_H */
