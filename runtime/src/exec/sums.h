/* Adds slices to the workers' sums, and those to the round's. */

#ifndef TNC_SUMS_H
#define TNC_SUMS_H

#include "exec/round.h"

/* How far a slice's exponent may exceed its row's before that is rescaled. */
enum { TNC_HEADROOM = 256 };

/* Adds the result in `frame` to a row of the answer. Returns what that has
   shown. The worker must be locked. */
tnc_marks tnc_add_slice(const tnc_round *round, const tnc_slice_worker *worker,
                        const tnc_frame *frame, const tnc_program *program,
                        uint64_t row);
/* The part of that for the program's gradient. `row` is one of the sum's. */
tnc_marks tnc_add_derivatives(const tnc_program *program,
                              const tnc_frame *frame, const tnc_sum *sum,
                              uint64_t row);

/* Collective. Gives each row one exponent everywhere, so that its parts can be
   added as they are. That multiplies by powers of two, which changes no digit.
 */
void tnc_align_exponents(tnc_round *round);
/* Collective. Gives the job the marks of all workers of all ranks. */
void tnc_collect_marks(tnc_round *round);

/* Collective, after the last task. Leaves the answer in rank 0's sum. */
void tnc_combine(tnc_round *round);

#endif /* TNC_SUMS_H */
