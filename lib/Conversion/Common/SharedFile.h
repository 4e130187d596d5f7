//===- SharedFile.h - What the programs of one C file share -----*- C++ -*-===//

#ifndef TNC_LIB_CONVERSION_COMMON_SHAREDFILE_H
#define TNC_LIB_CONVERSION_COMMON_SHAREDFILE_H

#include "tnc/Conversion/Common/Description.h"
#include "tnc/Conversion/Common/ProgramLowering.h"

namespace mlir::tn {

constexpr StringLiteral dataSymbol = "program_data";

/// Adds the function of a stage. Its name stands in for the stage's script.
tnc_stage lowerStage(Block &level, Description &description, CBuilder &c,
                     GroupLowering lowerGroup);

/// Adds the constants that spell `description`, whose stages are lowered.
/// Returns the name of the `tnc_query`.
std::string printDescription(const Description &description, CBuilder &c);

} // namespace mlir::tn

#endif // TNC_LIB_CONVERSION_COMMON_SHAREDFILE_H
