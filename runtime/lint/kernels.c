/* The kernels are headers that only generated programs include. This file puts
   them before the compiler's warnings and the linter. */

#include "tnc/kernels/instructions.h"
#include "tnc/kernels/pack.h"
#include "tnc/kernels/step.h"
#include "tnc/kernels/table.h"

__attribute__((used)) static void instantiate_kernels(tnc_worker *worker,
                                                      const tnc_step *step,
                                                      const tnc_pack *pack,
                                                      tnc_real *tiles[3]) {
  static const tnc_lane picks[2 * TNC_LANES] = {0};
  tnc_run_step(worker, step, tiles[0], tiles[1], tiles[2],
               (tnc_step_shape){.rows = 2,
                                .columns = 2,
                                .lanes = TNC_LANES,
                                .sink = TNC_STREAM_TO_RESULT});
  tnc_pack_vectors(worker, pack, tiles[0], tiles[1], 1, picks, TNC_TO_SCRATCH);
  tnc_pack_reals(worker, pack, tiles[0], tiles[1], TNC_TO_RESULT);
}
