/* Reads the values of a circuit's run-time inputs. */

#include "tnc/parameters.h"

#include "support/support.h"
#include "tnc/text.h"

#include <math.h>
#include <strings.h>

/* The columns are those that a table may have besides the inputs. */
enum { FIELD_BYTES = 256, MOST_COLUMNS = 1 << 14 };
#define SEPARATORS " \t\"',;"

static bool parse_factor(const char **text, double *factor) {
  double sign = **text == '-' ? -1 : 1;
  const char *name = *text + (**text == '-');
  if (strncmp(name, "pi", 2) == 0 || strncmp(name, "π", 2) == 0) {
    *factor = sign * M_PI;
    *text = name + 2;
    return true;
  }
  char *end;
  *factor = strtod(*text, &end);
  bool is_number = end != *text;
  *text = end;
  return is_number;
}

static bool parse_value(const char *text, double *value) {
  if (!parse_factor(&text, value))
    return false;
  while (*text == '*' || *text == '/') {
    bool divides = *text++ == '/';
    double factor;
    if (!parse_factor(&text, &factor))
      return false;
    *value = divides ? *value / factor : *value * factor;
  }
  return *text == '\0' && isfinite(*value);
}

/* Returns the number of inputs if none has that name. */
static size_t find_input(const tnc_parameters *inputs, const char *name,
                         size_t length) {
  size_t input = 0;
  while (input < inputs->count &&
         (strlen(inputs->names[input]) != length ||
          strncmp(inputs->names[input], name, length) != 0))
    ++input;
  return input;
}

/* `set` has NaN for each input that is still without a value. */
static bool assign(const tnc_parameters *inputs, const char *word, double *set,
                   tnc_error *error) {
  size_t length = strcspn(word, "=");
  if (!word[length])
    return TNC_FAIL(error, "--param needs NAME=VALUE, not '%s'", word);
  size_t input = find_input(inputs, word, length);
  if (input == inputs->count)
    return TNC_FAIL(error, "the program has no run-time input named '%.*s'",
                    (int)length, word);
  if (!isnan(set[input]))
    return TNC_FAIL(error, "'%s' is given two values", inputs->names[input]);
  return parse_value(word + length + 1, &set[input]) ||
         TNC_FAIL(error, "the value of '%s' is not a finite number: '%s'",
                  inputs->names[input], word + length + 1);
}

/*---------------------------------------------------------------------------*/
/* Lines */

typedef struct field {
  char text[FIELD_BYTES];
  const char *start;
} field;

typedef struct value_table {
  tnc_text in;
  const char *line_start;
  size_t line;
  tnc_parameters *result;
  /* What --param gave, and how many inputs that leaves. */
  const double *fixed;
  size_t wanted;
  /* For each column its input, or the number of inputs to ignore it. */
  size_t *inputs, columns;
  /* 0 if there is no header. */
  size_t header_line;
  char header_delimiter;
  /* Of the current line. */
  field *fields;
  size_t field_count, field_room;
  bool is_comment;
  tnc_error *error;
} value_table;

static bool next_line(value_table *t) {
  const char *end = t->line ? strchr(t->line_start, '\n') : NULL;
  if (t->line && !end)
    return false;
  t->line_start = t->line++ ? end + 1 : t->in.data;
  return true;
}

/* Empties the fields, and returns where the first may start. */
static const char *start_fields(value_table *t) {
  const char *at = t->line_start + strspn(t->line_start, " \t");
  t->is_comment = *at == '#';
  t->field_count = 0;
  return t->is_comment ? at + strspn(at, "#") : t->line_start;
}

static void add_field(value_table *t, const char *start, size_t length) {
  if (t->field_count == t->field_room) {
    t->field_room = 2 * t->field_room + 1;
    t->fields = tnc_reallocate(t->fields, t->field_room, sizeof *t->fields);
  }
  field *next = &t->fields[t->field_count++];
  next->start = start;
  /* What is cut short must not pass for a number. */
  snprintf(next->text, FIELD_BYTES, "%.*s%s",
           (int)tnc_min(length, FIELD_BYTES - 8), start,
           length > FIELD_BYTES - 8 ? "?" : "");
}

/* Splits at any run of separators, as in a table that is typed. */
static void split_words(value_table *t) {
  for (const char *at = start_fields(t);
       t->field_count < MOST_COLUMNS + t->wanted;) {
    at += strspn(at, SEPARATORS);
    size_t length = strcspn(at, SEPARATORS "#\n");
    if (length == 0)
      return;
    add_field(t, at, length);
    at += length;
  }
}

/* The first of these that the line has outside quotes, or else NUL. */
static char find_delimiter(const value_table *t) {
  for (const char *delimiter = ";\t,"; *delimiter; ++delimiter) {
    bool is_quoted = false;
    for (const char *at = t->line_start; *at && *at != '\n'; ++at) {
      is_quoted ^= *at == '"';
      if (!is_quoted && *at == *delimiter)
        return *delimiter;
    }
  }
  return '\0';
}

