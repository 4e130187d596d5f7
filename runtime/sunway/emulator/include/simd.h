/* The emulator's simd.h: the vector types of a CPE, without half precision.
   Everything is a macro, as the host's calling convention may lack them. */

#ifndef TNC_EMU_SIMD_H
#define TNC_EMU_SIMD_H

#include <stddef.h>
#include <stdint.h>

typedef float floatv8 __attribute__((vector_size(32), aligned(32)));
typedef double doublev8 __attribute__((vector_size(64), aligned(64)));
typedef int intv16 __attribute__((vector_size(64), aligned(64)));
typedef unsigned uintv16 __attribute__((vector_size(64), aligned(64)));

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
#define TNC_EMU_EACH_LANE(v)                                                   \
  for (unsigned i_ = 0; i_ < sizeof(v) / sizeof((v)[0]); ++i_)

/* `value` is an expression in x_, y_ and z_, the lanes of a, b and c. */
#define TNC_EMU_LANES(type, a, b, c, value)                                    \
  ({                                                                           \
    type a_ = (a), b_ = (b), c_ = (c), r_;                                     \
    TNC_EMU_EACH_LANE(r_) {                                                    \
      __attribute__((unused)) __typeof__(r_[0]) x_ = a_[i_], y_ = b_[i_],      \
                                                z_ = c_[i_];                   \
      r_[i_] = (value);                                                        \
    }                                                                          \
    r_;                                                                        \
  })
#define TNC_EMU_FOLD(type, v, value)                                           \
  ({                                                                           \
    type v_ = (v);                                                             \
    __typeof__(v_[0]) x_ = v_[0];                                              \
    TNC_EMU_EACH_LANE(v_) {                                                    \
      __typeof__(x_) y_ = v_[i_];                                              \
      x_ = i_ ? (value) : x_;                                                  \
    }                                                                          \
    x_;                                                                        \
  })
/* Subtracting zero changes nothing, not even the sign of a zero. */
#define TNC_EMU_SPLAT(type, x) ((__typeof__(((type){0})[0]))(x) - (type){0})
#define TNC_EMU_INSERT(type, x, v, lane)                                       \
  ({                                                                           \
    type inserted_ = (v);                                                      \
    inserted_[lane] = (x);                                                     \
    inserted_;                                                                 \
  })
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
#define simd_loadu(v, address)                                                 \
  ((void)__builtin_memcpy(&(v), tnc_emu_aligned("simd_loadu", address, 4),     \
                          sizeof(v)))
#define simd_storeu(v, address)                                                \
  ({                                                                           \
    __typeof__(v) stored_ = (v);                                               \
    (void)__builtin_memcpy(tnc_emu_aligned("simd_storeu", address, 4),         \
                           &stored_, sizeof stored_);                          \
  })
/* Despite its name this one rounds the address down. */
#define simd_load_u(v, address)                                                \
  simd_load(v, (const void *)((uintptr_t)(address) / sizeof(v) * sizeof(v)))

#define simd_vadds(a, b) TNC_EMU_COUNTED(floatv8, 8, (a) + (b))
#define simd_vsubs(a, b) TNC_EMU_COUNTED(floatv8, 8, (a) - (b))
#define simd_vmuls(a, b) TNC_EMU_COUNTED(floatv8, 8, (a) * (b))
#define simd_vdivs(a, b) TNC_EMU_COUNTED(floatv8, 8, (a) / (b))
#define simd_vmas(a, b, c) TNC_EMU_COUNTED(floatv8, 16, (a) * (b) + (c))
#define simd_vmss(a, b, c) TNC_EMU_COUNTED(floatv8, 16, (a) * (b) - (c))
#define simd_vnmas(a, b, c) TNC_EMU_COUNTED(floatv8, 16, (c) - (a) * (b))
#define simd_vnmss(a, b, c) TNC_EMU_COUNTED(floatv8, 16, -(c) - (a) * (b))
#define simd_vsqrts(a) TNC_EMU_LANES(floatv8, a, a_, a_, __builtin_sqrt(x_))
#define simd_smaxs(a, b) TNC_EMU_LANES(floatv8, a, b, a_, x_ > y_ ? x_ : y_)
#define simd_smins(a, b) TNC_EMU_LANES(floatv8, a, b, a_, x_ < y_ ? x_ : y_)
#define simd_vcpyss(sign, a)                                                   \
  TNC_EMU_LANES(floatv8, sign, a, a_, __builtin_copysign(y_, x_))
#define simd_vfcmpeqs(a, b) TNC_EMU_LANES(floatv8, a, b, a_, x_ == y_)
#define simd_vfcmples(a, b) TNC_EMU_LANES(floatv8, a, b, a_, x_ <= y_)
#define simd_vfcmplts(a, b) TNC_EMU_LANES(floatv8, a, b, a_, x_ < y_)
#define simd_vfcmpuns(a, b)                                                    \
  TNC_EMU_LANES(floatv8, a, b, a_, __builtin_isunordered(x_, y_))
#define simd_vfseleqs(c, a, b)                                                 \
  TNC_EMU_LANES(floatv8, c, a, b, x_ == 0 ? y_ : z_)
#define simd_vfselles(c, a, b)                                                 \
  TNC_EMU_LANES(floatv8, c, a, b, x_ <= 0 ? y_ : z_)
