/* Decodes a text file, in whatever way it was saved. */

#include "tnc/text.h"

#include "support/support.h"

#include <errno.h>
#include <strings.h>
#include <sys/stat.h>

enum {
  DAMAGED = EOF - 1,
  CONTROL_Z = 0x1a,
  NO_BREAK_SPACE = 0xa0,
  HIGH_SURROGATE = 0xd800,
  LOW_SURROGATE = 0xdc00,
  BYTE_ORDER_MARK = 0xfeff,
  UNREADABLE = 0xfffd
};

typedef struct decoder {
  FILE *stream;
  unsigned char piece[4096];
  size_t used, filled, total_bytes, most_bytes;
  size_t unit_bytes;
  bool big_endian;
} decoder;

static bool refill(decoder *in) {
  in->used = 0;
  in->filled = fread(in->piece, 1, sizeof in->piece, in->stream);
  in->total_bytes += in->filled;
  return in->filled > 0 && in->total_bytes <= in->most_bytes;
}

static int next_byte(decoder *in) {
  return in->used < in->filled || refill(in) ? in->piece[in->used++] : EOF;
}

/* A text starts with a byte-order mark or with ASCII, so zeros tell the rest.
 */
static void detect_encoding(decoder *in) {
  const unsigned char *start = memset(in->piece, 1, 4);
  refill(in);
  int first = start[0] << 8 | start[1], second = start[2] << 8 | start[3];
  in->big_endian = first == BYTE_ORDER_MARK || start[0] == 0;
  if (first == 0 || second == 0)
    in->unit_bytes = 4;
  else
    in->unit_bytes = in->big_endian || first == 0xfffe || start[1] == 0 ? 2 : 1;
}

static bool is_character(int64_t code) {
  return code <= 0x10ffff && (code & ~0x7ff) != HIGH_SURROGATE;
}

/* The bytes that follow the first in UTF-8. */
static int count_continuations(int64_t code) {
  return (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
}

static int64_t next_utf8(decoder *in) {
  int64_t code = next_byte(in);
  /* Spreadsheets leave no-break spaces, which are the same in all code pages.
   */
  if (code < 0x80 || code == NO_BREAK_SPACE)
    return code;
  if (code < 0xc2 || code > 0xf4)
    return UNREADABLE;
  int more = 1 + (code >= 0xe0) + (code >= 0xf0);
  code &= 0x3f >> more;
  for (int i = 0; i < more; ++i) {
    int byte = next_byte(in);
    if ((byte & 0xc0) != 0x80) {
      in->used -= byte != EOF;
      return UNREADABLE;
    }
    code = code << 6 | (byte & 0x3f);
  }
  return is_character(code) && count_continuations(code) == more ? code
                                                                 : UNREADABLE;
}

static int64_t next_unit(decoder *in) {
  int64_t unit = 0;
  for (size_t i = 0; i < in->unit_bytes; ++i) {
    int64_t byte = next_byte(in);
    if (byte == EOF)
      return i ? DAMAGED : EOF;
    unit |= byte << 8 * (in->big_endian ? in->unit_bytes - 1 - i : i);
  }
  return unit;
}

static int64_t next_code(decoder *in) {
  if (in->unit_bytes == 1)
    return next_utf8(in);
  int64_t code = next_unit(in);
  if (in->unit_bytes == 4 || (code & ~0x3ff) != HIGH_SURROGATE)
    return is_character(code) ? code : DAMAGED;
  int64_t low = next_unit(in);
  return (low & ~0x3ff) == LOW_SURROGATE
             ? 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff))
             : DAMAGED;
}

static void append(tnc_text *text, int64_t code) {
  int more = count_continuations(code);
  text->data[text->bytes++] =
      (char)(more ? 0xff80 >> more | code >> 6 * more : code);
  while (more-- > 0)
    text->data[text->bytes++] = (char)(0x80 | (code >> 6 * more & 0x3f));
}

/* Returns what has ended the text: EOF, DAMAGED or NUL. */
static int64_t transcode(decoder *in, tnc_text *text) {
  for (size_t room = 0, returns = 0;;) {
    if (text->bytes + 4 >= room) {
      room = tnc_max(4096, 2 * room);
      text->data = tnc_reallocate(text->data, room, 1);
    }
    int64_t code = next_code(in);
    if (code <= 0)
      return code;
    /* "\r\n" is one line end, and so is "\r\r\n", which was converted twice. */
    if (code == '\n' && returns > 0)
      text->bytes -= returns > 1;
    else if (code != BYTE_ORDER_MARK)
      append(text, code == '\r' ? '\n' : code);
    returns = code == '\r' ? returns + 1 : 0;
  }
}

bool tnc_text_decode(tnc_text *text, FILE *stream, size_t most_bytes,
                     tnc_error *error) {
  decoder in = {stream, .most_bytes = most_bytes};
  /* A pipe or a device tells no size, and may have no end. */
  struct stat status;
  int descriptor = fileno(stream);
  if (descriptor >= 0 && fstat(descriptor, &status) == 0 &&
      (size_t)status.st_size > most_bytes)
    in.total_bytes = (size_t)status.st_size;
  detect_encoding(&in);
  int64_t end = transcode(&in, text);
  /* DOS tools end a file with Ctrl-Z. */
  if (end == EOF && text->bytes > 0 && text->data[text->bytes - 1] == CONTROL_Z)
    --text->bytes;
  text->data[text->bytes] = '\0';
  text->has_nul = end == '\0';
  if (in.total_bytes > most_bytes)
    return TNC_FAIL(error, "%s: the file is larger than the limit of %s",
                    text->name, tnc_spell_bytes((double)most_bytes).text);
  return end != DAMAGED ||
         TNC_FAIL(
             error,
             "%s: the file starts as UTF-%zu text, but is damaged or binary",
             text->name, 8 * in.unit_bytes);
}

/* Excel's first line `sep=|` names the delimiter. The line is left blank. */
static void apply_separator_line(char *text) {
  char *word = text + (*text == '"');
  if (strncasecmp(word, "sep=", 4) != 0 || !word[4] || word[4] == '\n')
    return;
  char separator = word[4], *end = word + 5 + strspn(word + 5, "\",; \t");
  if (*end && *end != '\n')
    return;
  memset(text, ' ', (size_t)(end - text));
  while (!tnc_is_one_of(separator, ",; \t") && (end = strchr(end, separator)))
    *end = ';';
}

bool tnc_text_load(tnc_text *text, const char *path, tnc_error *error) {
  bool is_stdin = strcmp(path, "-") == 0;
  *text = (tnc_text){is_stdin ? "<stdin>" : path};
  FILE *stream = is_stdin ? stdin : fopen(path, "rb");
  if (!stream)
    return TNC_FAIL(error, "%s: %s", path, strerror(errno));
  bool ok = tnc_text_decode(text, stream, SIZE_MAX, error) &&
            (!ferror(stream) ||
             TNC_FAIL(error, "%s: %s", text->name, strerror(errno)));
  if (!is_stdin)
    fclose(stream);
  const char *from = text->data;
  for (text->bytes = 0; *from; ++from) {
    bool is_space = from[0] == '\xc2' && from[1] == '\xa0';
    from += is_space;
    text->data[text->bytes++] = (char)(is_space ? ' ' : *from);
  }
  text->data[text->bytes] = '\0';
  apply_separator_line(text->data);
  return ok &&
         (!text->has_nul || TNC_FAIL(error, "%s: not a text file", text->name));
}
