/* Parses a command line by a table of options. */

#ifndef TNC_ARGUMENTS_H
#define TNC_ARGUMENTS_H

#include "support.h"

typedef struct tnc_option {
  const char *name;
  /* What --help calls the value, or NULL for a flag. */
  const char *placeholder;
  const char *help;
  /* For the one option that may be given several times. */
  bool repeats;
} tnc_option;

typedef struct tnc_arguments {
  /* Ended by an option with no name. */
  const tnc_option *options;
  /* For each option its value, which is "" for a flag, or NULL if not given. */
  const char **values;
  /* Room for argc words that are no options, or NULL to refuse them. */
  const char **operands;
  size_t operand_count;
  /* Room for argc values of the option that repeats. */
  const char **repeated;
  size_t repeated_count;
} tnc_arguments;

/* Takes both `--name value` and `--name=value`, and -h for --help. */
bool tnc_parse_arguments(tnc_arguments *arguments, int argc, char **argv,
                         tnc_error *error);

/* Takes digits up to `end`, which it passes. */
bool tnc_take_count(const char **text, char end, uint64_t *count);

void tnc_print_options(const tnc_option *options);

#endif /* TNC_ARGUMENTS_H */
