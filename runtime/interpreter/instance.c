/* The interpreter of one type. The build compiles this once for each, with
   TNC_INSTANCE as its name. */

#include "tnc/interpreter.h"

#if TNC_IS_WIDE
#include "tnc/kernels/wide_table.h"
#else
#include "tnc/kernels/table.h"
#endif

/* NOLINTNEXTLINE(misc-use-internal-linkage): find.c lists it. */
tnc_interpreter TNC_INSTANCE;

void TNC_INSTANCE(const tnc_frame *frame) {
  const tnc_script *script = frame->script;
  tnc_run_records(frame, script->group, script->data, script->first,
                  script->count);
}
