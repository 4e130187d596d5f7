//===- Text.cpp - Users' text, decoded and located ------------------------===//

#include "tnc/Import/Text.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Unicode.h"

#include <optional>
#include <vector>

using namespace llvm;
using namespace tnc;

namespace {

struct Encoding {
  /// Bytes in a code unit.
  unsigned width;
  bool bigEndian;
  StringLiteral byteOrderMark;
};

} // namespace

/// The widest come first, since UTF-32's mark begins with UTF-16's.
static constexpr Encoding wideEncodings[] = {
    {4, false, StringLiteral::withInnerNUL("\xFF\xFE\0\0")},
    {4, true, StringLiteral::withInnerNUL("\0\0\xFE\xFF")},
    {2, false, "\xFF\xFE"},
    {2, true, "\xFE\xFF"},
};
static constexpr StringLiteral utf8ByteOrderMark = "\xEF\xBB\xBF";
static constexpr StringRef replacementCharacter = "\xEF\xBF\xBD";

static UTF32 readCodeUnit(StringRef bytes, const Encoding &encoding) {
  UTF32 unit = 0;
  for (unsigned i = 0; i < encoding.width; ++i)
    unit = unit << 8 |
           bytes.bytes_begin()[encoding.bigEndian ? i : encoding.width - 1 - i];
  return unit;
}

/// Without a mark, the zero bytes of a leading ASCII character tell.
static const Encoding *detectWideEncoding(StringRef bytes) {
  for (const Encoding &encoding : wideEncodings) {
    if (bytes.starts_with(encoding.byteOrderMark))
      return &encoding;
    if (bytes.size() < encoding.width)
      continue;
    UTF32 first = readCodeUnit(bytes, encoding);
    if (first != 0 && first < 0x80)
      return &encoding;
  }
  return nullptr;
}

template <typename Unit>
static bool convertToUTF8(StringRef bytes, const Encoding &encoding,
                          std::string &text) {
  if (bytes.size() % sizeof(Unit) != 0)
    return false;
  std::vector<Unit> units;
  for (; !bytes.empty(); bytes = bytes.drop_front(sizeof(Unit)))
    units.push_back(readCodeUnit(bytes, encoding));
  if constexpr (sizeof(Unit) == 2)
    return convertUTF16ToUTF8String(units, text);
  else
    return convertUTF32ToUTF8String(units, text);
}

/// Removes the first character of `text` and returns it, or removes one byte
/// and returns nothing if that starts no valid UTF-8.
static std::optional<UTF32> takeCharacter(StringRef &text) {
  const UTF8 *next = text.bytes_begin();
  UTF32 character = 0;
  bool valid = convertUTF8Sequence(&next, text.bytes_end(), &character,
                                   strictConversion) == conversionOK;
  text = text.drop_front(valid ? next - text.bytes_begin() : 1);
  return valid ? std::optional(character) : std::nullopt;
}

static std::string normalize(StringRef bytes) {
  while (bytes.consume_front(utf8ByteOrderMark)) {
  }
  // DOS tools end a file with Ctrl-Z.
  bytes.consume_back("\x1A");

  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    StringRef plain =
        bytes.take_while([](char c) { return isASCII(c) && c != '\r'; });
    text += plain;
    bytes = bytes.drop_front(plain.size());
    if (bytes.consume_front("\r\r\n") || bytes.consume_front("\r\n") ||
        bytes.consume_front("\r")) {
      text += '\n';
    } else if (StringRef before = bytes; !bytes.empty()) {
      bool valid = takeCharacter(bytes).has_value();
      text += valid ? before.drop_back(bytes.size()) : replacementCharacter;
    }
  }
  return text;
}

static Error makeTooLargeError(StringRef name) {
  return createStringError(name + ": the file is larger than the limit of " +
                           Twine(SourceText::maxBytes >> 30) + " GiB");
}

SourceText::SourceText(StringRef name, std::string text)
    : name(name), text(std::make_unique<std::string>(std::move(text))) {}

