//===- Blocks.h - A circuit as few dense gates ------------------*- C++ -*-===//

#ifndef TNC_LIB_QUERY_STATE_BLOCKS_H
#define TNC_LIB_QUERY_STATE_BLOCKS_H

#include "tnc/Import/Circuit/Circuit.h"

namespace tnc {

/// An equal circuit of few gates on at most `maxQubits`, without controls, and
/// in an order that comes to each qubit late. There is none if a gate is wider
/// or has a run-time angle, or if a product would underflow.
std::optional<std::vector<Gate>> fuseIntoBlocks(const Circuit &circuit,
                                                unsigned maxQubits);

} // namespace tnc

#endif // TNC_LIB_QUERY_STATE_BLOCKS_H
