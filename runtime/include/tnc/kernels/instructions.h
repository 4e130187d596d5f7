/* Tells the runtime which extensions of the processor a program is compiled
   for. These are the ones that kernels use. Any others are seldom needed, so a
   processor without them is given its chance. */

#ifndef TNC_KERNELS_INSTRUCTIONS_H
#define TNC_KERNELS_INSTRUCTIONS_H

/* Weak, since each part of a program has it. */
__attribute__((weak, visibility("hidden"))) const char tnc_instructions[] =
#ifdef __AVX__
    "avx "
#endif
#ifdef __AVX2__
    "avx2 "
#endif
#ifdef __FMA__
    "fma "
#endif
#ifdef __FMA4__
    "fma4 "
#endif
#ifdef __BMI2__
    "bmi2 "
#endif
#ifdef __AVX512F__
    "avx512f "
#endif
#ifdef __AVX512VL__
    "avx512vl "
#endif
#ifdef __AVX512DQ__
    "avx512dq "
#endif
#ifdef __ARM_FEATURE_SVE
    "sve "
#endif
#ifdef __ARM_FEATURE_SVE2
    "sve2 "
#endif
    "";

#endif /* TNC_KERNELS_INSTRUCTIONS_H */
