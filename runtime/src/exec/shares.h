/* Which rank and which worker does which of the pending tasks. */

#ifndef TNC_SHARES_H
#define TNC_SHARES_H

#include "exec/round.h"

/* Between these, no worker finishes a task or is given any. */
void tnc_lock_workers(tnc_round *round);
void tnc_unlock_workers(tnc_round *round);

/* Divides the pending tasks at `positions` among this rank's workers, in place
   of what is left of their shares. */
void tnc_share_tasks(tnc_round *round, tnc_range positions);

/* The positions of the tasks that a locked worker has yet to finish. */
static inline tnc_range tnc_rest_of_share(const tnc_slice_worker *worker) {
  return (tnc_range){worker->share.begin + worker->done - worker->done_before,
                     worker->share.end};
}

/* Under --balance, a rank claims a range of tasks whenever it is about to run
   out. Claims are settled by the supervisors of all ranks together, so no rank
   has to serve the others. */

static inline bool tnc_is_balanced(const tnc_request *request) {
  return request->options.balance && request->world.size > 1;
}

/* Collective. Replaces the equal shares of the ranks by their first claims. */
void tnc_start_balance(tnc_round *round);

/* For the supervisor. The number of tasks to claim now, so that the workers
   will be busy for the next `seconds`. */
uint64_t tnc_size_claim(tnc_round *round, double seconds);

/* Collective, for the supervisor. `total` is the sum of all ranks' claims. */
void tnc_settle_claims(tnc_round *round, uint64_t own, uint64_t total);

/* For the thread that contracts. Waits for the next range and shares it out.
   Returns false if there will be none. */
bool tnc_take_next_range(tnc_round *round);

#endif /* TNC_SHARES_H */
