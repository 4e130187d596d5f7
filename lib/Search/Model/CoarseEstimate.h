//===- CoarseEstimate.h - A plan's time, from its sizes ---------*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_MODEL_COARSEESTIMATE_H
#define TNC_LIB_SEARCH_MODEL_COARSEESTIMATE_H

#include "Model/FixedTree.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace tnc::search {

/// Whether a step is in a loop over an index that it involves.
using IsSliced = llvm::function_ref<bool(uint32_t, IndexId)>;

double estimateSeconds(const FixedTree &tree, const SliceShape &shape,
                       double peakBytes, const Machine &machine,
                       IsSliced isSliced);

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_MODEL_COARSEESTIMATE_H