/* Splits as a spreadsheet does, in whose cells anything may stand. Empty ones
   after the first `least` are dropped from the end. */
static void split_cells(value_table *t, char delimiter, size_t least) {
  for (const char *at = start_fields(t);
       t->field_count < MOST_COLUMNS + t->wanted; ++at) {
    const char *start = at;
    for (bool is_quoted = false;
         *at && *at != '\n' && (is_quoted || *at != delimiter); ++at)
      is_quoted ^= *at == '"';
    while (start < at && tnc_is_one_of(*start, " \t\"'"))
      ++start;
    size_t length = start < at ? tnc_min(1 + strcspn(start + 1, "#\n"),
                                         (size_t)(at - start))
                               : 0;
    while (length > 0 && tnc_is_one_of(start[length - 1], SEPARATORS))
      --length;
    add_field(t, start, length);
    if (!*at || *at == '\n')
      break;
  }
  while (t->field_count > least && !*t->fields[t->field_count - 1].text)
    --t->field_count;
}

static bool fail_at(const value_table *t, const field *where,
                    const char *cause) {
  size_t column = 1;
  for (const char *at = t->line_start; at < where->start; ++at)
    column += (*at & 0xc0) != 0x80;
  return TNC_FAIL(t->error, "%s:%zu:%zu: '%s' %s", t->in.name, t->line, column,
                  where->text, cause);
}

/* A comma that is left in a cell is a decimal one. */
static bool parse_field(field cell, double *value) {
  char *comma = strchr(cell.text, ',');
  if (comma)
    *comma = '.';
  return parse_value(cell.text, value);
}

/*---------------------------------------------------------------------------*/
/* The header */

/* Another letter case will do if only one input has that name in any. */
static size_t input_of(const value_table *t, const field *name) {
  size_t none = t->result->count, found = none, matches = 0;
  for (size_t input = 0; input < none; ++input) {
    if (strcmp(t->result->names[input], name->text) == 0)
      return input;
    if (strcasecmp(t->result->names[input], name->text) == 0) {
      found = input;
      ++matches;
    }
  }
  return matches == 1 ? found : none;
}

static size_t count_names(const value_table *t) {
  size_t count = 0;
  for (size_t i = 0; i < t->field_count; ++i)
    count += input_of(t, &t->fields[i]) < t->result->count;
  return count;
}

/* Leaves the names in the fields, and returns whether they are enough. */
static bool read_names(value_table *t) {
  char delimiter = find_delimiter(t);
  if (delimiter)
    split_cells(t, delimiter, 0);
  if (!delimiter || count_names(t) < t->wanted) {
    split_words(t);
    /* Otherwise it is a title that mentions them. */
    if (delimiter && t->field_count != t->wanted)
      return false;
  }
  return count_names(t) >= tnc_max(t->wanted, 1);
}

static bool take_header(value_table *t) {
  t->header_line = t->line;
  t->header_delimiter = find_delimiter(t);
  t->columns = t->field_count;
  t->inputs = tnc_reallocate(t->inputs, t->columns, sizeof *t->inputs);
  for (size_t i = 0; i < t->columns; ++i) {
    size_t input = t->inputs[i] = input_of(t, &t->fields[i]);
    if (input == t->result->count)
      continue;
    bool is_repeated = !isnan(t->fixed[input]);
    for (size_t earlier = 0; earlier < i; ++earlier)
      is_repeated |= t->inputs[earlier] == input;
    if (is_repeated)
      return fail_at(t, &t->fields[i], "is given two values");
  }
  return true;
}

static bool refuse_header(value_table *t) {
  read_names(t);
  for (size_t i = 0; i < t->field_count; ++i)
    if (input_of(t, &t->fields[i]) == t->result->count)
      return fail_at(t, &t->fields[i],
                     "is not a run-time input of the circuit");
  return TNC_FAIL(t->error,
                  "%s:%zu:1: expected the names of %zu inputs, found %zu",
                  t->in.name, t->line, t->wanted, t->field_count);
}

static bool holds_values(const value_table *t) {
  size_t values = 0;
  double ignored;
  for (size_t i = 0; i < t->field_count; ++i)
    values += parse_value(t->fields[i].text, &ignored);
  return 2 * values > t->field_count ||
         (parse_value(t->fields->text, &ignored) &&
          t->field_count <= t->wanted);
}

/* The header is the last line to name the inputs before the values start. The
   lines above it are a title. Leaves the table at the line before the values.
 */
