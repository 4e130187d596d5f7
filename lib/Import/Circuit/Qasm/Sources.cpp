//===- Sources.cpp - A program's files and its diagnostics ----------------===//

#include "Sources.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;

const SourceText &Sources::getSource(Location location) const {
  for (const SourceText &source : included)
    if (source.contains(location))
      return source;
  return main;
}

std::optional<std::string> Sources::findInclude(StringRef name,
                                                Location location) const {
  SmallString<128> path(name);
  if (sys::path::is_relative(name)) {
    path = sys::path::parent_path(getSource(location).getName());
    sys::path::append(path, name);
    if (!sys::fs::exists(path))
      path = name;
  }
  if (path == "-" || !sys::fs::is_regular_file(path))
    return std::nullopt;
  return path.str().str();
}

FailureOr<StringRef> Sources::include(StringRef name, Location location) {
  if (included.size() == maxIncludes || includedBytes > SourceText::maxBytes)
    return emitError(location, "the program includes more than the limit of " +
                                   Twine(maxIncludes) + " files or " +
                                   Twine(SourceText::maxBytes >> 30) + " GiB");

  std::optional<std::string> path = findInclude(name, location);
  if (!path)
    return emitError(location, "cannot find the included file " +
                                   quoteText(name) +
                                   " beside this one or in the current folder");

  Expected<SourceText> source = SourceText::load(*path);
  if (!source)
    return emitError(location, toString(source.takeError()));
  includedBytes += source->getText().size();
  return included.emplace_back(std::move(*source)).getText();
}

std::string Sources::locate(Location location) const {
  return getSource(location).locate(location);
}

LogicalResult Sources::emitError(Location location, const Twine &cause) {
  if (firstError.empty())
    firstError = toString(getSource(location).errorAt(location, cause));
  return failure();
}

void Sources::emitWarning(Location location, StringRef topic,
                          const Twine &cause) {
  constexpr size_t maxWarnings = 20;
  if (warnings.size() > maxWarnings || !warnedTopics.insert(topic).second)
    return;
  warnings.push_back(locate(location) + ": " +
                     (warnings.size() < maxWarnings
                          ? cause.str()
                          : "further warnings are not shown"));
}

LogicalResult Sources::checkNesting(unsigned depth, Location location) {
  if (depth <= maxNesting)
    return success();
  return emitError(location, "this is nested deeper than the limit of " +
                                 Twine(maxNesting) + " levels");
}

Error Sources::getError() const {
  assert(!firstError.empty() && "a failure was not reported");
  return createStringError(firstError);
}
