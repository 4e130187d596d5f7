/* Progress within a slice. */

#ifndef TNC_METER_H
#define TNC_METER_H

#include "support/support.h"

#include <stdatomic.h>

typedef struct tnc_meter {
  const tnc_group *groups;
  /* Of the current slice. Its worker writes this, and the supervisor reads it.
   */
  _Atomic double flops;
  /* A supervisor that has no thread of its own, or NULL. */
  void (*supervise)(void *supervisor, bool is_idle);
  void *supervisor;
} tnc_meter;

/* Gives such a supervisor a turn. The worker must hold no lock. */
static inline void tnc_meter_pause(const tnc_meter *meter, bool is_idle) {
  if (meter->supervise)
    meter->supervise(meter->supervisor, is_idle);
}

static inline double tnc_meter_read(const tnc_meter *meter) {
  return atomic_load_explicit(&meter->flops, memory_order_relaxed);
}

static inline void tnc_meter_set(tnc_meter *meter, double flops) {
  atomic_store_explicit(&meter->flops, flops, memory_order_relaxed);
}

/* For one of `workers` that ran side by side, whose times are averaged. */
void tnc_add_times(tnc_group_time *total, const tnc_group_time *own,
                   uint32_t groups, int workers);

#endif /* TNC_METER_H */
