/* Parses a command line by a table of options. */

#ifndef TNC_ARGUMENTS_H
#define TNC_ARGUMENTS_H

#include "support.h"

typedef struct tnc_option {
  const char *name;
  /* What --help calls the value, or NULL for a flag. */
  const char *placeholder;
  const char *help;
} tnc_option;

typedef struct tnc_arguments {
  /* Ended by an option with no name. */
  const tnc_option *options;
  /* For each option its value, which is "" for a flag, or NULL if not given. */
  const char **values;
  /* Room for argc words that are no options, or NULL to refuse them. */
  const char **operands;
  size_t operand_count;
} tnc_arguments;

/* Takes both `--name value` and `--name=value`, and -h for --help. */
bool tnc_parse_arguments(tnc_arguments *arguments, int argc, char **argv,
                         tnc_error *error);

void tnc_print_options(const tnc_option *options);

#endif /* TNC_ARGUMENTS_H */
