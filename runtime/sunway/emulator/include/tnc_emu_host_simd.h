/* The part of simd.h that is the host's own: vectors of 256 bits. Their flops
   are not counted, and they may lie anywhere, as programs take them from
   malloc.
 */

#ifndef TNC_EMU_HOST_SIMD_H
#define TNC_EMU_HOST_SIMD_H

typedef float floatv4 __attribute__((vector_size(16), aligned(4)));
typedef double doublev4 __attribute__((vector_size(32), aligned(8)));
typedef int intv8 __attribute__((vector_size(32), aligned(4)));
typedef unsigned uintv8 __attribute__((vector_size(32), aligned(4)));
typedef floatv4 tnc_emu_floats;
typedef doublev4 tnc_emu_doubles;
typedef intv8 tnc_emu_ints;
typedef uintv8 tnc_emu_uints;

#define TNC_EMU_COUNTED(type, flops, value) ((type)(value))
#define tnc_emu_aligned(call, address, alignment) (address)

#define simd_load simd_loadu
#define simd_store simd_storeu

#define simd_set_floatv4(...) ((floatv4){__VA_ARGS__})
#define simd_set_doublev4(...) ((doublev4){__VA_ARGS__})
#define simd_set_intv8(...) ((intv8){__VA_ARGS__})
#define simd_set_uintv8(...) ((uintv8){__VA_ARGS__})
#define simd_print_floatv4(v) TNC_EMU_PRINT(floatv4, "%e", v)
#define simd_print_doublev4(v) TNC_EMU_PRINT(doublev4, "%e", v)
#define simd_print_intv8(v) TNC_EMU_PRINT(intv8, "%d", v)
#define simd_print_uintv8(v) TNC_EMU_PRINT(uintv8, "%u", v)

#endif /* TNC_EMU_HOST_SIMD_H */
