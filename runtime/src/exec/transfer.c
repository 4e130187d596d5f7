/* Moves the reals of a slice into a larger tensor, at the speed of memory. */

#include "exec/transfer.h"

#include "abi/scalar.h"
#include "tnc/disk.h"
#include "tnc/kernels/nest.h"
#include "tnc/wide.h"

#include <fenv.h>
#include <limits.h>

/* The reals that a thread takes at a time. */
enum { PIECE_REALS = 1 << 15 };

/* Consecutive reals of a slice, and their place. */
typedef struct run {
  const void *from;
  void *to;
  int64_t reals;
} run;

#define MAGNITUDE(x) _Generic((real)0, float: fabsf, double: fabs)(x)

/* Defines a function that moves one run, and returns its peak. Several peaks
   are kept, so that no comparison waits for the one before. */
#define DEFINE_MOVE(name, type, expression)                                    \
  static double name(run next, double wide_factor) {                           \
    typedef type real;                                                         \
    enum { WIDTH = 64 / sizeof(real) };                                        \
    const real *restrict from = next.from, factor = (real)wide_factor;         \
    real *restrict to = next.to, peaks[WIDTH] = {0}, peak = 0;                 \
    int64_t first = 0;                                                         \
    (void)from;                                                                \
    for (; first + WIDTH <= next.reals; first += WIDTH)                        \
      _Pragma("omp simd") for (int lane = 0; lane < WIDTH; ++lane) {           \
        int64_t at = first + lane;                                             \
        real size = MAGNITUDE(to[at] = (expression));                          \
        peaks[lane] = size > peaks[lane] ? size : peaks[lane];                 \
      }                                                                        \
    for (int64_t at = first; at < next.reals; ++at) {                          \
      real size = MAGNITUDE(to[at] = (expression));                            \
      peak = size > peak ? size : peak;                                        \
    }                                                                          \
    for (int lane = 0; lane < WIDTH; ++lane)                                   \
      peak = peaks[lane] > peak ? peaks[lane] : peak;                          \
    return peak;                                                               \
  }

/* NOLINTBEGIN(readability-identifier-naming): it misreads arguments of macros.
 */
DEFINE_MOVE(store_floats, float, from[at] * factor)
DEFINE_MOVE(add_floats, float, to[at] + from[at] * factor)
DEFINE_MOVE(rescale_floats, float, to[at] * factor)
DEFINE_MOVE(store_doubles, double, from[at] * factor)
DEFINE_MOVE(add_doubles, double, to[at] + from[at] * factor)
DEFINE_MOVE(rescale_doubles, double, to[at] * factor)
/* NOLINTEND(readability-identifier-naming) */

static double move_plain(tnc_scalar scalar, tnc_transfer_kind kind, run next,
                         double factor) {
  static double (*const moves[][3])(run, double) = {
      {store_doubles, add_doubles, rescale_doubles},
      {store_floats, add_floats, rescale_floats}};
  return moves[tnc_is_single(scalar)][kind](next, factor);
}

/* The sum and its `errors` together have nearly the digits of a double. */
static double move_compensated(tnc_transfer_kind kind, run next,
                               float *restrict errors, double factor) {
  if (kind == TNC_TRANSFER_STORE)
    memset(errors, 0, (size_t)next.reals * sizeof *errors);
  if (kind == TNC_TRANSFER_RESCALE)
    rescale_floats((run){NULL, errors, next.reals}, factor);
  if (kind != TNC_TRANSFER_ADD)
    return move_plain(TNC_F32, kind, next, factor);

  const float *restrict from = next.from;
  float *restrict to = next.to, peak = 0;
#pragma omp simd reduction(max : peak)
  for (int64_t at = 0; at < next.reals; ++at) {
    double sum = (double)to[at] + errors[at] + from[at] * factor;
    float rounded = to[at] = (float)sum, error = (float)(sum - rounded);
    /* An infinite sum has no error, and must not become NaN. */
    errors[at] = isnan(error) ? 0 : error;
    peak = fabsf(rounded) > peak ? fabsf(rounded) : peak;
  }
  return peak;
}

