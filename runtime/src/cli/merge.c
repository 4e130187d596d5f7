/* Adds up the checkpoints of partial runs. */

#include "tnc/merge.h"

#include "answer/answer.h"
#include "checkpoint/format.h"
#include "query/arguments.h"

#include <inttypes.h>

typedef struct part {
  const char *path;
  tnc_range slices;
} part;

typedef struct merger {
  tnc_request request;
  bool allows_gaps;
  part *parts;
  size_t count;
  /* From the first part that could be read. */
  tnc_job job;
  const char *job_path;
  tnc_sum sum;
} merger;

#define IN(member) offsetof(merger, request.member)

static const tnc_option merge_options[] = {
    {"--output", "FILE.npy", "save the sum instead of printing it",
     IN(options.output), TNC_VALUE_TEXT},
    {"--samples", "N", "draw N bitstrings from the sum", IN(samples),
     TNC_VALUE_SAMPLES},
    {"--seed", "N", "the seed of those (default: 0)", IN(seed),
     TNC_VALUE_NUMBER},
    {"--bit0", "left|right", "where bit 0 stands (default: as in the runs)",
     IN(options.bit0), TNC_VALUE_BIT0},
    {"--measured", "", "check that the runs were for classical bits",
     IN(options.measured)},
    {"--allow-gaps", "", "give the partial sum if slices are missing",
     offsetof(merger, allows_gaps)},
    {"--help", "", "show this text", IN(options.help)},
    {0}};

static int compare_parts(const void *first, const void *second) {
  tnc_range a = ((const part *)first)->slices;
  tnc_range b = ((const part *)second)->slices;
  if (a.begin != b.begin)
    return a.begin < b.begin ? -1 : 1;
  return (a.end > b.end) - (a.end < b.end);
}

/* Notes the part's slices, unless it belongs to another job. */
static bool inspect(merger *merge, part *next, tnc_error *error) {
  tnc_checkpoint checkpoint;
  bool ok = tnc_checkpoint_open(&checkpoint, next->path, error);
  if (ok) {
    const tnc_job *job = &checkpoint.job;
    uint64_t tasks = tnc_job_tasks(job);
    uint64_t done = tnc_ranges_size(&checkpoint.done);
    const char *difference =
        merge->job_path ? tnc_answer_difference(job, &merge->job) : NULL;
    next->slices = difference ? (tnc_range){0} : job->slices;
    if (difference)
      ok = TNC_FAIL(error, "%s: the checkpoint is for %s than %s", next->path,
                    difference, merge->job_path);
    else if (done < tasks)
      ok =
          TNC_FAIL(error,
                   "%s: the run of slices %" PRIu64 ":%" PRIu64
                   " is unfinished (%" PRIu64 " of %" PRIu64
                   " done); start it again to resume it",
                   next->path, job->slices.begin, job->slices.end, done, tasks);
    if (!merge->job_path) {
      merge->job = checkpoint.job;
      merge->job_path = next->path;
      checkpoint.job = (tnc_job){0};
    }
  }
  tnc_checkpoint_close(&checkpoint);
  return ok;
}

static bool check_gap(const merger *merge, uint64_t begin, uint64_t end) {
  bool allowed = merge->allows_gaps;
  if (begin < end)
    tnc_say(allowed ? "warning" : "error",
            "gap: no checkpoint holds slices %" PRIu64 ":%" PRIu64, begin, end);
  return allowed || begin >= end;
}

/* Names every gap and overlap of the sorted parts. */
static bool check_cover(const merger *merge) {
  bool ok = true;
  part furthest = {0};
  for (size_t i = 0; i < merge->count; ++i) {
    const part *next = &merge->parts[i];
    if (tnc_range_size(next->slices) == 0)
      continue;
    ok &= check_gap(merge, furthest.slices.end, next->slices.begin);
    if (next->slices.begin < furthest.slices.end) {
      tnc_say("error",
              "overlap: %s and %s both hold slices %" PRIu64 ":%" PRIu64,
              furthest.path, next->path, next->slices.begin,
              tnc_min(next->slices.end, furthest.slices.end));
      ok = false;
    }
    if (next->slices.end > furthest.slices.end)
      furthest = *next;
  }
  return check_gap(merge, furthest.slices.end, merge->job.total_slices) && ok;
}

