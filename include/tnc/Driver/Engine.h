/*===- Engine.h - The compiler inside another program -------------*- C -*-===*\
|*
|* What libtnc_engine.so offers the Python package. It runs the jobs that need
|* no C compiler, and leaves the process's signals, locale and floating-point
|* mode as they are. It is not a stable interface.
|*
\*===----------------------------------------------------------------------===*/

#ifndef TNC_DRIVER_ENGINE_H
#define TNC_DRIVER_ENGINE_H

#include "tnc/program.h"

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(readability-identifier-naming,modernize-use-using): this is C. */

/* One request, with what has become of it. */
typedef struct tnc_call tnc_call;

/* NOLINTNEXTLINE(performance-enum-size) */
enum { TNC_CALL_DONE, TNC_CALL_FAILED, TNC_CALL_NEEDS_EXECUTABLE };

/* The words are those of the command `tnc`, each ended by a NUL. Returns NULL
   if there is no memory. */
tnc_call *tnc_call_create(const char *words, size_t bytes);
void tnc_call_destroy(tnc_call *call);

/* Does a `tnc run`. */
int tnc_call_run(tnc_call *call);
/* Does a `tnc plan`, and keeps the plan as a query for tnc/library.h. */
int tnc_call_load(tnc_call *call);
/* For a `tnc plan` whose run was out of range after `seconds`. Returns the
   precision to repeat that in, or NULL. */
const char *tnc_call_escalate(tnc_call *call, double seconds);

/* Any thread may call these two meanwhile. Progress is the share of the search
   that is done. */
void tnc_call_cancel(tnc_call *call);
double tnc_call_progress(const tnc_call *call);

/* The lines that the command would have written to standard error. */
const char *tnc_call_messages(const tnc_call *call);
/* The loaded query, which lasts as long as the call. */
const tnc_query *tnc_call_query(const tnc_call *call);
/* After how many of its runs a compiled library would have been the quicker
   way. May be infinite. */
double tnc_call_break_even(const tnc_call *call);

/* NOLINTEND(readability-identifier-naming,modernize-use-using) */

#ifdef __cplusplus
}
#endif

#endif /* TNC_DRIVER_ENGINE_H */
