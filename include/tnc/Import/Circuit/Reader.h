//===- Reader.h - Circuits from qsim, qFlex and OpenQASM text ---*- C++ -*-===//

#ifndef TNC_IMPORT_CIRCUIT_READER_H
#define TNC_IMPORT_CIRCUIT_READER_H

#include "tnc/Import/Circuit/Circuit.h"
#include "tnc/Import/Text.h"

#include "llvm/ADT/ArrayRef.h"

#include <map>
#include <optional>
#include <string>

namespace tnc {

enum class CircuitFormat : uint8_t {
  /// A line for each gate, led by its time: qsim, qFlex and GRCS.
  GateList,
  /// OpenQASM 2 or 3.
  OpenQasm,
};

/// The format that the first word outside comments announces. JSON, MLIR and
/// empty text have none.
std::optional<CircuitFormat> recognizeCircuit(llvm::StringRef text);

/// The values of OpenQASM 3 `input` variables.
using CircuitParameters = std::map<std::string, double, std::less<>>;

/// Parses `name=value` words. A value is an OpenQASM expression, such as `0.3`
/// or `pi/2`.
llvm::Expected<CircuitParameters>
parseCircuitParameters(llvm::ArrayRef<std::string> assignments);

/// What becomes of a real-valued input that is given no value. The last choice
/// refuses it, and leaves those to run time that are given one.
enum class MissingInputs : uint8_t {
  Refuse,
  LeaveToRunTime,
  LeaveGivenToRunTime
};

/// Whose global phases `U`, `u2` and `u3` have in OpenQASM 3.
enum class UConvention : uint8_t { Qiskit, Specification };

/// Reads a circuit in any format. Includes are looked up beside the file that
/// `source` names. An unknown parameter is an error. Errors are complete,
/// located messages. Without a `convention` Qiskit's holds, with a warning
/// where the choice matters.
llvm::Expected<Circuit>
readCircuit(const SourceText &source, const CircuitParameters &parameters = {},
            MissingInputs missing = MissingInputs::Refuse,
            std::optional<UConvention> convention = std::nullopt);

} // namespace tnc

#endif // TNC_IMPORT_CIRCUIT_READER_H
