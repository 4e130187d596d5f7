/* What a CPE does between calls: overflowing its stack, faulting, polling. */

#include "emulator.h"

#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#if defined(__x86_64__)
#define PROGRAM_COUNTER(machine) ((machine).gregs[REG_RIP])
#define STACK_POINTER(machine) ((machine).gregs[REG_RSP])
#define REGISTERS(machine) ((machine).gregs)
#define REGISTER_COUNT REG_RIP
#elif defined(__aarch64__)
#define PROGRAM_COUNTER(machine) ((machine).pc)
#define STACK_POINTER(machine) ((machine).sp)
#define REGISTERS(machine) ((machine).regs)
#define REGISTER_COUNT 31
#else
#error "the Sunway emulator needs Linux on x86-64 or AArch64"
#endif

enum {
  TICK_NANOSECONDS = 250000,
  /* A CPE polls if this many ticks in a row find its registers unchanged. */
  POLLING_TICKS = 2,
  SIGNAL_FRAME_BYTES = 16 << 10
};

extern char __executable_start[], etext[];

static timer_t timer;
static bool has_timer;
static struct sigaction host_handler;

static void on_tick(int signal, siginfo_t *info, void *context) {
  (void)signal, (void)info;
  cpe *self = tnc_emu.running;
  const mcontext_t *machine = &((ucontext_t *)context)->uc_mcontext;
  span program = {__executable_start,
                  (uintptr_t)etext - (uintptr_t)__executable_start};
  /* Neither the emulator nor the C library may be interrupted. */
  if (!self || self->in_call ||
      !span_holds(program, (void *)PROGRAM_COUNTER(*machine)))
    return;
  uint64_t sample = 0;
  for (int i = 0; i < REGISTER_COUNT; ++i)
    sample = (sample ^ (uint64_t)REGISTERS(*machine)[i]) * 0x9e3779b97f4a7c15;
  if (sample != self->sample) {
    self->sample = sample;
    self->repeats = 0;
    ++tnc_emu.progress;
  } else if (++self->repeats >= POLLING_TICKS) {
    self->repeats = 0;
    self->stack_depth = (uintptr_t)self->stack_top - STACK_POINTER(*machine);
    tnc_emu_suspend(CPE_POLLING);
  }
}

static void on_fault(int signal, siginfo_t *info, void *context) {
  cpe *self = tnc_emu.running;
  if (!self) {
    sigaction(signal, &host_handler, NULL);
    return;
  }
  /* The heap may have shrunk since the stack was last fitted. */
  if (tnc_emu_fit_stack(self))
    return;
  const mcontext_t *machine = &((ucontext_t *)context)->uc_mcontext;
  uintptr_t stack_pointer = STACK_POINTER(*machine);
  if (stack_pointer <
      (uintptr_t)tnc_emu_open_stack(self).begin + SIGNAL_FRAME_BYTES) {
    self->stack_depth = (uintptr_t)self->stack_top - stack_pointer;
    tnc_emu_check_capacity(self);
  }
  const symbol *function = tnc_emu_symbol_at((void *)PROGRAM_COUNTER(*machine));
  tnc_emu_fail("invalid or misaligned access to %p in %s", info->si_addr,
               function ? function->name : "a library");
}

void tnc_emu_install_handlers(void) {
  static char fault_stack[128 << 10];
  stack_t stack = {.ss_sp = fault_stack, .ss_size = sizeof fault_stack};
  struct sigaction fault = {.sa_sigaction = on_fault,
                            .sa_flags = SA_SIGINFO | SA_ONSTACK};
  sigaddset(&fault.sa_mask, SIGVTALRM);
  struct sigaction tick = {.sa_sigaction = on_tick,
                           .sa_flags = SA_SIGINFO | SA_RESTART};
  /* To this thread alone, since MPI starts others. */
  struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID,
                           .sigev_signo = SIGVTALRM};
  event._sigev_un._tid = (pid_t)syscall(SYS_gettid);
  if (sigaltstack(&stack, NULL) || sigaction(SIGSEGV, &fault, &host_handler) ||
      sigaction(SIGVTALRM, &tick, NULL) ||
      timer_create(CLOCK_MONOTONIC, &event, &timer))
    tnc_emu_fail("cannot set up signals: %m");
  has_timer = true;
}

void tnc_emu_watch(bool on) {
  struct timespec period = {0, on ? TICK_NANOSECONDS : 0};
  if (has_timer)
    timer_settime(timer, 0, &(struct itimerspec){period, period}, NULL);
}
