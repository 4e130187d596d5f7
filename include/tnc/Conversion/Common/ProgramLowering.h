//===- ProgramLowering.h - What all targets lower alike ---------*- C++ -*-===//

#ifndef TNC_CONVERSION_COMMON_PROGRAMLOWERING_H
#define TNC_CONVERSION_COMMON_PROGRAMLOWERING_H

#include "tnc/Conversion/Common/CBuilder.h"
#include "tnc/Dialect/TNOps.h"

#include "mlir/IR/BuiltinOps.h"

namespace mlir::tn {

/// The one program of `module`, if it is ready to be lowered: its slices are
/// applied as one loop nest, and its layouts and memory are planned.
FailureOr<ProgramOp> getProgramToLower(ModuleOp module);

/// Defines the macros by which the kernels know the element type.
void defineElementType(ProgramOp program, CBuilder &c);

/// Adds what a group needs to the file, and a call to `stage`. `number` is the
/// group's place in the profile.
using GroupLowering = function_ref<void(FuseOp group, unsigned number,
                                        OpBuilder &stage, Value frame)>;

/// Adds a function for each level of the loop nest, the `tnc_program` that
/// describes them, and `main`. Stores the binary data in the program's module.
void lowerProgram(ProgramOp program, CBuilder &c, GroupLowering lowerGroup);

} // namespace mlir::tn

#endif // TNC_CONVERSION_COMMON_PROGRAMLOWERING_H
