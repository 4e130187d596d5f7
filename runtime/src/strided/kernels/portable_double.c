/* The kernels of strided steps in double precision, for any processor. */

#define TNC_VECTOR_BYTES 16
#define TNC_DOUBLE 1
#include "strided/kernels/all.h"

const tnc_strided_kernels tnc_portable_double = {TNC_ALL_KERNELS};
