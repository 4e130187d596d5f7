/* What the archives of LLVM and libstdc++ expect of a C library, made of what
   glibc 2.28 has. scripts/package links it into each program. */

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/random.h>

#define HIDDEN __attribute__((visibility("hidden")))

/* Zero is always safe: it only forgoes a short cut. */
HIDDEN char __libc_single_threaded;

HIDDEN uint32_t arc4random(void) {
  uint32_t number;
  while (getrandom(&number, sizeof number, 0) != sizeof number)
    if (errno != EINTR)
      abort();
  return number;
}

/* glibc 2.29 gave these a new version, and kept the first. */
#define FIRST_VERSION(name, parameters, arguments)                             \
  double first_##name parameters;                                              \
  __asm__(".symver first_" #name ", " #name "@GLIBC_2.2.5");                   \
  HIDDEN double name parameters { return first_##name arguments; }

FIRST_VERSION(exp, (double x), (x))
FIRST_VERSION(exp2, (double x), (x))
FIRST_VERSION(log, (double x), (x))
FIRST_VERSION(log2, (double x), (x))
FIRST_VERSION(pow, (double x, double y), (x, y))
