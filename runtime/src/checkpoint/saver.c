/* Resumes a round from its checkpoint, and keeps that up to date. */

#include "checkpoint/saver.h"

#include "checkpoint/format.h"
#include "exec/shares.h"
#include "exec/sums.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

/* Of a checkpoint's values, this many are in memory at a time. */
enum { PIECE_ELEMENTS = 1 << 15 };

static bool check_checkpoint(const tnc_round *round,
                             const tnc_checkpoint *found, tnc_error *error) {
  const char *difference = tnc_job_difference(&found->job, &round->job);
  if (difference)
    return TNC_FAIL(error,
                    "%s: the checkpoint is for %s; remove it or choose another "
                    "file",
                    found->path, difference);
  tnc_range theirs = found->job.slices, ours = round->job.slices;
  if (theirs.begin != ours.begin || theirs.end != ours.end)
    return TNC_FAIL(error,
                    "%s: the checkpoint is for slices %" PRIu64 ":%" PRIu64
                    ", not %" PRIu64 ":%" PRIu64,
                    found->path, theirs.begin, theirs.end, ours.begin,
                    ours.end);
  return true;
}

static bool load_checkpoint(tnc_saver *saver, tnc_error *error) {
  tnc_round *round = saver->round;
  const char *path = saver->path;
  if (!tnc_is_replaceable(path))
    return TNC_FAIL(error, "%s: a checkpoint must be a regular file", path);
  /* The lock comes first, so that no other run is still adding to the file. */
  if (!tnc_lock_file(&saver->lock, path, error))
    return false;
  if (!saver->lock.works && round->number == 0)
    tnc_say("warning",
            "%s: this file system has no locks, so a second run on this "
            "checkpoint is not refused, and each replaces the other's progress",
            path);
  if (access(path, F_OK) != 0 && errno == ENOENT)
    return true;
  tnc_checkpoint found;
  bool ok = tnc_checkpoint_open(&found, path, error) &&
            check_checkpoint(round, &found, error) &&
            tnc_checkpoint_add_to(&found, &round->sum, error);
  if (ok) {
    round->job.marks |= found.job.marks;
    round->resumed = found.done;
    found.done = (tnc_ranges){0};
  }
  tnc_checkpoint_close(&found);
  if (ok && tnc_is_talking(round->request))
    tnc_say("note", "%s: resuming with %" PRIu64 " of %" PRIu64 " slices done",
            path, tnc_ranges_size(&round->resumed), tnc_job_tasks(&round->job));
  return ok;
}

/* Collective. Each entry is zeros on all ranks but one. */
static void share_ranges(tnc_range *ranges, size_t count) {
  tnc_comm_max((int64_t *)ranges, 2 * count);
}

bool tnc_resume(tnc_saver *saver) {
  tnc_round *round = saver->round;
  /* Later rounds follow from earlier answers, so each keeps a file. */
  const char *path = round->request->options.checkpoint;
  saver->path = round->number ? tnc_format("%s.%" PRIu64, path, round->number)
                              : tnc_format("%s", path);
  tnc_error error;
  if (!tnc_agree(round->request,
                 !tnc_is_root(round->request) || load_checkpoint(saver, &error),
                 &error))
    return false;
  int64_t count = (int64_t)round->resumed.count;
  tnc_comm_max(&count, 1);
  if (!tnc_is_root(round->request))
    round->resumed = (tnc_ranges){
        tnc_allocate((size_t)count, sizeof(tnc_range)), (size_t)count};
  share_ranges(round->resumed.items, round->resumed.count);
  return true;
}

static int compare_ranges(const void *first, const void *second) {
  const tnc_range *a = first, *b = second;
  return (a->begin > b->begin) - (a->begin < b->begin);
}

/* Collective. The tasks that are in no worker's share, in no rank's queue, and
   not unclaimed. Only rank 0 gets them. */
