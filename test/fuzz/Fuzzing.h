//===- Fuzzing.h - What the fuzz targets share ------------------*- C++ -*-===//

#ifndef TNC_TEST_FUZZ_FUZZING_H
#define TNC_TEST_FUZZ_FUZZING_H

#include "tnc/Import/Text.h"

#include "llvm/Support/raw_ostream.h"

#include <cstdlib>
#include <optional>

namespace tnc::fuzz {

inline void require(bool condition, const llvm::Twine &what) {
  if (condition)
    return;
  llvm::errs() << what << '\n';
  std::abort();
}

/// The value, if any. A refusal is fine as long as it names the file.
template <typename T>
std::optional<T> accept(llvm::Expected<T> result) {
  if (result)
    return std::move(*result);
  std::string message = toString(result.takeError());
  require(message.starts_with("in:"), "the file is not named: " + message);
  return std::nullopt;
}

inline std::optional<SourceText> decode(const uint8_t *data, size_t size) {
  return accept(
      SourceText::decode({reinterpret_cast<const char *>(data), size}, "in"));
}

} // namespace tnc::fuzz

#endif // TNC_TEST_FUZZ_FUZZING_H
