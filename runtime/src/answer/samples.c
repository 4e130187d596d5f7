/* Draws bitstrings from amplitudes, and hands them to the user. */

#include "answer/samples.h"

#include "tnc/npy.h"

_Static_assert(sizeof(tnc_draw) <= 16, "tnc_sample_bytes counts on it");

uint64_t tnc_roll(tnc_dice dice, uint64_t position) {
  uint64_t words[] = {dice.seed, dice.stream, position};
  return tnc_digest(0, words, sizeof words);
}

double tnc_roll_uniform(tnc_dice dice, uint64_t position) {
  return (double)(tnc_roll(dice, position) >> 11) * 0x1p-53;
}

static int compare_draws(const void *first, const void *second) {
  const tnc_draw *a = first, *b = second;
  return (a->uniform > b->uniform) - (a->uniform < b->uniform);
}

void tnc_sort_draws(tnc_draw *draws, size_t count) {
  qsort(draws, count, sizeof *draws, compare_draws);
}

/* Settles each of the sorted draws at the element of a chunk where the running
   weight passes its share of `total`. Rounding must not pick a weight of 0. */
static void walk_chunk(const tnc_sum *sum, uint64_t row, uint64_t first,
                       double weight, double total, const tnc_draw *draws,
                       const tnc_draw *end) {
  double squares[TNC_CHUNK];
  size_t count = tnc_min(TNC_CHUNK, sum->layout.elements - first);
  tnc_sum_squares(sum, row, first, count, squares);
  for (size_t next = 0, chosen = 0; draws < end; ++draws) {
    for (; next < count && weight <= draws->uniform * total; ++next) {
      weight += squares[next];
      chosen = squares[next] > 0 ? next : chosen;
    }
    *draws->outcome = (int64_t)(first + chosen);
  }
}

bool tnc_draw_from_row(const tnc_sum *sum, uint64_t row, tnc_draw *draws,
                       size_t count, tnc_error *error) {
  /* The row is read once, but for the stretches that draws fall into. */
  enum { MOST_STRETCHES = 1 << 13 };
  uint64_t elements = sum->layout.elements;
  uint64_t stretch = (elements / MOST_STRETCHES / TNC_CHUNK + 1) * TNC_CHUNK;
  double *before = tnc_allocate(elements / stretch + 2, sizeof *before);
  double total = 0;
  for (uint64_t first = 0; first < elements; first += TNC_CHUNK)
    before[first / stretch + 1] = total +=
        tnc_sum_chunk_weight(sum, row, first);
  tnc_sort_draws(draws, count);

  const tnc_draw *end = draws + count;
  double weight = 0;
  for (uint64_t first = 0; first < elements && draws < end;
       first += TNC_CHUNK) {
    double after = before[first / stretch + 1];
    if (draws->uniform * total < after)
      after = weight + tnc_sum_chunk_weight(sum, row, first);
    else
      first += stretch - TNC_CHUNK - first % stretch;
    const tnc_draw *inside = draws;
    while (draws < end && draws->uniform * total < after)
      ++draws;
    if (inside < draws)
      walk_chunk(sum, row, first, weight, total, inside, draws);
    weight = after;
  }
  free(before);
  return total > 0 ||
         TNC_FAIL(error, "there is nothing to draw from: the amplitudes are "
                         "all 0 at this value of the closed qubits");
}

void tnc_fill_sample(char *sample, size_t qubits, int64_t outcome) {
  for (size_t qubit = qubits; qubit-- > 0;)
    if (sample[qubit] == 'x') {
      sample[qubit] = (char)('0' + outcome % 2);
      outcome /= 2;
    }
}

/* Both forms overwrite the text, so that no second copy is needed. */
static bool print_samples(const tnc_bitstrings *samples) {
  size_t line = samples->qubits + 1;
  for (size_t i = 1; i <= samples->count; ++i)
    samples->text[i * line - 1] = '\n';
  fwrite(samples->text, line, samples->count, stdout);
  return tnc_finish_printing();
}

static bool save_samples(const tnc_bitstrings *samples, const char *path) {
  size_t qubits = samples->qubits, bits = samples->count * qubits;
  char *text = samples->text;
  for (size_t at = 0; at < bits; ++at)
    text[at] = (char)(text[at + at / qubits] - '0');
  tnc_error error;
  int64_t shape[] = {(int64_t)samples->count, (int64_t)qubits};
  if (tnc_npy_save(path, 'u', 1, 2, shape, text, &error))
    return true;
  tnc_say_printing_instead(&error);
  for (size_t at = bits; at-- > 0;)
    text[at + at / qubits] = (char)(text[at] + '0');
  print_samples(samples);
  return false;
}

bool tnc_output_samples(tnc_bitstrings *samples, const tnc_readout *readout,
                        const char *path) {
  tnc_show_bitstrings(readout, samples);
  return path ? save_samples(samples, path) : print_samples(samples);
}

bool tnc_output_draws(const tnc_job *job, const tnc_sum *sum, uint64_t count,
                      uint64_t seed, const char *path) {
  tnc_bitstrings samples = tnc_bitstrings_repeat(job->bitstrings.text, count);
  int64_t *outcomes = tnc_allocate(count, sizeof *outcomes);
  tnc_draw *draws = tnc_allocate(count, sizeof *draws);
  for (uint64_t i = 0; i < count; ++i)
    draws[i] = (tnc_draw){tnc_roll_uniform((tnc_dice){seed}, i), &outcomes[i]};
  tnc_error error;
  bool ok = tnc_report(tnc_draw_from_row(sum, 0, draws, count, &error), &error);
  for (uint64_t i = 0; ok && i < count; ++i)
    tnc_fill_sample(tnc_bitstring_at(&samples, i), samples.qubits, outcomes[i]);
  ok = ok && tnc_output_samples(&samples, &job->readout, path);
  free(draws);
  free(outcomes);
  tnc_bitstrings_free(&samples);
  return ok;
}
