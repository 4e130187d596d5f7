/* Finds the bitstrings and the counts among the columns of a table. Both are
   told from all of its rows, since 101 may be either. */

#include "io/shot_reader.h"

#include <ctype.h>
#include <math.h>

/* Later columns are ignored. */
enum { MOST_COLUMNS = 64, NO_COLUMN = MOST_COLUMNS };

/*---------------------------------------------------------------------------*/
/* Lines */

/* The fields from `count` on are not set. */
typedef struct row {
  tnc_field fields[MOST_COLUMNS];
  size_t count;
  /* Where the line's content ends. */
  tnc_field end;
} row;

static tnc_field field_of(const row *line, size_t column) {
  return column < line->count ? line->fields[column] : line->end;
}

static bool line_has(const char *text, const char *set) {
  for (; *text != '\n' && *text != '#'; ++text)
    if (!isdigit((unsigned char)*text) && tnc_is_one_of(*text, set))
      return true;
  return false;
}

/* A spreadsheet's errors, such as #N/A and #DIV/0!, are fields. */
static bool ends_content(const char *text) {
  if (*text != '#')
    return *text == '\n';
  size_t word = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
  return strncmp(text, "#N/A", 4) != 0 &&
         !(word > 2 && tnc_is_one_of(text[word + 1], "!?") &&
           tnc_is_one_of(text[word + 2], ",;\t"));
}

/* The length of a field that is not quoted. Blanks may stand within a name or
   between the registers of a bitstring, if something else ends the field. */
static size_t measure_field(const tnc_shot_reader *reader, const char *text,
                            bool is_header, bool has_decimal_commas) {
  size_t word = strcspn(text, " \t\n\"',;:#");
  if (has_decimal_commas && text[word] == ',' &&
      isdigit((unsigned char)text[word + 1]))
    return word + strcspn(text + word, " \t\n\"';:#");
  if (text[word] != ' ')
    return word;
  size_t words = strcspn(text, "\t\n\"',;:#");
  while (words > 0 && text[words - 1] == ' ')
    --words;
  const tnc_shot_format *format = reader->format;
  bool is_one =
      is_header ||
      (!tnc_takes_width(format, word) &&
       tnc_takes_width(format, tnc_count_bits((tnc_field){text, words}, " ")));
  return is_one ? words : word;
}

/* Reads the fields from the cursor to the end of the line or a comment. */
static void split_line(const tnc_shot_reader *reader, tnc_cursor cursor,
                       bool is_header, row *line) {
  bool is_delimited = line_has(cursor.at, ",;:\t");
  bool has_decimal_commas = line_has(cursor.at, ";\t");
  bool is_blank = true;
  line->count = 0;
  cursor.at += strspn(cursor.at, " \t");
  while (!ends_content(cursor.at) && line->count < MOST_COLUMNS) {
    bool is_quoted = tnc_is_one_of(*cursor.at, "\"'");
    cursor.at += is_quoted;
    size_t length = is_quoted ? strcspn(cursor.at, "\"'\n") : 0;
    /* A spreadsheet marks text by a quote in front alone. */
    if (!is_quoted || cursor.at[length] == '\n') {
      if (*cursor.at == '#')
        length = strcspn(cursor.at, ",;\t\n");
      else if (is_delimited)
        length =
            measure_field(reader, cursor.at, is_header, has_decimal_commas);
      else
        length = strcspn(cursor.at, " \n\"'#");
    }
    line->fields[line->count++] = tnc_field_at(&cursor, length);
    is_blank &= length == 0;
    cursor.at += length;
    cursor.at += strspn(cursor.at, "\"'");
    cursor.at += strspn(cursor.at, " \t");
    cursor.at += tnc_is_one_of(*cursor.at, ",;:");
    cursor.at += strspn(cursor.at, " \t");
  }
  line->end = tnc_field_at(&cursor, 0);
  if (is_blank)
    line->count = 0;
}

