/* Whether this processor has the instructions that the program needs. */

#include "support/processor.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#ifdef __aarch64__
#include <sys/auxv.h>
#endif

#define ADVICE "compile it on this machine, or name this processor with --march"

/* Each name is followed by a blank. */
extern const char tnc_instructions[]
    __attribute__((weak, visibility("hidden")));

/* Adds the extension to `missing` if the program needs it in vain. */
static __attribute__((unused)) void require(const char *name, bool is_there,
                                            char *missing, size_t room) {
  size_t length = strlen(name), used = strlen(missing);
  for (const char *at = tnc_instructions; *at; at = strchr(at, ' ') + 1)
    if (!is_there && strncmp(at, name, length) == 0 && at[length] == ' ')
      snprintf(missing + used, room - used, "%s%s", used ? ", " : "", name);
}

bool tnc_check_processor(tnc_error *error) {
  if (!tnc_instructions)
    return true;
  char missing[128] = "";
#if defined(__x86_64__)
#define REQUIRE(name)                                                          \
  require(name, __builtin_cpu_supports(name), missing, sizeof missing)
  REQUIRE("avx");
  REQUIRE("avx2");
  REQUIRE("fma");
  REQUIRE("fma4");
  REQUIRE("bmi2");
  REQUIRE("avx512f");
  REQUIRE("avx512vl");
  REQUIRE("avx512dq");
#elif defined(__aarch64__)
  /* HWCAP_SVE and HWCAP2_SVE2, which older C libraries do not define. */
  enum { SVE = 1 << 22, SVE2 = 1 << 1 };
  require("sve", getauxval(AT_HWCAP) & SVE, missing, sizeof missing);
  require("sve2", getauxval(AT_HWCAP2) & SVE2, missing, sizeof missing);
#endif
  if (!*missing)
    return true;
  char host[65] = "";
  gethostname(host, sizeof host - 1);
  return TNC_FAIL(error,
                  "the program needs instructions that the processor of %s "
                  "lacks (%s); " ADVICE,
                  host, missing);
}

static void on_illegal_instruction(int number) {
  static const char message[] = "tnc: error: the program needs an instruction "
                                "that this processor lacks; " ADVICE "\n";
  (void)number;
  /* All threads of a team come here at once. */
  static atomic_flag is_said = ATOMIC_FLAG_INIT;
  while (atomic_flag_test_and_set(&is_said))
    pause();
  (void)!write(STDERR_FILENO, message, sizeof message - 1);
  _Exit(TNC_EXIT_FAILURE);
}

void tnc_catch_illegal_instructions(void) {
  signal(SIGILL, on_illegal_instruction);
}
