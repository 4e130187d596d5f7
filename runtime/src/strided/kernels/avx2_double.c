/* The kernels of strided steps in double precision, for AVX2. */

#ifdef __AVX2__
#define TNC_VECTOR_BYTES 32
#define TNC_DOUBLE 1
#include "strided/kernels/all.h"
#else
#include "strided/kernels.h"
#define TNC_ALL_KERNELS 0
#endif

const tnc_strided_kernels tnc_avx2_double = {TNC_ALL_KERNELS};
