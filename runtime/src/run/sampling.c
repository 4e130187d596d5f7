/* Samples that take many rounds of contraction. Rank 0 draws, and tells the
   others the outcomes. */

#include "run/moves.h"

#include "run/supervisor.h"

#include <math.h>

/* Gate by gate (Bravyi, Gosset and Liu, 2022). Each program is a longer prefix
   of the circuit. Its new gates leave the distribution of its closed qubits as
   it was, so samples stay exact if their open qubits are drawn again. */

static int compare_samples(const void *first, const void *second) {
  return strcmp(*(char *const *)first, *(char *const *)second);
}

/* How many of the sorted samples equal the first. */
static size_t count_equal(char *const *samples, char *const *end) {
  size_t count = 1;
  while (samples + count < end && strcmp(samples[count], *samples) == 0)
    ++count;
  return count;
}

/* The first `most` distinct ones of the sorted samples. */
static tnc_bitstrings list_distinct(char *const *samples, char *const *end,
                                    size_t most) {
  tnc_bitstrings rows =
      tnc_bitstrings_repeat(*samples, tnc_min(most, (size_t)(end - samples)));
  size_t count = 0;
  for (; count < rows.count && samples < end;
       samples += count_equal(samples, end))
    memcpy(tnc_bitstring_at(&rows, count++), *samples, rows.qubits);
  rows.count = count;
  return rows;
}

/* Collective. Draws for the samples of the round's rows, and moves `next` past
   them. */
static bool draw_round(const tnc_sampler *self, char ***next,
                       char *const *end) {
  const tnc_run *run = self->run;
  tnc_error error;
  bool ok = true;
  for (uint64_t row = 0; ok && row < run->round.sum.rows; ++row) {
    size_t count = count_equal(*next, end);
    if (tnc_is_root(&run->request)) {
      tnc_draw *draws = tnc_allocate(count, sizeof *draws);
      for (size_t i = 0; i < count; ++i) {
        size_t number = (size_t)((*next)[i] - self->samples.text) /
                        (self->samples.qubits + 1);
        draws[i] = (tnc_draw){tnc_roll_uniform(self->dice, number),
                              &self->outcomes[number]};
      }
      ok = tnc_draw_from_row(&run->round.sum, row, draws, count, &error);
      free(draws);
    }
    *next += count;
  }
  return tnc_agree(&run->request, ok, &error);
}

/* Collective. Samples that agree on the closed qubits share a row. */
static bool redraw(tnc_sampler *self, const tnc_program *program) {
  size_t count = self->samples.count, qubits = self->samples.qubits;
  char **sorted = tnc_allocate(count, sizeof *sorted), **end = sorted + count;
  for (size_t i = 0; i < count; ++i) {
    sorted[i] = tnc_bitstring_at(&self->samples, i);
    for (size_t qubit = 0; qubit < qubits; ++qubit)
      if (program->bitstring[qubit] == 'x')
        sorted[i][qubit] = 'x';
  }
  qsort(sorted, count, sizeof *sorted, compare_samples);

  memset(self->outcomes, 0, count * sizeof *self->outcomes);
  bool ok = true;
  for (char **next = sorted; ok && next < end;) {
    self->run->round.job.bitstrings =
        list_distinct(next, end, tnc_max(program->rows, 1));
    ok = tnc_run_round(self->run, program) && draw_round(self, &next, end);
    tnc_end_round(&self->run->round);
  }
  free(sorted);
  if (ok)
    tnc_comm_max(self->outcomes, count);
  for (size_t i = 0; ok && i < count; ++i)
    tnc_fill_sample(tnc_bitstring_at(&self->samples, i), qubits,
                    self->outcomes[i]);
  ++self->dice.stream;
  return ok;
}

/* Slice by slice. Each value of the move's qubits takes over a sample with the
   share that it has of the weight so far. */

