//===- TileLoop.h - A fused group as a parallel loop over tiles -*- C++ -*-===//

#ifndef TNC_LIB_CONVERSION_TNTOEMITC_TILELOOP_H
#define TNC_LIB_CONVERSION_TNTOEMITC_TILELOOP_H

#include "KernelLibrary.h"

namespace mlir::tn {

/// Adds the function that runs the tiles of `group` on a team of threads, and
/// returns the name of the `tnc_fused_group` that describes it.
std::string addTileLoop(FuseOp group, unsigned number,
                        const tnc::Machine &machine, CBuilder &c,
                        KernelLibrary &kernels);

} // namespace mlir::tn

#endif // TNC_LIB_CONVERSION_TNTOEMITC_TILELOOP_H
