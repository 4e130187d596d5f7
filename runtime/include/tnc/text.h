/* Decodes a text file, in whatever way it was saved. */

#ifndef TNC_TEXT_H
#define TNC_TEXT_H

#include "tnc/error.h"

#include <stdbool.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tnc_text {
  /* What errors call it. */
  const char *name;
  /* Valid UTF-8 with '\n' for every line end, and no byte-order mark. It is
     ended by a NUL, and is freed by the caller even after a failure. */
  char *data;
  size_t bytes;
  /* Whether a NUL has ended it early, which means that the file is binary. */
  bool has_nul;
} tnc_text;

/* Takes UTF-8, UTF-16 or UTF-32, of up to `most_bytes`, into a `text` that has
   only its name. A byte of a legacy code page becomes U+FFFD. The caller checks
   the stream for errors. */
bool tnc_text_decode(tnc_text *text, FILE *stream, size_t most_bytes,
                     tnc_error *error);

/* The same for a table, in which no-break spaces become plain ones, and the
   delimiter of a `sep=` line a common one. "-" is standard input. Fails for a
   binary file. */
bool tnc_text_load(tnc_text *text, const char *path, tnc_error *error);

#ifdef __cplusplus
}
#endif

#endif /* TNC_TEXT_H */
