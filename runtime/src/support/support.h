/* Small things that every part of the runtime uses. */

#ifndef TNC_SUPPORT_H
#define TNC_SUPPORT_H

#include "abi/scalar.h"
#include "tnc/error.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TNC_PRINTF(string) __attribute__((format(printf, string, (string) + 1)))

enum { TNC_EXIT_DONE, TNC_EXIT_FAILURE, TNC_EXIT_USAGE };

/* The elements that a buffer on the stack holds. */
enum { TNC_CHUNK = 512 };

void tnc_describe(tnc_error *error, const char *format, ...) TNC_PRINTF(2);

/* Sets the error's message, and is false. */
#define TNC_FAIL(error, ...) (tnc_describe(error, __VA_ARGS__), false)

/* Writes "tnc: <severity>: <message>" to standard error. */
void tnc_say(const char *severity, const char *format, ...) TNC_PRINTF(2);

/* As tnc/guard.h describes them. */
bool tnc_is_guarded(void);
bool tnc_has_listener(void);

/* Ends the process, or else the guarded call, which is cleaned up first. */
__attribute__((noreturn)) void tnc_exit(int status);
void tnc_before_exit(void (*clean_up)(void *), void *argument);

/* Says the error unless `ok`, which it returns. */
bool tnc_report(bool ok, const tnc_error *error);

/* Flushes standard output, and says so if that has failed. */
bool tnc_finish_printing(void);
/* For a result that could not be saved. */
void tnc_say_printing_instead(const tnc_error *error);

/* For bookkeeping, whose lack ends the run. The first returns zeros. */
void *tnc_allocate(size_t count, size_t size);
void *tnc_reallocate(void *memory, size_t count, size_t size);
void *tnc_duplicate(const void *memory, size_t count, size_t size);
char *tnc_format(const char *format, ...) TNC_PRINTF(1);

/* Seconds on a monotonic clock. */
double tnc_now(void);

/* Extends a digest, which guards against mistakes and not against forgery. */
uint64_t tnc_digest(uint64_t digest, const void *data, size_t bytes);

/* A quantity spelled for people, such as "1.5 GiB" or "2h 05m". */
typedef struct tnc_words {
  char text[40];
} tnc_words;

tnc_words tnc_spell_bytes(double bytes);

/* Multiplication by a power of two that may itself be outside double's range.
 */
typedef struct tnc_shift {
  double first, second;
} tnc_shift;

tnc_shift tnc_shift_by(int64_t exponent);

static inline double tnc_shifted(double value, tnc_shift shift) {
  return value * shift.first * shift.second;
}

/* Whether the shift makes one of the values underflow. */
bool tnc_shift_drops(tnc_shift shift, const double *values, size_t count);

static inline bool tnc_is_one_of(int c, const char *set) {
  return c > 0 && c < 0x80 && strchr(set, c) != NULL;
}

static inline uint64_t tnc_min(uint64_t a, uint64_t b) { return a < b ? a : b; }
static inline uint64_t tnc_max(uint64_t a, uint64_t b) { return a > b ? a : b; }

static inline uint64_t tnc_saturating_product(uint64_t a, uint64_t b) {
  uint64_t product;
  return __builtin_mul_overflow(a, b, &product) ? UINT64_MAX : product;
}

#endif /* TNC_SUPPORT_H */
