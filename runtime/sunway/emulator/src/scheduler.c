/* Runs the CPEs in turn, and finds out when they never will finish. */

#include "emulator.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

emulator tnc_emu;
char _PEN, _ROW, _COL, _CGN;
int _MYID;

static ucontext_t scheduler;
static void (*current_kernel)(void *);
static void *current_argument;

/* Rounds in which CPEs only poll, before that counts as a deadlock. */
enum { IDLE_ROUNDS = 16 };

static void print_call(const cpe *self) {
  const symbol *caller = tnc_emu_symbol_at(self->caller);
  fputs(self->call, stderr);
  if (caller)
    fprintf(stderr, " from %s", caller->name);
}

void tnc_emu_fail(const char *format, ...) {
  cpe *self = tnc_emu.running;
  tnc_emu_watch(false);
  fflush(NULL);
  fputs("sunway emulator: ", stderr);
  if (self) {
    fprintf(stderr, "CPE %d: ", self->id);
    if (self->in_call) {
      print_call(self);
      fputs(": ", stderr);
    }
  }
  va_list arguments;
  va_start(arguments, format);
  vfprintf(stderr, format, arguments);
  va_end(arguments);
  fputc('\n', stderr);
  _exit(1);
}

cpe *tnc_emu_enter(const char *call, const void *caller, const void *frame) {
  cpe *self = tnc_emu.running;
  if (!self)
    tnc_emu_fail("%s was called on the host, but is for CPEs", call);
  self->call = call;
  self->caller = caller;
  self->in_call = true;
  self->repeats = 0;
  self->stack_depth = (size_t)(self->stack_top - (const char *)frame);
  tnc_emu_check_capacity(self);
  ++tnc_emu.progress;
  return self;
}

void tnc_emu_leave(cpe **self) { (*self)->in_call = false; }

void tnc_emu_suspend(cpe_state state) {
  cpe *self = tnc_emu.running;
  self->state = state;
  swapcontext(&self->context, &scheduler);
}

static void run_kernel(void) {
  cpe *self = tnc_emu.running;
  self->in_call = false;
  current_kernel(current_argument);
  self->in_call = true;
  self->stack_depth = 0;
  ++tnc_emu.progress;
  tnc_emu_suspend(CPE_FINISHED);
}

static void prepare(cpe *self) {
  span stack = tnc_emu_whole_stack(self);
  getcontext(&self->context);
  self->context.uc_stack.ss_sp = stack.begin;
  self->context.uc_stack.ss_size = stack.bytes;
  makecontext(&self->context, run_kernel, 0);
  self->in_call = true;
  self->state = CPE_READY;
}

void tnc_emu_start(int count, void (*kernel)(void *), void *argument) {
  current_kernel = kernel;
  current_argument = argument;
  tnc_emu.active_count = count;
  for (int id = 0; id < count; ++id)
    prepare(&tnc_emu.cpes[id]);
}

static bool can_run(cpe *self) {
  switch (self->state) {
  case CPE_READY:
    return true;
  case CPE_POLLING:
    /* Which word it polls is unknown. */
    tnc_emu_finish_all(self);
    return true;
  case CPE_AT_REPLY:
    return tnc_emu_settle(self, self->word, self->target);
  case CPE_AT_LOCK:
    return *(volatile long *)self->word == 0;
  default:
    return false;
  }
}

static void resume(cpe *self) {
  tnc_emu_make_resident(self);
  _MYID = self->id;
  _PEN = (char)(self->id % GROUP_CPES);
  _ROW = (char)(_PEN / 8);
  _COL = (char)(_PEN % 8);
  /* A job that has part of a chip need not get its first groups. */
  _CGN = (char)(MAX_GROUPS - tnc_emu.cpe_count / GROUP_CPES +
                self->id / GROUP_CPES);
  self->state = CPE_READY;
  tnc_emu.running = self;
  swapcontext(&scheduler, &self->context);
  tnc_emu.running = NULL;
}

void tnc_emu_run(void) {
  tnc_emu_watch(true);
  bool ran = true;
  for (int idle = 0; ran && idle < IDLE_ROUNDS;) {
    unsigned long before = tnc_emu.progress;
    ran = false;
    for (int id = 0; id < tnc_emu.active_count; ++id) {
      if (can_run(&tnc_emu.cpes[id])) {
        resume(&tnc_emu.cpes[id]);
        ran = true;
      }
    }
    idle = tnc_emu.progress == before ? idle + 1 : 0;
  }
  tnc_emu_watch(false);
}

static void print_state(cpe *self) {
  if (self->state == CPE_FINISHED) {
    fputs("returned", stderr);
  } else if (self->state == CPE_POLLING) {
    fputs("polling memory that nothing changes", stderr);
  } else {
    fputs("waiting in ", stderr);
    print_call(self);
  }
  if (self->state == CPE_AT_REPLY)
    fprintf(stderr, " for %d replies, with %d", self->target,
            *(int *)tnc_emu_locate((place){self, (char *)self->word}));
  fputc('\n', stderr);
}

static bool stopped_alike(const cpe *a, const cpe *b) {
  return a->state == b->state &&
         (a->state <= CPE_POLLING || a->caller == b->caller);
}

void tnc_emu_run_until(cpe_state state) {
  tnc_emu_run();
  cpe *first = tnc_emu.cpes, *end = first + tnc_emu.active_count;
  int stuck = 0;
  for (cpe *self = first; self != end; ++self)
    stuck += self->state != state;
  if (!stuck)
    return;
  for (cpe *last = first; first != end; first = ++last) {
    while (last + 1 != end && stopped_alike(first, last + 1))
      ++last;
    fprintf(stderr, "sunway emulator: CPEs %d to %d: ", first->id, last->id);
    print_state(first);
  }
  tnc_emu_fail("deadlock: the host waits for %d CPEs that cannot go on", stuck);
}