/* Reports all faults of the parts, so that one round of jobs can mend them. */
static bool check_parts(merger *merge) {
  bool ok = true;
  tnc_error error;
  for (size_t i = 0; i < merge->count; ++i)
    ok &= tnc_report(inspect(merge, &merge->parts[i], &error), &error);
  /* This also makes the sum's bits independent of the arguments' order. */
  qsort(merge->parts, merge->count, sizeof *merge->parts, compare_parts);
  return merge->job_path && check_cover(merge) && ok;
}

static bool add_part(merger *merge, const part *next, tnc_error *error) {
  tnc_checkpoint checkpoint;
  bool ok = tnc_checkpoint_open(&checkpoint, next->path, error);
  if (ok && (tnc_job_difference(&checkpoint.job, &merge->job) ||
             compare_parts(next, &(part){NULL, checkpoint.job.slices}) != 0))
    ok = TNC_FAIL(error, "%s: the file changed while it was read", next->path);
  ok = ok && tnc_checkpoint_add_to(&checkpoint, &merge->sum, error);
  merge->job.marks |= checkpoint.job.marks;
  tnc_checkpoint_close(&checkpoint);
  return ok;
}

static bool add_parts(merger *merge, tnc_error *error) {
  const tnc_options *options = &merge->request.options;
  const char *output = options->output;
  for (size_t i = 0; output && i < merge->count; ++i)
    if (tnc_is_same_file(output, merge->parts[i].path))
      return TNC_FAIL(error, "%s: --output would overwrite a checkpoint",
                      output);
  if (merge->request.samples &&
      (merge->job.bitstrings.count != 1 || merge->job.variables ||
       merge->job.answer != TNC_ANSWER_VALUES))
    return TNC_FAIL(
        error, "--samples needs the amplitudes of one batch of open qubits");
  tnc_readout_kind kind = merge->job.readout.kind;
  if (!merge->request.samples && merge->job.answer == TNC_ANSWER_VALUES &&
      !tnc_has_values(kind))
    return TNC_FAIL(error, TNC_NO_AMPLITUDES "; draw --samples");
  if (merge->request.samples && kind == TNC_READOUT_PROBABILITY)
    return TNC_FAIL(error, TNC_NO_SAMPLES);
  if (options->measured && kind == TNC_READOUT_QUBITS)
    return TNC_FAIL(error, "%s: its run had no --measured", merge->job_path);
  if (options->bit0)
    merge->job.readout.is_reversed = options->bit0 == TNC_BIT0_RIGHT;
  tnc_layout layout = tnc_layout_flat(tnc_job_row_elements(&merge->job));
  bool ok = tnc_probe_answer(&merge->request, &merge->job, error) &&
            tnc_sum_create(&merge->sum, merge->job.scalar, &layout,
                           tnc_job_rows(&merge->job), error);
  for (size_t i = 0; ok && i < merge->count; ++i)
    ok = add_part(merge, &merge->parts[i], error);
  return ok;
}

static bool run(merger *merge) {
  tnc_error error;
  if (!check_parts(merge) || !tnc_report(add_parts(merge, &error), &error))
    return false;
  tnc_review_answer(&merge->request, &merge->job, &merge->sum);
  return tnc_output_answer(&merge->request, &merge->job, &merge->sum);
}

static int print_help(void) {
  puts("Usage: tnc merge CHECKPOINT... [options]\n\n"
       "Adds up the checkpoints of runs with --slices or --part, which must "
       "hold\neach slice once.\n\nOptions:");
  tnc_print_options(merge_options);
  return TNC_EXIT_DONE;
}

int tnc_merge_main(int argc, char **argv) {
  /* The notes on an answer need its query, and the runs have given them. */
  merger merge = {.request.options.quiet = true,
                  .parts = tnc_allocate((size_t)argc, sizeof(part))};
  tnc_arguments arguments = {merge_options, &merge,
                             tnc_allocate((size_t)argc, sizeof(char *))};
  tnc_error error = {"no checkpoint is given"};
  bool parsed = tnc_parse_arguments(&arguments, argc, argv, &error);
  for (; merge.count < arguments.operand_count; ++merge.count)
    merge.parts[merge.count].path = arguments.operands[merge.count];

  int status = TNC_EXIT_USAGE;
  if (parsed && merge.request.options.help)
    status = print_help();
  else if (parsed && merge.count > 0)
    status = run(&merge) ? TNC_EXIT_DONE : TNC_EXIT_FAILURE;
  else
    tnc_say("error", "%s (see tnc merge --help)", error.message);
  free(arguments.operands);
  free(merge.parts);
  tnc_job_free(&merge.job);
  tnc_sum_free(&merge.sum);
  return status;
}
