/* Which rank and which worker does which of the pending tasks. */

#include "exec/shares.h"

#include <math.h>

/* A claim is this many times smaller than an equal share of what is left. So a
   rank may be this many times slower than the mean, and still end in time. */
enum { CAUTION = 4 };
/* Claims are added up as doubles, which must stay exact. */
static const double largest_claim = 0x1p32;

void tnc_lock_workers(tnc_round *round) {
  for (int number = 0; number < round->memory.workers; ++number)
    pthread_mutex_lock(&round->workers[number].lock);
}

void tnc_unlock_workers(tnc_round *round) {
  for (int number = 0; number < round->memory.workers; ++number)
    pthread_mutex_unlock(&round->workers[number].lock);
}

void tnc_share_tasks(tnc_round *round, tnc_range positions) {
  for (int number = 0; number < round->memory.workers; ++number) {
    tnc_slice_worker *worker = &round->workers[number];
    worker->share = tnc_range_part(positions, (uint64_t)number,
                                   (uint64_t)round->memory.workers);
    worker->done_before = worker->done;
    tnc_ranges_free(&worker->tasks);
    tnc_ranges_add_selected(&worker->tasks, &round->pending, worker->share);
    if (worker->tasks.count && !round->program->row_stage.run)
      worker->own.first_row = worker->tasks.items[0].begin /
                              tnc_range_size(round->job.slices) *
                              worker->own.split;
  }
}

void tnc_start_balance(tnc_round *round) {
  round->balance = (tnc_balance){{0, tnc_ranges_size(&round->pending)},
                                 .changed = PTHREAD_COND_INITIALIZER,
                                 .earlier.seconds = tnc_now()};
  tnc_share_tasks(round, (tnc_range){0});
  uint64_t own = tnc_size_claim(round, 0);
  double total = (double)own;
  tnc_comm_sum(&total, 1);
  tnc_settle_claims(round, own, (uint64_t)total);
  tnc_take_next_range(round);
}

static void measure_pace(tnc_balance *balance, uint64_t done, double now) {
  if (done == balance->latest.done)
    return;
  balance->latest.done = done;
  balance->latest.seconds = now;
  balance->tasks_per_second =
      (double)(done - balance->earlier.done) / (now - balance->earlier.seconds);
}

uint64_t tnc_size_claim(tnc_round *round, double seconds) {
  tnc_balance *balance = &round->balance;
  uint64_t done = 0, left = 0;
  tnc_lock_workers(round);
  for (int number = 0; number < round->memory.workers; ++number) {
    done += round->workers[number].done;
    left += tnc_range_size(tnc_rest_of_share(&round->workers[number]));
  }
  bool has_queue = tnc_range_size(balance->queued) > 0;
  tnc_unlock_workers(round);

  /* Claiming early would leave a slow rank with work that others could do. */
  double now = tnc_now(),
         unclaimed = (double)tnc_range_size(balance->unclaimed);
  measure_pace(balance, done, now);
  double pace = balance->tasks_per_second;
  if (has_queue || unclaimed == 0 ||
      (double)left > pace * (now + seconds - balance->latest.seconds))
    return 0;
  if (done > 0)
    balance->earlier = balance->latest;
  double size =
      fmax(unclaimed / CAUTION / round->request->world.size, pace * seconds);
  double workers = round->memory.workers;
  return (uint64_t)(workers *
                    fmax(1, floor(fmin(size, largest_claim) / workers)));
}

void tnc_settle_claims(tnc_round *round, uint64_t own, uint64_t total) {
  tnc_balance *balance = &round->balance;
  uint64_t before = tnc_comm_sum_before(own);
  pthread_mutex_lock(&round->workers->lock);
  tnc_range *unclaimed = &balance->unclaimed;
  if (own)
    balance->queued =
        (tnc_range){tnc_min(unclaimed->begin + before, unclaimed->end),
                    tnc_min(unclaimed->begin + before + own, unclaimed->end)};
  unclaimed->begin = tnc_min(unclaimed->begin + total, unclaimed->end);
  pthread_cond_signal(&balance->changed);
  pthread_mutex_unlock(&round->workers->lock);
}

/* Empties a worker's own rows into the round's, so that it can take others. */
static void hand_in_rows(const tnc_round *round, tnc_slice_worker *worker) {
  const tnc_sum *own = &worker->own, *sum = &round->sum;
  for (uint64_t row = own->first_row; row < own->first_row + own->rows; ++row) {
    bool has_dropped = tnc_sum_raise(sum, row, *tnc_sum_exponent(own, row));
    has_dropped |= tnc_sum_raise(own, row, *tnc_sum_exponent(sum, row));
    worker->marks |= has_dropped ? TNC_MARK_DROP : 0;
    double *from = tnc_sum_values(own, row), *to = tnc_sum_values(sum, row);
    for (size_t i = 0; i < own->row_bytes / sizeof *from; ++i)
      to[i] += from[i];
    memset(from, 0, own->row_bytes);
    *tnc_sum_exponent(own, row) = TNC_EMPTY_ROW;
  }
}

static bool awaits_claim(const tnc_balance *balance) {
  return !tnc_range_size(balance->queued) && tnc_range_size(balance->unclaimed);
}

bool tnc_take_next_range(tnc_round *round) {
  if (!tnc_is_balanced(round->request))
    return false;
  tnc_balance *balance = &round->balance;
  const tnc_meter *meter = &round->workers->meter;
  while (meter->supervise && awaits_claim(balance))
    tnc_meter_pause(meter, true);
  pthread_mutex_lock(&round->workers->lock);
  while (awaits_claim(balance))
    pthread_cond_wait(&balance->changed, &round->workers->lock);
  pthread_mutex_unlock(&round->workers->lock);

  tnc_lock_workers(round);
  for (int number = 0; number < round->memory.workers; ++number)
    if (round->workers[number].own.rows < round->sum.rows)
      hand_in_rows(round, &round->workers[number]);
  tnc_range next = balance->queued;
  balance->queued = (tnc_range){0};
  tnc_share_tasks(round, next);
  tnc_unlock_workers(round);
  return tnc_range_size(next) > 0;
}
