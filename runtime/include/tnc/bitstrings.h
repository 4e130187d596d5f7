/* Lists of bitstrings. */

#ifndef TNC_BITSTRINGS_H
#define TNC_BITSTRINGS_H

#include "tnc/error.h"

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tnc_bitstrings {
  size_t count;
  size_t qubits;
  /* `count` strings of '0', '1' and 'x', each ended by a NUL. */
  char *text;
} tnc_bitstrings;

static inline char *tnc_bitstring_at(const tnc_bitstrings *list, size_t index) {
  return list->text + index * (list->qubits + 1);
}

/* Reads a file as tnc_shots_read does, without its counts.

   There is at least one bitstring. All have the length and the open places of
   `pattern`, or of the first one if `pattern` is NULL. */
bool tnc_bitstrings_read(const char *path, const char *pattern,
                         tnc_bitstrings *list, tnc_error *error);

/* A list of one bitstring, which must have the open places of `pattern`. The
   list must be freed even after a failure. */
bool tnc_bitstring_parse(const char *given, const char *pattern,
                         tnc_bitstrings *list, tnc_error *error);

tnc_bitstrings tnc_bitstrings_repeat(const char *bits, size_t count);

void tnc_bitstrings_free(tnc_bitstrings *list);

#ifdef __cplusplus
}
#endif

#endif /* TNC_BITSTRINGS_H */
