/* Puts a network's values into the arena. */

#ifndef TNC_INPUTS_H
#define TNC_INPUTS_H

#include "support/support.h"

/* Stores each input from the file at `path`, or its defaults if that is NULL.
   Tells whether all of them `are_integers`. */
bool tnc_load_inputs(const tnc_program *program, const char *path, char *arena,
                     bool *are_integers, tnc_error *error);

/* The same from row-major arrays of the program's plain type. The list, or any
   of them, may be NULL. These may hold NaN and infinity. */
bool tnc_take_inputs(const tnc_program *program, const void *const *arrays,
                     char *arena, tnc_error *error);

void tnc_copy_inputs(const tnc_program *program, const char *from, char *to);

/* Depends on the stored values alone, not on their file or their layout. */
uint64_t tnc_digest_inputs(const tnc_program *program, char *arena);

#endif /* TNC_INPUTS_H */
