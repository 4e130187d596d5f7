/* What the user must know about the digits of an answer. */

#ifndef TNC_DOUBTS_H
#define TNC_DOUBTS_H

#include "answer/sum.h"
#include "query/job.h"

/* Whether underflow may have harmed the complete `sum`. With `as_weights`, only
   the larger elements of a row matter. */
bool tnc_is_in_doubt(tnc_marks marks, const tnc_sum *sum, bool as_weights);

/* The warning for that, with the cure for a program of this type. */
const char *tnc_describe_doubt(tnc_scalar scalar);

/* The note for a result of integers that is below 2^magnitude, or NULL. */
const char *tnc_describe_rounding(bool is_single, int64_t magnitude);

/* Multiplies `count` elements by 2^exponent. Returns how many of them `scalar`
   cannot hold to its precision. */
size_t tnc_apply_exponent(double *values, size_t count, int64_t exponent,
                          tnc_scalar scalar);

/* Reads a piece of the elements from `first` to `end`, with their exponent, as
   the components that `scalar` has. Returns how many there are, at most
   TNC_CHUNK, and adds to `spoilt` those that it cannot hold. */
size_t tnc_read_for_user(const tnc_sum *sum, uint64_t first, uint64_t end,
                         tnc_scalar scalar, double *values, uint64_t *spoilt);

/* For that many in a file, if there are any. */
void tnc_warn_of_spoilt(const char *path, uint64_t count);

#endif /* TNC_DOUBTS_H */
