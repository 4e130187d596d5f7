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

/* Settles each of the sorted draws at the element where the running weight
   passes its share of `total`. Returns the row's weight. */
static double walk_row(const tnc_sum *sum, uint64_t row, double total,
                       const tnc_draw *draws, size_t count) {
  double weight = 0;
  const tnc_draw *end = draws + count;
  for (uint64_t first = 0; first < sum->layout.elements; first += TNC_CHUNK) {
    double squares[TNC_CHUNK];
    size_t piece = tnc_min(TNC_CHUNK, sum->layout.elements - first);
    tnc_sum_squares(sum, row, first, piece, squares);
    for (size_t i = 0; i < piece; ++i)
      for (weight += squares[i]; draws < end && draws->uniform * total < weight;
           ++draws)
        *draws->outcome = (int64_t)(first + i);
  }
  return weight;
}

bool tnc_draw_from_row(const tnc_sum *sum, uint64_t row, tnc_draw *draws,
                       size_t count, tnc_error *error) {
  double total = walk_row(sum, row, 0, draws, 0);
  if (!(total > 0))
    return TNC_FAIL(error, "there is nothing to draw from: the amplitudes are "
                           "all 0 at this value of the closed qubits");
  tnc_sort_draws(draws, count);
  walk_row(sum, row, total, draws, count);
  return true;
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
