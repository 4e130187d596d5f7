/* Hands a job's values to the user, as text or as an .npy file. */

#include "answer/output.h"

#include "io/decimal.h"
#include "io/npy_format.h"

#include <float.h>
#include <math.h>

/* Steps through the answer in pieces that lie within one row. */
typedef struct piece {
  /* In the user's order of the elements. */
  tnc_axis_order order;
  uint64_t row, first;
  size_t count;
  int64_t exponent;
  double values[2 * TNC_CHUNK];
} piece;

/* Probabilities are real, though their program is complex. */
static bool shows_real_parts(const tnc_job *job) {
  return job->readout.kind == TNC_READOUT_PROBABILITY;
}

static piece start_pieces(const tnc_job *job) {
  const char *pattern = job->bitstrings.count ? job->bitstrings.text : "";
  return (piece){tnc_order_axes(&job->readout, pattern)};
}

static bool next_piece(const tnc_sum *sum, piece *at) {
  uint64_t elements = sum->layout.elements;
  at->first += at->count;
  if (at->first == elements) {
    at->first = 0;
    if (elements == 0 || ++at->row == sum->rows)
      return false;
  }
  uint64_t element = at->row * elements + at->first;
  at->count = tnc_min(TNC_CHUNK, elements - at->first);
  if (at->order.is_changed) {
    element = tnc_find_element(&at->order, element);
    at->count = 1;
  }
  at->exponent =
      *tnc_sum_exponent(sum, at->count ? element / elements : at->row);
  memset(at->values, 0, 2 * at->count * sizeof *at->values);
  tnc_sum_read(sum, element, at->count, at->values);
  return true;
}

/* Spells the bitstrings of a row in counting order. */
typedef struct labeller {
  char *label;
  size_t *open_places;
  size_t open_count;
} labeller;

static void start_labels(labeller *labels, const tnc_job *job, uint64_t row) {
  char *bitstring = tnc_show_bitstring(&job->readout,
                                       tnc_bitstring_at(&job->bitstrings, row));
  labels->open_count = 0;
  for (size_t qubit = 0; bitstring[qubit]; ++qubit) {
    labels->label[qubit] = bitstring[qubit] == '1' ? '1' : '0';
    if (bitstring[qubit] == 'x')
      labels->open_places[labels->open_count++] = qubit;
  }
  free(bitstring);
}

static void next_label(const labeller *labels) {
  for (size_t i = labels->open_count; i-- > 0;) {
    char *bit = &labels->label[labels->open_places[i]];
    *bit = *bit == '0' ? '1' : '0';
    if (*bit == '1')
      break;
  }
}

typedef struct printer {
  const tnc_job *job;
  labeller labels;
  tnc_decimal_cache cache;
  char *buffer, *end;
} printer;

enum { PRINT_BYTES = 1 << 16 };

static void flush_lines(printer *out) {
  fwrite(out->buffer, 1, (size_t)(out->end - out->buffer), stdout);
  out->end = out->buffer;
}

static void print_line(printer *out, const double *value, int64_t exponent) {
  const tnc_job *job = out->job;
  char *text = out->end;
  if (job->bitstrings.count) {
    memcpy(text, out->labels.label, job->bitstrings.qubits);
    text += job->bitstrings.qubits;
    *text++ = ' ';
    next_label(&out->labels);
  }
  size_t components = tnc_components(job->scalar);
  /* An amplitude has an imaginary part even if the program needs none. */
  size_t columns = shows_real_parts(job)   ? 1
                   : job->bitstrings.count ? 2
                                           : components;
  for (size_t c = 0; c < columns; ++c) {
    text = tnc_write_decimal(text, c < components ? value[c] : 0, exponent,
                             tnc_is_single(tnc_job_output_scalar(job)),
                             &out->cache);
    *text++ = c + 1 < columns ? ' ' : '\n';
  }
  out->end = text;
  if (text - out->buffer >= PRINT_BYTES)
    flush_lines(out);
}

static bool print_answer(const tnc_job *job, const tnc_sum *sum) {
  size_t qubits = job->bitstrings.qubits;
  size_t longest_line = qubits + (size_t)2 * TNC_DECIMAL_ROOM;
  printer out = {
      .job = job,
      .labels = {tnc_allocate(qubits, 1), tnc_allocate(qubits, sizeof(size_t))},
      .buffer = tnc_allocate(PRINT_BYTES + longest_line, 1)};
  out.end = out.buffer;
  for (piece at = start_pieces(job); !ferror(stdout) && next_piece(sum, &at);) {
    if (job->bitstrings.count && at.first == 0 && at.row % sum->split == 0)
      start_labels(&out.labels, job, at.row / sum->split);
    for (size_t i = 0; i < at.count; ++i)
      print_line(&out, at.values + i * tnc_components(job->scalar),
                 at.exponent);
  }
  flush_lines(&out);
  bool ok = tnc_finish_printing();
  free(out.labels.label);
  free(out.labels.open_places);
  free(out.buffer);
  return ok;
}

