/* Hands numbers to the user, as text or as an .npy file. */

#ifndef TNC_OUTPUT_H
#define TNC_OUTPUT_H

#include "answer/doubts.h"

/* Tells before the work is done whether `path` can take the job's values. */
bool tnc_probe_values(const tnc_job *job, const char *path, tnc_error *error);

/* The job's own type, unless only a wider one has the range. */
bool tnc_choose_file_scalar(const tnc_job *job, const tnc_sum *sum,
                            const char *path, tnc_scalar *scalar,
                            tnc_error *error);

/* These save to `path`, or print if that is NULL. What cannot be saved is
   printed too, so that it is not lost. They say what fails. */
bool tnc_output_values(const tnc_job *job, const tnc_sum *sum,
                       const char *path);
/* For a job whose answer is not the values themselves. */
bool tnc_output_estimates(const tnc_job *job, const tnc_sum *sum,
                          const char *path);
/* For a job with variables. The file is an .npz. */
bool tnc_output_gradient(const tnc_job *job, const tnc_sum *sum,
                         const char *path);

#endif /* TNC_OUTPUT_H */
