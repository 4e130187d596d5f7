/* The kernels of strided steps in single precision, for AVX-512. */

#ifdef __AVX512F__
#define TNC_VECTOR_BYTES 64
#define TNC_DOUBLE 0
#include "strided/kernels/all.h"
#else
#include "strided/kernels.h"
#define TNC_ALL_KERNELS 0
#endif

const tnc_strided_kernels tnc_avx512_float = {TNC_ALL_KERNELS};
