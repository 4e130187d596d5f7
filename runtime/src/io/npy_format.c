/* The header and the element types of the .npy format. */

#include "io/npy_format.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

static const bool host_is_big_endian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
static const char malformed[] = "the array's header is damaged";

/* Skips blanks, and then `token` if it comes next. */
static bool take(const char **text, const char *token) {
  *text += strspn(*text, " \t\r\n");
  if (strncmp(*text, token, strlen(token)) != 0)
    return false;
  *text += strlen(token);
  return true;
}

static bool take_quote(const char **text) {
  return take(text, "'") || take(text, "\"");
}

static bool take_number(const char **text, int64_t *number) {
  take(text, "");
  size_t digits = strspn(*text, "0123456789");
  if (digits == 0 || digits > 18)
    return false;
  for (*number = 0; digits > 0; --digits)
    *number = *number * 10 + (*(*text)++ - '0');
  /* Python 2 marked long integers. */
  take(text, "L");
  return true;
}

static bool is_supported(tnc_npy_kind kind, int64_t bytes) {
  if (kind == TNC_NPY_BOOL)
    return bytes == 1;
  if (kind == TNC_NPY_SIGNED || kind == TNC_NPY_UNSIGNED)
    return bytes == 1 || bytes == 2 || bytes == 4 || bytes == 8;
  int64_t parts = kind == TNC_NPY_COMPLEX ? 2 : 1;
  return bytes == 2 * parts || bytes == 4 * parts || bytes == 8 * parts ||
         bytes == (int64_t)sizeof(long double) * parts;
}

static const char *parse_type(const char **text, tnc_npy_info *info) {
  /* In the order of tnc_npy_kind. */
  static const char kinds[] = "biufc";
  if (take(text, "["))
    return "the array holds records, not numbers";
  if (!take_quote(text))
    return malformed;
  info->big_endian = **text == '>' || (**text != '<' && host_is_big_endian);
  *text += strspn(*text, "<>|=");
  if (**text == '\0')
    return malformed;
  if (**text == 'O')
    return "the array holds Python objects, not numbers";
  const char *kind = strchr(kinds, *(*text)++);
  if (!kind)
    return "the array does not hold numbers";
  int64_t bytes;
  if (!take_number(text, &bytes) || !take_quote(text))
    return malformed;
  info->kind = (tnc_npy_kind)(kind - kinds);
  info->item_bytes = (uint32_t)bytes;
  return is_supported(info->kind, bytes)
             ? NULL
             : "the array's numbers have a size that this machine lacks";
}

static const char *parse_order(const char **text, tnc_npy_info *info) {
  info->fortran_order = take(text, "True");
  return info->fortran_order || take(text, "False") ? NULL : malformed;
}

static const char *parse_shape(const char **text, tnc_npy_info *info) {
  if (!take(text, "("))
    return malformed;
  uint64_t span = 1;
  bool empty = false;
  for (info->rank = 0; !take(text, ")"); take(text, ",")) {
    int64_t extent;
    if (info->rank == TNC_NPY_MAX_RANK || !take_number(text, &extent))
      return malformed;
    info->shape[info->rank++] = extent;
    empty |= extent == 0;
    span = tnc_saturating_product(span, tnc_max((uint64_t)extent, 1));
  }
  info->elements = empty ? 0 : span;
  return span > INT64_MAX ? "the array's shape is too large" : NULL;
}

const char *tnc_npy_parse_header(const char *text, tnc_npy_info *info) {
  static const struct {
    const char *name;
    const char *(*parse)(const char **, tnc_npy_info *);
  } keys[] = {{"descr", parse_type},
              {"fortran_order", parse_order},
              {"shape", parse_shape}};
  enum { KEYS = sizeof keys / sizeof *keys };

  if (!take(&text, "{"))
    return malformed;
  unsigned seen = 0;
  for (; take_quote(&text); take(&text, ",")) {
    unsigned key = 0;
    while (key < KEYS && !take(&text, keys[key].name))
      ++key;
    if (key == KEYS || !take_quote(&text) || !take(&text, ":"))
      return malformed;
    const char *problem = keys[key].parse(&text, info);
    if (problem)
      return problem;
    seen |= 1U << key;
  }
  return seen == (1U << KEYS) - 1 && take(&text, "}") ? NULL : malformed;
}

typedef union stored_number {
  uint8_t u1;
  uint16_t u2;
  uint32_t u4;
  uint64_t u8;
  int8_t i1;
  int16_t i2;
  int32_t i4;
  int64_t i8;
  float f4;
  double f8;
  long double extended;
} stored_number;

static double decode_half(uint16_t bits) {
  int exponent = bits >> 10 & 31, fraction = bits & 1023;
  double value = exponent == 0   ? ldexp(fraction, -24)
                 : exponent < 31 ? ldexp(fraction + 1024, exponent - 25)
                 : fraction      ? NAN
                                 : INFINITY;
  return bits >> 15 ? -value : value;
}

