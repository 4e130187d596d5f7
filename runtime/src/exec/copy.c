/* Moves a caller's arrays into and out of the arena, at the speed of memory. */

#include "exec/copy.h"

#include "tnc/strided.h"

#include <float.h>
#include <math.h>

bool tnc_copy_shifted(const tnc_layout *layout, tnc_scalar scalar, bool gathers,
                      const void *from, void *to, int64_t exponent,
                      int threads) {
  int64_t most = tnc_is_single(scalar) ? -FLT_MIN_EXP : -DBL_MIN_EXP;
  if (exponent > most || exponent < -most || layout->elements == 0)
    return false;
  tnc_axis axes[TNC_MAX_RANK];
  int64_t parts = (int64_t)tnc_components(scalar), dense = parts;
  for (uint32_t axis = layout->rank; axis-- > 0;) {
    int64_t stride = layout->strides[axis] * parts;
    axes[axis] = (tnc_axis){layout->shape[axis], gathers ? stride : dense, 0,
                            gathers ? dense : stride};
    dense *= layout->shape[axis];
  }
  return !tnc_run_strided(
      &(tnc_strided_step){scalar, false, layout->rank, axes},
      &(tnc_strided_tensors){from, NULL, to, ldexp(1, (int)exponent)},
      &(tnc_strided_team){threads});
}
