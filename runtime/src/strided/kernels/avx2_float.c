/* The kernels of strided steps in single precision, for AVX2. */

#ifdef __AVX2__
#define TNC_VECTOR_BYTES 32
#define TNC_DOUBLE 0
#include "strided/kernels/all.h"
#else
#include "strided/kernels.h"
#define TNC_ALL_KERNELS 0
#endif

const tnc_strided_kernels tnc_avx2_float = {TNC_ALL_KERNELS};
