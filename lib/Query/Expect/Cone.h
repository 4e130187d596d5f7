//===- Cone.h - Terms with the gates that they need -------------*- C++ -*-===//

#ifndef TNC_LIB_QUERY_EXPECT_CONE_H
#define TNC_LIB_QUERY_EXPECT_CONE_H

#include "tnc/Query/Expectation.h"

namespace tnc {

struct Cone {
  /// It may have no qubits.
  Circuit circuit;
  std::vector<PauliTerm> terms;
};

/// Gives qubit q of `terms` the number `numbers(q)`.
void renumberTerms(llvm::MutableArrayRef<PauliTerm> terms,
                   llvm::function_ref<Qubit(Qubit)> numbers);

/// Numbers the qubits outwards from the terms, and sorts the gates that
/// commute. Cones of one shape then mostly give networks of one shape.
void normalizeCone(Cone &cone);

} // namespace tnc

#endif // TNC_LIB_QUERY_EXPECT_CONE_H
