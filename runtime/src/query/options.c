/* An executable's command line. */

#include "tnc/options.h"

#include "query/arguments.h"
#include "tnc/atomic_file.h"

#define IN(member) offsetof(tnc_options, member)

const tnc_option tnc_executable_options[] = {
    {"--bitstring", "BITS", "qubit 0 first, with x in the open places",
     IN(bitstring), TNC_VALUE_TEXT},
    {"--bit0", "left|right", "where bit 0 stands; Qiskit's is right", IN(bit0),
     TNC_VALUE_BIT0},
    {"--measured", "", "bitstrings are the classical bits", IN(measured)},
    {"--no-measured", "", "bitstrings are the qubits", IN(no_measured)},
    {"--samples", "N", "draw N bitstrings", IN(samples), TNC_VALUE_SAMPLES},
    {"--seed", "N", "the seed of the samples", IN(seed), TNC_VALUE_NUMBER},
    {"--param", "NAME=VALUE", "set an input of the circuit; may be repeated",
     IN(assignments), TNC_VALUE_TEXTS},
    {"--bitstrings", "FILE", "a list, a table or JSON; - is standard input",
     IN(bitstrings), TNC_VALUE_TEXT},
    {"--xeb", "FILE", "the linear cross-entropy of these bitstrings", IN(xeb),
     TNC_VALUE_TEXT},
    {"--params", "FILE", "one set of inputs a line", IN(parameters),
     TNC_VALUE_TEXT},
    {"--tensors", "FILE.npz", "the values arr_0, arr_1, ...", IN(tensors),
     TNC_VALUE_TEXT},
    {"--output", "FILE.npy", "save the result instead of printing it",
     IN(output), TNC_VALUE_TEXT},
    {"--stats", "FILE.json", "save this run's time, cost and memory", IN(stats),
     TNC_VALUE_TEXT},
    {"--checkpoint", "FILE", "save progress there, and resume from it",
     IN(checkpoint), TNC_VALUE_TEXT},
    {"--scratch", "DIR", "where tensors go that were planned for disk",
     IN(scratch), TNC_VALUE_TEXT},
    {"--checkpoint-interval", "S",
     "seconds between checkpoints (default: 60 or more)",
     IN(checkpoint_seconds), TNC_VALUE_SECONDS},
    {"--slices", "A:B", "sum only the slices from A up to B - 1", IN(slices),
     TNC_VALUE_RANGE},
    {"--part", "K/N", "sum only part K of N, counting from 0", IN(part),
     TNC_VALUE_PART},
    {"--balance", "", "MPI ranks take slices as they become free", IN(balance)},
    {"--threads", "N", "default: all that this process may use", IN(threads),
     TNC_VALUE_THREADS},
    {"--strict-range", "", "end with status 3 rather than warn of underflow",
     IN(strict_range)},
    {"--round-to-single", "", "give the result in single precision",
     IN(round_to_single)},
    {"--profile", "", "time each group of steps", IN(profile)},
    {"--quiet", "", "show no progress and no notes", IN(quiet)},
    {"--help", "", "show this text", IN(help)},
    {0}};

static bool check_combination(const tnc_arguments *given, tnc_error *error) {
  static const char *const exclusive[][2] = {
      {"--bitstring", "--bitstrings"}, {"--bitstring", "--xeb"},
      {"--bitstrings", "--xeb"},       {"--bitstrings", "--samples"},
      {"--xeb", "--samples"},          {"--slices", "--part"},
      {"--measured", "--no-measured"}};
  for (size_t i = 0; i < sizeof exclusive / sizeof *exclusive; ++i)
    if (tnc_find_given(given, exclusive[i][0]) &&
        tnc_find_given(given, exclusive[i][1]))
      return TNC_FAIL(error, "%s and %s exclude each other", exclusive[i][0],
                      exclusive[i][1]);
  return !tnc_find_given(given, "--checkpoint-interval") ||
         tnc_find_given(given, "--checkpoint") ||
         TNC_FAIL(error, "--checkpoint-interval needs --checkpoint");
}

static bool check_files(const tnc_arguments *given, tnc_error *error) {
  enum { READ = 4, FILES = 7 };
  static const char *const files[FILES] = {
      "--bitstrings", "--xeb",   "--params",    "--tensors",
      "--output",     "--stats", "--checkpoint"};
  for (int written = READ; written < FILES; ++written)
    for (int other = 0; other < written; ++other) {
      const char **a = tnc_find_given(given, files[written]);
      const char **b = tnc_find_given(given, files[other]);
      if (a && b && tnc_is_same_file(*a, *b))
        return TNC_FAIL(error, "%s and %s name the same file", files[other],
                        files[written]);
    }
  return true;
}

bool tnc_parse_options(tnc_options *options, int argc, char **argv,
                       tnc_error *error) {
  *options = (tnc_options){.assignments =
                               tnc_allocate((size_t)argc + 1, sizeof(char *))};
  tnc_arguments given = {tnc_executable_options, options};
  bool parsed = tnc_parse_arguments(&given, argc, argv, error);
  options->has_seed = tnc_find_given(&given, "--seed") != NULL;
  return parsed && check_combination(&given, error) &&
         check_files(&given, error);
}
