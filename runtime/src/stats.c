/* What a run has done, for --stats. */

#include "run.h"

#include "tnc/host.h"

#include <inttypes.h>
#include <math.h>

enum { STATS_VERSION = 1 };

void tnc_count_totals(tnc_run *run) {
  tnc_totals *totals = &run->totals;
  ++totals->rounds;
  totals->tasks += tnc_ranges_size(&run->pending);
  totals->resumed += tnc_ranges_size(&run->resumed);
  totals->threads = (int)fmax(totals->threads, run->threads);
  totals->peak_bytes_bound =
      fmax(totals->peak_bytes_bound, run->memory.peak_bytes);
  double cost = 0;
  for (int number = 0; number < run->memory.workers; ++number)
    cost += run->workers[number].cost;
  tnc_comm_sum(&cost, 1);
  totals->cost += cost;
  int64_t peak = (int64_t)tnc_measured_peak_bytes();
  tnc_comm_max(&peak, 1);
  totals->peak_bytes = (double)peak;
  if (run->options.profile)
    tnc_add_profile(run);
}

static void write_fields(FILE *json, const tnc_run *run) {
  const tnc_totals *totals = &run->totals;
  fprintf(json,
          "  \"version\": %d,\n  \"seconds\": %.9g,\n  \"slices\": %" PRIu64,
          STATS_VERSION, totals->seconds, totals->tasks);
  const struct {
    const char *name;
    double value;
  } fields[] = {
      {"total_slices",
       tnc_needs_of(run->query->programs, run->query->program_count).slices},
      {"resumed_slices", (double)totals->resumed},
      {"executed_cost", totals->cost},
      {"flops", totals->cost * tnc_flops_per_cost(run->program)},
      {"peak_bytes", fmax(totals->peak_bytes, tnc_measured_peak_bytes())},
      {"peak_bytes_bound", totals->peak_bytes_bound},
      {"threads", totals->threads},
      {"ranks", run->world.size},
      {"checkpoints", (double)totals->checkpoints},
      {"checkpoint_seconds", totals->checkpoint_seconds}};
  for (size_t i = 0; i < sizeof fields / sizeof *fields; ++i)
    if (isfinite(fields[i].value))
      fprintf(json, ",\n  \"%s\": %.17g", fields[i].name, fields[i].value);
}

bool tnc_write_stats(const tnc_run *run, tnc_error *error) {
  tnc_atomic_file file;
  if (!tnc_atomic_open(&file, run->options.stats, error))
    return false;
  fputs("{\n", file.stream);
  write_fields(file.stream, run);
  if (run->options.profile)
    tnc_write_profile(file.stream, run);
  fputs("\n}\n", file.stream);
  return tnc_atomic_commit(&file, error);
}