/* Moves from a line end to the next line. */
static bool next_line(tnc_cursor *cursor, tnc_cursor *line) {
  if (cursor->at[1] == '\0')
    return false;
  *line = (tnc_cursor){cursor->at + 1, cursor->at + 1, cursor->line + 1};
  *cursor = *line;
  cursor->at = strchr(line->at, '\n');
  return true;
}

static bool next_row(const tnc_shot_reader *reader, tnc_cursor *cursor,
                     row *line) {
  for (tnc_cursor start; next_line(cursor, &start);) {
    split_line(reader, start, false, line);
    if (line->count > 0)
      return true;
  }
  return false;
}

/*---------------------------------------------------------------------------*/
/* The header */

typedef enum role { UNNAMED, UNKNOWN, OTHER, WEIGHT, COUNT } role;

/* Whether the name's letters are one of `names`, each of which is between
   blanks. */
static bool is_among(tnc_field name, const char *names) {
  char word[40] = " ";
  size_t length = 1;
  for (size_t i = 0; i < name.length && length + 2 < sizeof word; ++i)
    if (isalpha((unsigned char)name.text[i]))
      word[length++] = (char)tolower((unsigned char)name.text[i]);
  word[length] = ' ';
  return strstr(names, word) != NULL;
}

static role role_of(tnc_field name) {
  if (is_among(name, "  "))
    return UNNAMED;
  if (is_among(name, " count counts shotcount shotcounts "))
    return COUNT;
  if (is_among(name,
               " shots nshots numshots numberofshots n freq frequency "
               "occurrences numoccurrences hits multiplicity weight weights "))
    return WEIGHT;
  return is_among(name,
                  " re im real imag imaginary amplitude index id row shot "
                  "unnamed p prob probability ")
             ? OTHER
             : UNKNOWN;
}

/* A mistyped bitstring must not pass for a header and go unanswered. */
static bool looks_like_header(const tnc_shot_reader *reader, const row *line) {
  for (size_t column = 1; column < line->count; ++column) {
    size_t bits = tnc_count_bits(line->fields[column], " ");
    /* Pandas names the columns that have no name 0 and 1. */
    if (bits > 1 && tnc_takes_width(reader->format, bits))
      return false;
  }
  tnc_field first = line->fields[0];
  size_t bits = 0;
  for (size_t i = 0; i < first.length; ++i)
    bits += tnc_is_one_of(first.text[i], "01xX");
  return first.length == 0 ||
         (2 * bits < first.length && !isdigit((unsigned char)*first.text));
}

/* Moves the cursor to the line before the last one that has a column's usual
   name, among the lines that come before any bitstring. */
static void skip_title(const tnc_shot_reader *reader, tnc_cursor *cursor) {
  row line;
  for (tnc_cursor before = *cursor, next = before, start;
       next_line(&next, &start); before = next) {
    split_line(reader, start, false, &line);
    for (size_t i = 0; i < line.count; ++i)
      if (tnc_takes_width(reader->format, tnc_count_bits(line.fields[i], " ")))
        return;
    split_line(reader, start, true, &line);
    for (size_t i = 0; i < line.count; ++i)
      if (role_of(line.fields[i]) >= WEIGHT ||
          is_among(line.fields[i],
                   " bitstring bitstrings bits state outcome result "
                   "measurement sample "))
        *cursor = before;
  }
}

/* Moves the cursor past the header. That is the first line, or else the last
   comment before it if that names the counts, as numpy.savetxt writes one.
   Returns whether it is the first line. */
static bool read_header(const tnc_shot_reader *reader, tnc_cursor *cursor,
                        row *header) {
  header->count = 0;
  row line;
  for (tnc_cursor next = *cursor, start; next_line(&next, &start);
       *cursor = next) {
    split_line(reader, start, false, &line);
    if (line.count > 0) {
      if (!looks_like_header(reader, &line))
        return false;
      split_line(reader, start, true, header);
      *cursor = next;
      return true;
    }
    start.at += strspn(start.at, "# \t");
    split_line(reader, start, true, &line);
    for (size_t column = 0; column < line.count; ++column)
      if (role_of(line.fields[column]) == COUNT)
        *header = line;
  }
  return false;
}

