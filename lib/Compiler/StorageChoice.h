//===- StorageChoice.h - Slicing against stacking ---------------*- C++ -*-===//

#ifndef TNC_LIB_COMPILER_STORAGECHOICE_H
#define TNC_LIB_COMPILER_STORAGECHOICE_H

#include "SettledPlan.h"

namespace tnc {

/// For each level of storage that the tensors of a fresh plan exceed, chooses
/// between moving them through it and slicing them to fit (the paper's section
/// 3.3), and notes the choice in the report.
SettledPlan chooseSlicingOrStacking(SettledPlan plan,
                                    const CompileOptions &options);

} // namespace tnc

#endif // TNC_LIB_COMPILER_STORAGECHOICE_H