Expected<SourceText> SourceText::decode(StringRef bytes, StringRef name) {
  if (bytes.size() > maxBytes)
    return makeTooLargeError(name);

  std::string converted;
  if (const Encoding *encoding = detectWideEncoding(bytes)) {
    if (!(encoding->width == 2
              ? convertToUTF8<UTF16>(bytes, *encoding, converted)
              : convertToUTF8<UTF32>(bytes, *encoding, converted)))
      return createStringError(name + ": the file starts as UTF-" +
                               Twine(8 * encoding->width) +
                               " text, but is damaged or binary");
    bytes = converted;
  }

  SourceText source(name, normalize(bytes));
  if (size_t nul = source.getText().find('\0'); nul != StringRef::npos)
    return source.errorAtOffset(nul, "found a NUL byte: this is not text");
  return source;
}

Expected<SourceText> SourceText::load(StringRef path) {
  bool isStdin = path == "-";
  StringRef name = isStdin ? "<stdin>" : path;
  auto cannotRead = [&](Error error) {
    return createStringError("cannot read " + name + ": " +
                             toString(std::move(error)));
  };

  Expected<sys::fs::file_t> file = isStdin
                                       ? sys::fs::getStdinHandle()
                                       : sys::fs::openNativeFileForRead(path);
  if (!file)
    return cannotRead(file.takeError());
  scope_exit closeFile([&] {
    if (!isStdin)
      std::ignore = sys::fs::closeFile(*file);
  });

  sys::fs::file_status status;
  if (!sys::fs::status(*file, status) && status.getSize() > maxBytes)
    return makeTooLargeError(name);

  // In chunks, since a pipe or a device tells no size and may have no end.
  std::string bytes;
  std::vector<char> chunk(size_t{1} << 16);
  while (bytes.size() <= maxBytes) {
    Expected<size_t> count = sys::fs::readNativeFile(*file, chunk);
    if (!count)
      return cannotRead(count.takeError());
    if (*count == 0)
      break;
    bytes.append(chunk.data(), *count);
  }
  return decode(bytes, name);
}

bool SourceText::contains(const char *position) const {
  return std::less_equal()(getText().begin(), position) &&
         std::less_equal()(position, getText().end());
}

std::string SourceText::locate(const char *position) const {
  assert(contains(position) && "the position is in another text");
  StringRef before = getText().take_front(position - text->data());
  StringRef line = before.substr(before.rfind('\n') + 1);
  auto startsCharacter = [](char c) { return (c & 0xC0) != 0x80; };
  return (name + ":" + Twine(before.count('\n') + 1) + ":" +
          Twine(count_if(line, startsCharacter) + 1))
      .str();
}

Error SourceText::error(const Twine &cause) const {
  return createStringError(name + ": " + cause);
}

Error SourceText::errorAt(const char *position, const Twine &cause) const {
  return createStringError(locate(position) + ": " + cause);
}

Error SourceText::errorAtOffset(size_t offset, const Twine &cause) const {
  return errorAt(text->data() + std::min(offset, text->size()), cause);
}

std::string tnc::quoteText(StringRef text) {
  constexpr unsigned maxCharacters = 48;
  std::string quoted = "'";
  for (unsigned count = 0; !text.empty() && count < maxCharacters; ++count) {
    StringRef before = text;
    UTF32 character = takeCharacter(text).value_or(UNI_REPLACEMENT_CHAR);
    auto code = static_cast<int>(character);
    if (character == UNI_REPLACEMENT_CHAR)
      quoted += "<not UTF-8>";
    else if (sys::unicode::isPrintable(code) &&
             !sys::unicode::isFormatting(code))
      quoted += before.drop_back(text.size());
    else
      quoted += "<U+" + utohexstr(character, /*LowerCase=*/false, 4) + ">";
  }
  return quoted + (text.empty() ? "'" : "...'");
}

std::string tnc::countOf(size_t count, StringRef noun, StringRef plural) {
  std::string number = std::to_string(count) + " ";
  if (count == 1)
    return number + noun.str();
  return number + (plural.empty() ? noun.str() + "s" : plural.str());
}
