//===- JsonDocument.cpp - JSON whose values can be located ----------------===//

#include "JsonDocument.h"

#include "tnc/Import/Network/Reader.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace tnc;

/// Drops white space and comments.
static StringRef skipTrivia(StringRef text) {
  while (true) {
    text = text.ltrim();
    if (text.starts_with("//") || text.starts_with("#"))
      text = text.substr(text.find('\n'));
    else if (size_t end =
                 text.starts_with("/*") ? text.find("*/", 2) : StringRef::npos;
             end != StringRef::npos)
      text = text.substr(end + 2);
    else
      return text;
  }
}

/// Splits off a string, a word or one other character.
static StringRef takeToken(StringRef &text) {
  size_t length = 1;
  if (text.starts_with("\"")) {
    while (length < text.size() && text[length] != '"')
      length += text[length] == '\\' ? 2 : 1;
    ++length;
  } else {
    auto inWord = [](char c) {
      return isAlnum(c) || c == '-' || c == '+' || c == '.';
    };
    length = std::max(length, text.take_while(inWord).size());
  }
  StringRef token = text.take_front(length);
  text = text.substr(length);
  return token;
}

bool tnc::looksLikeJson(StringRef text) {
  // MLIR's alias definitions, such as `#loc = ...`, pass for comments, but no
  // bracket follows them.
  text = skipTrivia(text);
  return text.starts_with("{") || text.starts_with("[");
}

/// Blanks out comments and trailing commas, so that every offset is kept.
static Expected<std::string> makeStrict(const SourceText &source) {
  StringRef rest = source.getText();
  std::string strict(rest.size(), ' ');
  unsigned depth = 0;
  while (!(rest = skipTrivia(rest)).empty()) {
    StringRef token = takeToken(rest);
    if ((token == "[" || token == "{") && ++depth > JsonDocument::maxDepth)
      return source.errorAt(
          token.begin(),
          formatv("nested more than {0} levels deep", JsonDocument::maxDepth));
    if ((token == "]" || token == "}") && depth > 0)
      --depth;
    if (token == "'")
      return source.errorAt(token.begin(),
                            "JSON strings take double quotes; from Python, "
                            "save the file with json.dump");
    if (token == ",") {
      rest = skipTrivia(rest);
      if (rest.starts_with("]") || rest.starts_with("}"))
        continue;
    }
    copy(token, strict.begin() + (token.begin() - source.getText().begin()));
  }
  return strict;
}

/// LLVM has the position only in its text: `[1:2, byte=3]: Cause`.
static Error locateSyntaxError(const SourceText &source, Error error) {
  std::string message = toString(std::move(error));
  auto [position, cause] = StringRef(message).split("]: ");
  size_t offset = 0;
  if (position.split("byte=").second.getAsInteger(10, offset))
    return source.error("invalid JSON: " + message);
  StringRef text = source.getText();
  if (offset >= text.size() && !text.rtrim().ends_with("}"))
    return source.errorAtOffset(text.rtrim().size(),
                                "invalid JSON: the file ends too early");
  if (cause.starts_with("Invalid JSON value"))
    cause = "expected a number, string, list or object";
  // The parser has consumed the character that it objects to.
  if (offset > 0 && !cause.starts_with("Text after"))
    --offset;
  return source.errorAtOffset(offset,
                              "invalid JSON: " + cause.take_front().lower() +
                                  cause.drop_front());
}

Expected<JsonDocument> JsonDocument::parse(const SourceText &source) {
  Expected<std::string> text = makeStrict(source);
  if (!text)
    return text.takeError();
  Expected<json::Value> root = json::parse(*text);
  if (!root)
    return locateSyntaxError(source, root.takeError());
  return JsonDocument(source, std::move(*text), std::move(*root));
}

namespace {

/// Walks valid JSON text in step with its parsed form, to find where one value
/// stands. Where a key repeats, the last one counts.
struct Locator {
  void walk(const json::Value *value) {
    rest = rest.ltrim();
    if (value == target)
      position = rest.begin();
    StringRef token = next();
    if (token == "[")
      walkList(value ? value->getAsArray() : nullptr);
    else if (token == "{")
      walkObject(value ? value->getAsObject() : nullptr);
  }

  void walkList(const json::Array *list) {
    for (size_t i = 0; !closes("]"); ++i)
      walk(list && i < list->size() ? &(*list)[i] : nullptr);
  }

  void walkObject(const json::Object *object) {
    while (!closes("}")) {
      json::Value key = cantFail(json::parse(next()));
      next();
      walk(object ? object->get(*key.getAsString()) : nullptr);
    }
  }

  bool closes(StringRef bracket) {
    rest = rest.ltrim(" \t\n,");
    return rest.consume_front(bracket);
  }

  StringRef next() {
    rest = rest.ltrim();
    return takeToken(rest);
  }

  StringRef rest;
  const json::Value *target;
  const char *position = rest.begin();
};

} // namespace

bool JsonDocument::isGarbled(StringRef string) const {
  // Written as an escape, it is a character like any other.
  constexpr StringLiteral replacement = "\uFFFD";
  return string.contains(replacement) && StringRef(text).contains(replacement);
}

Error JsonDocument::errorAt(const json::Value &value,
                            const Twine &cause) const {
  Locator locator{text, &value};
  locator.walk(&root);
  return source->errorAtOffset(locator.position - text.data(), cause);
}

Error JsonDocument::expected(const json::Value &value,
                             const Twine &what) const {
  std::string found = value.getAsArray() ? "a list"
                      : value.getAsObject()
                          ? "an object"
                          : quoteText(formatv("{0}", value).str());
  return errorAt(value, "expected " + what + ", found " + found);
}

Expected<const json::Array &> JsonDocument::getList(const json::Value &value,
                                                    const Twine &what) const {
  if (const json::Array *list = value.getAsArray())
    return *list;
  return expected(value, "a list of " + what);
}

Expected<int64_t> JsonDocument::getCount(const json::Value &value,
                                         const Twine &what) const {
  std::optional<int64_t> number = value.getAsInteger();
  if (!number || *number < 0)
    return expected(value, what + " (a whole number, 0 or more)");
  return *number;
}

const json::Value *tnc::findMember(const json::Value &value, StringRef key) {
  const json::Object *object = value.getAsObject();
  const json::Value *member = object ? object->get(key) : nullptr;
  return member && !member->getAsNull() ? member : nullptr;
}