/* The outcomes that it draws start at `first`. */
static bool offer_slice(const tnc_sampler *self, int64_t first, double *total,
                        tnc_error *error) {
  const tnc_sum *sum = &self->run->round.sum;
  double weight = tnc_sum_weight(sum, 0, 0);
  *total += weight;
  tnc_draw *draws = tnc_allocate(self->samples.count, sizeof *draws);
  size_t count = 0;
  for (size_t i = 0; i < self->samples.count; ++i)
    if (tnc_roll_uniform(self->dice, 2 * i) * *total < weight)
      draws[count++] = (tnc_draw){tnc_roll_uniform(self->dice, 2 * i + 1),
                                  &self->outcomes[i]};
  bool ok = count == 0 || tnc_draw_from_row(sum, 0, draws, count, error);
  for (size_t i = 0; i < count; ++i)
    *draws[i].outcome += first;
  free(draws);
  return ok;
}

/* Collective. */
static bool sweep(tnc_sampler *self, const tnc_move *move,
                  const tnc_program *program) {
  tnc_run *run = self->run;
  uint32_t open = program->result.rank;
  memset(self->outcomes, 0, self->samples.count * sizeof *self->outcomes);
  double total = 0;
  bool ok = true;
  for (int64_t slice = 0; ok && slice >> move->qubit_count == 0; ++slice) {
    run->round.job.bitstrings = tnc_bitstrings_repeat(program->bitstring, 1);
    tnc_spell_outcome(run->round.job.bitstrings.text, move, slice);
    tnc_error error;
    ok = tnc_run_round(run, program) &&
         tnc_agree(&run->request,
                   !tnc_is_root(&run->request) ||
                       offer_slice(self, slice << open, &total, &error),
                   &error);
    tnc_end_round(&run->round);
    ++self->dice.stream;
  }
  if (ok)
    tnc_comm_max(self->outcomes, self->samples.count);
  for (size_t i = 0; ok && i < self->samples.count; ++i) {
    char *sample = tnc_bitstring_at(&self->samples, i);
    memcpy(sample, program->bitstring, self->samples.qubits);
    tnc_fill_sample(sample, self->samples.qubits, self->outcomes[i]);
    tnc_spell_outcome(sample, move, self->outcomes[i] >> open);
  }
  return ok;
}

static void flip(const tnc_bitstrings *samples, const tnc_move *move) {
  const int64_t *qubits = tnc_qubits_of(move), *reads = tnc_reads_of(move);
  for (size_t number = 0; number < samples->count; ++number) {
    char *sample = tnc_bitstring_at(samples, number);
    int holds = 1;
    for (int64_t i = 0; i < move->read_count; ++i)
      holds &= reads[i] < 0 ? ~sample[-1 - reads[i]] : sample[reads[i]];
    for (int64_t i = 0; i < move->qubit_count; ++i)
      sample[qubits[i]] = (char)(sample[qubits[i]] ^ holds);
  }
}

/* Collective. */
static bool make_moves(tnc_sampler *self, const tnc_query *query) {
  for (size_t i = 0; i < self->samples.count; ++i)
    memset(tnc_bitstring_at(&self->samples, i), '0', self->samples.qubits);
  const tnc_move *next = query->moves;
  bool ok = true;
  for (uint64_t left = query->move_count, count; ok && left > 0;
       left -= count) {
    const tnc_move *move = next;
    next = tnc_next_move(move);
    count = 1;
    if (move->kind == TNC_MOVE_FLIP) {
      flip(&self->samples, move);
    } else if (move->kind == TNC_MOVE_REDRAW) {
      ok = redraw(self, &query->programs[move->program]);
    } else if (move->kind == TNC_MOVE_SWEEP) {
      ok = sweep(self, move, &query->programs[move->program]);
    } else {
      for (; count < left && next->kind >= TNC_MOVE_START; ++count)
        next = tnc_next_move(next);
      ok = tnc_descend(self, move, count);
    }
  }
  return ok;
}

/* Frugal rejection sampling (Markov et al., 2018), of whole batches: a batch at
   random closed bits is accepted by its weight, and then gives one sample. */

static tnc_bitstrings list_random(tnc_sampler *self, const char *pattern,
                                  size_t count) {
  tnc_bitstrings rows = tnc_bitstrings_repeat(pattern, count);
  for (size_t at = 0; at < count * (rows.qubits + 1); ++at)
    if (rows.text[at] && rows.text[at] != 'x')
      rows.text[at] = (char)('0' + (tnc_roll(self->dice, at) >> 63));
  ++self->dice.stream;
  return rows;
}

