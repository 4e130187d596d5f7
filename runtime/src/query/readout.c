/* Between the bitstrings of a program and those that the user reads and writes.
 */

#include "query/readout.h"

static int compare_qubits(const void *first, const void *second) {
  int64_t a = *(const int64_t *)first, b = *(const int64_t *)second;
  return (a > b) - (a < b);
}

/* How many different numbers from 0 up to `end` there are. */
static uint64_t count_distinct(const int64_t *qubits, size_t count,
                               int64_t end) {
  int64_t *sorted = tnc_duplicate(qubits, count, sizeof *qubits);
  qsort(sorted, count, sizeof *sorted, compare_qubits);
  uint64_t distinct = 0;
  for (size_t i = 0; i < count; ++i)
    distinct += sorted[i] >= 0 && sorted[i] < end &&
                (i == 0 || sorted[i] != sorted[i - 1]);
  free(sorted);
  return distinct;
}

static bool is_permutation(const int64_t *order, size_t count, size_t qubits) {
  return count == qubits &&
         count_distinct(order, count, (int64_t)count) == count;
}

bool tnc_reads_qubits(const tnc_query *query) {
  return query->readout == TNC_READOUT_QUBITS ||
         count_distinct(query->classical_bits, query->classical_bit_count,
                        INT64_MAX) == 0;
}

const char *tnc_find_readout_conflict(const tnc_query *query,
                                      const tnc_options *options) {
  const char *pattern = query->programs->bitstring;
  if (!pattern)
    return options->measured || options->bit0
               ? "this program has no bitstrings for --measured or --bit0"
               : NULL;
  if (!tnc_reads_qubits(query))
    return options->no_measured
               ? "this program was compiled for the circuit's classical bits; "
                 "compile the circuit with --no-measured"
               : NULL;
  if (options->measured &&
      !is_permutation(query->classical_bits, query->classical_bit_count,
                      strlen(pattern)))
    return "this program was compiled for the circuit's qubits, and has no "
           "classical bit for each; compile the circuit with --measured";
  return NULL;
}

tnc_readout tnc_choose_readout(const tnc_query *query,
                               const tnc_options *options) {
  tnc_readout readout = {query->readout,
                         (options->bit0 ? options->bit0 : query->bit0) ==
                             TNC_BIT0_RIGHT};
  if (readout.kind == TNC_READOUT_QUBITS && !options->measured)
    return readout;
  readout.bits = query->classical_bit_count;
  readout.measured_qubits =
      count_distinct(query->classical_bits, readout.bits, INT64_MAX);
  if (readout.measured_qubits == 0)
    readout.measured_qubits = readout.bits;
  if (readout.kind == TNC_READOUT_QUBITS) {
    readout.kind = TNC_READOUT_BITS;
    readout.order =
        tnc_duplicate(query->classical_bits, readout.bits, sizeof(int64_t));
  }
  return readout;
}

void tnc_readout_free(tnc_readout *readout) {
  free(readout->order);
  *readout = (tnc_readout){0};
}

bool tnc_is_same_readout(const tnc_readout *a, const tnc_readout *b) {
  return a->kind == b->kind && a->is_reversed == b->is_reversed &&
         a->bits == b->bits && a->measured_qubits == b->measured_qubits &&
         (a->order && b->order
              ? memcmp(a->order, b->order, a->bits * sizeof *a->order) == 0
              : a->order == b->order);
}

bool tnc_is_valid_readout(const tnc_readout *readout, uint64_t qubits) {
  return readout->kind <= TNC_READOUT_PROBABILITY && readout->bits <= qubits &&
         readout->measured_qubits <= readout->bits &&
         (readout->kind != TNC_READOUT_BITS || readout->bits == qubits) &&
         (!readout->order ||
          is_permutation(readout->order, readout->bits, qubits));
}

/* The length of the user's bitstrings. */
static size_t shown_width(const tnc_readout *readout, size_t qubits) {
  return readout->kind == TNC_READOUT_QUBITS ? qubits : readout->bits;
}

static size_t qubit_at(const tnc_readout *readout, size_t width, size_t place) {
  size_t bit = readout->is_reversed ? width - 1 - place : place;
  return readout->order ? (size_t)readout->order[bit] : bit;
}

static bool is_identity(const tnc_readout *readout, size_t qubits) {
  return !readout->is_reversed && !readout->order &&
         shown_width(readout, qubits) == qubits;
}

char *tnc_show_bitstring(const tnc_readout *readout, const char *bits) {
  size_t width = shown_width(readout, strlen(bits));
  char *shown = tnc_allocate(width + 1, 1);
  for (size_t place = 0; place < width; ++place)
    shown[place] = bits[qubit_at(readout, width, place)];
  return shown;
}

void tnc_show_bitstrings(const tnc_readout *readout, tnc_bitstrings *list) {
  if (is_identity(readout, list->qubits))
    return;
  size_t width = shown_width(readout, list->qubits);
  for (size_t row = 0; row < list->count; ++row) {
    char *shown = tnc_show_bitstring(readout, tnc_bitstring_at(list, row));
    memcpy(list->text + row * (width + 1), shown, width + 1);
    free(shown);
  }
  list->qubits = width;
}

void tnc_adopt_bitstrings(const tnc_readout *readout, const char *pattern,
                          tnc_bitstrings *list) {
  size_t qubits = strlen(pattern), width = list->qubits;
  if (is_identity(readout, qubits))
    return;
  list->text = tnc_reallocate(list->text, list->count, qubits + 1);
  char *bits = tnc_duplicate(pattern, qubits + 1, 1);
  for (size_t row = list->count; row-- > 0;) {
    for (size_t place = 0; place < width; ++place)
      bits[qubit_at(readout, width, place)] =
          tnc_bitstring_at(list, row)[place];
    memcpy(list->text + row * (qubits + 1), bits, qubits + 1);
  }
  list->qubits = qubits;
  free(bits);
}

bool tnc_is_ambiguous(const tnc_query *query, const tnc_bitstrings *list) {
  const int64_t *qubits = query->classical_bits;
  if (query->classical_bit_count != list->qubits)
    return false;
  if (!is_permutation(qubits, list->qubits, list->qubits))
    return true;
  for (size_t row = 0; row < list->count; ++row) {
    const char *bits = tnc_bitstring_at(list, row);
    for (size_t bit = 0; bit < list->qubits; ++bit)
      if (bits[bit] != bits[qubits[bit]])
        return true;
  }
  return false;
}

tnc_axis_order tnc_order_axes(const tnc_readout *readout, const char *pattern) {
  tnc_axis_order order = {0};
  size_t qubits = strlen(pattern), width = shown_width(readout, qubits);
  for (size_t place = width; place-- > 0 && order.rank < 63;) {
    const char *open = pattern + qubit_at(readout, width, place);
    if (*open != 'x')
      continue;
    uint64_t stride = 1;
    while ((open = strchr(open + 1, 'x')))
      stride *= 2;
    order.is_changed |= stride != (uint64_t)1 << order.rank;
    order.strides[order.rank++] = stride;
  }
  return order;
}

uint64_t tnc_find_element(const tnc_axis_order *order, uint64_t element) {
  uint64_t found = element >> order->rank << order->rank;
  for (uint32_t axis = 0; axis < order->rank; ++axis)
    found += (element >> axis & 1) * order->strides[axis];
  return found;
}
