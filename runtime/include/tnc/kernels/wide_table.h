/* The table-driven routine for wide elements, which runs all of such a program.
   A generated program defines TNC_COMPLEX as 0 or 1 before it includes this. */

#ifndef TNC_KERNELS_WIDE_TABLE_H
#define TNC_KERNELS_WIDE_TABLE_H

#include "tnc/kernels/nest.h"
#include "tnc/kernels/parts.h"
#include "tnc/wide.h"

#ifndef TNC_COMPLEX
#define TNC_COMPLEX 1
#endif
#define TNC_PARTS (TNC_COMPLEX + 1)

/* About how many terms a thread takes at a time. */
#define TNC_WIDE_PIECE (1 << 13)

#define TNC_FRACTION_BITS 52
#define TNC_EXPONENT_BIAS 1023

/* As ldexp(1, exponent), which would take most of the time. It is 0 well before
   its products could become denormal. */
static inline double tnc_power_of_two(int64_t exponent) {
  uint64_t bits = exponent < -800 ? 0
                                  : (uint64_t)(exponent + TNC_EXPONENT_BIAS)
                                        << TNC_FRACTION_BITS;
  double power;
  memcpy(&power, &bits, sizeof power);
  return power;
}

/* A sum, at the exponent of its largest term. */
typedef struct tnc_wide_sum {
  double re, im;
  int64_t exponent;
} tnc_wide_sum;

static inline void tnc_add_product(tnc_wide_sum *sum, const tnc_wide *a,
                                   const tnc_wide *b) {
  int64_t exponent = a->exponent + b->exponent;
  int64_t top = exponent > sum->exponent ? exponent : sum->exponent;
  double old_share = tnc_power_of_two(sum->exponent - top);
  double new_share = tnc_power_of_two(exponent - top);
  double re = a[0].significand * b[0].significand;
  if (TNC_COMPLEX) {
    re -= a[1].significand * b[1].significand;
    sum->im =
        old_share * sum->im + new_share * (a[0].significand * b[1].significand +
                                           a[1].significand * b[0].significand);
  }
  sum->re = old_share * sum->re + new_share * re;
  sum->exponent = top;
}

/* As tnc_wide_store, for a sum that is not denormal. */
static inline void tnc_store_sum(tnc_wide *element, tnc_wide_sum sum) {
  double size = fabs(sum.im) > fabs(sum.re) ? fabs(sum.im) : fabs(sum.re);
  uint64_t bits;
  memcpy(&bits, &size, sizeof bits);
  int64_t biased = (int64_t)(bits >> TNC_FRACTION_BITS);
  int64_t magnitude = isfinite(size) ? biased - TNC_EXPONENT_BIAS + 1 : 0;
  double factor = biased ? tnc_power_of_two(-magnitude) : 0;
  int64_t exponent = biased ? sum.exponent + magnitude : TNC_WIDE_ZERO;
  element[0] = (tnc_wide){sum.re * factor, exponent};
  if (TNC_COMPLEX)
    element[1] = (tnc_wide){sum.im * factor, exponent};
}

/* Computes `count` elements of the result, from number `first` on. */
static void tnc_run_wide_piece(const tnc_nest *nest, const tnc_wide *lhs,
                               const tnc_wide *rhs, tnc_wide *result,
                               int64_t first, int64_t count) {
  tnc_terms terms;
  tnc_list_terms(&terms, tnc_axes_of(nest) + nest->kept, nest->summed);
  tnc_odometer at;
  tnc_odometer_start(&at, tnc_axes_of(nest), nest->kept);
  tnc_odometer_seek(&at, first);
  do {
    tnc_wide_sum sum = {0, 0, 2 * TNC_WIDE_ZERO};
    do {
      for (int term = 0; term < terms.count; ++term)
        tnc_add_product(&sum, lhs + at.lhs + terms.outer.lhs + terms.lhs[term],
                        rhs + at.rhs + terms.outer.rhs + terms.rhs[term]);
    } while (tnc_odometer_next(&terms.outer));
    tnc_store_sum(result + at.result, sum);
  } while (--count > 0 && tnc_odometer_next(&at));
}

static void tnc_run_wide_nest(const tnc_frame *frame, const tnc_record *record,
                              const tnc_nest *nest) {
  static const tnc_wide one[2] = {{0.5, 1}, {0, 1}};
  const tnc_wide *lhs = (const tnc_wide *)tnc_locate(frame, record->lhs) +
                        tnc_selection_of(frame, nest);
  const tnc_wide *rhs =
      record->kind == TNC_RECORD_BINARY ? tnc_locate(frame, record->rhs) : one;
  tnc_wide *result = tnc_locate(frame, record->result);
  int64_t elements = record->reals / TNC_PARTS;
  int64_t piece = 1 + (int64_t)(TNC_WIDE_PIECE / tnc_count_terms(nest));
  if (elements <= piece) {
    tnc_run_wide_piece(nest, lhs, rhs, result, 0, elements);
    return;
  }
#pragma omp parallel for num_threads(frame->threads) schedule(dynamic)
  for (int64_t first = 0; first < elements; first += piece)
    if (!frame->cancelled || !*frame->cancelled)
      tnc_run_wide_piece(nest, lhs, rhs, result, first, piece);
}

static void tnc_run_wide_source(const tnc_frame *frame,
                                const tnc_record *record, const char *data) {
  tnc_wide *result = tnc_locate(frame, record->result);
  if (record->kind == TNC_RECORD_CONSTANT) {
    memcpy(result, data + record->data, (size_t)record->reals * sizeof *result);
    return;
  }
  const double *weights = (const double *)(data + record->data);
  for (int64_t at = 0; at < record->reals / TNC_PARTS; ++at) {
    double value[2] = {0, 0};
    if (record->kind == TNC_RECORD_BASIS) {
      value[0] = at == (frame->bits[record->argument] == '1');
    } else {
      value[0] = cos(frame->angles[record->argument] * weights[at]);
      value[1] = sin(frame->angles[record->argument] * weights[at]);
    }
    tnc_wide_store(result + at * TNC_PARTS, TNC_PARTS, value, 0);
  }
}

/* Runs `count` records that start at offset `first` of the program's data. */
static __attribute__((noinline, unused)) void
tnc_run_records(const tnc_frame *frame, uint32_t group, const char *data,
                int64_t first, int64_t count) {
  double begin = tnc_group_begin(frame);
  const tnc_record *record = (const tnc_record *)(data + first);
  for (; count > 0; --count, ++record)
    if (record->kind == TNC_RECORD_CONSTANT ||
        record->kind == TNC_RECORD_BASIS || record->kind == TNC_RECORD_PHASE)
      tnc_run_wide_source(frame, record, data);
    else
      tnc_run_wide_nest(frame, record, (const tnc_nest *)(data + record->data));
  tnc_group_end(frame, group, begin);
}

#endif /* TNC_KERNELS_WIDE_TABLE_H */
