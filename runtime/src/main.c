/* An executable's course from its command line to its exit status. */

#include "run.h"

#include "output.h"

#include <signal.h>
#include <string.h>

static bool report_failure(bool ok, const tnc_error *error) {
  if (!ok)
    tnc_say("error", "%s", error->message);
  return ok;
}

/* Rank 0's part after the work. No failure keeps the rest from being tried. */
static bool deliver(tnc_run *run) {
  const tnc_options *options = &run->options;
  tnc_error error;
  bool ok = true;
  if (options->checkpoint) {
    bool is_saved = run->resumed.count > 0 && run->pending.count == 0;
    ok = is_saved || report_failure(tnc_save_answer(run, &error), &error);
    tnc_atomic_discard(&run->checkpoint);
    tnc_release_signals();
  }
  ok &= tnc_output(&run->job, &run->sum, options->output);
  if (options->profile)
    tnc_print_profile(run);
  if (options->stats)
    ok &= report_failure(tnc_write_stats(run, &error), &error);
  return ok;
}

static bool execute(tnc_run *run) {
  /* A limit on file sizes is then reported like a full disk. */
  signal(SIGXFSZ, SIG_IGN);
  /* During the set-up there is nothing to save. */
  if (run->options.checkpoint)
    signal(SIGUSR1, SIG_IGN);
  if (!tnc_set_up(run))
    return false;
  if (run->options.checkpoint) {
    tnc_catch_signals();
    if (!tnc_resume(run))
      return false;
  }
  tnc_assign_tasks(run);
  double started = tnc_now();
  tnc_contract_supervised(run);
  tnc_combine(run);
  run->totals.seconds = tnc_now() - started;
  tnc_count_totals(run);
  return !tnc_is_root(run) || deliver(run);
}

static int follow_command_line(tnc_run *run, int argc, char **argv) {
  tnc_error error;
  bool parsed = tnc_parse_options(&run->options, argc, argv, &error);
  if (!parsed) {
    size_t length = strlen(error.message);
    snprintf(error.message + length, sizeof error.message - length,
             " (see --help)");
  }
  if (!tnc_agree(run, parsed, &error))
    return TNC_EXIT_USAGE;
  if (!run->options.help)
    return execute(run) ? TNC_EXIT_DONE : TNC_EXIT_FAILURE;
  if (tnc_is_root(run)) {
    tnc_print_usage(argv[0]);
    tnc_print_program(run->program);
  }
  return TNC_EXIT_DONE;
}

int tnc_main(const tnc_program *program, int argc, char **argv) {
  tnc_run run = {.program = program, .world = tnc_comm_start(&argc, &argv)};
  int status = follow_command_line(&run, argc, argv);
  tnc_tear_down(&run);
  tnc_comm_finish();
  return status;
}
