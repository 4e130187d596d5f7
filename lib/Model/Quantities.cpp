//===- Quantities.cpp - Sizes and times as people write them --------------===//

#include "tnc/Model/Quantities.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/ScopedPrinter.h"

#include <cmath>

using namespace llvm;
using namespace tnc;

std::optional<uint64_t> tnc::parseBytes(StringRef text) {
  text = text.trim();
  StringRef number =
      text.take_while([](char c) { return isDigit(c) || c == '.'; });
  double bytes = 0;
  if (number.empty() || !to_float(number, bytes))
    return std::nullopt;

  std::string unit = text.substr(number.size()).ltrim().lower();
  if (!unit.empty() && unit != "b") {
    size_t power = StringRef("kmgtp").find(unit.front());
    StringRef suffix = StringRef(unit).drop_front();
    if (power == StringRef::npos || !is_contained({"", "i", "ib", "b"}, suffix))
      return std::nullopt;
    bytes *= std::pow(suffix == "b" ? 1000 : 1024, power + 1);
  }
  if (bytes < 1 || bytes >= 0x1p63)
    return std::nullopt;
  return static_cast<uint64_t>(bytes);
}

namespace {
struct Unit {
  const char *name;
  double size;
};
} // namespace

static std::string formatQuantity(double value, ArrayRef<Unit> units) {
  while (units.size() > 1 && value >= units[1].size)
    units = units.drop_front();
  value /= units.front().size;
  bool whole = value >= 100 && value < 1e5;
  return to_string(
      format(whole ? "%.0f %s" : "%.3g %s", value, units.front().name));
}

std::string tnc::formatBytes(double bytes) {
  return formatQuantity(bytes, {{"B", 1},
                                {"KiB", 0x1p10},
                                {"MiB", 0x1p20},
                                {"GiB", 0x1p30},
                                {"TiB", 0x1p40},
                                {"PiB", 0x1p50}});
}

std::string tnc::formatSeconds(double seconds) {
  return formatQuantity(seconds, {{"us", 1e-6},
                                  {"ms", 1e-3},
                                  {"s", 1},
                                  {"min", 60},
                                  {"h", 3600},
                                  {"days", 86400},
                                  {"years", 365.25 * 86400}});
}