static tnc_ranges collect_done(const tnc_round *round) {
  int64_t places = round->memory.workers + 1;
  tnc_comm_max(&places, 1);
  size_t count = (size_t)places * (size_t)round->request->world.size;
  tnc_range *positions = tnc_allocate(count + 1, sizeof *positions);
  tnc_range *own = positions + round->request->world.rank * places;
  for (int number = 0; number < round->memory.workers; ++number)
    own[number] = tnc_rest_of_share(&round->workers[number]);
  own[places - 1] = round->balance.queued;
  share_ranges(positions, count);
  positions[count++] = round->balance.unclaimed;

  tnc_ranges left = {0}, done = {0};
  if (tnc_is_root(round->request)) {
    qsort(positions, count, sizeof *positions, compare_ranges);
    for (size_t i = 0; i < count; ++i)
      tnc_ranges_add_selected(&left, &round->pending, positions[i]);
    done = tnc_ranges_complement(&left, tnc_job_tasks(&round->job));
  }
  tnc_ranges_free(&left);
  free(positions);
  return done;
}

/* Streams the answer so far to rank 0's file. With `in_parts` it is spread over
   the workers of all ranks, and the call is collective. The writer has no file
   if this is not rank 0, or if that failed. */
static tnc_checkpoint_writer write_checkpoint(tnc_saver *saver,
                                              const tnc_ranges *done,
                                              bool in_parts, tnc_error *error) {
  const tnc_round *round = saver->round;
  tnc_checkpoint_writer writer = {0};
  if (tnc_is_root(round->request) &&
      tnc_atomic_open(&saver->file, saver->path, TNC_FILE_LOCKED, error))
    writer = tnc_checkpoint_begin(&saver->file, &round->job, done,
                                  round->sum.exponents);
  size_t components = tnc_components(round->sum.scalar);
  uint64_t elements = round->sum.rows * round->sum.layout.elements;
  double *values = tnc_allocate(PIECE_ELEMENTS * components, sizeof *values);
  for (uint64_t first = 0; first < elements; first += PIECE_ELEMENTS) {
    size_t count = tnc_min(PIECE_ELEMENTS, elements - first);
    memset(values, 0, count * components * sizeof *values);
    tnc_sum_read(&round->sum, first, count, values);
    for (int number = 1; in_parts && number < round->memory.workers; ++number)
      tnc_sum_read(&round->workers[number].own, first, count, values);
    if (in_parts)
      tnc_comm_sum(values, count * components);
    if (writer.file)
      tnc_checkpoint_append(&writer, values, count * components);
  }
  free(values);
  return writer;
}

static bool commit_checkpoint(tnc_saver *saver, tnc_checkpoint_writer *writer,
                              double started, tnc_error *error) {
  bool ok = writer->file && tnc_checkpoint_commit(writer, error);
  saver->count += ok;
  saver->seconds += tnc_now() - started;
  return ok;
}

bool tnc_save_progress(tnc_saver *saver, tnc_error *error) {
  tnc_round *round = saver->round;
  double started = tnc_now();
  /* A worker goes on with its slice, and waits only when it comes to add it. */
  tnc_lock_workers(round);
  tnc_ranges done = collect_done(round);
  bool in_parts = !round->memory.answers_in_place;
  if (in_parts)
    tnc_align_exponents(round);
  tnc_collect_marks(round);
  tnc_checkpoint_writer writer =
      write_checkpoint(saver, &done, in_parts, error);
  tnc_unlock_workers(round);
  tnc_ranges_free(&done);
  return !tnc_is_root(round->request) ||
         commit_checkpoint(saver, &writer, started, error);
}

bool tnc_save_answer(tnc_saver *saver, tnc_error *error) {
  tnc_round *round = saver->round;
  /* The same amplitudes may have come with other counts before. */
  if (round->resumed.count > 0 && round->pending.count == 0 &&
      round->job.answer != TNC_ANSWER_XEB)
    return true;
  double started = tnc_now();
  tnc_range all = {0, tnc_job_tasks(&round->job)};
  tnc_ranges done = {&all, all.end > 0};
  tnc_checkpoint_writer writer = write_checkpoint(saver, &done, false, error);
  return commit_checkpoint(saver, &writer, started, error);
}

void tnc_close_saver(tnc_saver *saver) {
  tnc_unlock_file(&saver->lock);
  free(saver->path);
}
