/* Reads a text file character by character, in whatever way it was saved. */

#include "text.h"

#include <errno.h>

enum {
  NO_BREAK_SPACE = 0xa0,
  BYTE_ORDER_MARK = 0xfeff,
  UNREADABLE = 0xfffd,
  LAST_CODE = 0x10ffff
};

static int next_byte(tnc_text *in) {
  if (in->start_used < in->start_bytes)
    return in->start[in->start_used++];
  return getc_unlocked(in->stream);
}

/* A text starts with a byte-order mark or with ASCII, so zeros tell the rest.
 */
static void detect_encoding(tnc_text *in) {
  memset(in->start, 1, sizeof in->start);
  in->start_bytes = fread(in->start, 1, sizeof in->start, in->stream);
  unsigned first = (unsigned)in->start[0] << 8 | in->start[1];
  unsigned second = (unsigned)in->start[2] << 8 | in->start[3];
  in->big_endian = first == 0xfeff || in->start[0] == 0;
  if (first == 0 || second == 0)
    in->unit_bytes = 4;
  else if (in->big_endian || first == 0xfffe || in->start[1] == 0)
    in->unit_bytes = 2;
  else
    in->unit_bytes = 1;
}

static int64_t next_utf8(tnc_text *in) {
  int64_t code = next_byte(in);
  if (code < 0xc2 || code > 0xf4)
    return code;
  int more = code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
  for (code &= 0x3f >> more; more > 0; --more) {
    int byte = next_byte(in);
    /* A legacy code page: what follows may be a line end, which must stay. */
    if (byte < 0x80)
      return byte == '\n' || byte == '\r' ? byte : UNREADABLE;
    code = code << 6 | (byte & 0x3f);
  }
  return code;
}

static int64_t next_code(tnc_text *in) {
  if (in->unit_bytes == 1)
    return next_utf8(in);
  int64_t code = 0;
  for (size_t i = 0; i < in->unit_bytes; ++i) {
    int64_t byte = next_byte(in);
    if (byte == EOF)
      return i ? UNREADABLE : EOF;
    code |= byte << 8 * (in->big_endian ? in->unit_bytes - 1 - i : i);
  }
  return code;
}

bool tnc_text_open(tnc_text *in, const char *path, tnc_error *error) {
  bool is_stdin = strcmp(path, "-") == 0;
  *in = (tnc_text){is_stdin ? stdin : fopen(path, "rb"),
                   is_stdin ? "<stdin>" : path, .current = '\n'};
  if (!in->stream)
    return TNC_FAIL(error, "%s: %s", path, strerror(errno));
  detect_encoding(in);
  return true;
}

void tnc_text_close(const tnc_text *in) {
  if (in->stream != stdin)
    fclose(in->stream);
}

void tnc_text_advance(tnc_text *in) {
  if (in->current == '\n') {
    ++in->line;
    in->column = 0;
  }
  ++in->column;
  int64_t code = next_code(in);
  if (code == '\n' && in->after_return)
    code = next_code(in);
  if (code == BYTE_ORDER_MARK)
    code = next_code(in);
  in->after_return = code == '\r';
  in->current = code == '\r'             ? '\n'
                : code == NO_BREAK_SPACE ? ' '
                : code > LAST_CODE       ? UNREADABLE
                                         : (int)code;
}

void tnc_text_skip(tnc_text *in, const char *set) {
  while (tnc_is_one_of(in->current, set))
    tnc_text_advance(in);
}

bool tnc_text_finish_line(tnc_text *in, tnc_error *error) {
  while (!tnc_text_at_line_end(in))
    tnc_text_advance(in);
  if (in->current == '\0')
    return TNC_FAIL(error, "%s: not a text file", in->name);
  return in->current != EOF || !ferror(in->stream) ||
         TNC_FAIL(error, "%s: %s", in->name, strerror(errno));
}
