/* Reads files that list bitstrings. */

#include "tnc/bitstrings.h"

#include "support.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NOT_ASCII = 0x80, LONGEST_FIELD = 1 << 24 };

/* Yields a text's characters as far as they matter here: ASCII, with '\n' for
   every kind of line end. */
typedef struct reader {
  FILE *stream;
  const char *name;
  /* The bytes that were read to tell the encoding. */
  unsigned char start[4];
  size_t start_bytes, start_used;
  size_t unit_bytes;
  bool big_endian, after_return;
  int current;
  size_t line, column;
} reader;

static int next_byte(reader *in) {
  if (in->start_used < in->start_bytes)
    return in->start[in->start_used++];
  return getc_unlocked(in->stream);
}

/* A text starts with a byte-order mark or with ASCII, so zeros tell the rest.
 */
static void detect_encoding(reader *in) {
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

static int64_t next_utf8(reader *in) {
  int64_t code = next_byte(in);
  if (code < 0xc2 || code > 0xf4)
    return code;
  int more = code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
  for (code &= 0x3f >> more; more > 0; --more) {
    int byte = next_byte(in);
    /* A legacy code page: what follows may be a line end, which must stay. */
    if (byte < 0x80)
      return byte == '\n' || byte == '\r' ? byte : NOT_ASCII;
    code = code << 6 | (byte & 0x3f);
  }
  return code;
}

static int64_t next_code(reader *in) {
  if (in->unit_bytes == 1)
    return next_utf8(in);
  int64_t code = 0;
  for (size_t i = 0; i < in->unit_bytes; ++i) {
    int64_t byte = next_byte(in);
    if (byte == EOF)
      return i ? NOT_ASCII : EOF;
    code |= byte << 8 * (in->big_endian ? in->unit_bytes - 1 - i : i);
  }
  return code;
}

static void advance(reader *in) {
  enum { NO_BREAK_SPACE = 0xa0, BYTE_ORDER_MARK = 0xfeff };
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
                : code > NOT_ASCII       ? NOT_ASCII
                                         : (int)code;
}

static bool is_one_of(int c, const char *set) {
  return c > 0 && strchr(set, c) != NULL;
}

static bool at_line_end(const reader *in) {
  return in->current == '\n' || in->current == EOF || in->current == '\0';
}

static void skip_any_of(reader *in, const char *set) {
  while (is_one_of(in->current, set))
    advance(in);
}

typedef struct parser {
  reader in;
  const char *pattern;
  tnc_bitstrings *list;
  size_t capacity;
  bool past_header;
  /* The current line's first field, which is kept behind the list's end. */
  char *field;
  size_t length, column;
  tnc_error *error;
} parser;

static bool store(parser *p, char c) {
  size_t start = p->list->count * (p->list->qubits + 1);
  if (start + p->length >= p->capacity) {
    p->capacity = tnc_max(4096, 2 * p->capacity);
    char *text = realloc(p->list->text, p->capacity);
    if (!text)
      return TNC_FAIL(p->error, "%s: out of memory", p->in.name);
    p->list->text = text;
  }
  p->field = p->list->text + start;
  p->field[p->length] = c;
  return true;
}

static bool fail_at(const parser *p, size_t offset, const char *cause) {
  return TNC_FAIL(p->error, "%s:%zu:%zu: %s", p->in.name, p->in.line,
                  p->column + offset, cause);
}

static bool read_field(parser *p) {
  reader *in = &p->in;
  skip_any_of(in, " \t\"'");
  p->column = in->column;
  for (p->length = 0;; ++p->length, advance(in)) {
    bool is_digit = in->current == '0' || in->current == '1';
    if (!is_digit && (at_line_end(in) || is_one_of(in->current, " \t\"',;:#")))
      return store(p, '\0');
    if (p->length == LONGEST_FIELD)
      return fail_at(p, 0, "this is too long to be a bitstring");
    if (!store(p, (char)(in->current == 'X' ? 'x' : in->current)))
      return false;
  }
}

/* A mistyped bitstring must not pass for a header and go unanswered. */
static bool looks_like_header(const parser *p) {
  size_t bits = 0;
  for (size_t i = 0; i < p->length; ++i)
    bits += is_one_of(p->field[i], "01x");
  return p->length == 0 ||
         (2 * bits < p->length && !is_one_of(p->field[0], "0123456789"));
}

static bool add_field(parser *p) {
  size_t valid = strspn(p->field, "01x");
  if (p->length == 0)
    return fail_at(p, 0, "the first column is empty");
  if (valid < p->length)
    return fail_at(p, valid, "a bitstring holds only 0, 1 and x");
  const char *pattern = p->pattern ? p->pattern : p->list->text;
  if (p->length != strlen(pattern)) {
    char cause[100];
    snprintf(cause, sizeof cause, "expected %zu bits, found %zu",
             strlen(pattern), p->length);
    return fail_at(p, 0, cause);
  }
  for (size_t i = 0; i < p->length; ++i)
    if ((p->field[i] == 'x') != (pattern[i] == 'x'))
      return fail_at(p, i,
                     pattern[i] == 'x' ? "this qubit is open, so it must be x"
                                       : "this qubit is not open, so it must "
                                         "be 0 or 1");
  p->list->qubits = p->length;
  ++p->list->count;
  return true;
}

static bool read_line(parser *p) {
  reader *in = &p->in;
  if (!read_field(p))
    return false;
  skip_any_of(in, " \t\"',;");
  if (p->length > 0 || !(at_line_end(in) || in->current == '#')) {
    bool is_header = !p->past_header && looks_like_header(p);
    p->past_header = true;
    if (!is_header && !add_field(p))
      return false;
  }
  while (!at_line_end(in))
    advance(in);
  if (in->current == '\0')
    return TNC_FAIL(p->error, "%s: not a text file", in->name);
  return true;
}

static bool read_lines(parser *p) {
  reader *in = &p->in;
  detect_encoding(in);
  while (in->current != EOF) {
    advance(in);
    if (!read_line(p))
      return false;
  }
  if (ferror(in->stream))
    return TNC_FAIL(p->error, "%s: %s", in->name, strerror(errno));
  if (p->list->count == 0)
    return TNC_FAIL(p->error, "%s: there is no bitstring in it", in->name);
  return true;
}

bool tnc_bitstrings_read(const char *path, const char *pattern,
                         tnc_bitstrings *list, tnc_error *error) {
  *list = (tnc_bitstrings){0};
  bool is_stdin = strcmp(path, "-") == 0;
  FILE *stream = is_stdin ? stdin : fopen(path, "rb");
  if (!stream)
    return TNC_FAIL(error, "%s: %s", path, strerror(errno));
  parser p = {.in = {stream, is_stdin ? "<stdin>" : path, .current = '\n'},
              .pattern = pattern,
              .list = list,
              .error = error};
  bool ok = read_lines(&p);
  if (!is_stdin)
    fclose(stream);
  if (!ok)
    tnc_bitstrings_free(list);
  return ok;
}

void tnc_bitstrings_free(tnc_bitstrings *list) {
  free(list->text);
  *list = (tnc_bitstrings){0};
}
