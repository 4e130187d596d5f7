/* Hands the answer to the user, as text or as an .npy file. */

#ifndef TNC_OUTPUT_H
#define TNC_OUTPUT_H

#include "job.h"
#include "sum.h"

/* Tells before the work is done whether `path` can take the answer. */
bool tnc_output_probe(const tnc_job *job, const char *path, tnc_error *error);

/* Saves the answer to `path`, or prints it if that is NULL. An answer that
   cannot be saved is printed too, so that it is not lost. Says what fails. */
bool tnc_output(const tnc_job *job, const tnc_sum *sum, const char *path);

#endif /* TNC_OUTPUT_H */
