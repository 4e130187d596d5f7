/* The calls that generated code makes around each group. */

#include "exec/meter.h"

double tnc_group_begin(const tnc_frame *frame) {
  return frame->profile ? tnc_now() : 0;
}

void tnc_group_end(const tnc_frame *frame, uint32_t group, double begin) {
  if (frame->profile) {
    frame->profile[group].seconds += tnc_now() - begin;
    ++frame->profile[group].calls;
  }
  tnc_meter *meter = frame->meter;
  if (meter) {
    tnc_meter_set(meter, tnc_meter_read(meter) + meter->groups[group].flops);
    tnc_meter_pause(meter, false);
  }
}

void tnc_add_times(tnc_group_time *total, const tnc_group_time *own,
                   uint32_t groups, int workers) {
  for (uint32_t i = 0; i < groups; ++i) {
    total[i].calls += own[i].calls;
    total[i].seconds += own[i].seconds / workers;
  }
}
