/* The emulator's simd.h: the vectors of either core, without half precision.
   Everything is a macro, as this machine's calling convention may lack them. */

#ifndef TNC_EMU_SIMD_H
#define TNC_EMU_SIMD_H

#include <stdint.h>
#include <stdio.h>

#ifdef __sw_slave__
#include "tnc_emu_cpe_simd.h"
#else
#include "tnc_emu_host_simd.h"
#endif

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
/* The highest lane comes first. */
#define TNC_EMU_PRINT(type, format, v)                                         \
  ({                                                                           \
    type printed_ = (v);                                                       \
    for (int i_ = sizeof printed_ / sizeof printed_[0]; i_-- > 0;)             \
      printf("%s" format "%s",                                                 \
             i_ + 1 == sizeof printed_ / sizeof printed_[0] ? "[ " : "",       \
             printed_[i_], i_ ? ", " : " ]\n");                                \
  })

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

#define simd_vadds(a, b) TNC_EMU_COUNTED(tnc_emu_floats, 8, (a) + (b))
#define simd_vsubs(a, b) TNC_EMU_COUNTED(tnc_emu_floats, 8, (a) - (b))
#define simd_vmuls(a, b) TNC_EMU_COUNTED(tnc_emu_floats, 8, (a) * (b))
#define simd_vdivs(a, b) TNC_EMU_COUNTED(tnc_emu_floats, 8, (a) / (b))
#define simd_vmas(a, b, c) TNC_EMU_COUNTED(tnc_emu_floats, 16, (a) * (b) + (c))
#define simd_vmss(a, b, c) TNC_EMU_COUNTED(tnc_emu_floats, 16, (a) * (b) - (c))
#define simd_vnmas(a, b, c) TNC_EMU_COUNTED(tnc_emu_floats, 16, (c) - (a) * (b))
#define simd_vnmss(a, b, c)                                                    \
  TNC_EMU_COUNTED(tnc_emu_floats, 16, -(c) - (a) * (b))
#define simd_vsqrts(a)                                                         \
  TNC_EMU_LANES(tnc_emu_floats, a, a_, a_, __builtin_sqrt(x_))
#define simd_smaxs(a, b)                                                       \
  TNC_EMU_LANES(tnc_emu_floats, a, b, a_, x_ > y_ ? x_ : y_)
#define simd_smins(a, b)                                                       \
  TNC_EMU_LANES(tnc_emu_floats, a, b, a_, x_ < y_ ? x_ : y_)
#define simd_vcpyss(sign, a)                                                   \
  TNC_EMU_LANES(tnc_emu_floats, sign, a, a_, __builtin_copysign(y_, x_))
#define simd_vfcmpeqs(a, b) TNC_EMU_LANES(tnc_emu_floats, a, b, a_, x_ == y_)
#define simd_vfcmples(a, b) TNC_EMU_LANES(tnc_emu_floats, a, b, a_, x_ <= y_)
#define simd_vfcmplts(a, b) TNC_EMU_LANES(tnc_emu_floats, a, b, a_, x_ < y_)
#define simd_vfcmpuns(a, b)                                                    \
  TNC_EMU_LANES(tnc_emu_floats, a, b, a_, __builtin_isunordered(x_, y_))
#define simd_vfseleqs(c, a, b)                                                 \
  TNC_EMU_LANES(tnc_emu_floats, c, a, b, x_ == 0 ? y_ : z_)
#define simd_vfselles(c, a, b)                                                 \
  TNC_EMU_LANES(tnc_emu_floats, c, a, b, x_ <= 0 ? y_ : z_)
#define simd_vfsellts(c, a, b)                                                 \
  TNC_EMU_LANES(tnc_emu_floats, c, a, b, x_ < 0 ? y_ : z_)
#define simd_vcpyfs(x) TNC_EMU_SPLAT(tnc_emu_floats, x)
#define simd_vextfs(v, lane) ((v)[lane])
#define simd_vinsfs(x, v, lane) TNC_EMU_INSERT(tnc_emu_floats, x, v, lane)
#define simd_reduc_pluss(v) TNC_EMU_FOLD(tnc_emu_floats, v, x_ + y_)
#define simd_reduc_smaxs(v) TNC_EMU_FOLD(tnc_emu_floats, v, x_ > y_ ? x_ : y_)
#define simd_reduc_smins(v) TNC_EMU_FOLD(tnc_emu_floats, v, x_ < y_ ? x_ : y_)

