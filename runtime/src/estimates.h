/* Answers that are a few real numbers: expectation values, and cross-entropy.
 */

#ifndef TNC_ESTIMATES_H
#define TNC_ESTIMATES_H

#include "job.h"
#include "sum.h"

/* As tnc_output, for a job whose answer is not the values themselves. */
bool tnc_output_estimates(const tnc_job *job, const tnc_sum *sum,
                          const char *path);

#endif /* TNC_ESTIMATES_H */
