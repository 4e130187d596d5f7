/* The table-driven routine: every op outside a fused group, in scalar code.
   A plan has hundreds of tiny steps, and a function for each would make the C
   compiler the slowest part of a run. */

#ifndef TNC_KERNELS_TABLE_H
#define TNC_KERNELS_TABLE_H

#include "tnc/kernels/element.h"
#include "tnc/kernels/parts.h"
#include "tnc/kernels/records.h"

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

/* Stores `factor` times each sum of products, and returns the largest stored
   component. */
static double tnc_run_nest(const tnc_nest *nest, const tnc_real *lhs,
                           const tnc_real *rhs, tnc_real *result,
                           double factor) {
  const tnc_axis *axes = (const tnc_axis *)(nest + 1);
  const tnc_axis imaginary = nest->imaginary;
  tnc_terms terms;
  tnc_list_terms(&terms, axes + nest->kept, nest->summed);
  tnc_odometer at;
  tnc_odometer_start(&at, axes, nest->kept);
  double peak = 0;
  do {
    double re = 0;
    double im = 0;
    do {
      for (int term = 0; term < terms.count; ++term) {
        const tnc_real *a = lhs + at.lhs + terms.outer.lhs + terms.lhs[term];
        const tnc_real *b = rhs + at.rhs + terms.outer.rhs + terms.rhs[term];
        double a_re = a[0];
        double a_im = TNC_COMPLEX ? a[imaginary.lhs] : 0;
        if (TNC_COMPLEX) {
          re += a_re * b[0] - a_im * b[imaginary.rhs];
          im += a_re * b[imaginary.rhs] + a_im * b[0];
        } else {
          re += a_re * b[0];
        }
      }
    } while (tnc_odometer_next(&terms.outer));
    result[at.result] = (tnc_real)(re * factor);
    if (TNC_COMPLEX)
      result[at.result + imaginary.result] = (tnc_real)(im * factor);
    peak = fabs(re) > peak ? fabs(re) : peak;
    peak = fabs(im) > peak ? fabs(im) : peak;
  } while (tnc_odometer_next(&at));
  return (tnc_real)(peak * factor);
}

/* The part of the left operand that the fixed axes select. */
static inline const tnc_real *tnc_selected(const tnc_frame *frame,
                                           const tnc_record *record,
                                           const tnc_nest *nest) {
  const tnc_real *lhs = tnc_locate(frame, record->lhs);
  const tnc_fixed_axis *fixed =
      (const tnc_fixed_axis *)((const tnc_axis *)(nest + 1) + nest->kept +
                               nest->summed);
  for (int64_t axis = 0; axis < nest->fixed; ++axis) {
    int64_t loop = fixed[axis].loop;
    lhs += fixed[axis].stride *
           (loop >= 0 ? frame->digits[loop] : frame->bits[-1 - loop] == '1');
  }
  return lhs;
}

static void tnc_run_contraction(const tnc_frame *frame,
                                const tnc_record *record,
                                const tnc_nest *nest) {
  static const tnc_real one[2] = {1, 0};
  int is_binary = record->kind == TNC_RECORD_BINARY;
  const int64_t operands[] = {record->lhs, record->rhs};
  tnc_scale scale = tnc_scale_of_product(frame, operands, 1 + is_binary);
  const tnc_real *lhs = tnc_selected(frame, record, nest);
  const tnc_real *rhs = is_binary ? tnc_locate(frame, record->rhs) : one;
  tnc_real *result = tnc_locate(frame, record->result);
  double peak =
      tnc_run_nest(nest, lhs, rhs, result, ldexp(1, -scale.magnitude));
  tnc_set_scale(result, record->reals, scale, peak, 0);
}

/* The block keeps the scale of the whole, whose magnitude bounds its own. */
static void tnc_copy_block(const tnc_frame *frame, const tnc_record *record,
                           const tnc_nest *nest) {
  const int64_t piece = 1 << 13;
  const tnc_real *from = tnc_selected(frame, record, nest);
  tnc_real *to = tnc_locate(frame, record->result);
  *tnc_scale_of(to) = *tnc_scale_of(tnc_locate(frame, record->lhs));
  if (record->reals <= piece || frame->threads == 1) {
    memcpy(to, from, (size_t)record->reals * sizeof *to);
    return;
  }
#pragma omp parallel for num_threads(frame->threads)
  for (int64_t at = 0; at < record->reals; at += piece) {
    int64_t left = record->reals - at;
    memcpy(to + at, from + at,
           (size_t)(left < piece ? left : piece) * sizeof *to);
  }
}

static void tnc_run_source(const tnc_frame *frame, const tnc_record *record,
                           const char *data) {
  tnc_real *result = tnc_locate(frame, record->result);
  size_t bytes = (size_t)record->reals * sizeof(tnc_real);
  /* Values that reach 1 are stored halved, so that their magnitude is 0. */
  tnc_scale scale = {1, 0};
  if (record->kind == TNC_RECORD_CONSTANT) {
    memcpy(result, data + record->data, bytes);
    scale.exponent = record->argument;
  } else if (record->kind == TNC_RECORD_BASIS) {
    memset(result, 0, bytes);
    result[frame->bits[record->argument] == '1' ? TNC_PARTS : 0] = 0.5F;
  } else {
    const double *weights = (const double *)(data + record->data);
    for (int64_t at = 0; at < record->reals; at += 2) {
      double angle = frame->angles[record->argument] * weights[at / 2];
      result[at] = (tnc_real)(cos(angle) / 2);
      result[at + 1] = (tnc_real)(sin(angle) / 2);
    }
  }
  *tnc_scale_of(result) = scale;
}

/* Runs `count` records that start at offset `first` of the program's data. All
   their results but blocks have magnitude 0. */
static __attribute__((noinline, unused)) void
tnc_run_records(const tnc_frame *frame, uint32_t group, const char *data,
                int64_t first, int64_t count) {
  double begin = tnc_group_begin(frame);
  const tnc_record *record = (const tnc_record *)(data + first);
  for (; count > 0; --count, ++record) {
    const tnc_nest *nest = (const tnc_nest *)(data + record->data);
    if (record->kind == TNC_RECORD_UNARY || record->kind == TNC_RECORD_BINARY)
      tnc_run_contraction(frame, record, nest);
    else if (record->kind == TNC_RECORD_BLOCK)
      tnc_copy_block(frame, record, nest);
    else
      tnc_run_source(frame, record, data);
  }
  tnc_group_end(frame, group, begin);
}

#endif /* TNC_KERNELS_TABLE_H */
