/* An executable's course from its command line to its exit status. */

#include "answer/answer.h"
#include "cli/launch.h"
#include "query/arguments.h"
#include "run/run.h"
#include "run/supervisor.h"
#include "support/processor.h"
#include "tnc/host.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>

static void print_bitstring(const tnc_query *query) {
  tnc_readout readout = tnc_choose_readout(query, &(tnc_options){0});
  char *bits = tnc_show_bitstring(&readout, query->programs->bitstring);
  if (!tnc_has_many_rounds(query))
    printf("  bitstring  %s\n", bits);
  printf("  places     %s, with 0 on the %s\n",
         tnc_reads_qubits(query) ? "qubits" : "classical bits",
         readout.is_reversed ? "right" : "left");
  free(bits);
  tnc_readout_free(&readout);
}

static void print_help(const char *command, const tnc_query *query) {
  static const char *const answers[] = {"values", "linear cross-entropy",
                                        "an expectation value", "samples",
                                        "frugal samples"};
  const tnc_program *program = query->programs;
  tnc_memory_needs needs = tnc_needs_of(program, query->program_count);
  printf("Usage: %s [options]\n\nOptions:\n", command);
  tnc_print_options(tnc_executable_options);
  puts("\nThis program, compiled by tnc:");
  printf("  computes   %s\n", answers[query->kind]);
  if (program->bitstring)
    print_bitstring(query);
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

static bool answer_in_one_round(tnc_run *run) {
  const tnc_request *request = &run->request;
  tnc_round *round = &run->round;
  tnc_error error;
  bool ok =
      tnc_agree(request, tnc_read_rows(request, &round->job, &error), &error) &&
      tnc_run_round(run, request->query->programs);
  if (ok && tnc_is_root(request)) {
    tnc_release_signals();
    run->has_failed |= !tnc_output_answer(request, &round->job, &round->sum);
  }
  tnc_end_round(round);
  return ok;
}

static bool report_stats(const tnc_request *request, tnc_stats *stats) {
  const tnc_query *query = request->query;
  stats->total_slices =
      tnc_needs_of(query->programs, query->program_count).slices;
  stats->peak_bytes = fmax(stats->peak_bytes, tnc_measured_peak_bytes());
  stats->ranks = request->world.size;
  if (request->options.profile)
    tnc_print_profile(stats);
  const char *path = request->options.stats;
  tnc_error error;
  return !path || tnc_report(tnc_write_stats(stats, path, &error), &error);
}

static bool execute(tnc_run *run) {
  tnc_request *request = &run->request;
  /* A limit on file sizes is then reported like a full disk. */
  if (!tnc_is_guarded()) {
    signal(SIGXFSZ, SIG_IGN);
    tnc_catch_illegal_instructions();
  }
  /* During the set-up there is nothing to save. */
  if (request->options.checkpoint)
    signal(SIGUSR1, SIG_IGN);
  if (!tnc_has_listener())
    tnc_notice_separate_jobs(request);
  tnc_error error;
  if (!tnc_agree(request, tnc_check_processor(&error), &error) ||
      !tnc_agree(request, tnc_share_standard_input(request, &error), &error) ||
      !tnc_agree(request, tnc_read_request(request, &error), &error))
    return false;
  if (request->query->kind == TNC_QUERY_FRUGAL && tnc_is_talking(request))
    tnc_say("note",
            "frugal samples are approximate, and meant for random circuits");
  bool ok = tnc_has_many_rounds(request->query) ? tnc_sample_in_rounds(run)
                                                : answer_in_one_round(run);
  return ok && (!tnc_is_root(request) || report_stats(request, &run->stats)) &&
         !run->has_failed;
}

static int follow_command_line(tnc_run *run, int argc, char **argv) {
  tnc_request *request = &run->request;
  tnc_error cause, error;
  bool parsed = tnc_parse_options(&request->options, argc, argv, &cause) ||
                TNC_FAIL(&error, "%s (see --help)", cause.message);
  if (!tnc_agree(request, parsed, &error))
    return TNC_EXIT_USAGE;
  if (!request->options.help)
    return execute(run) ? TNC_EXIT_DONE : TNC_EXIT_FAILURE;
  if (tnc_is_root(request))
    print_help(argv[0], request->query);
  return TNC_EXIT_DONE;
}

static void end_run(void *argument) {
  tnc_run *run = argument;
  tnc_end_round(&run->round);
  free(run->request.options.assignments);
  tnc_parameters_free(&run->request.parameters);
  free(run->stats.profile);
}

int tnc_main(const tnc_query *query, int argc, char **argv) {
  tnc_run run = {.request = {query, .world = tnc_comm_start(&argc, &argv)},
                 .round = {&run.request}};
  tnc_before_exit(end_run, &run);
  int status = follow_command_line(&run, argc, argv);
  end_run(&run);
  tnc_comm_finish();
  return status;
}
