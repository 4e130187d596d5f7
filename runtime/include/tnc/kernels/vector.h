/* Vectors of TNC_VECTOR_BYTES, in the form that GCC and Clang share. It becomes
   AVX-512, AVX2, SSE or NEON, whichever the compiler targets. Builtins stand in
   for <immintrin.h>, which alone takes longer to parse than a small program. */

#ifndef TNC_KERNELS_VECTOR_H
#define TNC_KERNELS_VECTOR_H

#include "tnc/kernels/element.h"

#include <string.h>

#ifndef TNC_VECTOR_BYTES
#define TNC_VECTOR_BYTES 16
#endif
#define TNC_LANES (TNC_VECTOR_BYTES / (TNC_DOUBLE ? 8 : 4))

/* A kernel takes its shape as constant arguments, which inlining folds. */
#define TNC_INLINE static inline __attribute__((always_inline))
#define TNC_UNROLL _Pragma("GCC unroll 16")
/* Hides where a pointer came from, so that nothing is derived from it early. */
#define TNC_OPAQUE(pointer) __asm__("" : "+r"(pointer))

#if TNC_DOUBLE
typedef int64_t tnc_lane;
#else
typedef int32_t tnc_lane;
#endif
typedef tnc_real tnc_vector __attribute__((vector_size(TNC_VECTOR_BYTES)));
typedef tnc_lane tnc_mask __attribute__((vector_size(TNC_VECTOR_BYTES)));
typedef tnc_vector tnc_unaligned_vector
    __attribute__((aligned(sizeof(tnc_real)), may_alias));

#if TNC_VECTOR_BYTES == 64 && defined(__AVX512F__)
#define TNC_X86(name) TNC_X86_TYPED(name, 512)
#elif TNC_VECTOR_BYTES == 32 && defined(__AVX__)
#define TNC_X86(name) TNC_X86_TYPED(name, 256)
#elif TNC_VECTOR_BYTES == 16 && defined(__SSE2__)
#define TNC_X86(name) TNC_X86_TYPED(name, )
#endif
#if TNC_DOUBLE
#define TNC_X86_TYPED(name, bits) __builtin_ia32_##name##pd##bits
#else
#define TNC_X86_TYPED(name, bits) __builtin_ia32_##name##ps##bits
#endif

/* Keeps a vector alive up to here. GCC would put a sum into the register of a
   factor that has just died, and later have to move it back. */
TNC_INLINE void tnc_keep(tnc_vector value) {
#if defined(TNC_X86) && defined(__FMA__) && !defined(__clang__)
  __asm__ volatile("" : : "v"(value));
#else
  (void)value;
#endif
}

/* Hides that all lanes are equal. GCC would compute on one, and spread it. */
TNC_INLINE tnc_vector tnc_disguise(tnc_vector value) {
#if defined(TNC_X86) && !defined(__clang__)
  __asm__("" : "+v"(value));
#endif
  return value;
}

TNC_INLINE tnc_vector tnc_load(const tnc_real *from) {
  return *(const tnc_unaligned_vector *)from;
}

TNC_INLINE tnc_vector tnc_splat(tnc_real value) {
  /* Subtracting zero, unlike adding it, changes no value and so folds away. */
  return value - (tnc_vector){0};
}

/* Stores the first `lanes` lanes. */
TNC_INLINE void tnc_store(tnc_real *to, tnc_vector value, int lanes) {
  if (lanes == TNC_LANES) {
    *(tnc_unaligned_vector *)to = value;
    return;
  }
#if TNC_VECTOR_BYTES == 64 && defined(__AVX512F__) && TNC_DOUBLE
  __builtin_ia32_storeupd512_mask(to, value, (1 << lanes) - 1);
#elif TNC_VECTOR_BYTES == 64 && defined(__AVX512F__)
  __builtin_ia32_storeups512_mask(to, value, (1 << lanes) - 1);
#else
  memcpy(to, &value, (size_t)lanes * sizeof(tnc_real));
#endif
}

/* An aligned store that does not first fetch the line that it overwrites. */
TNC_INLINE void tnc_stream(tnc_real *to, tnc_vector value) {
#if defined(__clang__)
  __builtin_nontemporal_store(value, (tnc_vector *)to);
#elif defined(TNC_X86)
  TNC_X86(movnt)(to, value);
#else
  tnc_store(to, value, TNC_LANES);
#endif
}

/* Makes the streamed stores of this thread visible to the others. */
TNC_INLINE void tnc_finish_streams(void) {
#ifdef __SSE2__
  __builtin_ia32_sfence();
#else
  __atomic_thread_fence(__ATOMIC_SEQ_CST);
#endif
}

/* The larger, in each lane, of `peak` and the size of `value`, unless NaN. */
TNC_INLINE tnc_vector tnc_max_abs(tnc_vector peak, tnc_vector value) {
#if TNC_VECTOR_BYTES == 64 && defined(__AVX512DQ__)
  enum { LARGER_SIZE = 11, USUAL_ROUNDING = 4 };
  return TNC_X86_TYPED(range, 512_mask)(peak, value, LARGER_SIZE, peak, -1,
                                        USUAL_ROUNDING);
#else
  tnc_vector size =
      (tnc_vector)((tnc_mask)value & ~(tnc_mask)tnc_splat((tnc_real)-0.0));
#if TNC_VECTOR_BYTES < 64 && defined(TNC_X86)
  return TNC_X86(max)(size, peak);
#else
  tnc_mask is_larger = size > peak;
  return (tnc_vector)((is_larger & (tnc_mask)size) |
                      (~is_larger & (tnc_mask)peak));
#endif
#endif
}

/* Lane i of the result is lane picks[i] of `low` followed by `high`. */
TNC_INLINE tnc_vector tnc_shuffle(tnc_vector low, tnc_vector high,
                                  const tnc_lane *picks) {
#if defined(__clang__)
  tnc_vector result;
  TNC_UNROLL
  for (int lane = 0; lane < TNC_LANES; ++lane)
    result[lane] = picks[lane] < TNC_LANES ? low[picks[lane] % TNC_LANES]
                                           : high[picks[lane] % TNC_LANES];
  return result;
#else
  tnc_mask mask;
  memcpy(&mask, picks, sizeof mask);
  return __builtin_shuffle(low, high, mask);
#endif
}

#endif /* TNC_KERNELS_VECTOR_H */
