/* Small things that every part of the runtime uses. */

#include "support/support.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <time.h>

void tnc_describe(tnc_error *error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
}

bool tnc_report(bool ok, const tnc_error *error) {
  if (!ok)
    tnc_say("error", "%s", error->message);
  return ok;
}

bool tnc_finish_printing(void) {
  bool ok = fflush(stdout) == 0 && !ferror(stdout);
  if (!ok)
    tnc_say("error", "standard output cannot be written: %s", strerror(errno));
  return ok;
}

void tnc_say_printing_instead(const tnc_error *error) {
  if (tnc_has_listener()) {
    tnc_report(false, error);
    tnc_exit(TNC_EXIT_FAILURE);
  }
  tnc_say("error", "%s; the result goes to standard output instead",
          error->message);
}

static void *or_exit(void *memory) {
  if (!memory) {
    tnc_say("error", "out of memory");
    tnc_exit(TNC_EXIT_FAILURE);
  }
  return memory;
}

void *tnc_allocate(size_t count, size_t size) {
  return or_exit(calloc(tnc_max(count, 1), size));
}

void *tnc_reallocate(void *memory, size_t count, size_t size) {
  return or_exit(realloc(memory, tnc_saturating_product(count, size)));
}

void *tnc_duplicate(const void *memory, size_t count, size_t size) {
  void *copy = tnc_allocate(count, size);
  return count ? memcpy(copy, memory, count * size) : copy;
}

char *tnc_format(const char *format, ...) {
  char *text;
  va_list arguments;
  va_start(arguments, format);
  int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  return or_exit(length < 0 ? NULL : text);
}

double tnc_now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* A bijection in which every bit of the input reaches every bit of the output.
 */
static uint64_t mix(uint64_t word) {
  const uint64_t golden_ratio = 0x9e3779b97f4a7c15;
  word = (word + 1) * golden_ratio;
  word = (word ^ (word >> 32)) * golden_ratio;
  return word ^ (word >> 29);
}

uint64_t tnc_digest(uint64_t digest, const void *data, size_t bytes) {
  for (size_t at = 0; at < bytes; at += 8) {
    uint64_t word = 0;
    memcpy(&word, (const char *)data + at, tnc_min(8, bytes - at));
    digest = mix(digest ^ word);
  }
  return mix(digest ^ bytes);
}

tnc_words tnc_spell_bytes(double bytes) {
  static const char *const units[] = {"B", "KiB", "MiB", "GiB", "TiB", "PiB"};
  size_t unit = 0;
  for (; bytes >= 1024 && unit + 1 < sizeof units / sizeof *units; ++unit)
    bytes /= 1024;
  tnc_words words;
  snprintf(words.text, sizeof words.text, "%.4g %s", bytes, units[unit]);
  return words;
}

tnc_shift tnc_shift_by(int64_t exponent) {
  if (exponent < -2044)
    return (tnc_shift){0, 0};
  int total = exponent > 2046 ? 2046 : (int)exponent;
  return (tnc_shift){ldexp(1, total / 2), ldexp(1, total - total / 2)};
}

bool tnc_shift_drops(tnc_shift shift, const double *values, size_t count) {
  double least = INFINITY;
  for (size_t i = 0; i < count; ++i)
    if (values[i] != 0 && fabs(values[i]) < least)
      least = fabs(values[i]);
  return least < INFINITY && tnc_shifted(least, shift) < DBL_MIN;
}
