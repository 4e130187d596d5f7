/* Vectors that are partly filled, and moves between lanes. */

#ifndef TNC_STRIDED_LANES_H
#define TNC_STRIDED_LANES_H

#include "strided/kernels.h"
#include "tnc/kernels/vector.h"

enum { LINE_REALS = 64 / sizeof(tnc_real) };

TNC_INLINE int64_t lesser(int64_t a, int64_t b) { return a < b ? a : b; }

TNC_INLINE tnc_mask lane_numbers(void) {
  static const tnc_lane numbers[16] = {0, 1, 2,  3,  4,  5,  6,  7,
                                       8, 9, 10, 11, 12, 13, 14, 15};
  tnc_mask mask;
  memcpy(&mask, numbers, sizeof mask);
  return mask;
}

TNC_INLINE tnc_vector blend(tnc_mask takes_first, tnc_vector first,
                            tnc_vector second) {
  return (tnc_vector)((takes_first & (tnc_mask)first) |
                      (~takes_first & (tnc_mask)second));
}

/* These touch no memory but that of the first `count` lanes. The other lanes of
   a load are 0. */
#if TNC_VECTOR_BYTES == 64

#if TNC_DOUBLE
#define MASKED(name) __builtin_ia32_##name##pd512_mask
#else
#define MASKED(name) __builtin_ia32_##name##ps512_mask
#endif

TNC_INLINE tnc_vector load_some(const tnc_real *from, int64_t count) {
  /* Masked loads read memory at half the speed on a Zen 5. */
  return count == TNC_LANES
             ? tnc_load(from)
             : MASKED(loadu)(from, (tnc_vector){0}, (1U << count) - 1);
}

TNC_INLINE void store_some(tnc_real *to, tnc_vector value, int64_t count) {
  MASKED(storeu)(to, value, (1U << count) - 1);
}

#elif TNC_VECTOR_BYTES == 32

#if TNC_DOUBLE
typedef long long x86_mask __attribute__((vector_size(32)));
#else
typedef int x86_mask __attribute__((vector_size(32)));
#endif

TNC_INLINE tnc_vector load_some(const tnc_real *from, int64_t count) {
  return TNC_X86(maskload)((const void *)from,
                           (x86_mask)(lane_numbers() < (tnc_lane)count));
}

TNC_INLINE void store_some(tnc_real *to, tnc_vector value, int64_t count) {
  /* Masked stores are slow on AMD's processors. */
  if (count == TNC_LANES)
    tnc_store(to, value, TNC_LANES);
  else
    TNC_X86(maskstore)((void *)to, (x86_mask)(lane_numbers() < (tnc_lane)count),
                       value);
}

#else

static tnc_vector load_few(const tnc_real *from, int64_t count) {
  tnc_vector value = {0};
  memcpy(&value, from, (size_t)count * sizeof *from);
  return value;
}

TNC_INLINE tnc_vector load_some(const tnc_real *from, int64_t count) {
  return count == TNC_LANES ? tnc_load(from) : load_few(from, count);
}

TNC_INLINE void store_some(tnc_real *to, tnc_vector value, int64_t count) {
  tnc_store(to, value, (int)count);
}

#endif

/* Stores `count` lanes, or adds them to what is there. */
TNC_INLINE void put_some(tnc_real *to, tnc_vector value, int64_t count,
                         bool adds) {
  store_some(to, adds ? value + load_some(to, count) : value, count);
}

TNC_INLINE tnc_vector pick(tnc_vector low, tnc_vector high, tnc_mask picks) {
  tnc_lane lanes[TNC_LANES];
  memcpy(lanes, &picks, sizeof picks);
  return tnc_shuffle(low, high, lanes);
}

/* Multiplies interleaved complex numbers by i. */
TNC_INLINE tnc_vector times_i(tnc_vector value) {
  tnc_vector swapped = pick(value, value, lane_numbers() ^ 1);
  return blend((lane_numbers() & 1) == 0, -swapped, swapped);
}

/* Transposes a square of TNC_LANES vectors. */
TNC_INLINE void turn(tnc_vector *square) {
  const tnc_mask lanes = lane_numbers();
  /* Each round exchanges one bit of the lane with that bit of the vector. */
  TNC_UNROLL
  for (int round = 0; round < __builtin_ctz(TNC_LANES); ++round) {
    int bit = 1 << round;
    tnc_mask from_high = ((lanes & bit) != 0) & TNC_LANES;
    TNC_UNROLL
    for (int at = 0; at < TNC_LANES; ++at) {
      if (at & bit)
        continue;
      tnc_vector low = square[at], high = square[at | bit];
      square[at] = pick(low, high, (lanes & ~bit) | from_high);
      square[at | bit] = pick(low, high, lanes | bit | from_high);
    }
  }
}

#endif /* TNC_STRIDED_LANES_H */
