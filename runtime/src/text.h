/* Reads a text file character by character, in whatever way it was saved. */

#ifndef TNC_TEXT_H
#define TNC_TEXT_H

#include "support.h"

#include <stdio.h>
#include <string.h>

typedef struct tnc_text {
  FILE *stream;
  /* What errors call it. */
  const char *name;
  /* The bytes that were read to tell the encoding. */
  unsigned char start[4];
  size_t start_bytes, start_used;
  size_t unit_bytes;
  bool big_endian, after_return;
  /* A code point, with '\n' for every kind of line end, or EOF. */
  int current;
  size_t line, column;
} tnc_text;

/* Takes UTF-8, UTF-16 or UTF-32; "-" is standard input. The text starts at the
   end of a line 0. */
bool tnc_text_open(tnc_text *in, const char *path, tnc_error *error);
void tnc_text_close(const tnc_text *in);

void tnc_text_advance(tnc_text *in);
void tnc_text_skip(tnc_text *in, const char *set);
/* Goes to the end of the line. Fails if the file is no text or cannot be read.
 */
bool tnc_text_finish_line(tnc_text *in, tnc_error *error);

static inline bool tnc_is_one_of(int c, const char *set) {
  return c > 0 && c < 0x80 && strchr(set, c) != NULL;
}

static inline bool tnc_text_at_line_end(const tnc_text *in) {
  return in->current == '\n' || in->current == EOF || in->current == '\0';
}

#endif /* TNC_TEXT_H */