#define simd_vfsellts(c, a, b) TNC_EMU_LANES(floatv8, c, a, b, x_ < 0 ? y_ : z_)
#define simd_vcpyfs(x) TNC_EMU_SPLAT(floatv8, x)
#define simd_set_floatv8(...) ((floatv8){__VA_ARGS__})
#define simd_vextfs(v, lane) ((v)[lane])
#define simd_vinsfs(x, v, lane) TNC_EMU_INSERT(floatv8, x, v, lane)
#define simd_vshfs(a, b, control) TNC_EMU_SHUFFLE(floatv8, a, b, control)
#define simd_reduc_pluss(v) TNC_EMU_FOLD(floatv8, v, x_ + y_)
#define simd_reduc_smaxs(v) TNC_EMU_FOLD(floatv8, v, x_ > y_ ? x_ : y_)
#define simd_reduc_smins(v) TNC_EMU_FOLD(floatv8, v, x_ < y_ ? x_ : y_)

#define simd_vaddd(a, b) TNC_EMU_COUNTED(doublev8, 8, (a) + (b))
#define simd_vsubd(a, b) TNC_EMU_COUNTED(doublev8, 8, (a) - (b))
#define simd_vmuld(a, b) TNC_EMU_COUNTED(doublev8, 8, (a) * (b))
#define simd_vdivd(a, b) TNC_EMU_COUNTED(doublev8, 8, (a) / (b))
#define simd_vmad(a, b, c) TNC_EMU_COUNTED(doublev8, 16, (a) * (b) + (c))
#define simd_vmsd(a, b, c) TNC_EMU_COUNTED(doublev8, 16, (a) * (b) - (c))
#define simd_vnmad(a, b, c) TNC_EMU_COUNTED(doublev8, 16, (c) - (a) * (b))
#define simd_vnmsd(a, b, c) TNC_EMU_COUNTED(doublev8, 16, -(c) - (a) * (b))
#define simd_vsqrtd(a) TNC_EMU_LANES(doublev8, a, a_, a_, __builtin_sqrt(x_))
#define simd_smaxd(a, b) TNC_EMU_LANES(doublev8, a, b, a_, x_ > y_ ? x_ : y_)
#define simd_smind(a, b) TNC_EMU_LANES(doublev8, a, b, a_, x_ < y_ ? x_ : y_)
#define simd_vcpysd(sign, a)                                                   \
  TNC_EMU_LANES(doublev8, sign, a, a_, __builtin_copysign(y_, x_))
#define simd_vfcmpeqd(a, b) TNC_EMU_LANES(doublev8, a, b, a_, x_ == y_)
#define simd_vfcmpled(a, b) TNC_EMU_LANES(doublev8, a, b, a_, x_ <= y_)
#define simd_vfcmpltd(a, b) TNC_EMU_LANES(doublev8, a, b, a_, x_ < y_)
#define simd_vfcmpund(a, b)                                                    \
  TNC_EMU_LANES(doublev8, a, b, a_, __builtin_isunordered(x_, y_))
#define simd_vfseleqd(c, a, b)                                                 \
  TNC_EMU_LANES(doublev8, c, a, b, x_ == 0 ? y_ : z_)
#define simd_vfselled(c, a, b)                                                 \
  TNC_EMU_LANES(doublev8, c, a, b, x_ <= 0 ? y_ : z_)
#define simd_vfselltd(c, a, b)                                                 \
  TNC_EMU_LANES(doublev8, c, a, b, x_ < 0 ? y_ : z_)
#define simd_vcpyfd(x) TNC_EMU_SPLAT(doublev8, x)
#define simd_set_doublev8(...) ((doublev8){__VA_ARGS__})
#define simd_vextfd(v, lane) ((v)[lane])
#define simd_vinsfd(x, v, lane) TNC_EMU_INSERT(doublev8, x, v, lane)
#define simd_vshfd(a, b, control) TNC_EMU_SHUFFLE(doublev8, a, b, control)
#define simd_reduc_plusd(v) TNC_EMU_FOLD(doublev8, v, x_ + y_)
#define simd_reduc_smaxd(v) TNC_EMU_FOLD(doublev8, v, x_ > y_ ? x_ : y_)
#define simd_reduc_smind(v) TNC_EMU_FOLD(doublev8, v, x_ < y_ ? x_ : y_)

#define simd_vaddw(a, b) ((a) + (b))
#define simd_vsubw(a, b) ((a) - (b))
#define simd_vcmpeqw(a, b) TNC_EMU_LANES(intv16, a, b, a_, x_ == y_)
#define simd_vcmplew(a, b) TNC_EMU_LANES(intv16, a, b, a_, x_ <= y_)
#define simd_vcmpltw(a, b) TNC_EMU_LANES(intv16, a, b, a_, x_ < y_)
#define simd_vcpyw(x) TNC_EMU_SPLAT(intv16, x)
#define simd_set_intv16(...) ((intv16){__VA_ARGS__})
#define simd_set_uintv16(...) ((uintv16){__VA_ARGS__})
#define simd_vshfw(a, b, control) TNC_EMU_SHUFFLE(intv16, a, b, control)
#define simd_reduc_plusw(v) TNC_EMU_FOLD(intv16, v, x_ + y_)

#endif /* TNC_EMU_SIMD_H */
