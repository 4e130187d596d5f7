/* Numbers that are never out of range: a double with an exponent of its own. */

#ifndef TNC_WIDE_H
#define TNC_WIDE_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

/* A real number, or one part of a complex one: significand * 2^exponent. The
   parts of an element have the same exponent, and the larger significand is at
   least 1/2 and below 1. */
typedef struct tnc_wide {
  double significand;
  int64_t exponent;
} tnc_wide;

/* The exponent of 0. It is below all others, and two of them can be added. */
#define TNC_WIDE_ZERO (INT64_MIN / 4)

/* Stores the `parts` doubles at `value`, times 2^exponent, as one element. */
static inline void tnc_wide_store(tnc_wide *element, size_t parts,
                                  const double *value, int64_t exponent) {
  double size = fmax(fabs(value[0]), fabs(value[parts - 1]));
  int magnitude = 0;
  if (isfinite(size))
    frexp(size, &magnitude);
  for (size_t part = 0; part < parts; ++part) {
    element[part].significand = ldexp(value[part], -magnitude);
    element[part].exponent = size == 0 ? TNC_WIDE_ZERO : exponent + magnitude;
  }
}

#endif /* TNC_WIDE_H */
