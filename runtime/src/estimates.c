/* Answers that are a few real numbers: expectation values, and cross-entropy.
 */

#include "estimates.h"

#include "decimal.h"
#include "npy_format.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The mean of 2^n p - 1, and its standard error, which one row leaves NaN. */
static void estimate_fidelity(const tnc_job *job, const tnc_sum *sum,
                              double *numbers) {
  double mean = 0, squares = 0, count = 0;
  for (uint64_t row = 0; row < sum->rows; ++row) {
    double weight = tnc_sum_weight(sum, row, (int64_t)job->bitstrings.qubits);
    double deviation = weight - mean;
    mean += deviation / ++count;
    squares += deviation * (weight - mean);
  }
  numbers[0] = mean - 1;
  numbers[1] = count > 1 ? sqrt(squares / (count - 1) / count) : NAN;
}

static void take_real_parts(const tnc_sum *sum, double *numbers) {
  for (uint64_t row = 0; row < sum->rows; ++row) {
    double value[2] = {0, 0};
    tnc_sum_read(sum, row * sum->layout.elements, 1, value);
    numbers[row] =
        tnc_shifted(*value, tnc_shift_by(*tnc_sum_exponent(sum, row)));
  }
}

static bool print_numbers(const tnc_job *job, const double *numbers,
                          size_t count) {
  tnc_decimal_cache cache = {0};
  for (size_t i = 0; i < count; ++i) {
    char text[TNC_DECIMAL_ROOM];
    char *end = tnc_write_decimal(text, numbers[i], 0,
                                  tnc_is_single(job->scalar), &cache);
    printf("%.*s%c", (int)(end - text), text,
           job->answer == TNC_ANSWER_XEB && i == 0 ? ' ' : '\n');
  }
  return tnc_finish_printing();
}

bool tnc_output_estimates(const tnc_job *job, const tnc_sum *sum,
                          const char *path) {
  bool is_xeb = job->answer == TNC_ANSWER_XEB;
  int64_t count = is_xeb ? 2 : (int64_t)sum->rows;
  double *numbers = tnc_allocate((size_t)count, sizeof *numbers);
  if (is_xeb)
    estimate_fidelity(job, sum, numbers);
  else
    take_real_parts(sum, numbers);

  tnc_error error;
  bool ok =
      path && tnc_npy_save(path, 'f', sizeof *numbers, is_xeb || job->is_list,
                           &count, numbers, &error);
  if (path && !ok)
    tnc_say_printing_instead(&error);
  if (!ok)
    ok = print_numbers(job, numbers, (size_t)count) && !path;
  free(numbers);
  return ok;
}