/*---------------------------------------------------------------------------*/
/* Columns */

/* How many of a column's fields are of each sort. */
typedef struct column {
  role named;
  size_t bitstrings, counts, numbers;
  /* At most 1 in size, as the parts of an amplitude are. */
  size_t small;
  /* Equal to the row's number, counted from 0 or from 1. */
  size_t ordinals[2];
} column;

typedef struct table {
  tnc_shot_reader *reader;
  column columns[MOST_COLUMNS];
  size_t width, rows;
  row first;
} table;

static void survey(table *self, tnc_cursor cursor) {
  const tnc_shot_format *format = self->reader->format;
  for (row line; next_row(self->reader, &cursor, &line); ++self->rows) {
    if (self->rows == 0)
      self->first = line;
    self->width = tnc_max(self->width, line.count);
    for (size_t i = 0; i < line.count; ++i) {
      column *own = &self->columns[i];
      own->bitstrings +=
          tnc_takes_width(format, tnc_count_bits(line.fields[i], " "));
      if (!format->wants_counts)
        continue;
      double number = tnc_field_number(line.fields[i]);
      own->counts += tnc_field_count(line.fields[i]) >= 0;
      own->numbers += !isnan(number);
      own->small += fabs(number) <= 1;
      for (size_t base = 0; base < 2; ++base)
        own->ordinals[base] += number == (double)(self->rows + base);
    }
  }
}

/* Names that do not match the columns in number are of no use, but counts that
   a header promises must be there. */
static void name_columns(table *self, const row *header, bool is_certain) {
  for (size_t i = self->width; is_certain && i < header->count; ++i)
    if (role_of(header->fields[i]) == COUNT)
      self->width = header->count;
  if (header->count != self->width)
    return;
  for (size_t i = 0; i < self->width; ++i)
    self->columns[i].named = role_of(header->fields[i]);
  /* Pandas gives its row numbers no name. */
  if (header->fields[0].length == 0 &&
      self->columns[0].ordinals[0] == self->rows)
    self->columns[0].named = OTHER;
}

/* Whether the lines are `bitstring re im`, as tnc prints them. */
static bool lists_amplitudes(const table *self) {
  const column *columns = self->columns;
  return self->width == 3 && columns[0].named == UNNAMED &&
         columns[0].bitstrings == self->rows &&
         columns[1].small == self->rows && columns[2].small == self->rows;
}

/* Ranks a column as the home of the bitstrings. What cannot be a count wins a
   tie. */
static size_t rate_as_bitstrings(const table *self, size_t index) {
  const column *own = &self->columns[index];
  if (own->named == COUNT)
    return 0;
  return 4 * own->bitstrings +
         (own->bitstrings
              ? 2 * (own->counts < self->rows) + (own->named <= UNKNOWN)
              : 0);
}

static bool choose_bitstrings(const table *self, size_t *chosen) {
  *chosen = 0;
  if (lists_amplitudes(self))
    return true;
  size_t rival = NO_COLUMN;
  for (size_t i = 1; i < self->width; ++i) {
    size_t own = rate_as_bitstrings(self, i),
           best = rate_as_bitstrings(self, *chosen);
    rival = own > best ? NO_COLUMN : own == best ? i : rival;
    *chosen = own > best ? i : *chosen;
  }
  const column *best = &self->columns[*chosen];
  /* With a rival, a table whose counts come first would be misread. */
  if (rival == NO_COLUMN || best->bitstrings < self->rows ||
      best->counts < self->rows)
    return true;
  return tnc_refuse_field(
      self->reader, field_of(&self->first, rival),
      "columns %zu and %zu could each be the bitstrings or the "
      "counts; name them in a first line, such as 'bitstring,count'",
      *chosen + 1, rival + 1);
}

/* Most of its fields are enough, so that a mistyped count is reported. */
static bool may_be_counts(const table *self, size_t index) {
  const column *own = &self->columns[index];
  return own->named != OTHER &&
         (own->counts == self->rows ||
          (own->numbers > own->small &&
           (2 * own->counts >= self->rows || self->width == 2) &&
           own->counts > 0));
}

