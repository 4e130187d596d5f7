/* The rows of an answer, each with an exponent of its own. */

#ifndef TNC_SUM_H
#define TNC_SUM_H

#include "support/layout.h"
#include "support/memory.h"

/* The exponent of a row that nothing was added to. */
#define TNC_EMPTY_ROW INT64_MIN

/* A row's value is its elements times 2^exponent. Elements are numbered through
   all rows of the job, in row-major order. Zeros stand for a sum of no rows. */
typedef struct tnc_sum {
  tnc_scalar scalar;
  /* The job's rows that are held here. */
  uint64_t first_row, rows;
  /* Wide elements are rows of their own, so each row of the job is split into
     this many. For other types it is 1. */
  uint64_t split;
  /* Walks a row in row-major order. */
  tnc_layout layout;
  uint64_t row_bytes;
  char *values;
  int64_t *exponents;
  tnc_mapping mapping;
} tnc_sum;

/* Empty rows of the job, in double precision. `layout` leaves no gaps. */
bool tnc_sum_create(tnc_sum *sum, tnc_scalar scalar, const tnc_layout *layout,
                    uint64_t rows, tnc_error *error);

/* One empty row that lives in the program's result. */
void tnc_sum_borrow(tnc_sum *sum, tnc_scalar scalar, const tnc_array *result,
                    char *arena);

void tnc_sum_free(tnc_sum *sum);

static inline void *tnc_sum_values(const tnc_sum *sum, uint64_t row) {
  return sum->values + (row - sum->first_row) * sum->row_bytes;
}

static inline int64_t *tnc_sum_exponent(const tnc_sum *sum, uint64_t row) {
  return &sum->exponents[row - sum->first_row];
}

/* Rescales a row to `exponent`, unless its own is higher. A borrowed row must
   be empty. Returns whether a number has underflowed. */
bool tnc_sum_raise(const tnc_sum *sum, uint64_t row, int64_t exponent);

/* Adds to `values` the components of those of the elements from `first` on that
   the sum holds, without their exponents. */
void tnc_sum_read(const tnc_sum *sum, uint64_t first, size_t count,
                  double *values);

/* The squared moduli of at most TNC_CHUNK elements of a row, without its
   exponent. Here `first` counts from the row's start. */
void tnc_sum_squares(const tnc_sum *sum, uint64_t row, uint64_t first,
                     size_t count, double *squares);

/* Their sum over the TNC_CHUNK elements from `first` on, or the row's rest. */
double tnc_sum_chunk_weight(const tnc_sum *sum, uint64_t row, uint64_t first);

/* The sum of a row's squared moduli, times 2^bits. */
double tnc_sum_weight(const tnc_sum *sum, uint64_t row, int64_t bits);

/* Adds `values` times 2^exponent to at most TNC_CHUNK elements of a row that
   has been raised to `exponent`. Here `first` counts from the row's start.
   Returns whether a number has underflowed. */
bool tnc_sum_add(const tnc_sum *sum, uint64_t row, uint64_t first, size_t count,
                 const double *values, int64_t exponent);

/* Gives each row of the job one exponent again. That suits probabilities, where
   only the larger elements matter. */
void tnc_sum_join(tnc_sum *sum);

/* The exponent that frexp gives for the largest component in a row of the job,
   once that is rounded to `single` precision or not. TNC_EMPTY_ROW for zeros.
 */
int64_t tnc_sum_magnitude(const tnc_sum *sum, uint64_t job_row, bool single);

#endif /* TNC_SUM_H */