static bool find_header(value_table *t) {
  const char *header = NULL, *text = NULL;
  size_t header_line = 0, text_line = 0;
  while (next_line(t)) {
    bool has_names = read_names(t);
    split_words(t);
    if (has_names) {
      /* A comment gives way to a line that is none. */
      if (!t->is_comment || !header || header != text) {
        header = t->line_start;
        header_line = t->line;
      }
    } else if (!t->is_comment && t->field_count > 0 &&
               (header || holds_values(t))) {
      break;
    }
    if (!t->is_comment && t->field_count > 0) {
      text = t->line_start;
      text_line = t->line;
    }
  }
  size_t first_width = t->field_count;
  t->line_start = header ? header : text;
  t->line = header ? header_line : text_line;
  if (!header)
    return !text || refuse_header(t);
  read_names(t);
  /* A comment with further words may be a sentence. */
  if (!t->is_comment || t->field_count == t->wanted ||
      t->field_count == first_width)
    return take_header(t);
  t->line = 0;
  return true;
}

/*---------------------------------------------------------------------------*/
/* Values */

static void split_values(value_table *t) {
  char delimiter = t->header_delimiter;
  if (delimiter == ';' || (delimiter && t->columns > t->wanted) ||
      (t->header_line && t->columns == 1)) {
    split_cells(t, delimiter, t->columns);
    return;
  }
  delimiter = find_delimiter(t);
  if (delimiter)
    split_cells(t, delimiter, t->columns);
  if (!delimiter || t->field_count != t->columns)
    split_words(t);
}

static bool take_set(value_table *t) {
  tnc_parameters *result = t->result;
  split_values(t);
  if (t->field_count != t->columns)
    return TNC_FAIL(t->error, "%s:%zu:1: expected %zu values, found %s",
                    t->in.name, t->line, t->columns,
                    t->field_count < t->columns ? "fewer" : "more");
  /* The room doubles whenever the sets reach a power of two. */
  if ((result->sets & (result->sets - 1)) == 0)
    result->values = tnc_reallocate(result->values, 2 * result->sets + 1,
                                    result->count * sizeof(double));
  double *set = result->values + result->sets++ * result->count;
  memcpy(set, t->fixed, result->count * sizeof *set);
  for (size_t i = 0; i < t->columns; ++i)
    if (t->inputs[i] < result->count &&
        !parse_field(t->fields[i], &set[t->inputs[i]]))
      return fail_at(t, &t->fields[i], "is not a finite number");
  return true;
}

/* A line that starts with #N/A or #DIV/0! must not vanish as a comment. */
static bool check_comment(const value_table *t) {
  const char *word = t->fields->text;
  bool is_error =
      strcmp(word, "N/A") == 0 ||
      (*word && tnc_is_one_of(word[strlen(word) - 1], "!?") &&
       strspn(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") == strlen(word) - 1);
  return !is_error ||
         fail_at(t, t->fields, "is a spreadsheet's error, not a number");
}

static bool read_lines(value_table *t) {
  if (!find_header(t))
    return false;
  while (next_line(t)) {
    split_words(t);
    if (t->field_count > 0 && !(t->is_comment ? check_comment(t) : take_set(t)))
      return false;
  }
  return t->result->sets > 0 ||
         TNC_FAIL(t->error, "%s: there are no values in it", t->in.name);
}

static bool read_table(tnc_parameters *result, const double *fixed,
                       const char *path, tnc_error *error) {
  value_table t = {.result = result, .fixed = fixed, .error = error};
  if (result->count == 0)
    return TNC_FAIL(error, "the program has no run-time inputs for --params");
  t.inputs = tnc_allocate(result->count + 1, sizeof *t.inputs);
  for (size_t input = 0; input < result->count; ++input)
    if (isnan(fixed[input]))
      t.inputs[t.columns++] = input;
  t.wanted = t.columns;
  bool ok = tnc_text_load(&t.in, path, error) && read_lines(&t);
  free(t.in.data);
  free(t.inputs);
  free(t.fields);
  return ok;
}

static bool check_complete(const tnc_parameters *inputs, tnc_error *error) {
  for (size_t input = 0; input < inputs->count; ++input)
    if (isnan(inputs->values[input]))
      return TNC_FAIL(
          error, "the input '%s' has no value: give one with --param %s=VALUE",
          inputs->names[input], inputs->names[input]);
  return true;
}

bool tnc_parameters_read(tnc_parameters *parameters, const char *const *given,
                         const char *path, tnc_error *error) {
  double *fixed = tnc_allocate(parameters->count, sizeof *fixed);
  for (size_t input = 0; input < parameters->count; ++input)
    fixed[input] = NAN;
  bool ok = true;
  for (; ok && *given; ++given)
    ok = assign(parameters, *given, fixed, error);
  if (path) {
    ok = ok && read_table(parameters, fixed, path, error);
    free(fixed);
    return ok;
  }
  parameters->sets = 1;
  parameters->values = fixed;
  return ok && check_complete(parameters, error);
}

void tnc_parameters_free(tnc_parameters *parameters) {
  free(parameters->values);
  *parameters = (tnc_parameters){0};
}