#define simd_vaddd(a, b) TNC_EMU_COUNTED(tnc_emu_doubles, 8, (a) + (b))
#define simd_vsubd(a, b) TNC_EMU_COUNTED(tnc_emu_doubles, 8, (a) - (b))
#define simd_vmuld(a, b) TNC_EMU_COUNTED(tnc_emu_doubles, 8, (a) * (b))
#define simd_vdivd(a, b) TNC_EMU_COUNTED(tnc_emu_doubles, 8, (a) / (b))
#define simd_vmad(a, b, c) TNC_EMU_COUNTED(tnc_emu_doubles, 16, (a) * (b) + (c))
#define simd_vmsd(a, b, c) TNC_EMU_COUNTED(tnc_emu_doubles, 16, (a) * (b) - (c))
#define simd_vnmad(a, b, c)                                                    \
  TNC_EMU_COUNTED(tnc_emu_doubles, 16, (c) - (a) * (b))
#define simd_vnmsd(a, b, c)                                                    \
  TNC_EMU_COUNTED(tnc_emu_doubles, 16, -(c) - (a) * (b))
#define simd_vsqrtd(a)                                                         \
  TNC_EMU_LANES(tnc_emu_doubles, a, a_, a_, __builtin_sqrt(x_))
#define simd_smaxd(a, b)                                                       \
  TNC_EMU_LANES(tnc_emu_doubles, a, b, a_, x_ > y_ ? x_ : y_)
#define simd_smind(a, b)                                                       \
  TNC_EMU_LANES(tnc_emu_doubles, a, b, a_, x_ < y_ ? x_ : y_)
#define simd_vcpysd(sign, a)                                                   \
  TNC_EMU_LANES(tnc_emu_doubles, sign, a, a_, __builtin_copysign(y_, x_))
#define simd_vfcmpeqd(a, b) TNC_EMU_LANES(tnc_emu_doubles, a, b, a_, x_ == y_)
#define simd_vfcmpled(a, b) TNC_EMU_LANES(tnc_emu_doubles, a, b, a_, x_ <= y_)
#define simd_vfcmpltd(a, b) TNC_EMU_LANES(tnc_emu_doubles, a, b, a_, x_ < y_)
#define simd_vfcmpund(a, b)                                                    \
  TNC_EMU_LANES(tnc_emu_doubles, a, b, a_, __builtin_isunordered(x_, y_))
#define simd_vfseleqd(c, a, b)                                                 \
  TNC_EMU_LANES(tnc_emu_doubles, c, a, b, x_ == 0 ? y_ : z_)
#define simd_vfselled(c, a, b)                                                 \
  TNC_EMU_LANES(tnc_emu_doubles, c, a, b, x_ <= 0 ? y_ : z_)
#define simd_vfselltd(c, a, b)                                                 \
  TNC_EMU_LANES(tnc_emu_doubles, c, a, b, x_ < 0 ? y_ : z_)
#define simd_vcpyfd(x) TNC_EMU_SPLAT(tnc_emu_doubles, x)
#define simd_vextfd(v, lane) ((v)[lane])
#define simd_vinsfd(x, v, lane) TNC_EMU_INSERT(tnc_emu_doubles, x, v, lane)
#define simd_reduc_plusd(v) TNC_EMU_FOLD(tnc_emu_doubles, v, x_ + y_)
#define simd_reduc_smaxd(v) TNC_EMU_FOLD(tnc_emu_doubles, v, x_ > y_ ? x_ : y_)
#define simd_reduc_smind(v) TNC_EMU_FOLD(tnc_emu_doubles, v, x_ < y_ ? x_ : y_)

#define simd_vaddw(a, b) ((a) + (b))
#define simd_vsubw(a, b) ((a) - (b))
#define simd_vcmpeqw(a, b) TNC_EMU_LANES(tnc_emu_ints, a, b, a_, x_ == y_)
#define simd_vcmplew(a, b) TNC_EMU_LANES(tnc_emu_ints, a, b, a_, x_ <= y_)
#define simd_vcmpltw(a, b) TNC_EMU_LANES(tnc_emu_ints, a, b, a_, x_ < y_)
#define simd_vcpyw(x) TNC_EMU_SPLAT(tnc_emu_ints, x)
#define simd_reduc_plusw(v) TNC_EMU_FOLD(tnc_emu_ints, v, x_ + y_)

#define simd_vandw(a, b) ((a) & (b))
#define simd_vbisw(a, b) ((a) | (b))
#define simd_vxorw(a, b) ((a) ^ (b))
#define simd_veqvw(a, b) (~((a) ^ (b)))
#define simd_vsllw(a, bits) ((a) << (bits))
#define simd_vsraw(a, bits) ((a) >> (bits))
#define simd_vsrlw(a, bits) ((tnc_emu_ints)((tnc_emu_uints)(a) >> (bits)))

#endif /* TNC_EMU_SIMD_H */
