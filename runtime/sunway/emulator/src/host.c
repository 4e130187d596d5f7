/* The calls of the host core, and the settings that bsub would have made. */

#include "emulator.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

/* The position, among `choices`, of a variable's value; 0 if it is not set. */
static int choose(const char *variable, const char *choices) {
  const char *value = getenv(variable);
  if (!value)
    return 0;
  int position = 0;
  for (const char *choice = choices; *choice; ++position) {
    size_t length = strcspn(choice, "|");
    if (length == strlen(value) && !strncmp(choice, value, length))
      return position;
    choice += length + (choice[length] == '|');
  }
  tnc_emu_fail("%s is '%s', not one of %s", variable, value, choices);
}

/* What the data cache and the shared part leave. */
static size_t choose_private_ldm(void) {
  static const size_t cache_kib[] = {0, 32, 128};
  static const int modes[] = {5, 0, 1, 2, 4};
  static const int shared_kib[] = {-1, 0, 4, 8, 16, 32, 64, 128};
  int mode = modes[choose("TNC_EMU_LDM_SHARE_MODE", "5|0|1|2|4")];
  int size = choose("TNC_EMU_LDM_SHARE_SIZE", "least|0|4|8|16|32|64|128");
  size_t taken = (cache_kib[choose("TNC_EMU_CACHE_SIZE", "0|32|128")] << 10) +
                 tnc_emu_share_ldm(mode, shared_kib[size]);
  if (taken == LDM_BYTES)
    tnc_emu_fail("the cache and shared LDM leave no private LDM");
  return LDM_BYTES - taken;
}

static int initialise(int groups) {
  if (tnc_emu.cpe_count >= groups * GROUP_CPES)
    return 0;
  if (tnc_emu.spawns)
    tnc_emu_fail("athread_init_cgs must come before the first spawn");
  if (!tnc_emu.cpe_count) {
    tnc_emu.eager = choose("TNC_EMU_COMPLETION", "late|eager");
    tnc_emu.ldm_bytes = choose_private_ldm();
    tnc_emu_install_handlers();
    atexit(tnc_emu_write_counters);
  }
  for (; tnc_emu.cpe_count < groups * GROUP_CPES; ++tnc_emu.cpe_count) {
    cpe *added = &tnc_emu.cpes[tnc_emu.cpe_count];
    added->id = tnc_emu.cpe_count;
    tnc_emu_create_ldm(added);
  }
  return 0;
}

static bool spans_groups;

int athread_init(void) { return initialise(1); }

int athread_init_cgs(void) {
  static const int groups[] = {6, 3, 2, 1};
  spans_groups = true;
  return initialise(groups[choose("TNC_EMU_MPECG", "6|3|2|1")]);
}

static int spawn(int count, void *kernel, void *argument) {
  if (tnc_emu.active_count)
    tnc_emu_fail("a kernel was spawned before the previous one was joined");
  ++tnc_emu.spawns;
  tnc_emu_start(count, (void (*)(void *))kernel, argument);
  if (tnc_emu.eager)
    tnc_emu_run();
  return 0;
}

int __real_athread_spawn(void *kernel, void *argument, int flush) {
  (void)flush;
  if (!tnc_emu.cpe_count)
    tnc_emu_fail("athread_spawn needs athread_init first");
  return spawn(GROUP_CPES, kernel, argument);
}

int __real_athread_spawn_cgs(void *kernel, void *argument, int flush) {
  (void)flush;
  if (!spans_groups)
    tnc_emu_fail("athread_spawn_cgs needs athread_init_cgs first");
  if (argument && tnc_emu.cpe_count > GROUP_CPES && !tnc_emu_is_cross(argument))
    tnc_emu_fail("the argument of athread_spawn_cgs is not in cross memory");
  return spawn(tnc_emu.cpe_count, kernel, argument);
}

int athread_join(void) {
  tnc_emu_run_until(CPE_FINISHED);
  for (int id = 0; id < tnc_emu.active_count; ++id)
    tnc_emu_check_drained(&tnc_emu.cpes[id]);
  tnc_emu.active_count = 0;
  return 0;
}

int athread_join_cgs(void) { return athread_join(); }

void CRTS_sync_master_array(void) {
  tnc_emu_run_until(CPE_AT_HOST_BARRIER);
  for (int id = 0; id < tnc_emu.active_count; ++id)
    tnc_emu.cpes[id].state = CPE_READY;
}

/* The host's time at the Sunway's clock rate; nothing is simulated. */
static unsigned long cycles(double hertz) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (unsigned long)(((double)now.tv_sec + (double)now.tv_nsec * 1e-9) *
                         hertz);
}

unsigned long athread_time_cycle(void) { return cycles(2.1e9); }

unsigned long athread_stime_cycle(void) { return cycles(2.25e9); }