/* Leaves each accepted row's outcome, plus 1. */
static bool accept_rows(const tnc_sampler *self, tnc_error *error) {
  const tnc_job *job = &self->run->round.job;
  const tnc_sum *sum = &self->run->round.sum;
  int64_t qubits = (int64_t)job->bitstrings.qubits;
  double size = (double)sum->layout.elements, mean = 0, squares = 0;
  double expected =
      size * (double)tnc_range_size(job->slices) / (double)job->total_slices;
  for (uint64_t row = 0; row < sum->rows; ++row) {
    double weight = tnc_sum_weight(sum, row, qubits) / expected;
    mean += weight / (double)sum->rows;
    squares += weight * weight / (double)sum->rows;
  }
  if (!(mean > 0.25 && mean < 4 && squares < 3 * mean * mean))
    return TNC_FAIL(error,
                    "the amplitudes are not those of a random circuit, so "
                    "frugal samples would be wrong; draw exact ones");

  double ceiling = tnc_frugal_ceiling(size) * expected * fmax(mean, 1);
  for (uint64_t row = 0; row < sum->rows; ++row) {
    if (tnc_roll_uniform(self->dice, 2 * row) * ceiling >=
        tnc_sum_weight(sum, row, qubits))
      continue;
    tnc_draw draw = {tnc_roll_uniform(self->dice, 2 * row + 1),
                     &self->outcomes[row]};
    if (!tnc_draw_from_row(sum, row, &draw, 1, error))
      return false;
    ++self->outcomes[row];
  }
  return true;
}

/* Collective. Adds to the `done` samples. */
static bool take_accepted(tnc_sampler *self, size_t *done) {
  const tnc_run *run = self->run;
  const tnc_bitstrings *rows = &run->round.job.bitstrings;
  memset(self->outcomes, 0, rows->count * sizeof *self->outcomes);
  tnc_error error;
  if (!tnc_agree(&run->request,
                 !tnc_is_root(&run->request) || accept_rows(self, &error),
                 &error))
    return false;
  ++self->dice.stream;
  tnc_comm_max(self->outcomes, rows->count);
  for (size_t row = 0; row < rows->count && *done < self->samples.count;
       ++row) {
    if (self->outcomes[row] == 0)
      continue;
    char *sample = tnc_bitstring_at(&self->samples, (*done)++);
    memcpy(sample, tnc_bitstring_at(rows, row), rows->qubits);
    tnc_fill_sample(sample, rows->qubits, self->outcomes[row] - 1);
  }
  return true;
}

/* Collective. */
static bool reject_frugally(tnc_sampler *self, const tnc_program *program) {
  bool ok = true;
  for (size_t done = 0; ok && done < self->samples.count;) {
    /* Rounds share work among their rows, so a small last one would be dear. */
    size_t rows = tnc_min(tnc_max(program->rows, 1),
                          64 + 2 * (self->samples.count - done));
    self->run->round.job.bitstrings =
        list_random(self, program->bitstring, rows);
    ok = tnc_run_round(self->run, program) && take_accepted(self, &done);
    tnc_end_round(&self->run->round);
  }
  return ok;
}

bool tnc_sample_in_rounds(tnc_run *run) {
  const tnc_query *query = run->request.query;
  const tnc_program *first = query->programs;
  tnc_sampler self = {
      run,
      tnc_bitstrings_repeat(first->bitstring, run->request.samples),
      tnc_allocate(tnc_max(run->request.samples, first->rows), sizeof(int64_t)),
      {run->request.seed}};
  bool ok = !query->move_count || make_moves(&self, query);
  for (uint32_t i = 0; ok && !query->move_count && i < query->program_count;
       ++i)
    ok = query->kind == TNC_QUERY_FRUGAL ? reject_frugally(&self, first)
                                         : redraw(&self, first + i);
  tnc_release_signals();
  tnc_readout readout = tnc_choose_readout(query, &run->request.options);
  ok = ok && (!tnc_is_root(&run->request) ||
              tnc_output_samples(&self.samples, &readout,
                                 run->request.options.output));
  tnc_readout_free(&readout);
  free(self.outcomes);
  tnc_bitstrings_free(&self.samples);
  return ok;
}
