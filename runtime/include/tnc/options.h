/* An executable's command line, which `tnc run` shares. */

#ifndef TNC_OPTIONS_H
#define TNC_OPTIONS_H

#include "tnc/error.h"
#include "tnc/program.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What an option takes, and the type of the member that keeps it. */
typedef enum tnc_value_kind {
  TNC_VALUE_NONE,   /* bool */
  TNC_VALUE_TEXT,   /* const char * */
  TNC_VALUE_TEXTS,  /* const char **: the option may be repeated */
  TNC_VALUE_NUMBER, /* uint64_t, as are the next two */
  TNC_VALUE_SAMPLES,
  TNC_VALUE_THREADS,
  TNC_VALUE_SECONDS, /* double */
  TNC_VALUE_BIT0,    /* tnc_bit0 */
  TNC_VALUE_RANGE,   /* tnc_slice_option */
  TNC_VALUE_PART     /* tnc_part_option */
} tnc_value_kind;

typedef struct tnc_option {
  /* --help calls the value by the placeholder, which is "" for a flag. */
  const char *name, *placeholder, *help;
  /* Of the member that keeps the value. */
  size_t offset;
  tnc_value_kind kind;
} tnc_option;

typedef struct tnc_slice_option {
  uint64_t begin, end;
  bool is_given, has_end;
} tnc_slice_option;

typedef struct tnc_part_option {
  uint64_t number, count;
} tnc_part_option;

/* What is not given is zero. */
typedef struct tnc_options {
  const char *bitstring, *bitstrings, *xeb, *parameters, *tensors;
  /* Of --param, ended by NULL. The caller frees the list, even after a failure.
   */
  const char **assignments;
  uint64_t samples, seed, threads;
  tnc_bit0 bit0;
  bool has_seed, measured, no_measured;
  const char *checkpoint, *output, *stats, *scratch;
  tnc_slice_option slices;
  tnc_part_option part;
  double checkpoint_seconds;
  bool strict_range, round_to_single, profile, quiet, help;
  bool balance;
} tnc_options;

/* In the order of --help, and ended by an option with no name. */
extern const tnc_option tnc_executable_options[];

/* Fails for bad usage, whatever the program. Skips argv[0]. */
bool tnc_parse_options(tnc_options *options, int argc, char **argv,
                       tnc_error *error);

#ifdef __cplusplus
}
#endif

#endif /* TNC_OPTIONS_H */
