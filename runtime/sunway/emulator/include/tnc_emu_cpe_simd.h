/* The part of simd.h that is a CPE's own: vectors of 512 bits. */

#ifndef TNC_EMU_CPE_SIMD_H
#define TNC_EMU_CPE_SIMD_H

#include <stddef.h>
#include <stdint.h>

typedef float floatv8 __attribute__((vector_size(32), aligned(32)));
typedef double doublev8 __attribute__((vector_size(64), aligned(64)));
typedef int intv16 __attribute__((vector_size(64), aligned(64)));
typedef unsigned uintv16 __attribute__((vector_size(64), aligned(64)));
typedef floatv8 tnc_emu_floats;
typedef doublev8 tnc_emu_doubles;
typedef intv16 tnc_emu_ints;
typedef uintv16 tnc_emu_uints;

/* Only the simd_ arithmetic adds to this; C's operators cannot. */
extern unsigned long long tnc_emu_flops;
__attribute__((noreturn)) void
tnc_emu_misaligned(const char *call, const void *address, size_t alignment);

static inline void *tnc_emu_aligned(const char *call, const void *address,
                                    size_t alignment) {
  if ((uintptr_t)address % alignment)
    tnc_emu_misaligned(call, address, alignment);
  return (void *)address;
}

/* A call rather than an assignment, so that it may occur twice in a statement.
 */
static inline void tnc_emu_count(unsigned flops) { tnc_emu_flops += flops; }

/* Field `index` of the 5-bit fields that control a shuffle. */
static inline unsigned tnc_emu_field(const intv16 *control, unsigned index) {
  unsigned bit = 5 * index;
  uint64_t pair = (uint32_t)(*control)[bit / 32] |
                  (uint64_t)(uint32_t)(*control)[bit / 32 + 1] << 32;
  return pair >> bit % 32 & 31;
}

#define TNC_EMU_COUNTED(type, flops, value)                                    \
  (tnc_emu_count(flops), (type)(value))
#define TNC_EMU_SHUFFLE(type, a, b, control)                                   \
  ({                                                                           \
    type from_[2] = {(a), (b)}, r_;                                            \
    intv16 control_ = (control);                                               \
    TNC_EMU_EACH_LANE(r_) {                                                    \
      unsigned words_ = 16 * sizeof r_[0] / sizeof r_;                         \
      unsigned field_ = tnc_emu_field(&control_, words_ * i_);                 \
      r_[i_] = from_[field_ / 16][field_ % 16 / words_];                       \
    }                                                                          \
    r_;                                                                        \
  })

#define simd_load(v, address)                                                  \
  ((void)((v) = *(const __typeof__(v) *)tnc_emu_aligned("simd_load", address,  \
                                                        sizeof(v))))
#define simd_store(v, address)                                                 \
  ((void)(*(__typeof__((void)0, (v)) *)tnc_emu_aligned("simd_store", address,  \
                                                       sizeof(v)) = (v)))

#define simd_set_floatv8(...) ((floatv8){__VA_ARGS__})
#define simd_vshfs(a, b, control) TNC_EMU_SHUFFLE(floatv8, a, b, control)
#define simd_set_doublev8(...) ((doublev8){__VA_ARGS__})
#define simd_vshfd(a, b, control) TNC_EMU_SHUFFLE(doublev8, a, b, control)
#define simd_set_intv16(...) ((intv16){__VA_ARGS__})
#define simd_set_uintv16(...) ((uintv16){__VA_ARGS__})
#define simd_vshfw(a, b, control) TNC_EMU_SHUFFLE(intv16, a, b, control)
#define simd_print_floatv8(v) TNC_EMU_PRINT(floatv8, "%e", v)
#define simd_print_doublev8(v) TNC_EMU_PRINT(doublev8, "%e", v)
#define simd_print_intv16(v) TNC_EMU_PRINT(intv16, "%d", v)
#define simd_print_uintv16(v) TNC_EMU_PRINT(uintv16, "%u", v)

#endif /* TNC_EMU_CPE_SIMD_H */
