/* Whether this processor has the instructions that the program needs. */

#ifndef TNC_PROCESSOR_H
#define TNC_PROCESSOR_H

#include "support/support.h"

/* Fails if it lacks an extension that tnc/kernels/instructions.h names. */
bool tnc_check_processor(tnc_error *error);

/* Makes any other missing instruction end the process with that advice. */
void tnc_catch_illegal_instructions(void);

#endif /* TNC_PROCESSOR_H */
