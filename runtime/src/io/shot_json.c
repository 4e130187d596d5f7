/* Finds the counts or the shots in JSON, or in what Python prints for a dict.
 */

#include "io/shot_reader.h"

#include <math.h>

enum { DEEPEST = 64 };

/* What may stand between the bits of a key or of an array. */
static const char fillers[] = " \t\n,()[]";

/* The members that are looked for at any depth. The first that is found of
   those before SHOT_TOTAL is read. */
typedef enum member {
  COUNTS,
  SHOTS,
  PROBABILITIES,
  SHOT_TOTAL,
  QUBITS,
  MEMBERS
} member;

static const struct {
  const char *name;
  member kind;
  const char *starts;
} known_members[] = {{"counts", COUNTS, "{C"},
                     {"measurementCounts", COUNTS, "{C"},
                     {"measurement_counts", COUNTS, "{C"},
                     {"measurements", SHOTS, "["},
                     {"measurementProbabilities", PROBABILITIES, "{"},
                     {"shots", SHOT_TOTAL, "123456789"},
                     {"measuredQubits", QUBITS, "["},
                     {"measured_qubits", QUBITS, "["}};

typedef struct parser {
  tnc_shot_reader *reader;
  tnc_cursor cursor;
  /* Where the value of each member starts, and how often it occurs. */
  tnc_cursor found[MEMBERS];
  size_t occurrences[MEMBERS];
  /* The file's text, once the list has a buffer of its own. */
  char *text;
} parser;

static void step(parser *p) {
  if (*p->cursor.at++ == '\n') {
    ++p->cursor.line;
    p->cursor.line_start = p->cursor.at;
  }
}

/* The next character that is no blank. */
static char peek(parser *p) {
  while (tnc_is_one_of(*p->cursor.at, " \t\n"))
    step(p);
  return *p->cursor.at;
}

static bool take(parser *p, const char *word) {
  peek(p);
  bool is_there = strncmp(p->cursor.at, word, strlen(word)) == 0;
  p->cursor.at += is_there ? strlen(word) : 0;
  return is_there;
}

static bool refuse(const parser *p, const char *cause) {
  return tnc_refuse_field(p->reader, tnc_field_at(&p->cursor, 0), "%s", cause);
}

/* A string without its quotes, or a bare word or number. */
static bool read_scalar(parser *p, tnc_field *field) {
  char quote = peek(p);
  if (!tnc_is_one_of(quote, "\"'")) {
    *field = tnc_field_at(&p->cursor, strcspn(p->cursor.at, " \t\n,:()[]{}"));
    p->cursor.at += field->length;
    return field->length > 0 || refuse(p, "expected a value");
  }
  step(p);
  *field = tnc_field_at(&p->cursor, 0);
  for (; *p->cursor.at != quote; step(p)) {
    p->cursor.at += *p->cursor.at == '\\';
    if (*p->cursor.at == '\n')
      return refuse(p, "the string does not end");
  }
  field->length = (size_t)(p->cursor.at - field->text);
  step(p);
  return true;
}

/* A scalar, or a tuple or array of them with its brackets. */
static bool read_flat(parser *p, tnc_field *field) {
  if (!tnc_is_one_of(peek(p), "(["))
    return read_scalar(p, field);
  *field = tnc_field_at(&p->cursor, strcspn(p->cursor.at, ")]"));
  for (size_t i = 0; i < field->length; ++i)
    step(p);
  ++field->length;
  return take(p, ")") || take(p, "]") ||
         refuse(p, "the bracket does not close");
}

/* Takes the comma after an item, unless the bracket `close` follows. */
static bool end_item(parser *p, char close) {
  return take(p, ",") || peek(p) == close ||
         refuse(p,
                close == '}' ? "expected ',' or '}'" : "expected ',' or ']'");
}

static bool read_key(parser *p, tnc_field *key) {
  return read_flat(p, key) && (take(p, ":") || refuse(p, "expected ':'"));
}

static void note_member(parser *p, tnc_field key) {
  for (size_t i = 0; i < sizeof known_members / sizeof *known_members; ++i)
    if (strlen(known_members[i].name) == key.length &&
        memcmp(known_members[i].name, key.text, key.length) == 0 &&
        tnc_is_one_of(peek(p), known_members[i].starts) &&
        p->occurrences[known_members[i].kind]++ == 0)
      p->found[known_members[i].kind] = p->cursor;
}

/* Checks the syntax of a value, and notes the known members in it. */
static bool survey(parser *p, int depth) {
  tnc_field field;
  if (depth > DEEPEST)
    return refuse(p, "the values are nested too deeply");
  if (take(p, "Counter("))
    return survey(p, depth + 1) && (take(p, ")") || refuse(p, "expected ')'"));
  if (take(p, "[")) {
    while (!take(p, "]"))
      if (!survey(p, depth + 1) || !end_item(p, ']'))
        return false;
    return true;
  }
  if (!take(p, "{"))
    return read_flat(p, &field);
  while (!take(p, "}")) {
    if (!read_key(p, &field))
      return false;
    note_member(p, field);
    if (!survey(p, depth + 1) || !end_item(p, '}'))
      return false;
  }
  return true;
}

static bool is_hexadecimal(tnc_field key) {
  return key.length > 2 && memcmp(key.text, "0x", 2) == 0 &&
         strspn(key.text + 2, "0123456789abcdefABCDEF") >= key.length - 2;
}

/* Spells a number with as many bits as the circuit has classical ones, or else
   qubits, and with the most significant first. The caller frees them. */
