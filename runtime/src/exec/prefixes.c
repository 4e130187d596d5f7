/* Loops over qubits, whose slices walk a prefix tree of the rows. */

#include "exec/prefixes.h"

static int compare_rows(const void *first, const void *second) {
  const tnc_keyed_row *a = first, *b = second;
  if (a->key != b->key)
    return a->key < b->key ? -1 : 1;
  return (a->row > b->row) - (a->row < b->row);
}

tnc_keyed_row *tnc_sort_rows(const tnc_program *program, const tnc_job *job) {
  if (!tnc_loops_over_qubits(program))
    return NULL;
  tnc_keyed_row *rows = tnc_allocate(tnc_job_rows(job), sizeof *rows);
  for (uint64_t row = 0; row < job->bitstrings.count; ++row) {
    const char *bits = tnc_bitstring_at(&job->bitstrings, row);
    rows[row].row = row;
    for (uint32_t loop = 0; loop < program->loop_count; ++loop)
      if (program->loops[loop].is_over_qubit)
        rows[row].key =
            2 * rows[row].key + (bits[program->loops[loop].qubit] == '1');
  }
  qsort(rows, tnc_job_rows(job), sizeof *rows, compare_rows);
  return rows;
}

static uint64_t key_of_slice(const tnc_program *program, uint64_t slice) {
  uint64_t key = 0;
  for (uint32_t loop = program->loop_count, bit = 0; loop-- > 0;) {
    if (program->loops[loop].is_over_qubit)
      key |= slice % 2 << bit++;
    slice /= (uint64_t)program->loops[loop].extent;
  }
  return key;
}

/* The position of the first row that is not before `wanted`. */
static uint64_t find_row(const tnc_keyed_row *sorted, uint64_t count,
                         tnc_keyed_row wanted) {
  tnc_range left = {0, count};
  while (left.begin < left.end) {
    uint64_t middle = left.begin + tnc_range_size(left) / 2;
    if (compare_rows(&sorted[middle], &wanted) < 0)
      left.begin = middle + 1;
    else
      left.end = middle;
  }
  return left.begin;
}

/* The next slice that may have rows, after one whose key differs from the
   nearest row's in the bits `difference`. */
static uint64_t pass_over(const tnc_program *program, uint64_t slice,
                          uint64_t difference) {
  /* The slices inside the outermost loop whose bit differs. */
  uint64_t span = 1;
  for (uint32_t loop = program->loop_count; difference != 0 && loop-- > 0;) {
    difference >>= program->loops[loop].is_over_qubit;
    if (difference != 0)
      span *= (uint64_t)program->loops[loop].extent;
  }
  return (slice / span + 1) * span;
}

tnc_match tnc_find_match(const tnc_program *program, const tnc_job *job,
                         const tnc_keyed_row *sorted, tnc_range tasks) {
  uint64_t rows = tnc_job_rows(job), first = job->slices.begin;
  uint64_t last = first + (tasks.end - 1) / rows, row = tasks.begin % rows;
  for (uint64_t slice = first + tasks.begin / rows; slice <= last; row = 0) {
    uint64_t key = key_of_slice(program, slice), base = (slice - first) * rows;
    tnc_range found = {
        find_row(sorted, rows, (tnc_keyed_row){key, row}),
        find_row(sorted, rows, (tnc_keyed_row){key, tasks.end - base})};
    if (found.begin < found.end)
      return (tnc_match){slice,
                         {base + sorted[found.begin].row,
                          base + sorted[found.end - 1].row + 1},
                         found};
    uint64_t before = found.begin > 0 ? found.begin - 1 : 0;
    uint64_t after = tnc_min(found.begin, rows - 1);
    slice =
        pass_over(program, slice,
                  tnc_min(sorted[before].key ^ key, sorted[after].key ^ key));
  }
  return (tnc_match){.tasks = {tasks.end, tasks.end}};
}

double tnc_mean_cost_of_task(const tnc_program *program, const tnc_job *job,
                             const tnc_keyed_row *sorted) {
  enum { KEY_BITS = 64 };
  /* For each bit, the rows that differ from the one before in no higher bit. */
  double branches[KEY_BITS] = {0}, rows = (double)tnc_job_rows(job);
  for (uint64_t at = 1; at < tnc_job_rows(job); ++at)
    if (sorted[at].key != sorted[at - 1].key)
      ++branches[KEY_BITS - 1 -
                 __builtin_clzll(sorted[at].key ^ sorted[at - 1].key)];

  uint32_t bit = tnc_loops_over_qubits(program);
  double cost = program->stages[0].cost, prefixes = 1, trips = 1;
  for (uint32_t loop = 0; loop < program->loop_count; ++loop) {
    if (program->loops[loop].is_over_qubit)
      prefixes += branches[--bit];
    else
      trips *= (double)program->loops[loop].extent;
    cost += prefixes * trips * program->stages[loop + 1].cost;
  }
  cost += rows * trips * program->row_stage.cost;
  return cost / rows / (double)job->total_slices;
}