bool tnc_choose_file_scalar(const tnc_job *job, const tnc_sum *sum,
                            const char *path, tnc_scalar *scalar,
                            tnc_error *error) {
  tnc_scalar own = tnc_job_output_scalar(job);
  /* Of the exponents that frexp gives for the largest component of a row. */
  int64_t least = 0, greatest = 0;
  for (uint64_t row = 0; row < sum->rows / sum->split; ++row) {
    int64_t exponent = tnc_sum_magnitude(sum, row, tnc_is_single(own));
    least = exponent < least && exponent != TNC_EMPTY_ROW ? exponent : least;
    greatest = exponent > greatest ? exponent : greatest;
  }
  if (least < DBL_MIN_EXP || greatest > DBL_MAX_EXP) {
    int64_t worst = greatest > DBL_MAX_EXP ? greatest : least;
    return TNC_FAIL(error,
                    "%s: cannot be written: values near 1e%.0f are outside "
                    "the range of double precision",
                    path, ((double)worst - 0.5) * log10(2));
  }
  bool fits_float = least >= FLT_MIN_EXP && greatest <= FLT_MAX_EXP;
  *scalar = fits_float ? own : tnc_widened(own);
  if (*scalar != own)
    tnc_say("warning",
            "%s: written in double precision, since the values are outside "
            "the range of single",
            path);
  return true;
}

/* Returns how many elements were too small to keep their digits. */
static uint64_t write_elements(tnc_atomic_file *file, const tnc_job *job,
                               const tnc_sum *sum, tnc_scalar scalar) {
  uint64_t spoilt = 0;
  bool single = tnc_is_single(scalar);
  float floats[2 * TNC_CHUNK];
  for (piece at = start_pieces(job); !file->failure && next_piece(sum, &at);) {
    for (size_t i = 0; shows_real_parts(job) && i < at.count; ++i)
      at.values[i] = at.values[i * tnc_components(job->scalar)];
    spoilt += tnc_apply_exponent(at.values, at.count, at.exponent, scalar);
    for (size_t i = 0; single && i < at.count * tnc_components(scalar); ++i)
      floats[i] = (float)at.values[i];
    tnc_atomic_write(file, single ? (void *)floats : (void *)at.values,
                     at.count * tnc_scalar_bytes(scalar));
  }
  return spoilt;
}

static bool save_answer(const tnc_job *job, const tnc_sum *sum,
                        const char *path, tnc_error *error) {
  uint32_t rank = job->rank + job->is_list;
  tnc_scalar scalar;
  if (!tnc_npy_check_rank(path, rank, error) ||
      !tnc_choose_file_scalar(job, sum, path, &scalar, error))
    return false;
  if (shows_real_parts(job))
    scalar = tnc_is_single(scalar) ? TNC_F32 : TNC_F64;
  int64_t shape[TNC_NPY_MAX_RANK] = {(int64_t)tnc_job_rows(job)};
  memcpy(shape + job->is_list, job->shape, job->rank * sizeof *shape);
  tnc_atomic_file file;
  if (!tnc_npy_begin(&file, path, tnc_components(scalar) == 2 ? 'c' : 'f',
                     tnc_scalar_bytes(scalar), rank, shape, error))
    return false;
  uint64_t spoilt = write_elements(&file, job, sum, scalar);
  if (!tnc_atomic_commit(&file, error))
    return false;
  tnc_warn_of_spoilt(path, spoilt);
  return true;
}

bool tnc_probe_values(const tnc_job *job, const char *path, tnc_error *error) {
  uint64_t row_bytes = tnc_saturating_product(
      tnc_job_row_elements(job), tnc_scalar_bytes(tnc_job_output_scalar(job)));
  return tnc_npy_check_rank(path, job->rank + job->is_list, error) &&
         tnc_atomic_probe(
             path, tnc_saturating_product(tnc_job_rows(job), row_bytes), error);
}

bool tnc_output_values(const tnc_job *job, const tnc_sum *sum,
                       const char *path) {
  if (!path)
    return print_answer(job, sum);
  tnc_error error;
  if (save_answer(job, sum, path, &error))
    return true;
  tnc_say_printing_instead(&error);
  print_answer(job, sum);
  return false;
}
