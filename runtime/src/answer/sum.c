/* The rows of an answer, each with an exponent of its own. */

#include "answer/sum.h"

#include "tnc/disk.h"

#include <math.h>

static void create_exponents(tnc_sum *sum) {
  sum->exponents = tnc_allocate(sum->rows, sizeof *sum->exponents);
  for (uint64_t row = 0; row < sum->rows; ++row)
    sum->exponents[row] = TNC_EMPTY_ROW;
}

bool tnc_sum_create(tnc_sum *sum, tnc_scalar scalar, const tnc_layout *layout,
                    uint64_t rows, tnc_error *error) {
  bool is_wide = tnc_is_wide(scalar);
  *sum = (tnc_sum){.scalar = tnc_widened(scalar),
                   .split = is_wide ? tnc_max(layout->elements, 1) : 1,
                   .layout = is_wide ? tnc_layout_flat(1) : *layout};
  sum->rows = tnc_saturating_product(rows, sum->split);
  sum->row_bytes = tnc_saturating_product(sum->layout.elements,
                                          tnc_scalar_bytes(sum->scalar));
  if (!tnc_map(&sum->mapping, tnc_saturating_product(sum->rows, sum->row_bytes),
               error))
    return false;
  sum->values = sum->mapping.data;
  create_exponents(sum);
  return true;
}

void tnc_sum_borrow(tnc_sum *sum, tnc_scalar scalar, const tnc_array *result,
                    char *arena) {
  *sum = (tnc_sum){.scalar = scalar,
                   .rows = 1,
                   .split = 1,
                   .layout = tnc_layout_of(result->rank, result->shape,
                                           result->strides, false),
                   .row_bytes = result->bytes,
                   .values = arena + result->offset};
  create_exponents(sum);
}

void tnc_sum_free(tnc_sum *sum) {
  tnc_unmap(&sum->mapping);
  free(sum->exponents);
  *sum = (tnc_sum){0};
}

bool tnc_sum_raise(const tnc_sum *sum, uint64_t row, int64_t exponent) {
  int64_t *own = tnc_sum_exponent(sum, row);
  if (exponent <= *own)
    return false;
  bool has_dropped = false;
  if (*own != TNC_EMPTY_ROW) {
    tnc_shift shift = tnc_shift_by(*own - exponent);
    double *values = tnc_sum_values(sum, row);
    uint64_t reals = sum->row_bytes / sizeof *values;
    for (uint64_t first = 0; first < reals; first += TNC_CHUNK) {
      size_t count = tnc_min(TNC_CHUNK, reals - first);
      tnc_disk_trim();
      has_dropped |= tnc_shift_drops(shift, values + first, count);
      for (uint64_t i = first; i < first + count; ++i)
        values[i] = tnc_shifted(values[i], shift);
    }
  }
  *own = exponent;
  return has_dropped;
}

void tnc_sum_read(const tnc_sum *sum, uint64_t first, size_t count,
                  double *values) {
  uint64_t elements = sum->layout.elements;
  uint64_t at = tnc_max(first, sum->first_row * elements);
  uint64_t end =
      tnc_min(first + count, (sum->first_row + sum->rows) * elements);
  size_t components = tnc_components(sum->scalar);
  while (at < end) {
    uint64_t row = at / elements, column = at % elements;
    size_t piece = tnc_min(TNC_CHUNK, tnc_min(end - at, elements - column));
    if (*tnc_sum_exponent(sum, row) != TNC_EMPTY_ROW) {
      double own[2 * TNC_CHUNK], *to = values + (at - first) * components;
      tnc_gather(&sum->layout, sum->scalar, tnc_sum_values(sum, row), column,
                 piece, own);
      for (size_t i = 0; i < piece * components; ++i)
        to[i] += own[i];
    }
    at += piece;
  }
}

