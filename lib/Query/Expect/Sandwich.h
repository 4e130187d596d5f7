//===- Sandwich.h - Pauli terms between a ket and its bra -------*- C++ -*-===//

#ifndef TNC_LIB_QUERY_EXPECT_SANDWICH_H
#define TNC_LIB_QUERY_EXPECT_SANDWICH_H

#include "tnc/Query/Expectation.h"

namespace tnc {

/// The network of <ket| terms |ket>, where qubit q is the ket's output q. The
/// terms are told apart by a number, whose binary digits are indices.
Network buildNumberedSandwich(Network ket, llvm::ArrayRef<PauliTerm> terms);

/// The same, with the sum as a chain of tensors along the qubits. Terms then
/// share all that lies to their left and right. There is none if too many
/// different terms cross one link.
std::optional<Network> buildChainedSandwich(Network ket,
                                            llvm::ArrayRef<PauliTerm> terms);

/// The tree of a sandwich that evolves ket and bra apart, so that neither is
/// repeated for each term. `ketSize` counts the tensors of the ket.
std::vector<Step> getStateVectorTree(const Network &sandwich, size_t ketSize);

} // namespace tnc

#endif // TNC_LIB_QUERY_EXPECT_SANDWICH_H
