//===- SharedFile.h - What the programs of one C file share -----*- C++ -*-===//

#ifndef TNC_LIB_CONVERSION_COMMON_SHAREDFILE_H
#define TNC_LIB_CONVERSION_COMMON_SHAREDFILE_H

#include "tnc/Analysis/Profile.h"
#include "tnc/Conversion/Common/ProgramData.h"
#include "tnc/Conversion/Common/ProgramLowering.h"

namespace mlir::tn {

constexpr StringLiteral dataSymbol = "program_data";

struct SharedFile {
  CBuilder &c;
  GroupLowering lowerGroup;
  ProgramData data;
  SmallVector<ProfileEntry> profile;
};

/// Adds the stages and tables of `program`. Returns its `tnc_program`, but for
/// the members that describe the whole file.
Initializer lowerProgram(ProgramOp program, SharedFile &file);

} // namespace mlir::tn

#endif // TNC_LIB_CONVERSION_COMMON_SHAREDFILE_H