void tnc_sum_squares(const tnc_sum *sum, uint64_t row, uint64_t first,
                     size_t count, double *squares) {
  size_t components = tnc_components(sum->scalar);
  double values[2 * TNC_CHUNK];
  memset(values, 0, count * components * sizeof *values);
  memset(squares, 0, count * sizeof *squares);
  tnc_sum_read(sum, row * sum->layout.elements + first, count, values);
  for (size_t i = 0; i < count * components; ++i)
    squares[i >> (components - 1)] += values[i] * values[i];
}

double tnc_sum_chunk_weight(const tnc_sum *sum, uint64_t row, uint64_t first) {
  if (*tnc_sum_exponent(sum, row) == TNC_EMPTY_ROW)
    return 0;
  size_t count = tnc_min(TNC_CHUNK, sum->layout.elements - first);
  double values[2 * TNC_CHUNK];
  tnc_gather(&sum->layout, sum->scalar, tnc_sum_values(sum, row), first, count,
             values);
  return tnc_weigh(false, values, count * tnc_components(sum->scalar));
}

double tnc_sum_weight(const tnc_sum *sum, uint64_t row, int64_t bits) {
  int64_t exponent = *tnc_sum_exponent(sum, row);
  if (exponent == TNC_EMPTY_ROW)
    return 0;
  double weight = 0;
  for (uint64_t first = 0; first < sum->layout.elements; first += TNC_CHUNK)
    weight += tnc_sum_chunk_weight(sum, row, first);
  return tnc_shifted(weight, tnc_shift_by(2 * exponent + bits));
}

bool tnc_sum_add(const tnc_sum *sum, uint64_t row, uint64_t first, size_t count,
                 const double *values, int64_t exponent) {
  if (exponent == TNC_EMPTY_ROW)
    return false;
  tnc_shift shift = tnc_shift_by(exponent - *tnc_sum_exponent(sum, row));
  size_t components = tnc_components(sum->scalar);
  void *array = tnc_sum_values(sum, row);
  double own[2 * TNC_CHUNK];
  tnc_gather(&sum->layout, sum->scalar, array, first, count, own);
  for (size_t i = 0; i < count * components; ++i)
    own[i] += tnc_shifted(values[i], shift);
  tnc_scatter(&sum->layout, sum->scalar, array, first, count, own, components);
  return tnc_shift_drops(shift, values, count * components);
}

void tnc_sum_join(tnc_sum *sum) {
  if (sum->split == 1)
    return;
  for (uint64_t first = 0; first < sum->rows; first += sum->split) {
    int64_t top = tnc_sum_magnitude(sum, first / sum->split, false);
    for (uint64_t row = first; top != TNC_EMPTY_ROW && row < first + sum->split;
         ++row) {
      double *values = tnc_sum_values(sum, row);
      if (sum->exponents[row] == TNC_EMPTY_ROW)
        continue;
      tnc_shift shift = tnc_shift_by(sum->exponents[row] - top);
      for (size_t part = 0; part < tnc_components(sum->scalar); ++part)
        values[part] = tnc_shifted(values[part], shift);
    }
    sum->exponents[first / sum->split] = top;
  }
  sum->layout = tnc_layout_flat(sum->split);
  sum->rows /= sum->split;
  sum->row_bytes *= sum->split;
  sum->split = 1;
}

int64_t tnc_sum_magnitude(const tnc_sum *sum, uint64_t job_row, bool single) {
  tnc_layout flat =
      tnc_layout_flat(sum->row_bytes / tnc_scalar_bytes(sum->scalar));
  int64_t top = TNC_EMPTY_ROW;
  for (uint64_t row = job_row * sum->split; row < (job_row + 1) * sum->split;
       ++row) {
    int64_t exponent = *tnc_sum_exponent(sum, row);
    if (exponent == TNC_EMPTY_ROW)
      continue;
    double largest = tnc_largest(&flat, sum->scalar, tnc_sum_values(sum, row));
    if (largest == 0 || !isfinite(largest))
      continue;
    int own;
    double fraction = frexp(largest, &own);
    exponent += own + (single && (float)fraction == 1);
    top = exponent > top ? exponent : top;
  }
  return top;
}
