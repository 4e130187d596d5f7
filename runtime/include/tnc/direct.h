/* Runs a program on the arrays of a library's caller, with no copies and no
   scales. The processor's flags tell whether that has left the range of the
   type, and the caller then starts over in the usual way. */

#ifndef TNC_DIRECT_H
#define TNC_DIRECT_H

#include "tnc/strided.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The step of a unary or binary record. */
static inline tnc_strided_step
tnc_step_of(tnc_scalar scalar, const tnc_record *record, const tnc_nest *nest) {
  tnc_strided_step step = {scalar, record->kind == TNC_RECORD_BINARY,
                           nest->kept + nest->summed,
                           (const tnc_axis *)(nest + 1)};
  return step;
}

/* Takes the place of the table-driven routine in a frame that is `direct`. */
void tnc_run_records_directly(const tnc_frame *frame, const char *data,
                              int64_t first, int64_t count);

/* Whether `result` now holds the answer, or the frame was cancelled. `tensors`
   are as for tnc_instance_run. It overwrites the scales in the arena. */
bool tnc_run_directly(const tnc_program *program, tnc_frame frame,
                      const void *const *tensors, void *result);

#ifdef __cplusplus
}
#endif

#endif /* TNC_DIRECT_H */
