/* Draws bitstrings from amplitudes, and hands them to the user. */

#ifndef TNC_SAMPLES_H
#define TNC_SAMPLES_H

#include "answer/sum.h"
#include "query/job.h"

/* Random numbers by position, so that they depend on no order of work. */
typedef struct tnc_dice {
  uint64_t seed, stream;
} tnc_dice;

uint64_t tnc_roll(tnc_dice dice, uint64_t position);
/* In [0, 1). */
double tnc_roll_uniform(tnc_dice dice, uint64_t position);

/* A sample that waits for an element of a row. */
typedef struct tnc_draw {
  double uniform;
  /* The element's number goes here. */
  int64_t *outcome;
} tnc_draw;

/* By their uniform numbers. */
void tnc_sort_draws(tnc_draw *draws, size_t count);

/* Draws elements by their squared moduli, and reorders `draws`. Fails for a row
   of zeros. */
bool tnc_draw_from_row(const tnc_sum *sum, uint64_t row, tnc_draw *draws,
                       size_t count, tnc_error *error);

/* Spells `outcome` in the places where `sample` has x. */
void tnc_fill_sample(char *sample, size_t qubits, int64_t outcome);

/* Prints the samples, or saves them as an array of bytes if there is a `path`.
   Says what fails. Leaves the list fit only to be freed. */
bool tnc_output_samples(tnc_bitstrings *samples, const tnc_readout *readout,
                        const char *path);

/* Does all that for the sum of a job of one row. */
bool tnc_output_draws(const tnc_job *job, const tnc_sum *sum, uint64_t count,
                      uint64_t seed, const char *path);

#endif /* TNC_SAMPLES_H */
