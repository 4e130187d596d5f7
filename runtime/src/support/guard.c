/* Where messages go, and what becomes of a run that cannot go on. */

#include "tnc/guard.h"

#include "support/support.h"

#include <setjmp.h>
#include <stdarg.h>

typedef struct guard {
  const tnc_listener *listener;
  void (*clean_up)(void *);
  void *argument;
  volatile int status;
  jmp_buf exit;
} guard;

static _Thread_local guard *innermost;

int tnc_guard(int (*work)(void *), void *argument,
              const tnc_listener *listener) {
  guard *const outer = innermost;
  guard own = {listener || !outer ? listener : outer->listener};
  innermost = &own;
  if (!setjmp(own.exit))
    own.status = work(argument);
  innermost = outer;
  return own.status;
}

bool tnc_is_guarded(void) { return innermost != NULL; }

bool tnc_has_listener(void) { return innermost && innermost->listener; }

void tnc_before_exit(void (*clean_up)(void *), void *argument) {
  if (!innermost)
    return;
  innermost->clean_up = clean_up;
  innermost->argument = argument;
}

void tnc_exit(int status) {
  if (!innermost)
    _Exit(status);
  void (*clean_up)(void *) = innermost->clean_up;
  innermost->clean_up = NULL;
  if (clean_up)
    clean_up(innermost->argument);
  innermost->status = status;
  longjmp(innermost->exit, 1);
}

void tnc_say(const char *severity, const char *format, ...) {
  /* One write, so that the messages of several ranks do not mingle. */
  char message[4096];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  if (tnc_has_listener())
    innermost->listener->hear(innermost->listener->context, severity, message);
  else
    fprintf(stderr, "tnc: %s: %s\n", severity, message);
}

void tnc_warn(const char *message) { tnc_say("warning", "%s", message); }
