//===- TNToSunway.h - The lowering for SW26010pro ---------------*- C++ -*-===//

#ifndef TNC_CONVERSION_TNTOSUNWAY_TNTOSUNWAY_H
#define TNC_CONVERSION_TNTOSUNWAY_TNTOSUNWAY_H

#include "tnc/Conversion/TNToSunway/Model.h"
#include "tnc/Dialect/TNOps.h"

namespace mlir::tn {

/// The `emitc.file` with the code of the CPEs.
constexpr StringLiteral cpeFileName = "cpe.c";

/// Counts what `-convert-tn-to-sunway` would make of a program that is ready
/// for it. Fails, with a diagnostic, where that pass would, or if the program
/// was planned for other than `coreGroups`.
FailureOr<tnc::sunway::Report> getSunwayReport(ProgramOp program,
                                               unsigned coreGroups);

} // namespace mlir::tn

#endif // TNC_CONVERSION_TNTOSUNWAY_TNTOSUNWAY_H
