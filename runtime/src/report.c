/* What an executable tells about itself: --stats, --profile and --help. */

#include "run.h"

#include "tnc/host.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { STATS_VERSION = 1 };

/* Workers run side by side, so their times are averaged. */
static void add_profile(tnc_run *run) {
  uint32_t groups = run->program->group_count;
  if (!run->totals.profile)
    run->totals.profile = tnc_allocate(groups, sizeof(tnc_group_time));
  for (int number = 0; number < run->memory.workers; ++number)
    for (uint32_t i = 0; i < groups; ++i) {
      const tnc_group_time *time = &run->workers[number].frame.profile[i];
      run->totals.profile[i].calls += time->calls;
      run->totals.profile[i].seconds += time->seconds / run->memory.workers;
    }
}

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
    add_profile(run);
}

/* A group's executions on this rank, added up. */
typedef struct measured {
  const tnc_group *group;
  uint64_t calls;
  double seconds, flops, bytes;
} measured;

static int compare_times(const void *first, const void *second) {
  const measured *a = first, *b = second;
  if (a->seconds != b->seconds)
    return a->seconds > b->seconds ? -1 : 1;
  return (a->group > b->group) - (a->group < b->group);
}

/* Slowest first. */
static measured *measure_groups(const tnc_run *run) {
  const tnc_program *program = run->program;
  measured *groups = tnc_allocate(program->group_count, sizeof *groups);
  for (uint32_t i = 0; i < program->group_count; ++i) {
    measured *next = &groups[i];
    next->group = &program->groups[i];
    next->calls = run->totals.profile[i].calls;
    next->seconds = run->totals.profile[i].seconds;
    next->flops = (double)next->calls * next->group->flops;
    next->bytes = (double)next->calls * next->group->bytes;
  }
  qsort(groups, program->group_count, sizeof *groups, compare_times);
  return groups;
}

static double ratio(double a, double b) { return b > 0 ? a / b : 0; }

static void print_row(const measured *row, double all_seconds) {
  fprintf(
      stderr,
      "%10.4f %5.1f%% %9" PRIu64 " %6" PRIu32 " %8.1f %10s %7.1f %9.2f  %s\n",
      row->seconds, 100 * ratio(row->seconds, all_seconds), row->calls,
      row->group->steps, 1e-9 * ratio(row->flops, row->seconds),
      tnc_spell_bytes(row->bytes).text, 1e-9 * ratio(row->bytes, row->seconds),
      ratio(row->flops, row->bytes), row->group->name);
}

void tnc_print_profile(const tnc_run *run) {
  uint32_t count = run->program->group_count;
  measured *groups = measure_groups(run);
  tnc_group all = {.name = "all groups"};
  measured total = {.group = &all};
  for (uint32_t i = 0; i < count; ++i) {
    all.steps += groups[i].group->steps;
    total.calls += groups[i].calls;
    total.seconds += groups[i].seconds;
    total.flops += groups[i].flops;
    total.bytes += groups[i].bytes;
  }
  fprintf(stderr, "%10s %6s %9s %6s %8s %10s %7s %9s  %s\n", "seconds", "share",
          "calls", "steps", "Gflop/s", "bytes", "GB/s", "flop/byte", "group");
  for (uint32_t i = 0; i < count; ++i)
    print_row(&groups[i], total.seconds);
  print_row(&total, total.seconds);
  free(groups);
}

static void write_json_string(FILE *json, const char *text) {
  fputc('"', json);
  for (; *text; ++text)
    if (*text == '"' || *text == '\\' || (unsigned char)*text < ' ')
      fprintf(json, "\\u%04x", (unsigned)*text);
    else
      fputc(*text, json);
  fputc('"', json);
}

static void write_profile(FILE *json, const tnc_run *run) {
  measured *groups = measure_groups(run);
  fputs(",\n  \"profile\": [", json);
  for (uint32_t i = 0; i < run->program->group_count; ++i) {
    const measured *row = &groups[i];
    fprintf(json, "%s\n    {\"name\": ", i ? "," : "");
    write_json_string(json, row->group->name);
    fprintf(json,
            ", \"steps\": %" PRIu32 ", \"calls\": %" PRIu64
            ", \"seconds\": %.9g, \"flops\": %.17g, \"bytes\": %.17g"
            ", \"gflops\": %.6g, \"intensity\": %.6g}",
            row->group->steps, row->calls, row->seconds, row->flops, row->bytes,
            1e-9 * ratio(row->flops, row->seconds),
            ratio(row->flops, row->bytes));
  }
  fputs("\n  ]", json);
  free(groups);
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
    write_profile(file.stream, run);
  fputs("\n}\n", file.stream);
  return tnc_atomic_commit(&file, error);
}

void tnc_print_query(const tnc_query *query) {
  static const char *const answers[] = {"values", "linear cross-entropy",
                                        "an expectation value", "samples",
                                        "frugal samples"};
  const tnc_program *program = query->programs;
  tnc_memory_needs needs = tnc_needs_of(program, query->program_count);
  puts("\nThis program, compiled by tnc:");
  printf("  computes   %s\n", answers[query->kind]);
  if (program->bitstring && !tnc_has_many_rounds(query))
    printf("  bitstring  %s\n", program->bitstring);
  for (uint32_t i = 0; i < query->parameter_count; ++i)
    printf("  parameter  %s\n", query->parameter_names[i]);
  if (program->input_count)
    printf("  inputs     %" PRIu32 "\n", program->input_count);
  printf("  results    %.0f, %s, in %s precision\n", needs.result_elements,
         tnc_components(program->scalar) == 2 ? "complex" : "real",
         tnc_is_single(program->scalar) ? "single" : "double");
  printf("  slices     %.0f\n", needs.slices);
  printf("  memory     %s with one thread\n",
         tnc_spell_bytes(tnc_peak_bytes(&needs, 1)).text);
  printf("  plan       %s\n", program->fingerprint);
}