static bool numbers_the_rows(const table *self, size_t index) {
  const column *own = &self->columns[index];
  return index == 0 && own->named <= UNKNOWN &&
         (own->ordinals[0] == self->rows ||
          (self->rows > 1 && own->ordinals[1] == self->rows));
}

static role rate_as_counts(const table *self, size_t index, size_t bits) {
  role named = self->columns[index].named;
  if (named >= WEIGHT)
    return named;
  /* Row numbers give way to any other column that may be the counts. */
  for (size_t i = 1; numbers_the_rows(self, index) && i < self->width; ++i)
    if (i != bits && may_be_counts(self, i))
      return UNNAMED;
  return may_be_counts(self, index) ? UNKNOWN : UNNAMED;
}

static void warn_of_weights(const table *self, size_t bits) {
  size_t found = 0, last = 0;
  for (size_t i = 0; i < self->width; ++i)
    if (i != bits && self->columns[i].numbers == self->rows &&
        self->columns[i].ordinals[0] < self->rows &&
        self->columns[i].ordinals[1] < self->rows) {
      ++found;
      last = i;
    }
  if (found == 1)
    tnc_describe(
        &self->reader->shots->warning,
        "%s: column %zu holds no counts, so each line counts as one shot",
        self->reader->name, last + 1);
}

static bool choose_counts(const table *self, size_t bits, size_t *chosen) {
  *chosen = NO_COLUMN;
  if (!self->reader->format->wants_counts || lists_amplitudes(self))
    return true;
  role best = UNNAMED;
  bool is_tied = false;
  for (size_t i = 0; i < self->width; ++i) {
    role own = i == bits ? UNNAMED : rate_as_counts(self, i, bits);
    is_tied = own > best ? false : is_tied || own == best;
    *chosen = own > best ? i : *chosen;
    best = own > best ? own : best;
  }
  if (best == UNNAMED) {
    warn_of_weights(self, bits);
    return true;
  }
  if (!is_tied && self->columns[*chosen].named != UNKNOWN &&
      !numbers_the_rows(self, *chosen))
    return true;
  return tnc_refuse_field(
      self->reader, field_of(&self->first, *chosen),
      "column %zu may or may not hold the counts; in a first line, "
      "name it 'count' if it does, and 'index' if not",
      *chosen + 1);
}

static bool add_row(const table *self, const row *line, size_t bits,
                    size_t counts) {
  tnc_shot_reader *reader = self->reader;
  tnc_field field = field_of(line, bits);
  if (field.length == 0)
    return tnc_refuse_field(reader, field, "%s is empty",
                            bits == 0 ? "the first column" : "the bitstring");
  if (counts == NO_COLUMN)
    return tnc_add_bitstring(reader, field, " ");
  int64_t count = tnc_field_count(field_of(line, counts));
  if (!tnc_add_bitstring(reader, field, " "))
    return false;
  tnc_add_count(reader, count);
  if (count < 0)
    return tnc_refuse_field(
        reader, field_of(line, counts),
        "expected a count: a whole number, 0 or more, without separators");
  /* A count such as 1,200 would otherwise be read as 1. */
  return line->count == self->first.count ||
         tnc_refuse_field(reader, line->end,
                          "this row has %zu columns, and the first has %zu",
                          line->count, self->first.count);
}

bool tnc_read_shot_table(tnc_shot_reader *reader, tnc_cursor start) {
  row line;
  skip_title(reader, &start);
  bool has_header = read_header(reader, &start, &line);
  table self = {reader};
  survey(&self, start);
  if (self.rows == 0)
    return true;
  name_columns(&self, &line, has_header);
  size_t bits, counts = NO_COLUMN;
  /* If no bitstring fits, that is the fault to report. */
  bool ok =
      choose_bitstrings(&self, &bits) && (self.columns[bits].bitstrings == 0 ||
                                          choose_counts(&self, bits, &counts));
  while (ok && next_row(reader, &start, &line))
    ok = add_row(&self, &line, bits, counts);
  return ok;
}
