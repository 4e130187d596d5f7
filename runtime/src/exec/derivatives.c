/* Adds the derivatives of a slice to its row of the answer. */

#include "exec/sums.h"

#include "tnc/disk.h"
#include "tnc/kernels/nest.h"
#include "tnc/loss.h"
#include "tnc/wide.h"

#include <math.h>

/* One derivative of a slice, and where it goes. */
typedef struct term {
  tnc_scalar scalar;
  void *tensor;
  const tnc_nest *nest;
  /* The factor is slope times 2^slope_exponent. */
  double slope;
  int slope_exponent;
  bool is_by_angle;
  const tnc_sum *sum;
  uint64_t row, place;
} term;

static void add_wide(const term *next) {
  size_t last = tnc_components(next->scalar) - 1;
  tnc_odometer at;
  tnc_odometer_start(&at, tnc_axes_of(next->nest), next->nest->kept);
  do {
    const tnc_wide *element = (const tnc_wide *)next->tensor + at.lhs;
    if (element->exponent == TNC_WIDE_ZERO)
      continue;
    uint64_t row = next->row + next->place + (uint64_t)at.result;
    double value[] = {element[0].significand * next->slope,
                      element[last].significand * next->slope};
    int64_t exponent = element->exponent + next->slope_exponent;
    tnc_sum_raise(next->sum, row, exponent);
    tnc_sum_add(next->sum, row, 0, 1, value, exponent);
  } while (tnc_odometer_next(&at));
}

/* Returns whether a number has underflowed. */
static bool add_scaled(const term *next, tnc_shift shift) {
  const tnc_nest *nest = next->nest;
  int64_t components = (int64_t)tnc_components(next->scalar);
  bool is_single = tnc_is_single(next->scalar), has_dropped = false;
  double *row = tnc_sum_values(next->sum, next->row);
  tnc_axis inner =
      nest->kept ? tnc_axes_of(nest)[nest->kept - 1] : (tnc_axis){1};
  tnc_odometer at;
  tnc_odometer_start(&at, tnc_axes_of(nest), nest->kept ? nest->kept - 1 : 0);
  do {
    tnc_disk_trim();
    double *to = row + ((int64_t)next->place + at.result) * components;
    for (int64_t i = 0; i < inner.extent; ++i)
      for (int64_t part = 0; part < components; ++part) {
        int64_t from = at.lhs + i * inner.lhs + part;
        double stored = is_single ? ((const float *)next->tensor)[from]
                                  : ((const double *)next->tensor)[from];
        double value = tnc_shifted(stored * next->slope, shift);
        has_dropped |= stored != 0 && fabs(value) < DBL_MIN;
        to[i * inner.result * components + part] += value;
      }
  } while (tnc_odometer_next(&at));
  return has_dropped;
}

static double size_at(const term *next, uint64_t place) {
  size_t components = tnc_components(next->scalar);
  const double *element =
      (const double *)tnc_sum_values(next->sum, next->row) + place * components;
  return fmax(fabs(element[0]), fabs(element[components - 1]));
}

/* Whether the part of the row that a term has joined is all above `bound`. A
   derivative by an angle is a difference of terms of the size of the value, so
   it has no digits below those of the value to lose. */
static bool exceeds(const term *next, double bound) {
  if (next->is_by_angle && size_at(next, 0) > bound)
    return true;
  tnc_odometer at;
  tnc_odometer_start(&at, tnc_axes_of(next->nest), next->nest->kept);
  do {
    if (!(size_at(next, next->place + (uint64_t)at.result) > bound))
      return false;
  } while (tnc_odometer_next(&at));
  return true;
}

static tnc_marks add_term(const term *next) {
  tnc_scale scale = *tnc_scale_of(next->tensor);
  int64_t exponent = scale.exponent + next->slope_exponent;
  int64_t *own = tnc_sum_exponent(next->sum, next->row);
  /* The exponent of zeros means nothing. NaN passes for 0 in a scale. */
  if (scale.is_zero && scale.loss == 0) {
    if (*own != TNC_EMPTY_ROW)
      add_scaled(next, (tnc_shift){1, 1});
    return 0;
  }
  bool has_dropped =
      exponent + scale.magnitude - TNC_HEADROOM > *own &&
      tnc_sum_raise(next->sum, next->row, exponent + scale.magnitude);
  tnc_shift shift = tnc_shift_by(exponent - *own);
  has_dropped |= add_scaled(next, shift);
  double harmless = tnc_harmless_size(next->scalar, scale.loss);
  bool is_harmed =
      scale.loss > 0 && !exceeds(next, tnc_shifted(harmless, shift));
  return (has_dropped ? TNC_MARK_DROP : 0) | (is_harmed ? TNC_MARK_LOSS : 0);
}

tnc_marks tnc_add_derivatives(const tnc_program *program,
                              const tnc_frame *frame, const tnc_sum *sum,
                              uint64_t row) {
  const tnc_gradient *gradient = &program->gradient;
  tnc_marks marks = 0;
  for (uint64_t i = 0; i < gradient->derivative_count; ++i) {
    const tnc_derivative *derivative = &gradient->derivatives[i];
    term next = {.scalar = program->scalar,
                 .tensor = tnc_locate(frame, derivative->offset),
                 .nest = (const tnc_nest *)(gradient->data + derivative->nest),
                 .slope = 1,
                 .is_by_angle = derivative->slope >= 0,
                 .sum = sum,
                 .row = row};
    next.place =
        (uint64_t)(derivative->place + tnc_selection_of(frame, next.nest));
    if (next.is_by_angle)
      next.slope =
          frexp(frame->angles[derivative->slope], &next.slope_exponent);
    if (next.slope == 0)
      continue;
    if (tnc_is_wide(program->scalar))
      add_wide(&next);
    else
      marks |= add_term(&next);
  }
  return marks;
}
