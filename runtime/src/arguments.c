/* Parses a command line by a table of options. */

#include "arguments.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const tnc_option *find_option(const tnc_option *option, const char *name,
                                     size_t length) {
  for (; option->name; ++option)
    if (strlen(option->name) == length && !strncmp(option->name, name, length))
      return option;
  return NULL;
}

/* Moves `at` past the value, if that is a word of its own. */
static bool parse_option(tnc_arguments *arguments, int argc, char **argv,
                         int *at, tnc_error *error) {
  const char *word = strcmp(argv[*at], "-h") == 0 ? "--help" : argv[*at];
  size_t length = strcspn(word, "=");
  const tnc_option *option = find_option(arguments->options, word, length);
  if (!option)
    return TNC_FAIL(error, "unknown option '%.*s'", (int)length, word);
  const char *value = word[length] ? word + length + 1 : NULL;
  const char **slot = &arguments->values[option - arguments->options];
  if (!option->placeholder) {
    *slot = "";
    return !value || TNC_FAIL(error, "%s takes no value", option->name);
  }
  if (!value && *at + 1 < argc && strncmp(argv[*at + 1], "--", 2) != 0)
    value = argv[++*at];
  if (!value || !*value)
    return TNC_FAIL(error, "%s needs a value: %s %s", option->name,
                    option->name, option->placeholder);
  if (option->repeats)
    arguments->repeated[arguments->repeated_count++] = value;
  else if (*slot)
    return TNC_FAIL(error, "%s is given twice", option->name);
  *slot = value;
  return true;
}

bool tnc_parse_arguments(tnc_arguments *arguments, int argc, char **argv,
                         tnc_error *error) {
  bool past_options = false;
  for (int at = 1; at < argc; ++at) {
    if (past_options || argv[at][0] != '-') {
      if (!arguments->operands)
        return TNC_FAIL(error, "unexpected argument '%s'", argv[at]);
      arguments->operands[arguments->operand_count++] = argv[at];
    } else if (strcmp(argv[at], "--") == 0) {
      past_options = true;
    } else if (!parse_option(arguments, argc, argv, &at, error)) {
      return false;
    }
  }
  return true;
}

bool tnc_take_count(const char **text, char end, uint64_t *count) {
  size_t digits = strspn(*text, "0123456789");
  if (digits == 0 || (*text)[digits] != end)
    return false;
  errno = 0;
  *count = strtoull(*text, NULL, 10);
  *text += digits + 1;
  return errno == 0;
}

void tnc_print_options(const tnc_option *options) {
  for (const tnc_option *option = options; option->name; ++option)
    printf("  %s %-*s %s\n", option->name, 24 - (int)strlen(option->name),
           option->placeholder ? option->placeholder : "", option->help);
}
