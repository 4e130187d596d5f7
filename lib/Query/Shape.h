//===- Shape.h - Networks that differ only in their numbers -----*- C++ -*-===//

#ifndef TNC_LIB_QUERY_SHAPE_H
#define TNC_LIB_QUERY_SHAPE_H

#include "tnc/Model/Network.h"

#include "llvm/ADT/ArrayRef.h"

namespace tnc {

/// Bytes that are equal for networks that agree in all but their constants and
/// the weights of their phases.
std::string describeShape(const Network &network);

/// For networks of one shape.
bool haveSameValues(const Network &first, const Network &second);

/// The sum of networks of one shape. New indices number them, on the tensors in
/// which they differ.
Network stackNetworks(llvm::ArrayRef<Network> networks);

} // namespace tnc

#endif // TNC_LIB_QUERY_SHAPE_H