static double decode_number(tnc_npy_kind kind, const unsigned char *data,
                            size_t bytes) {
  bool is_signed = kind == TNC_NPY_SIGNED;
  bool is_float = kind == TNC_NPY_REAL || kind == TNC_NPY_COMPLEX;
  stored_number n;
  switch (bytes) {
  case 1:
    n.u1 = kind == TNC_NPY_BOOL ? *data != 0 : *data;
    return is_signed ? n.i1 : n.u1;
  case 2:
    memcpy(&n, data, 2);
    return is_float ? decode_half(n.u2) : is_signed ? n.i2 : n.u2;
  case 4:
    memcpy(&n, data, 4);
    return is_float ? n.f4 : is_signed ? (double)n.i4 : (double)n.u4;
  case 8:
    memcpy(&n, data, 8);
    return is_float ? n.f8 : is_signed ? (double)n.i8 : (double)n.u8;
  default:
    memcpy(&n, data, sizeof n.extended);
    /* What underflows is refused like what overflows. */
    return fabsl(n.extended) < DBL_MIN && (double)n.extended != n.extended
               ? NAN
               : (double)n.extended;
  }
}

static void reverse_bytes(unsigned char *data, size_t bytes) {
  for (size_t i = 0; i < bytes / 2; ++i) {
    unsigned char byte = data[i];
    data[i] = data[bytes - 1 - i];
    data[bytes - 1 - i] = byte;
  }
}

void tnc_npy_decode(const tnc_npy_info *info, unsigned char *data, size_t count,
                    double *values) {
  size_t parts = info->kind == TNC_NPY_COMPLEX ? 2 : 1;
  size_t bytes = info->item_bytes / parts;
  for (size_t i = 0; i < count; ++i) {
    values[2 * i + 1] = 0;
    for (size_t part = 0; part < parts; ++part, data += bytes) {
      if (info->big_endian != host_is_big_endian)
        reverse_bytes(data, bytes);
      values[2 * i + part] = decode_number(info->kind, data, bytes);
    }
  }
}

void tnc_npy_format_shape(uint32_t rank, const int64_t *shape,
                          char text[TNC_NPY_HEADER_ROOM]) {
  *text++ = '(';
  for (uint32_t axis = 0; axis < tnc_min(rank, TNC_NPY_MAX_RANK); ++axis)
    text += sprintf(text, "%s%" PRId64, axis ? ", " : "", shape[axis]);
  sprintf(text, "%s)", rank == 1 ? "," : "");
}

bool tnc_npy_check_rank(const char *path, uint32_t rank, tnc_error *error) {
  return rank <= TNC_NPY_MAX_RANK ||
         TNC_FAIL(error, "%s: cannot be written: NumPy allows only %d axes",
                  path, TNC_NPY_MAX_RANK);
}

size_t tnc_npy_format_header(char kind, size_t item_bytes, uint32_t rank,
                             const int64_t *shape,
                             char header[TNC_NPY_HEADER_ROOM]) {
  enum { PREAMBLE = 10, ALIGNMENT = 64 };
  char tuple[TNC_NPY_HEADER_ROOM];
  tnc_npy_format_shape(rank, shape, tuple);
  int length = snprintf(
      header + PREAMBLE, TNC_NPY_HEADER_ROOM - PREAMBLE,
      "{'descr': '%c%c%zu', 'fortran_order': False, 'shape': %.1500s, }",
      host_is_big_endian ? '>' : '<', kind, item_bytes, tuple);
  size_t end = PREAMBLE + (size_t)length;
  while ((end + 1) % ALIGNMENT)
    header[end++] = ' ';
  header[end++] = '\n';
  memcpy(header, TNC_NPY_MAGIC "\1", 8);
  header[8] = (char)((end - PREAMBLE) & 255);
  header[9] = (char)((end - PREAMBLE) >> 8);
  return end;
}

bool tnc_npy_begin(tnc_atomic_file *file, const char *path, char kind,
                   size_t item_bytes, uint32_t rank, const int64_t *shape,
                   tnc_error *error) {
  if (!tnc_npy_check_rank(path, rank, error) ||
      !tnc_atomic_open(file, path, 0, error))
    return false;
  char header[TNC_NPY_HEADER_ROOM];
  tnc_atomic_write(
      file, header,
      tnc_npy_format_header(kind, item_bytes, rank, shape, header));
  return true;
}

bool tnc_npy_save(const char *path, char kind, size_t item_bytes, uint32_t rank,
                  const int64_t *shape, const void *items, tnc_error *error) {
  tnc_atomic_file file;
  if (!tnc_npy_begin(&file, path, kind, item_bytes, rank, shape, error))
    return false;
  size_t bytes = item_bytes;
  for (uint32_t axis = 0; axis < rank; ++axis)
    bytes *= (size_t)shape[axis];
  tnc_atomic_write(&file, items, bytes);
  return tnc_atomic_commit(&file, error);
}
