//===- IndexSyntax.cpp - Indices in attributes and types ------------------===//

#include "IndexSyntax.h"

using namespace mlir;
using namespace mlir::tn;

static constexpr int64_t defaultExtent = 2;

/// Parses `name` or `name:extent`, if a name is next.
static OptionalParseResult parseOptionalIndex(AsmParser &parser,
                                              Indices &indices) {
  SMLoc loc = parser.getCurrentLocation();
  std::string name;
  if (failed(parser.parseOptionalKeywordOrString(&name)))
    return std::nullopt;
  int64_t extent = defaultExtent;
  if (succeeded(parser.parseOptionalColon()) && parser.parseInteger(extent))
    return failure();
  indices.push_back(parser.getChecked<IndexAttr>(
      loc, parser.getContext(), parser.getBuilder().getStringAttr(name),
      extent));
  return success(indices.back() != nullptr);
}

ParseResult tn::parseIndices(AsmParser &parser, Indices &indices) {
  OptionalParseResult parsed = parseOptionalIndex(parser, indices);
  if (!parsed.has_value())
    return success();
  while (succeeded(*parsed) && succeeded(parser.parseOptionalComma())) {
    parsed = parseOptionalIndex(parser, indices);
    if (!parsed.has_value())
      return parser.emitError(parser.getCurrentLocation(), "expected an index");
  }
  return *parsed;
}

void tn::printIndices(AsmPrinter &printer, ArrayRef<IndexAttr> indices) {
  llvm::interleaveComma(indices, printer, [&](IndexAttr index) {
    printer.printKeywordOrString(index.getName());
    if (index.getExtent() != defaultExtent)
      printer << ':' << index.getExtent();
  });
}
