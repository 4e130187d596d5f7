//===- IndexSyntax.h - Indices in attributes and types ----------*- C++ -*-===//

#ifndef TNC_LIB_DIALECT_INDEXSYNTAX_H
#define TNC_LIB_DIALECT_INDEXSYNTAX_H

#include "tnc/Dialect/TNTypes.h"

namespace mlir::tn {

/// Parses indices between commas, or none.
ParseResult parseIndices(AsmParser &parser, Indices &indices);

void printIndices(AsmPrinter &printer, ArrayRef<IndexAttr> indices);

} // namespace mlir::tn

#endif // TNC_LIB_DIALECT_INDEXSYNTAX_H
