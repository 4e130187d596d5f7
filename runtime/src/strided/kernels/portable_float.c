/* The kernels of strided steps in single precision, for any processor. */

#define TNC_VECTOR_BYTES 16
#define TNC_DOUBLE 0
#include "strided/kernels/all.h"

const tnc_strided_kernels tnc_portable_float = {TNC_ALL_KERNELS};