static char *spell_in_binary(const parser *p, tnc_field key) {
  const char *const *patterns = p->reader->format->patterns;
  const char *pattern = patterns[1] ? patterns[1] : patterns[0];
  size_t width = pattern ? strlen(pattern) : 0;
  char *bits = tnc_allocate(width + 1, 1);
  memset(bits, '0', width);
  for (size_t place = 0; place < 4 * (key.length - 2); ++place) {
    char digit[2] = {key.text[key.length - 1 - place / 4]};
    if (!(strtol(digit, NULL, 16) >> place % 4 & 1))
      continue;
    if (place >= width) {
      free(bits);
      tnc_refuse_field(p->reader, key, "this number has more than %zu bits",
                       width);
      return NULL;
    }
    bits[width - 1 - place] = '1';
  }
  return bits;
}

/* Bitstrings that are longer than their keys cannot overwrite the text. */
static void make_room(parser *p, size_t bits) {
  tnc_bitstrings *list = &p->reader->shots->list;
  if (!p->text) {
    p->text = list->text;
    list->text =
        tnc_duplicate(p->text, list->count * (list->qubits + 1) + 1, 1);
  }
  list->text = tnc_reallocate(list->text, list->count + 1,
                              tnc_max(bits, list->qubits) + 1);
}

static bool add_spelled(const parser *p, tnc_field field) {
  const tnc_shot_format *format = p->reader->format;
  /* A tuple, as from Quantinuum, has bit i at index i. */
  bool is_tuple = *field.text == '(';
  if (tnc_count_bits(field, fillers) == 0)
    return tnc_refuse_field(
        p->reader, field,
        "expected a bitstring, or an object with 'counts' or 'measurements'");
  if (!is_tuple && !format->knows_bit0)
    return tnc_refuse_field(
        p->reader, field,
        "JSON does not say where bit 0 stands; give --bit0 right "
        "for Qiskit's results, or --bit0 left for Braket's");
  return tnc_add_bitstring(p->reader, field, fillers);
}

static bool add_bitstring(parser *p, tnc_field field) {
  const tnc_shot_format *format = p->reader->format;
  char *bits = NULL;
  if (is_hexadecimal(field) &&
      (format->wants_counts ||
       !tnc_takes_width(format, tnc_count_bits(field, "")))) {
    bits = spell_in_binary(p, field);
    if (!bits)
      return false;
    field.text = bits;
    field.length = strlen(bits);
  }
  if (bits || p->text)
    make_room(p, field.length);
  bool ok = add_spelled(p, field);
  free(bits);
  return ok;
}

/* The values are counts, or else shares of `total` shots. */
static bool read_counts(parser *p, double total) {
  take(p, "Counter(");
  take(p, "{");
  while (!take(p, "}")) {
    tnc_field key, value;
    if (!read_key(p, &key) || !add_bitstring(p, key))
      return false;
    if (!p->reader->format->wants_counts) {
      if (!survey(p, 0) || !end_item(p, '}'))
        return false;
      continue;
    }
    if (!read_scalar(p, &value))
      return false;
    double count = tnc_field_number(value) * total;
    if (!(count >= 0 && count <= 0x1p53 &&
          fabs(count - round(count)) <= (total > 1 ? 1e-3 : 0)))
      return tnc_refuse_field(
          p->reader, value,
          "expected a count: a whole number of shots, 0 or more");
    tnc_add_count(p->reader, (int64_t)round(count));
    if (!end_item(p, '}'))
      return false;
  }
  return true;
}

static bool read_shots(parser *p) {
  take(p, "[");
  for (tnc_field shot; !take(p, "]");)
    if (!read_flat(p, &shot) || !add_bitstring(p, shot) || !end_item(p, ']'))
      return false;
  return true;
}

/* Braket's columns follow its list of qubits, which follows the circuit's
   measurements. */
static bool check_qubit_order(parser *p) {
  if (!p->occurrences[QUBITS] || p->reader->format->is_measured)
    return true;
  p->cursor = p->found[QUBITS];
  take(p, "[");
  tnc_field field;
  for (int64_t last = -1; !take(p, "]"); last = tnc_field_count(field)) {
    if (!read_scalar(p, &field) || !end_item(p, ']'))
      return false;
    if (tnc_field_count(field) <= last)
      return tnc_refuse_field(
          p->reader, field,
          "the measured qubits are not in rising order; give "
          "--measured if the circuit's classical bits are in this one");
  }
  return true;
}

static bool read_member(parser *p, member kind) {
  tnc_field total = {"1", 1};
  if (kind == PROBABILITIES && p->occurrences[SHOT_TOTAL]) {
    p->cursor = p->found[SHOT_TOTAL];
    read_scalar(p, &total);
  }
  p->cursor = p->found[kind];
  if (p->occurrences[kind] > 1)
    return refuse(
        p,
        "the file holds several results; save the one for this circuit alone");
  return kind == SHOTS ? read_shots(p)
                       : read_counts(p, tnc_field_number(total));
}

bool tnc_looks_like_json(const char *text) {
  text += strspn(text, " \t\n");
  if (*text == '[')
    return tnc_is_one_of(text[1 + strspn(text + 1, " \t\n")], "[]{(\"'01");
  return *text == '{' || strncmp(text, "Counter(", strlen("Counter(")) == 0;
}

static bool read_results(parser *p, tnc_cursor start) {
  for (member kind = COUNTS; kind < SHOT_TOTAL; ++kind)
    if (p->occurrences[kind])
      return read_member(p, kind);
  p->cursor = start;
  return peek(p) == '[' ? read_shots(p) : read_counts(p, 1);
}

bool tnc_read_shot_json(tnc_shot_reader *reader, tnc_cursor start) {
  parser p = {reader, start};
  if (!survey(&p, 0))
    return false;
  if (peek(&p) != '\0')
    return refuse(&p, "more follows the end of the JSON value");
  bool ok = check_qubit_order(&p) && read_results(&p, start);
  free(p.text);
  return ok;
}
