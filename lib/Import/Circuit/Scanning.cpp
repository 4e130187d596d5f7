//===- Scanning.cpp - What the circuit readers share ----------------------===//

#include "tnc/Import/Circuit/Scanning.h"

#include "tnc/Import/Circuit/Circuit.h"

#include "llvm/ADT/StringExtras.h"

#include <charconv>
#include <cmath>

using namespace llvm;

size_t tnc::getBlankLength(StringRef text) {
  if (text.empty())
    return 0;
  if (isASCII(text.front()))
    return isSpace(text.front()) ? 1 : 0;
  for (StringRef blank :
       {"\u00A0", "\u2009", "\u200B", "\u202F", "\u3000", "\uFEFF"})
    if (text.starts_with(blank))
      return blank.size();
  return 0;
}

size_t tnc::getPragmaLength(StringRef text) {
  StringRef rest = text;
  if (!rest.consume_front("#"))
    return 0;
  rest = rest.ltrim(" \t");
  if (!rest.consume_front_insensitive("pragma") ||
      (!rest.empty() && isAlnum(rest.front())))
    return 0;
  return text.size() - rest.size();
}

/// OpenQASM has `#dim = 2` in the type of an array.
static bool givesRank(StringRef text) {
  return text.consume_front("#dim") && text.ltrim(' ').starts_with("=") &&
         text.split('\n').first.contains(']');
}

StringRef tnc::skipBlanksAndComments(StringRef text, bool keepPragmas) {
  while (true) {
    if (size_t length = getBlankLength(text)) {
      text = text.drop_front(length);
    } else if (text.starts_with("//") ||
               (text.starts_with("#") &&
                !(keepPragmas && (getPragmaLength(text) || givesRank(text))))) {
      text = text.substr(text.find('\n'));
    } else if (text.starts_with("/*")) {
      size_t end = text.find("*/", 2);
      if (end == StringRef::npos)
        return text;
      text = text.drop_front(end + 2);
    } else {
      return text;
    }
  }
}

std::optional<double> tnc::parseReal(StringRef text) {
  bool negative = text.consume_front("-") || text.consume_front("\u2212");
  if (!negative)
    text.consume_front("+");
  if (text.starts_with("-"))
    return std::nullopt;

  double value = 0;
  auto [end, status] = std::from_chars(text.begin(), text.end(), value);
  if (status != std::errc() || end != text.end() || !std::isfinite(value))
    return std::nullopt;
  return negative ? -value : value;
}

std::string tnc::describeGateLimit() {
  return "the circuit has more than the limit of " +
         countOf(maxCircuitGates, "gate");
}
