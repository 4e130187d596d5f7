//===- ProgramSyntax.h - Reading programs of any version --------*- C++ -*-===//

#ifndef TNC_LIB_DIALECT_PROGRAMSYNTAX_H
#define TNC_LIB_DIALECT_PROGRAMSYNTAX_H

#include "tnc/Dialect/TNOps.h"

namespace mlir::tn {

/// The version is checked as soon as it is read, so that a newer file is
/// refused for what it is rather than for its first unknown word.
ParseResult parseFormatVersion(OpAsmParser &parser, IntegerAttr &version);
void printFormatVersion(OpAsmPrinter &printer, Operation *op,
                        IntegerAttr version);

ParseResult parseProgramAttributes(OpAsmParser &parser, IntegerAttr version,
                                   StageAttr stage, NamedAttrList &attributes);
void printProgramAttributes(OpAsmPrinter &printer, Operation *op,
                            IntegerAttr version, StageAttr stage,
                            DictionaryAttr attributes);

/// Gathers the loose attributes of a version 1 program into those of today.
LogicalResult upgradeAttributes(NamedAttrList &attributes, MLIRContext *context,
                                function_ref<InFlightDiagnostic()> emitError);

} // namespace mlir::tn

#endif // TNC_LIB_DIALECT_PROGRAMSYNTAX_H
