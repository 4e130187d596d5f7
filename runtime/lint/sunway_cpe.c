/* As kernels.c, for the headers of the CPEs. */

#include "tnc/sunway/closing.h"
#include "tnc/sunway/gemm.h"
#include "tnc/sunway/tiles.h"
#include "tnc/sunway/trades.h"
#include "tnc/sunway/transfers.h"

TNC_SW_DEFINE_GEMM(gemm, .rows = 4, .columns = 4, .lanes = TNC_SW_LANES)
TNC_SW_DEFINE_PERMUTE(permute, 2)

__attribute__((used)) static void *const routines[] = {gemm, permute};
