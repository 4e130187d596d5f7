/* Bounds on what underflow has done to a tensor. */

#include "tnc/loss.h"

#include "support/support.h"
#include "tnc/disk.h"

#include <math.h>
#include <stdatomic.h>

/* The reals that a thread looks at before it asks whether to go on. */
enum { PIECE_REALS = 1 << 14 };

/* Zero times infinity is zero here: a factor that is exactly 0 has no error. */
static double times(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

/* Keeps the bound from underflowing in its turn. */
static double round_up(double loss) { return loss > 0 ? fmax(loss, 1) : 0; }

double tnc_bound_loss(const tnc_frame *frame, tnc_scalar scalar,
                      const tnc_product *product, bool has_underflowed) {
  const double tiny = tnc_smallest_normal(scalar);
  /* Of one term so far: a bound on its size, and on its error. */
  double size = 1, loss = 0;
  /* Undoing a negative magnitude enlarges what was lost on the way. */
  int lift = 0;
  for (int at = 0; at < product->count; ++at) {
    const tnc_scale *own =
        tnc_scale_of(tnc_locate(frame, product->operands[at]));
    if (own->is_zero && own->loss == 0)
      return 0;
    double own_size = own->is_zero ? 0 : 1;
    double own_loss = round_up(ldexp(own->loss, -own->magnitude));
    loss = round_up(times(loss, own_size + own_loss * tiny) +
                    times(size, own_loss));
    size *= own_size;
    lift += own->magnitude < 0 ? -own->magnitude : 0;
  }
  /* Each step multiplies and adds. */
  if (has_underflowed)
    loss += ldexp(2.0 * product->count, lift);
  return times(loss, product->terms > 0 ? product->terms : INFINITY);
}

static double size_of_real(const tnc_storage *storage, int64_t at) {
  return tnc_is_single(storage->scalar)
             ? fabsf(((const float *)storage->tensor)[at])
             : fabs(((const double *)storage->tensor)[at]);
}

/* The reals from a real part to its imaginary part, or 0 to judge each alone.
 */
static int64_t imaginary_stride(const tnc_storage *storage) {
  return tnc_components(storage->scalar) == 2 ? storage->lanes : 0;
}

/* The larger part of the element that real number `at` belongs to. */
static double size_of_element(const tnc_storage *storage, int64_t at) {
  int64_t stride = imaginary_stride(storage);
  int64_t other = stride && at / stride % 2 ? at - stride : at + stride;
  return fmax(size_of_real(storage, at), size_of_real(storage, other));
}

static bool has_element_below(const tnc_storage *storage, int64_t first,
                              double bound) {
  int64_t end = (int64_t)tnc_min(first + PIECE_REALS, storage->reals);
  tnc_disk_trim();
  for (int64_t at = first; at < end; ++at)
    if (size_of_real(storage, at) < bound &&
        size_of_element(storage, at) < bound)
      return true;
  return false;
}

void tnc_review_loss(tnc_storage storage, int threads) {
  tnc_scale *scale = tnc_scale_of(storage.tensor);
  double bound = tnc_harmless_size(storage.scalar, scale->loss);
  atomic_bool is_harmed = has_element_below(&storage, 0, bound);
  (void)threads;
  if (!is_harmed && storage.reals > PIECE_REALS) {
#pragma omp parallel for num_threads(threads)
    for (int64_t first = PIECE_REALS; first < storage.reals;
         first += PIECE_REALS)
      if (!is_harmed && has_element_below(&storage, first, bound))
        is_harmed = true;
  }
  if (!is_harmed)
    scale->loss = 0;
}

void tnc_measure_trough(tnc_storage storage) {
  double least = 1;
  for (int64_t at = 0; at < storage.reals; ++at) {
    double size = size_of_element(&storage, at);
    if (size != 0 && size < least)
      least = size;
  }
  tnc_scale_of(storage.tensor)->trough = ilogb(least);
}
