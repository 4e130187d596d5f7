/* The time of each group, for --profile. */

#include "run.h"

#include <inttypes.h>
#include <stdlib.h>

void tnc_add_times(tnc_group_time *total, const tnc_group_time *own,
                   uint32_t groups, int workers) {
  for (uint32_t i = 0; i < groups; ++i) {
    total[i].calls += own[i].calls;
    total[i].seconds += own[i].seconds / workers;
  }
}

void tnc_add_profile(tnc_run *run) {
  uint32_t groups = run->program->group_count;
  if (!run->totals.profile)
    run->totals.profile = tnc_allocate(groups, sizeof(tnc_group_time));
  for (int number = 0; number < run->memory.workers; ++number)
    tnc_add_times(run->totals.profile, run->workers[number].frame.profile,
                  groups, run->memory.workers);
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

void tnc_write_profile(FILE *json, const tnc_run *run) {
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
