//===- Bytecode.cpp - Properties in bytecode of any version ---------------===//
//
// The default encoding is a list of values in the order of their names, which
// any new attribute breaks. Ops that have changed since version 1 write one
// dictionary instead, and so are told from those of that version.
//
//===----------------------------------------------------------------------===//

#include "tnc/Dialect/TNOps.h"

#include "mlir/Bytecode/BytecodeImplementation.h"

using namespace mlir;
using namespace mlir::tn;

/// Version 1 wrote `oldNames` in this order. All but `required` may be absent.
template <typename Op>
static LogicalResult
readOldOrNew(DialectBytecodeReader &reader, OperationState &state,
             ArrayRef<StringRef> oldNames, StringRef required) {
  NamedAttrList attributes;
  for (StringRef name : oldNames) {
    Attribute value;
    if (failed(name == required ? reader.readAttribute(value)
                                : reader.readOptionalAttribute(value)))
      return failure();
    if (name == oldNames.front() && isa_and_present<DictionaryAttr>(value)) {
      attributes = cast<DictionaryAttr>(value);
      break;
    }
    if (value)
      attributes.set(name, value);
  }
  // This upgrades a program, as for its generic form.
  return state.name.setOpPropertiesFromAttribute(
      state.name, &state.getOrAddProperties<typename Op::Properties>(),
      attributes.getDictionary(reader.getContext()),
      [&] { return reader.emitError(); });
}

LogicalResult ProgramOp::readProperties(DialectBytecodeReader &reader,
                                        OperationState &state) {
  return readOldOrNew<ProgramOp>(
      reader, state,
      {"bitstring", "disk", "disk_offset", "estimate", "machine",
       "memory_bound", "parameters", "reserved_bytes", "rows", "stage",
       "stage_costs", "threads_over_slices", "version", "whole_output"},
      "version");
}

void ProgramOp::writeProperties(DialectBytecodeWriter &writer) {
  writer.writeOptionalAttribute(getOperation()->getPropertiesAsAttribute());
}

LogicalResult InputOp::readProperties(DialectBytecodeReader &reader,
                                      OperationState &state) {
  return readOldOrNew<InputOp>(
      reader, state, {"defaults", "offset", "padded", "position", "shape"},
      "position");
}

void InputOp::writeProperties(DialectBytecodeWriter &writer) {
  writer.writeOptionalAttribute(getOperation()->getPropertiesAsAttribute());
}

LogicalResult SliceLoopOp::readProperties(DialectBytecodeReader &reader,
                                          OperationState &state) {
  return readOldOrNew<SliceLoopOp>(reader, state, {"over", "per_row"}, "over");
}

void SliceLoopOp::writeProperties(DialectBytecodeWriter &writer) {
  writer.writeAttribute(getOperation()->getPropertiesAsAttribute());
}