static double at_exponent(tnc_wide number, int64_t exponent) {
  int64_t shift = number.exponent - exponent;
  return ldexp(number.significand, shift < INT_MIN ? INT_MIN : (int)shift);
}

static void move_wide(size_t parts, tnc_transfer_kind kind, run next) {
  const tnc_wide *from = next.from;
  tnc_wide *to = next.to;
  if (kind == TNC_TRANSFER_STORE) {
    memcpy(to, from, (size_t)next.reals * sizeof *to);
    return;
  }
  for (size_t at = 0; at < (size_t)next.reals; at += parts) {
    int64_t top = from[at].exponent > to[at].exponent ? from[at].exponent
                                                      : to[at].exponent;
    double sum[2] = {0};
    for (size_t part = 0; part < parts; ++part)
      sum[part] =
          at_exponent(from[at + part], top) + at_exponent(to[at + part], top);
    tnc_wide_store(to + at, parts, sum, top);
  }
}

/* Whether this thread has underflowed since the last call. */
static bool take_underflow(void) {
#ifdef FE_UNDERFLOW
  if (fetestexcept(FE_UNDERFLOW)) {
    feclearexcept(FE_UNDERFLOW);
    return true;
  }
#endif
  return false;
}

/* Moves the piece of the slice that starts at real number `first`. */
static tnc_transferred move_piece(const tnc_frame *frame, tnc_transfer transfer,
                                  int64_t first) {
  const tnc_inner_loops *loops = transfer.loops;
  tnc_transfer_kind kind = transfer.kind;
  double factor = transfer.factor;
  tnc_scalar scalar = (tnc_scalar)loops->scalar;
  int64_t bytes = (int64_t)(tnc_scalar_bytes(scalar) / tnc_components(scalar));
  const char *slice = tnc_locate(frame, loops->slice);
  char *result = tnc_locate(frame, loops->result);
  int64_t end = first + PIECE_REALS < loops->slice_reals ? first + PIECE_REALS
                                                         : loops->slice_reals;
  tnc_odometer at;
  tnc_odometer_start(&at, tnc_loops_of(loops) + loops->loop_count,
                     loops->run_rank);
  tnc_odometer_seek(&at, first / loops->run_reals);

  tnc_disk_trim();
  tnc_disk_read_ahead(slice + first * bytes, (end - first) * bytes);
  take_underflow();
  double peak = 0;
  for (int64_t skip = first % loops->run_reals; first < end; skip = 0) {
    int64_t left = loops->run_reals - skip;
    run next = {slice + first * bytes,
                result + (transfer.place + at.result + skip) * bytes,
                left < end - first ? left : end - first};
    if (kind != TNC_TRANSFER_STORE)
      tnc_disk_read_ahead(next.to, next.reals * bytes);
    if (tnc_is_wide(scalar))
      move_wide(tnc_components(scalar), kind, next);
    else if (loops->is_compensated)
      peak = fmax(peak, move_compensated(kind, next,
                                         (float *)next.to + loops->result_reals,
                                         factor));
    else
      peak = fmax(peak, move_plain(scalar, kind, next, factor));
    first += next.reals;
    tnc_odometer_next(&at);
  }
  return (tnc_transferred){peak, take_underflow()};
}

tnc_transferred tnc_run_transfer(const tnc_frame *frame,
                                 tnc_transfer transfer) {
  int64_t reals = transfer.loops->slice_reals;
  if (reals <= PIECE_REALS)
    return move_piece(frame, transfer, 0);
  double peak = 0;
  int has_underflowed = 0;
#pragma omp parallel for num_threads(frame->threads) schedule(guided)          \
    reduction(max : peak, has_underflowed)
  for (int64_t first = 0; first < reals; first += PIECE_REALS) {
    tnc_transferred own = move_piece(frame, transfer, first);
    peak = fmax(peak, own.peak);
    has_underflowed |= own.has_underflowed;
  }
  return (tnc_transferred){peak, has_underflowed};
}
