/* One round of an executable: from its rows to their sums, on all ranks. */

#include "run/run.h"

#include "answer/answer.h"
#include "exec/inputs.h"
#include "exec/sums.h"
#include "exec/worker.h"
#include "run/supervisor.h"
#include "tnc/host.h"

#include <math.h>

static bool probe_files(const tnc_round *round, tnc_error *error) {
  const char *stats = round->request->options.stats;
  return !tnc_is_root(round->request) || round->number > 0 ||
         (tnc_probe_answer(round->request, &round->job, error) &&
          (!stats || tnc_atomic_probe(stats, 0, error)));
}

static bool load_values(tnc_round *round, tnc_error *error) {
  bool are_integers;
  if (!tnc_load_inputs(round->program, round->request->options.tensors,
                       round->frames.data, &are_integers, error))
    return false;
  round->job.marks |= are_integers ? TNC_MARK_INTEGERS : 0;
  const tnc_parameters *parameters = &round->request->parameters;
  if (round->request->options.checkpoint || round->request->world.size > 1)
    round->job.values_digest =
        tnc_digest(tnc_digest_inputs(round->program, round->frames.data),
                   parameters->values,
                   parameters->sets * parameters->count * sizeof(double));
  return true;
}

/* Collective. Each rank reads its own copy of the files, which may be stale. */
static bool check_same_job(const tnc_round *round, tnc_error *error) {
  const tnc_job *job = &round->job;
  uint64_t facts[] = {job->plan_digest,
                      job->values_digest,
                      job->slices.begin,
                      job->slices.end,
                      round->request->options.checkpoint != NULL,
                      round->request->options.balance,
                      round->request->samples,
                      round->request->seed};
  uint64_t digest = tnc_digest(tnc_digest(0, facts, sizeof facts),
                               job->bitstrings.text, tnc_job_text_bytes(job));
  int64_t own = (int64_t)(digest >> 1), extremes[] = {own, -own};
  tnc_comm_max(extremes, 2);
  return extremes[0] == -extremes[1] ||
         TNC_FAIL(error, "the ranks were given different programs, options or "
                         "input files");
}

/* Collective. Checks all that can be checked before the work, allocates, and
   loads the inputs. */
static bool set_up(tnc_round *round) {
  const tnc_request *request = round->request;
  tnc_error error;
  return tnc_agree(request,
                   tnc_define_job(request, round->program, &round->job, &error),
                   &error) &&
         tnc_agree(request, tnc_plan_round(round, &error), &error) &&
         tnc_agree(request,
                   tnc_check_available(round, &error) &&
                       probe_files(round, &error) &&
                       tnc_allocate_round(round, &error) &&
                       load_values(round, &error),
                   &error) &&
         tnc_agree(request, check_same_job(round, &error), &error);
}

/* Collective. */
static void count_round(tnc_stats *stats, const tnc_round *round) {
  uint32_t groups = round->program->group_count;
  if (round->request->options.profile && !stats->profile)
    stats->profile = tnc_allocate(groups, sizeof *stats->profile);
  double cost = 0;
  for (int number = 0; number < round->memory.workers; ++number) {
    const tnc_slice_worker *worker = &round->workers[number];
    cost += worker->cost;
    if (stats->profile)
      tnc_add_times(stats->profile, worker->frame.profile, groups,
                    round->memory.workers);
  }
  tnc_comm_sum(&cost, 1);
  int64_t peak = (int64_t)tnc_measured_peak_bytes();
  tnc_comm_max(&peak, 1);
  stats->program = round->program;
  stats->slices += tnc_ranges_size(&round->pending);
  stats->resumed_slices += tnc_ranges_size(&round->resumed);
  stats->cost += cost;
  stats->flops = stats->cost * tnc_flops_per_cost(round->program);
  stats->peak_bytes = (double)peak;
  stats->peak_bytes_bound =
      fmax(stats->peak_bytes_bound, round->memory.peak_bytes);
  stats->threads = (int)fmax(stats->threads, round->threads);
}

static bool contract(tnc_run *run, tnc_saver *saver) {
  tnc_round *round = &run->round;
  bool is_saved = run->request.options.checkpoint != NULL;
  if (is_saved) {
    tnc_catch_signals();
    if (!tnc_resume(saver))
      return false;
  }
  tnc_assign_tasks(round);
  double started = tnc_now();
  tnc_contract_supervised(round, saver);
  tnc_combine(round);
  run->stats.seconds += tnc_now() - started;
  count_round(&run->stats, round);
  tnc_error error;
  if (is_saved && tnc_is_root(&run->request))
    run->has_failed |= !tnc_report(tnc_save_answer(saver, &error), &error);
  run->stats.checkpoints += saver->count;
  run->stats.checkpoint_seconds += saver->seconds;
  return true;
}

bool tnc_run_round(tnc_run *run, const tnc_program *program) {
  tnc_raise_late_signal();
  tnc_round *round = &run->round;
  round->program = program;
  tnc_saver saver = {round};
  bool ok = set_up(round) && contract(run, &saver);
  tnc_close_saver(&saver);
  if (ok)
    tnc_review_answer(&run->request, &round->job, &round->sum);
  return ok;
}
