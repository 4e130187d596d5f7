/* What the user must know about the digits of an answer. */

#include "answer/doubts.h"

#include "tnc/loss.h"

#include <inttypes.h>
#include <math.h>

bool tnc_is_in_doubt(tnc_marks marks, const tnc_sum *sum, bool as_weights) {
  if (marks & TNC_MARK_LOSS)
    return true;
  if (!(marks & TNC_MARK_DROP) || as_weights || sum->layout.elements == 1)
    return false;
  /* No run adds more slices than this. */
  const double drops = 0x1p63;
  tnc_layout flat = tnc_layout_flat(sum->layout.elements);
  for (uint64_t row = 0; row < sum->rows; ++row)
    if (*tnc_sum_exponent(sum, row) != TNC_EMPTY_ROW &&
        tnc_smallest(&flat, sum->scalar, tnc_sum_values(sum, row)) <
            tnc_harmless_size(sum->scalar, drops))
      return true;
  return false;
}

const char *tnc_describe_doubt(tnc_scalar scalar) {
  return tnc_is_single(scalar)
             ? "the answer may be wrong: numbers have left the range of single "
               "precision; compile with --precision double, or with "
               "--precision wide, which is never out of range"
             : "the answer may be wrong: numbers have left the range of double "
               "precision; compile with --precision wide, which is never out "
               "of range";
}

#define ROUNDED(digits)                                                        \
  "the inputs are integers, but the result reaches 2^" #digits                 \
  ", so its last digits are rounded"

const char *tnc_describe_rounding(bool is_single, int64_t magnitude) {
  if (magnitude <= (is_single ? FLT_MANT_DIG : DBL_MANT_DIG))
    return NULL;
  return is_single ? ROUNDED(24) : ROUNDED(53);
}

size_t tnc_apply_exponent(double *values, size_t count, int64_t exponent,
                          tnc_scalar scalar) {
  const bool single = tnc_is_single(scalar);
  const double least = tnc_smallest_normal(scalar);
  const double most = single ? FLT_MAX : DBL_MAX;
  const size_t components = tnc_components(scalar);
  const tnc_shift shift = tnc_shift_by(exponent);
  size_t spoilt = 0;
  for (; count > 0; --count, values += components) {
    double re = fabs(values[0]), im = fabs(values[components - 1]);
    double before = re > im ? re : im, after = tnc_shifted(before, shift);
    /* A denormal number is right if it has lost no digit. */
    if (before != 0 && isfinite(before) && !(after >= least && after <= most))
      spoilt += tnc_shifted(single ? (float)after : after,
                            tnc_shift_by(-exponent)) != before;
    for (size_t part = 0; part < components; ++part)
      values[part] = tnc_shifted(values[part], shift);
  }
  return spoilt;
}

size_t tnc_read_for_user(const tnc_sum *sum, uint64_t first, uint64_t end,
                         tnc_scalar scalar, double *values, uint64_t *spoilt) {
  uint64_t elements = sum->layout.elements;
  size_t count =
      tnc_min(TNC_CHUNK, tnc_min(end - first, elements - first % elements));
  memset(values, 0, 2 * count * sizeof *values);
  tnc_sum_read(sum, first, count, values);
  if (tnc_components(scalar) < tnc_components(sum->scalar))
    for (size_t i = 0; i < count; ++i)
      values[i] = values[2 * i];
  *spoilt += tnc_apply_exponent(
      values, count, *tnc_sum_exponent(sum, first / elements), scalar);
  return count;
}

void tnc_warn_of_spoilt(const char *path, uint64_t count) {
  if (count)
    tnc_say("warning",
            "%s: %" PRIu64 " of the numbers are too small for the file's type "
            "and were written as 0 or with fewer digits; without --output they "
            "are printed in full",
            path, count);
}
