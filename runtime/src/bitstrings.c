/* Reads files that list bitstrings. */

#include "tnc/bitstrings.h"

#include "text.h"

#include <stdlib.h>

enum { LONGEST_FIELD = 1 << 24 };

typedef struct parser {
  tnc_text in;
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
  tnc_text *in = &p->in;
  tnc_text_skip(in, " \t\"'");
  p->column = in->column;
  for (p->length = 0;; ++p->length, tnc_text_advance(in)) {
    bool is_digit = in->current == '0' || in->current == '1';
    if (!is_digit &&
        (tnc_text_at_line_end(in) || tnc_is_one_of(in->current, " \t\"',;:#")))
      return store(p, '\0');
    if (p->length == LONGEST_FIELD)
      return fail_at(p, 0, "this is too long to be a bitstring");
    if (!store(p, (char)(in->current == 'X'   ? 'x'
                         : in->current < 0x80 ? in->current
                                              : '?')))
      return false;
  }
}

/* A mistyped bitstring must not pass for a header and go unanswered. */
static bool looks_like_header(const parser *p) {
  size_t bits = 0;
  for (size_t i = 0; i < p->length; ++i)
    bits += tnc_is_one_of(p->field[i], "01x");
  return p->length == 0 ||
         (2 * bits < p->length && !tnc_is_one_of(p->field[0], "0123456789"));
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
  tnc_text *in = &p->in;
  if (!read_field(p))
    return false;
  tnc_text_skip(in, " \t\"',;");
  if (p->length > 0 || !(tnc_text_at_line_end(in) || in->current == '#')) {
    bool is_header = !p->past_header && looks_like_header(p);
    p->past_header = true;
    if (!is_header && !add_field(p))
      return false;
  }
  return tnc_text_finish_line(in, p->error);
}

bool tnc_bitstrings_read(const char *path, const char *pattern,
                         tnc_bitstrings *list, tnc_error *error) {
  *list = (tnc_bitstrings){0};
  parser p = {.pattern = pattern, .list = list, .error = error};
  if (!tnc_text_open(&p.in, path, error))
    return false;
  bool ok = true;
  while (ok && p.in.current != EOF) {
    tnc_text_advance(&p.in);
    ok = read_line(&p);
  }
  if (ok && list->count == 0)
    ok = TNC_FAIL(error, "%s: there is no bitstring in it", p.in.name);
  tnc_text_close(&p.in);
  if (!ok)
    tnc_bitstrings_free(list);
  return ok;
}

bool tnc_bitstring_parse(const char *given, const char *pattern,
                         tnc_bitstrings *list, tnc_error *error) {
  size_t qubits = strlen(pattern), valid = strspn(given, "01xX");
  if (given[valid])
    return TNC_FAIL(error, "character %zu of the bitstring is not 0, 1 or x",
                    valid + 1);
  if (valid != qubits)
    return TNC_FAIL(error,
                    "the bitstring has %zu bits, but the circuit has %zu "
                    "qubits",
                    valid, qubits);
  *list = (tnc_bitstrings){1, qubits, tnc_allocate(qubits + 1, 1)};
  for (size_t qubit = 0; qubit < qubits; ++qubit) {
    list->text[qubit] = (char)(given[qubit] == 'X' ? 'x' : given[qubit]);
    if ((list->text[qubit] == 'x') != (pattern[qubit] == 'x'))
      return TNC_FAIL(error,
                      "qubit %zu was compiled as %s; the bitstring needs x in "
                      "the same places as %s",
                      qubit, pattern[qubit] == 'x' ? "open" : "not open",
                      pattern);
  }
  return true;
}

tnc_bitstrings tnc_bitstrings_repeat(const char *bits, size_t count) {
  size_t qubits = strlen(bits);
  tnc_bitstrings list = {count, qubits, tnc_allocate(count, qubits + 1)};
  for (size_t i = 0; i < count; ++i)
    memcpy(list.text + i * (qubits + 1), bits, qubits + 1);
  return list;
}

void tnc_bitstrings_free(tnc_bitstrings *list) {
  free(list->text);
  *list = (tnc_bitstrings){0};
}
