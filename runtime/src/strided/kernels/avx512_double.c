/* The kernels of strided steps in double precision, for AVX-512. */

#ifdef __AVX512F__
#define TNC_VECTOR_BYTES 64
#define TNC_DOUBLE 1
#include "strided/kernels/all.h"
#else
#include "strided/kernels.h"
#define TNC_ALL_KERNELS 0
#endif

const tnc_strided_kernels tnc_avx512_double = {TNC_ALL_KERNELS};
