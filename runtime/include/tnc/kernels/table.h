/* The table-driven routine: every op outside a fused group, in scalar code
   unless it is a strided step. A plan has hundreds of tiny steps, and a
   function for each would make the C compiler the slowest part of a run. */

#ifndef TNC_KERNELS_TABLE_H
#define TNC_KERNELS_TABLE_H

#include "tnc/direct.h"
#include "tnc/kernels/nest.h"
#include "tnc/kernels/parts.h"
#include "tnc/kernels/scale.h"

/* Stores `factor` times each sum of products, and returns the largest stored
   component. */
static double tnc_run_nest(const tnc_nest *nest, const tnc_real *lhs,
                           const tnc_real *rhs, tnc_real *result,
                           double factor) {
  const tnc_axis *axes = tnc_axes_of(nest);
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
  return (const tnc_real *)tnc_locate(frame, record->lhs) +
         tnc_selection_of(frame, nest);
}

static tnc_outcome tnc_run_strided_record(const tnc_frame *frame,
                                          const tnc_record *record,
                                          const tnc_nest *nest,
                                          tnc_strided_tensors tensors) {
  tnc_strided_step step = tnc_step_of(TNC_SCALAR, record, nest);
  tnc_outcome outcome = {0};
  int flags = tnc_run_and_measure_strided(
      &step, &tensors,
      &(tnc_strided_team){frame->threads, frame->scratch, frame->cancelled},
      record->reals, &outcome.peak);
  outcome.has_underflowed = flags & TNC_HAS_UNDERFLOWED;
  return outcome;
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
  double factor = ldexp(1, -scale.magnitude);
  tnc_outcome outcome;
  if (record->is_strided) {
    outcome = tnc_run_strided_record(
        frame, record, nest, (tnc_strided_tensors){lhs, rhs, result, factor});
  } else {
    outcome = (tnc_outcome){tnc_run_nest(nest, lhs, rhs, result, factor)};
    outcome.has_underflowed = tnc_take_underflow();
  }
  tnc_set_scale(
      frame,
      (tnc_storage){TNC_SCALAR, result, record->reals, nest->imaginary.result},
      &(tnc_product){operands, 1 + is_binary,
                     tnc_count_terms(nest) * (is_binary ? TNC_PARTS : 1)},
      scale, outcome, record->is_strided ? TNC_MAX_DRIFT : 0);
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
  tnc_scale scale = {.exponent = 1, .trough = -2};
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
  if (record->kind != TNC_RECORD_CONSTANT)
    return;
  tnc_storage storage = {TNC_SCALAR, result, record->reals, record->lanes};
  if (TNC_KEEPS_TROUGHS)
    tnc_measure_trough(storage);
  if (record->has_underflowed) {
    tnc_scale_of(result)->loss = 1;
    tnc_review_loss(storage, 1);
  }
}

/* Runs `count` records that start at offset `first` of the program's data. All
   their results but those of blocks and strided steps have magnitude 0. */
static __attribute__((noinline, unused)) void
tnc_run_records(const tnc_frame *frame, uint32_t group, const char *data,
                int64_t first, int64_t count) {
  if (frame->direct) {
    tnc_run_records_directly(frame, data, first, count);
    return;
  }
  double begin = tnc_group_begin(frame);
  const tnc_record *record = (const tnc_record *)(data + first);
  tnc_take_underflow();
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
